//! The random part of a program.

use fastrand::Rng;

use super::encode::Operand::{Immediate, InSpace, Register};
use super::encode::*;
use super::{BODY, DATA, DEVICES, SETTLED_FSR};

const ARITHMETIC: &[u32] = &[
    0x00, 0x00, 0x01, 0x02, 0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x0c, 0x10, 0x11, 0x12, 0x13,
    0x14, 0x14, 0x14, 0x15, 0x16, 0x17, 0x18, 0x1c, 0x25, 0x26, 0x27,
];
const HEAVY_ARITHMETIC: &[u32] = &[
    0x0a, 0x0b, 0x0e, 0x0f, 0x1a, 0x1b, 0x1e, 0x1f, 0x20, 0x21, 0x22, 0x23, 0x24, 0x24, 0x3e, 0x3f,
];
/// With their sizes.
pub const ACCESSES: &[(u32, i32)] = &[
    (0x00, 4),
    (0x00, 4),
    (0x01, 1),
    (0x02, 2),
    (0x03, 8),
    (0x04, 4),
    (0x04, 4),
    (0x05, 1),
    (0x06, 2),
    (0x07, 8),
    (0x09, 1),
    (0x0a, 2),
];
const FLOAT_ACCESSES: &[(u32, i32)] =
    &[(0x20, 4), (0x23, 8), (0x23, 8), (0x24, 4), (0x27, 8), (0x25, 4)];
const FPOPS: &[u32] = &[
    0x01, 0x05, 0x09, 0x29, 0x2a, 0x41, 0x42, 0x42, 0x45, 0x46, 0x49, 0x4a, 0x4a, 0x4d, 0x4e, 0x69,
    0xc4, 0xc6, 0xc8, 0xc9, 0xd1, 0xd2, 0x51, 0x52, 0x55, 0x56,
];
const LEAF_WORDS: usize = 8;
const LEAVES: usize = 4;

type Snippet = fn(&mut Body);

/// Each program draws its own weights up to these, so that some are dense in what others lack.
const SNIPPETS: &[(u32, Snippet)] = &[
    (400, Body::arithmetic),
    (60, Body::heavy_arithmetic),
    (250, Body::memory),
    (200, Body::float),
    (150, Body::branch),
    (50, Body::call),
    (15, Body::jump),
    (40, Body::turn_window),
    (20, Body::state_register),
    (10, Body::trap),
    (10, Body::atomic),
    (10, Body::device),
    (6, Body::patch),
    (3, Body::control_caches),
    (6, Body::control_mmu),
    (3, Body::any_word),
];

pub struct Body {
    pub rng: Rng,
    pub words: Vec<u32>,
    length: usize,
    /// The registers that results go to. Few of them make for many dependencies.
    registers: Vec<u32>,
}

/// A loop of random instructions, and a few functions behind it.
pub fn generate(mut rng: Rng) -> Vec<u32> {
    let usable = || (0..32).filter(|register| ![DATA, BODY, DEVICES].contains(register));
    let count = rng.usize(3..24);
    let registers = rng.choose_multiple(usable(), count);
    let weights: Vec<u32> =
        SNIPPETS.iter().map(|&(most, _)| rng.u32(0..=most) * rng.u32(0..2)).collect();
    let length = 8 << rng.u32(0..7);
    let mut body = Body { rng, words: Vec::new(), length, registers };
    while body.words.len() < length {
        let mut ticket = body.rng.u32(0..=weights.iter().sum());
        let drawn = weights.iter().position(|&weight| {
            ticket.checked_sub(weight).inspect(|&rest| ticket = rest).is_none()
        });
        SNIPPETS[drawn.unwrap_or(0)].1(&mut body);
    }
    body.words.truncate(length);
    body.words.extend([NOP, branch(2, ALWAYS, -(length as i32) - 1), NOP]);
    (0..LEAVES).for_each(|leaf| body.function(leaf % 2 == 0));
    body.words
}

impl Body {
    /// For a caller that lays out the flow of control itself.
    pub fn open(rng: Rng, registers: Vec<u32>) -> Self {
        Self { rng, words: Vec::new(), length: 0, registers }
    }

    pub fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.rng.usize(..from.len())]
    }

    fn rarely(&mut self) -> bool {
        self.rng.u32(..40) == 0
    }

    pub fn register(&mut self) -> u32 {
        self.registers[self.rng.usize(..self.registers.len())]
    }

    /// A register that can hold a value.
    pub fn temporary(&mut self) -> u32 {
        self.register().max(1)
    }

    fn operand(&mut self) -> Operand {
        match self.rng.u32(..4) {
            0 => Immediate(self.pick(&[0, 1, -1, 2, 31, 32, 0xff])),
            1 => Immediate(self.rng.i32(-4096..4096)),
            _ => Register(self.register()),
        }
    }

    fn operation(&mut self, op3: u32) -> u32 {
        compute(op3, self.register(), self.operand(), self.register())
    }

    pub fn arithmetic(&mut self) {
        let op3 = self.pick(ARITHMETIC);
        let word = if self.rng.u32(..8) == 0 {
            sethi(self.rng.u32(..), self.register())
        } else {
            self.operation(op3)
        };
        self.words.push(word);
    }

    pub fn heavy_arithmetic(&mut self) {
        if self.rng.bool() {
            let high = Immediate(self.rng.i32(-1..1));
            self.words.push(compute(WR_ASR, 0, high, 0));
        }
        let op3 = self.pick(HEAVY_ARITHMETIC);
        let word = self.operation(op3);
        self.words.push(word);
    }

    fn transfer(&mut self, (op3, size): (u32, i32), rd: u32) {
        let alignment = if self.rarely() { -1 } else { -size };
        let offset = Immediate(self.rng.i32(-256..256) & alignment);
        let (base, second) = match self.rng.u32(..20) {
            0 => (self.register(), offset),
            1..6 => {
                // Lines that compete for a few sets.
                let (source, index) = (self.register(), self.temporary());
                self.words.extend([
                    compute(AND, source, Immediate(0xe08), index),
                    compute(SLL, index, Immediate(3), index),
                ]);
                (DATA, Register(index))
            }
            6 => {
                let base = self.temporary();
                self.words.push(sethi(super::DATA_ADDRESS, base));
                (base, offset)
            }
            _ => (DATA, offset),
        };
        self.words.push(access(op3, base, second, rd));
    }

    pub fn memory(&mut self) {
        let (kind, register) = (self.pick(ACCESSES), self.register());
        // The pair from %g4 would overwrite a reserved register.
        let rd = if kind.1 == 8 && register != 4 {
            register & !1
        } else {
            register | u32::from(kind.1 == 8)
        };
        self.transfer(kind, if kind.1 == 8 && rd == 5 { 3 } else { rd });
    }

    fn float_register(&mut self) -> u32 {
        let is_odd = self.rarely() || self.rng.u32(..8) == 0;
        self.pick(&[0, 2, 4, 6, 24, 26, 30]) + u32::from(is_odd)
    }

    pub fn float(&mut self) {
        let (rs1, rs2, rd) = (self.float_register(), self.float_register(), self.float_register());
        match self.rng.u32(..60) {
            0 => self.transfer((LD_FSR, 4), 0),
            1..4 => self.words.push(access(LD_FSR, DATA, Immediate(SETTLED_FSR), 0)),
            4..8 if self.length > 0 => self.branch_on(6),
            8..28 => {
                let kind = self.pick(FLOAT_ACCESSES);
                self.transfer(kind, rd);
            }
            _ => {
                let opf = self.pick(FPOPS);
                self.words.push(fpop(opf, rs1, rs2, rd));
            }
        }
    }

    fn branch_on(&mut self, op2: u32) {
        let here = self.words.len() as i32;
        let condition = self.rng.u32(..32);
        let goes_back = condition & 15 != ALWAYS && self.rng.u32(..8) == 0;
        let distance = if goes_back { self.rng.i32(-12..0) } else { self.rng.i32(1..12) };
        self.words.push(branch(
            op2,
            condition,
            (here + distance).clamp(0, self.length as i32) - here,
        ));
    }

    fn branch(&mut self) {
        self.branch_on(2);
    }

    fn call(&mut self) {
        let function = self.length + 3 + LEAF_WORDS * self.rng.usize(..LEAVES);
        self.words.push(call(function as i32 - self.words.len() as i32));
    }

    fn jump(&mut self) {
        let (source, index, link) = (self.register(), self.temporary(), self.register());
        let mask = if self.rarely() { 0x1f } else { 0x1c };
        let beyond = 4 * (self.words.len() + 4).min(self.length - 8) as i32;
        self.words.extend([
            compute(AND, source, Immediate(mask), index),
            compute(ADD, index, Immediate(beyond), index),
            compute(JMPL, BODY, Register(index), link),
        ]);
    }

    fn function(&mut self, has_window: bool) {
        let end = self.words.len() + LEAF_WORDS - 2;
        if has_window {
            self.words.push(compute(SAVE, 14, Immediate(-96), 14));
        }
        while self.words.len() < end {
            if self.rng.bool() { self.arithmetic() } else { self.memory() }
        }
        self.words.truncate(end);
        let slot = self.operation(if has_window { RESTORE } else { ADD });
        self.words.extend([compute(JMPL, if has_window { 31 } else { 15 }, Immediate(8), 0), slot]);
    }

    pub fn turn_window(&mut self) {
        let op3 = self.pick(&[SAVE, RESTORE]);
        let word = self.operation(op3);
        self.words.push(word);
    }

    pub fn state_register(&mut self) {
        let register = self.temporary();
        match self.rng.u32(..8) {
            0 | 1 => {
                let flipped = self.pick(&[0, 0x100, 0x800, 0xf00, 0x80, 0x40, -0x1000]);
                self.words.extend([
                    compute(RD_PSR, 0, Register(0), register),
                    compute(WR_PSR, register, Immediate(flipped), 0),
                ]);
            }
            2 => self.words.extend([
                compute(RD_WIM, 0, Register(0), register),
                compute(WR_WIM, register, Register(0), 0),
            ]),
            3 => {
                let op3 = self.rng.u32(RD_PSR..RD_PSR + 3);
                self.words.push(compute(op3, 0, Register(0), register));
            }
            4 if self.rng.u32(..4) == 0 => self.words.push(compute(WR_ASR, 0, Register(0), 19)),
            _ => {
                let number = self.pick(&[0, 0, 17, 18, 22, 23, 23]);
                self.words.push(compute(RD_ASR, number, Register(0), register));
            }
        }
    }

    pub fn trap(&mut self) {
        let condition = self.rng.u32(..16);
        self.words.push(compute(TICC, 0, Immediate(0x10), condition));
    }

    pub fn atomic(&mut self) {
        let (rd, compared) = (self.register(), self.register());
        match self.rng.u32(..3) {
            0 => self.transfer((0x0d, 1), rd),
            1 => self.transfer((0x0f, 4), rd),
            _ => self.words.push(access(CASA, DATA, InSpace(compared, 0x0a), rd)),
        }
    }

    pub fn device(&mut self) {
        let register = self.temporary();
        if self.rng.bool() {
            let offset = self.pick(&[0x104, 0x204, 0x300, 0x310]);
            let op3 = self.pick(&[LD, LD, 0x01, 0x03]);
            self.words.push(access(
                op3,
                DEVICES,
                Immediate(offset),
                if op3 == 0x03 { 2 } else { register },
            ));
        } else {
            // The UART's data, the interrupt force register, or the memory's wait states.
            let (offset, value) = self.pick(&[
                (0x100, 0x41),
                (0x208, 1 << 3),
                (0x208, 1 << 11),
                (4, 0xc6a),
                (4, 0xc60),
            ]);
            self.words.extend([
                compute(OR, 0, Immediate(value), register),
                access(ST, DEVICES, Immediate(offset), register),
            ]);
        }
    }

    fn patch(&mut self) {
        let (register, op3) = (self.temporary(), self.pick(ARITHMETIC));
        let word = self.operation(op3);
        let near = (self.words.len() + self.rng.usize(3..10)) % self.length;
        let target = if self.rng.bool() { near } else { self.rng.usize(..self.length) };
        let [high, low] = set(word, register);
        // The low bits of a register vary the patch from one pass to the next.
        let varied = compute(AND, self.register(), Immediate(3), register % 4 + 1);
        self.words.extend([
            high,
            low,
            varied,
            compute(XOR, register, Register(register % 4 + 1), register),
        ]);
        self.words.push(access(ST, BODY, Immediate(4 * target as i32), register));
    }

    pub fn control_caches(&mut self) {
        let register = self.temporary();
        if self.rng.u32(..3) == 0 {
            return self.words.push(compute(FLUSH, BODY, Immediate(0), 0));
        }
        let value = self.pick(&[
            0x81_000f, 0x81_000f, 0x81_003f, 0x80_000f, 0x81_0005, 0x81_000c, 0x81_0003, 0xe1_000f,
        ]);
        self.words.extend(set(value, register));
        self.words.push(access(STA, 0, InSpace(0, 2), register));
    }

    fn control_mmu(&mut self) {
        let (source, asi) = (self.register(), self.pick(&[0x19, 0x19, 0x18]));
        self.words.extend([
            compute(AND, source, Immediate(1), 2),
            compute(OR, 0, Immediate(0x200), 1),
            access(STA, 1, InSpace(0, asi), 2),
        ]);
    }

    fn any_word(&mut self) {
        let word = self.rng.u32(..);
        self.words.push(word);
    }
}
