//! The check bits of the register files, and `%asr16`.
//!
//! A register holds its flipped bits until an instruction reads it. Only the registers that differ
//! from their check bits are listed. The interpreter checks them, and the translator keeps clear of them.

use std::collections::BTreeMap;

use super::Cpu;
use crate::config::{CpuConfig, Family, Protection};
use crate::devices::edac::{Code, Stored, Verdict};
use crate::timing::byte_parity;

/// So many instructions get a result from the pipeline, and not from the register file.
const FORWARDED: u64 = 3;
const FIRST_FLOAT: u16 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Register {
    /// Of a window, by its number there.
    Integer(u32, u8),
    Float(u8),
}

/// The bits in which a register differs from what was written to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct WrongRegister {
    pub data: u32,
    pub check: u8,
    /// The count of instructions from which a read finds it.
    pub seen_from: u64,
}

/// By the register's place in the whole file.
pub(crate) type WrongRegisters = BTreeMap<u16, WrongRegister>;

/// Where `%asr16` has the controls of one register file.
struct Fields {
    disable: u32,
    test: u32,
    test_bits_shift: u32,
    count_shift: u32,
}

const OF_LEON2: Fields = Fields { disable: 1, test: 2, test_bits_shift: 2, count_shift: 9 };
const OF_INTEGERS: Fields = Fields { disable: 1, test: 2, test_bits_shift: 3, count_shift: 11 };
const OF_FLOATS: Fields =
    Fields { disable: 1 << 16, test: 1 << 17, test_bits_shift: 3, count_shift: 27 };

impl Protection {
    pub fn check_bits(self) -> u8 {
        match self {
            Self::None | Self::Tmr => 0,
            Self::Parity => 4,
            Self::Bch => 7,
        }
    }

    /// As `%asr16` names it.
    fn identifier(self) -> u32 {
        match self {
            Self::None | Self::Tmr => 0,
            Self::Parity => 1,
            Self::Bch => 3,
        }
    }

    /// A correction comes with the bits that are still wrong after it.
    fn judge(self, WrongRegister { data, check, .. }: WrongRegister) -> Verdict {
        match self {
            // The file has two copies, and the other one is right.
            Self::Parity if byte_parity(data) != u32::from(check) => Verdict::Corrected(0),
            Self::Bch => {
                let stored =
                    Stored { data: data.into(), check: Code::Bch.encode(0, 0) ^ u32::from(check) };
                Code::Bch.decode(0, stored)
            }
            _ => Verdict::Right,
        }
    }
}

impl Register {
    pub fn protection(self, config: &CpuConfig) -> Protection {
        match self {
            Self::Integer(..) => config.protection,
            Self::Float(_) => config.fpu.map_or(Protection::None, |fpu| fpu.protection),
        }
    }

    fn fields(self, config: &CpuConfig) -> Fields {
        match self {
            _ if config.family == Family::Leon2 => OF_LEON2,
            Self::Integer(..) => OF_INTEGERS,
            Self::Float(_) => OF_FLOATS,
        }
    }
}

/// One register of each file.
const FILES: [Register; 2] = [Register::Integer(0, 1), Register::Float(0)];

impl Cpu {
    /// Whether instructions must be shown to the check bits.
    #[inline]
    pub fn checks_registers(&self) -> bool {
        !self.wrong_registers.is_empty() || self.spoils_check_bits()
    }

    /// Whether `%asr16` has a test mode on.
    #[inline]
    pub fn spoils_check_bits(&self) -> bool {
        self.protection_control & (OF_INTEGERS.test | OF_FLOATS.test) != 0
    }

    /// Those that differ from their check bits, while no alternate windows are in use.
    pub fn registers_in_error(&self) -> impl Iterator<Item = Register> {
        self.wrong_registers.keys().map(|&place| match place {
            ..8 => Register::Integer(0, place as u8),
            FIRST_FLOAT.. => Register::Float((place - FIRST_FLOAT) as u8 & 31),
            _ => Register::Integer(u32::from(place - 8) / 16, 16 + (place - 8) as u8 % 16),
        })
    }

    pub fn read_asr16(&self, config: &CpuConfig) -> u32 {
        let [of_integers, of_floats] = FILES.map(|it| it.protection(config).identifier());
        let schemes =
            if config.family == Family::Leon2 { 0 } else { of_integers << 14 | of_floats << 30 };
        self.protection_control | schemes
    }

    /// Says whether it asks for a test mode of a file that has no check bits.
    pub fn write_asr16(&mut self, config: &CpuConfig, value: u32) -> bool {
        let controls = if config.family == Family::Leon2 { 0x1ff } else { 0x3_07ff };
        let has_check_bits = |file: &Register| file.protection(config).check_bits() > 0;
        let counts = FILES.iter().filter(|it| has_check_bits(it));
        let kept = counts.fold(controls, |kept, it| kept | 7 << it.fields(config).count_shift);
        self.protection_control = value & kept;
        FILES.iter().any(|it| value & kept & it.fields(config).test != 0 && !has_check_bits(it))
    }

    /// A window's outs are the ins of the one below, and a partition starts anywhere in the file.
    fn place_of(&self, register: Register) -> u16 {
        let (windows, alternate) = (self.registers.windows(), &self.alternate_windows);
        let (window, number) = match register {
            Register::Float(number) => return FIRST_FLOAT + u16::from(number & 31),
            Register::Integer(_, global @ ..8) => return global.into(),
            Register::Integer(window, out @ ..16) => (window + windows - 1, out + 16),
            Register::Integer(window, number) => (window, number),
        };
        let all = windows.max(alternate.whole.len() as u32);
        16 * ((alternate.start + window % windows) % all) as u16 + u16::from(number) - 8
    }

    fn flip(&mut self, register: Register, bits: u32) {
        match register {
            Register::Integer(window, number) => {
                self.registers.set_in(window, number, self.registers.get_in(window, number) ^ bits)
            }
            Register::Float(number) => self.fpu.set_single(number, self.fpu.single(number) ^ bits),
        }
    }

    /// Flips a bit, or from 32 on a check bit. Says whether a vote of three copies has undone it.
    pub fn upset_register(&mut self, config: &CpuConfig, register: Register, bit: u8) -> bool {
        let (protection, place, bits) =
            (register.protection(config), self.place_of(register), 1_u64 << bit);
        if protection == Protection::Tmr {
            return true;
        }
        self.flip(register, bits as u32);
        let before = self.wrong_registers.remove(&place).unwrap_or_default();
        let (data, check) = (before.data ^ bits as u32, before.check ^ (bits >> 32) as u8);
        let wrong = WrongRegister { data, check, seen_from: 0 };
        let is_noticed = protection.judge(wrong) != Verdict::Right;
        self.wrong_registers.extend(is_noticed.then_some((place, wrong)));
        false
    }

    /// An instruction reads a register, which is corrected if it can be.
    pub fn check_register(&mut self, config: &CpuConfig, register: Register) -> Verdict {
        let (place, fields) = (self.place_of(register), register.fields(config));
        let is_checked = |wrong: &&WrongRegister| {
            self.instructions >= wrong.seen_from && self.protection_control & fields.disable == 0
        };
        let Some(&wrong) = self.wrong_registers.get(&place).filter(is_checked) else {
            return Verdict::Right;
        };
        let verdict = register.protection(config).judge(wrong);
        if let Verdict::Corrected(left) = verdict {
            self.flip(register, wrong.data ^ left as u32);
            self.wrong_registers.remove(&place);
            if self.protection_control >> fields.count_shift & 7 != 7 {
                self.protection_control += 1 << fields.count_shift;
            }
        }
        verdict
    }

    /// A debugger has written a register, with the right check bits.
    pub fn mend_register(&mut self, register: Register) {
        self.wrong_registers.remove(&self.place_of(register));
    }

    /// An instruction or a trap has written a register. The test mode spoils its check bits.
    pub fn note_written(&mut self, config: &CpuConfig, register: Register) {
        self.mend_register(register);
        let (fields, control) = (register.fields(config), self.protection_control);
        let all = (1 << register.protection(config).check_bits()) - 1;
        let check = (control >> fields.test_bits_shift & all) as u8;
        if control & fields.test != 0 && check != 0 {
            let wrong = WrongRegister { data: 0, check, seen_from: self.instructions + FORWARDED };
            self.wrong_registers.insert(self.place_of(register), wrong);
        }
    }
}
