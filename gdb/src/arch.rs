//! SPARC V8 as GDB numbers it: 72 big-endian words, and then LEON's own, which it asks for one by one.

use std::num::NonZeroUsize;

use gdbstub::arch::{Arch, RegId, Registers};
use leonid_emu::{CpuRegister, DebugError, Machine};

const COUNT: usize = 72;

pub enum Sparc {}

impl Arch for Sparc {
    type Usize = u32;
    type Registers = RegisterSet;
    type BreakpointKind = usize;
    type RegId = RegisterNumber;

    fn target_description_xml() -> Option<&'static str> {
        Some(&crate::description::XML)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct RegisterNumber(u8);

impl RegisterNumber {
    const PC: Self = Self(68);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..COUNT as u8).map(Self)
    }

    pub fn special(self) -> Option<Special> {
        Some(Special::all().nth(usize::from(self.0).checked_sub(COUNT)?)?.1)
    }

    /// `None` for `%csr`: LEON has no coprocessor.
    pub fn register(self) -> Option<CpuRegister> {
        use CpuRegister::*;
        match self.0 {
            number @ 0..32 => Some(Integer(number)),
            number @ 32..64 => Some(Float(number - 32)),
            number => [Y, Psr, Wim, Tbr, Pc, Npc, Fsr].get(usize::from(number) - 64).copied(),
        }
    }
}

/// A register that belongs to the processor, and that no task has a copy of.
#[derive(Clone, Copy)]
pub enum Special {
    Ancillary(u8),
    InSpace { asi: u8, address: u32 },
}

impl Special {
    pub fn all() -> impl Iterator<Item = (String, Self)> {
        const CACHES: u8 = 0x02;
        const MMU: u8 = 0x19;
        let in_spaces = [
            ("ccr", CACHES, 0),
            ("iccr", CACHES, 8),
            ("dccr", CACHES, 12),
            ("mmuctrl", MMU, 0),
            ("mmuctp", MMU, 0x100),
            ("mmuctx", MMU, 0x200),
            ("mmufsr", MMU, 0x300),
            ("mmufar", MMU, 0x400),
        ];
        let ancillary = (16..32).map(|number| (format!("asr{number}"), Self::Ancillary(number)));
        ancillary.chain(
            in_spaces.map(|(name, asi, address)| (name.into(), Self::InSpace { asi, address })),
        )
    }

    pub fn read(self, machine: &mut Machine, cpu: usize) -> Result<u32, DebugError> {
        match self {
            Self::Ancillary(number) => machine.read_ancillary(cpu, number),
            // LEON2 has no `%asr17`, and these ASIs mean memory to it.
            Self::InSpace { asi, address } => {
                machine.read_ancillary(cpu, 17).and_then(|_| machine.read_space(cpu, asi, address))
            }
        }
    }

    pub fn write(self, machine: &mut Machine, cpu: usize, value: u32) -> Result<(), DebugError> {
        match self {
            Self::Ancillary(number) => machine.write_ancillary(cpu, number, value),
            Self::InSpace { asi, address } => machine.write_space(cpu, asi, address, value),
        }
    }
}

/// The register that GDB knows by a name, with or without `%` or `$` before it.
pub fn register_named(name: &str) -> Option<CpuRegister> {
    use CpuRegister::*;
    let name = name.trim_start_matches(['%', '$']);
    let numbered = || {
        let (bank, number) = name.split_at_checked(1)?;
        match ("goli".find(bank), number.parse().ok()?) {
            (Some(bank), number @ 0..8) => Some(Integer(8 * bank as u8 + number)),
            (None, number @ 0..32) if bank == "f" => Some(Float(number)),
            _ => None,
        }
    };
    Some(match name {
        "sp" => Integer(crate::frames::STACK_POINTER),
        "fp" => Integer(crate::frames::FRAME_POINTER),
        "y" => Y,
        "psr" => Psr,
        "wim" => Wim,
        "tbr" => Tbr,
        "pc" => Pc,
        "npc" => Npc,
        "fsr" => Fsr,
        _ => return numbered(),
    })
}

impl RegId for RegisterNumber {
    fn from_raw_id(id: usize) -> Option<(Self, Option<NonZeroUsize>)> {
        (id < COUNT + Special::all().count()).then(|| (Self(id as u8), NonZeroUsize::new(4)))
    }
}

/// `None` is a register whose value is not known.
#[derive(Clone, Debug, PartialEq)]
pub struct RegisterSet(pub [Option<u32>; COUNT]);

impl RegisterSet {
    pub fn from_fn(mut read: impl FnMut(CpuRegister) -> Option<u32>) -> Self {
        Self(std::array::from_fn(|at| {
            RegisterNumber(at as u8).register().map_or(Some(0), &mut read)
        }))
    }

    pub fn get(&self, number: RegisterNumber) -> Option<u32> {
        self.0[usize::from(number.0)]
    }
}

impl Default for RegisterSet {
    fn default() -> Self {
        Self([None; COUNT])
    }
}

impl Registers for RegisterSet {
    type ProgramCounter = u32;

    fn pc(&self) -> u32 {
        self.get(RegisterNumber::PC).unwrap_or(0)
    }

    fn gdb_serialize(&self, write_byte: impl FnMut(Option<u8>)) {
        let bytes = |word: &Option<u32>| word.map_or([None; 4], |it| it.to_be_bytes().map(Some));
        self.0.iter().flat_map(bytes).for_each(write_byte);
    }

    fn gdb_deserialize(&mut self, bytes: &[u8]) -> Result<(), ()> {
        let (words, []) = bytes.as_chunks() else { return Err(()) };
        let words: [[u8; 4]; COUNT] = words.try_into().map_err(drop)?;
        self.0 = words.map(|word| Some(u32::from_be_bytes(word)));
        Ok(())
    }
}
