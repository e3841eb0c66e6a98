//! What the processors of a system do with each other.

use super::encode::Operand::{Immediate, InSpace, Register};
use super::encode::*;
use super::routines::Routines;
use super::{DATA_ADDRESS, DEVICES};

/// Behind the data that the other snippets reach from `DATA_ADDRESS`.
pub const LOCKS: u32 = DATA_ADDRESS + 0x200;

impl Routines {
    pub fn access_shared(&mut self) {
        self.aim(DATA_ADDRESS - 0x100, 0x3f, 3);
        self.transfer(1, Register(2));
    }

    /// The wait is bounded, since a trap may have taken the holder elsewhere.
    pub fn hold_lock(&mut self) {
        let lock = set(LOCKS + 8 * self.body.rng.u32(..3), 1);
        let (patience, uses_swap) = (self.body.rng.i32(1..200), self.body.rng.bool());
        self.emit(lock);
        self.emit([compute(OR, 0, Immediate(patience), 3)]);
        let attempt = self.here();
        self.emit([
            compute(OR, 0, Immediate(-1), 2),
            access(if uses_swap { SWAP } else { LDSTUB }, 1, Immediate(0), 2),
            compute(SRL, 2, Immediate(if uses_swap { 24 } else { 0 }), 2),
            compute(SUBCC, 2, Immediate(0), 0),
        ]);
        let taken = self.branch_ahead(EQUAL);
        let spin = self.here();
        self.emit([compute(SUBCC, 3, Immediate(1), 3)]);
        let given_up = self.branch_ahead(LESS_OR_EQUAL);
        self.emit([access(LDUB, 1, Immediate(0), 2), compute(SUBCC, 2, Immediate(0), 0)]);
        self.branch_back(NOT_EQUAL, spin);
        self.emit([NOP]);
        self.branch_back(ALWAYS, attempt);
        self.emit([NOP]);
        self.land(taken);
        self.land(given_up);
        for _ in 0..self.body.rng.u32(..5) {
            self.access_shared();
            self.slot();
        }
        self.emit(lock);
        self.emit([access(STB, 1, Immediate(0), 0)]);
    }

    pub fn take_number(&mut self) {
        self.emit(set(LOCKS + 0x20, 1));
        let attempt = self.here();
        self.emit([
            access(LD, 1, Immediate(0), 2),
            compute(ADD, 2, Immediate(1), 3),
            access(CASA, 1, InSpace(2, 0x0a), 3),
            compute(SUBCC, 2, Register(3), 0),
        ]);
        self.branch_back(NOT_EQUAL, attempt);
        self.slot();
    }

    pub fn interrupt_another(&mut self) {
        let force = 0x280 + 4 * self.body.rng.i32(0..4);
        self.emit([
            compute(OR, 0, Immediate(1 << 10), 1),
            access(ST, DEVICES, Immediate(force), 1),
        ]);
    }
}
