//! Structures in the guest's memory, and their layouts from its debug information.

use leonid_emu::Machine;
use leonid_emu::debuginfo::{DebugInfo, Type};

use crate::text::printable;

/// Bounds on what is believed of the guest's memory.
pub const MOST_RECORDS: u32 = 4096;
const LONGEST_NAME: u32 = 256;

/// A structure in the guest's memory. What is not mapped reads as zero.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub machine: &'a Machine,
    pub address: u32,
}

impl Record<'_> {
    pub fn at(self, offset: u32) -> Self {
        Self { address: self.address.wrapping_add(offset), ..self }
    }

    pub fn word(self, offset: u32) -> u32 {
        self.machine.read_word(0, self.at(offset).address).unwrap_or(0)
    }

    pub fn words<const COUNT: usize>(self) -> [u32; COUNT] {
        std::array::from_fn(|index| self.word(4 * index as u32))
    }

    pub fn follow(self, offset: u32) -> Self {
        Self { address: self.word(offset), ..self }
    }

    /// What a member points to, if the kernel has the member and it is not null.
    pub fn target(self, pointer: Option<Field>) -> Option<Self> {
        Some(self.follow(pointer?.offset)).filter(|it| it.address != 0)
    }

    /// An unsigned member of up to 8 bytes.
    pub fn number(self, field: Field) -> u64 {
        let mut bytes = [0; 8];
        let own = &mut bytes[8 - field.size.min(8) as usize..];
        let read = self.machine.read_memory(0, self.at(field.offset).address, own);
        read.map_or(0, |()| u64::from_be_bytes(bytes))
    }

    /// Whether a structure of this size can lie here.
    pub fn can_hold(self, size: u32) -> bool {
        let is_mapped = |offset| self.machine.read_word(0, self.at(offset).address).is_ok();
        // The lowest addresses are null pointers with a member's offset added.
        self.address >= 0x100
            && self.address.is_multiple_of(4)
            && is_mapped(0)
            && is_mapped(size.saturating_sub(4))
    }

    pub fn array(self, count: u32, stride: u32) -> impl Iterator<Item = Self> {
        (0..count.min(MOST_RECORDS)).map(move |index| self.at(index.wrapping_mul(stride)))
    }

    /// The text whose address and length are the two words at `offset`.
    pub fn name(self, offset: u32) -> String {
        let mut text = vec![0; self.word(offset + 4).min(LONGEST_NAME) as usize];
        match self.machine.read_memory(0, self.word(offset), &mut text) {
            Ok(()) => String::from_utf8_lossy(&text).into_owned(),
            Err(_) => String::new(),
        }
    }

    /// The C string that begins here, without the spaces that pad it.
    pub fn string(self, longest: u32) -> String {
        let bytes = (0..longest.min(LONGEST_NAME)).map(|offset| Field { offset, size: 1 });
        let text: Vec<u8> =
            bytes.map(|byte| self.number(byte) as u8).take_while(|&byte| byte != 0).collect();
        printable(String::from_utf8_lossy(&text).trim())
    }
}

/// Where a structure has one of its members.
#[derive(Clone, Copy)]
pub struct Field {
    pub offset: u32,
    pub size: u32,
}

/// The structure, member or symbol that an image lacks.
pub struct Missing(pub String);

/// One of the kernel's structures.
pub struct Structure {
    name: &'static str,
    of_type: Type,
    pub size: u32,
}

impl Structure {
    pub fn find(debug_info: &DebugInfo, name: &'static str) -> Result<Self, Missing> {
        let of_type = debug_info.type_named(name).ok_or(Missing(name.into()))?;
        Ok(Self { name, size: of_type.size().unwrap_or(0), of_type })
    }

    /// A member that every version has.
    pub fn field(&self, path: &str) -> Result<Field, Missing> {
        self.optional(path).ok_or_else(|| Missing(format!("{}.{path}", self.name)))
    }

    /// A member that only some versions or configurations have.
    pub fn optional(&self, path: &str) -> Option<Field> {
        let member = self.of_type.member(path)?;
        Some(Field { offset: member.offset, size: member.of_type.size().unwrap_or(0) })
    }
}

pub fn address_of(debug_info: &DebugInfo, symbol: &str) -> Option<u32> {
    debug_info.symbol(symbol).map(|symbol| symbol.address())
}
