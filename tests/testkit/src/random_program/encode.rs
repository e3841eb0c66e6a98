//! Just enough of an assembler.

pub const NOP: u32 = 0x0100_0000;

// Conditions.
pub const EQUAL: u32 = 1;
pub const LESS_OR_EQUAL: u32 = 2;
pub const BELOW: u32 = 5;
pub const ALWAYS: u32 = 8;
pub const NOT_EQUAL: u32 = 9;
pub const GREATER: u32 = 10;

// `op3` values of format 3 with `op` = 2.
pub const ADD: u32 = 0x00;
pub const AND: u32 = 0x01;
pub const OR: u32 = 0x02;
pub const XOR: u32 = 0x03;
pub const SUB: u32 = 0x04;
pub const ANDCC: u32 = 0x11;
pub const SUBCC: u32 = 0x14;
pub const SLL: u32 = 0x25;
pub const SRL: u32 = 0x26;
pub const RD_ASR: u32 = 0x28;
pub const RD_PSR: u32 = 0x29;
pub const RD_WIM: u32 = 0x2a;
pub const WR_ASR: u32 = 0x30;
pub const WR_PSR: u32 = 0x31;
pub const WR_WIM: u32 = 0x32;
pub const WR_TBR: u32 = 0x33;
pub const JMPL: u32 = 0x38;
pub const RETT: u32 = 0x39;
pub const TICC: u32 = 0x3a;
pub const FLUSH: u32 = 0x3b;
pub const SAVE: u32 = 0x3c;
pub const RESTORE: u32 = 0x3d;

// And with `op` = 3.
pub const LD: u32 = 0x00;
pub const LDUB: u32 = 0x01;
pub const ST: u32 = 0x04;
pub const STB: u32 = 0x05;
pub const LDSTUB: u32 = 0x0d;
pub const SWAP: u32 = 0x0f;
pub const LDA: u32 = 0x10;
pub const STA: u32 = 0x14;
pub const LD_FSR: u32 = 0x21;
pub const STD_FQ: u32 = 0x26;
pub const CASA: u32 = 0x3c;

#[derive(Clone, Copy)]
pub enum Operand {
    Register(u32),
    Immediate(i32),
    /// A register with an address space.
    InSpace(u32, u32),
}

fn format3(op: u32, op3: u32, rs1: u32, second: Operand, rd: u32) -> u32 {
    let second = match second {
        Operand::Register(rs2) => rs2,
        Operand::Immediate(value) => 1 << 13 | value as u32 & 0x1fff,
        Operand::InSpace(rs2, asi) => asi << 5 | rs2,
    };
    op << 30 | rd << 25 | op3 << 19 | rs1 << 14 | second
}

pub fn compute(op3: u32, rs1: u32, second: Operand, rd: u32) -> u32 {
    format3(2, op3, rs1, second, rd)
}

pub fn access(op3: u32, rs1: u32, second: Operand, rd: u32) -> u32 {
    format3(3, op3, rs1, second, rd)
}

pub fn fpop(opf: u32, rs1: u32, rs2: u32, rd: u32) -> u32 {
    let is_compare = opf & 0x1f0 == 0x50;
    format3(2, 0x34 + u32::from(is_compare), rs1, Operand::Register(opf << 5 | rs2), rd)
}

pub fn sethi(value: u32, rd: u32) -> u32 {
    rd << 25 | 4 << 22 | value >> 10
}

pub fn set(value: u32, rd: u32) -> [u32; 2] {
    [sethi(value, rd), compute(OR, rd, Operand::Immediate(value as i32 & 0x3ff), rd)]
}

/// `op2` is 2 for `Bicc` and 6 for `FBfcc`. Bit 4 of `condition` annuls.
pub fn branch(op2: u32, condition: u32, words: i32) -> u32 {
    condition << 25 | op2 << 22 | words as u32 & 0x3f_ffff
}

pub fn call(words: i32) -> u32 {
    1 << 30 | words as u32 & 0x3fff_ffff
}
