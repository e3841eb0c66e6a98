//! Loops that poll a device, a counter or a word of memory.

use super::encode::Operand::{Immediate, InSpace, Register};
use super::encode::*;
use super::routines::Routines;
use super::sharing::LOCKS;
use super::{DATA, DEVICES, QUEUE};

const TIME_TAG: u32 = 0x9000_0008;
const BYPASS: u32 = 0x1c;

/// The instructions that put a value in `%g2`.
type Reading = Vec<u32>;

fn read_device(op3: u32, offset: i32) -> Reading {
    vec![access(op3, DEVICES, Immediate(offset), 2)]
}

fn read_at(address: u32, space: Option<u32>) -> Reading {
    let load = match space {
        Some(asi) => access(LDA, 1, InSpace(0, asi), 2),
        None => access(LD, 1, Immediate(0), 2),
    };
    [&set(address, 1)[..], &[load]].concat()
}

impl Routines {
    /// Drivers often read through a function. It is placed here, with a branch around it.
    fn perhaps_through_call(&mut self, reading: Reading) -> impl Fn(&mut Self) + use<> {
        let function = (self.may_call() && self.body.rng.bool()).then(|| {
            let around = self.branch_ahead(ALWAYS);
            self.emit([NOP]);
            let start = self.here();
            let (last, first) = reading.split_last().expect("a reading has an instruction");
            self.emit([first, &[compute(JMPL, 15, Immediate(8), 0), *last]].concat());
            self.land(around);
            start
        });
        move |routines| match function {
            Some(start) => routines.emit([call(start as i32 - routines.here() as i32), NOP]),
            None => routines.emit(reading.iter().copied()),
        }
    }

    /// Nothing, a count of the passes in a register or in memory, or other work.
    fn pass_time(&mut self) {
        let count = self.body.temporary().max(8);
        let add = compute(ADD, count, Immediate(1), count);
        match self.body.rng.u32(..6) {
            0 | 1 => {}
            2 | 3 => self.emit([add]),
            4 => self.emit([
                access(LD, DATA, Immediate(8), count),
                add,
                access(ST, DATA, Immediate(8), count),
            ]),
            _ => self.slot(),
        }
    }

    pub fn wait_for_time(&mut self) {
        let (reading, counts_down) = match self.body.rng.u32(..7) {
            0 | 1 => (read_device(LD, 0x320), true),
            2 => (read_at(0x8000_0320, Some(self.body.pick(&[1, BYPASS]))), true),
            3 => (read_at(TIME_TAG, None), false),
            4 => (read_at(TIME_TAG, Some(BYPASS)), false),
            _ => (vec![compute(RD_ASR, 23, Register(0), 2)], false),
        };
        let length = self.body.rng.i32(1..if counts_down { 60 } else { 4000 });
        let (later, earlier) = if counts_down { (3, 2) } else { (2, 3) };
        let read = self.perhaps_through_call(reading);
        read(self);
        self.emit([compute(OR, 2, Register(0), 3)]);
        let top = self.here();
        read(self);
        self.pass_time();
        self.emit([
            compute(SUB, later, Register(earlier), 2),
            compute(SUBCC, 2, Immediate(length), 0),
        ]);
        self.branch_back(BELOW, top);
        self.slot();
    }

    /// It gives up at the next interrupt, or after some passes.
    pub fn wait_for_flag(&mut self) {
        let (reading, mask) = match self.body.rng.u32(..9) {
            0 | 1 => (read_device(LD, 0x104), self.body.pick(&[1, 1, 2, 4])),
            2 => (read_device(LDUB, 0x107), 1),
            3 => (read_device(LD, 0x100), 0xff),
            4 => (read_device(LD, self.body.pick(&[0x204, 0x210, 0x318, 0x800])), 0x10),
            5 => (read_device(LD, self.body.pick(&[0x300, 0x310, 0x320])), 0x24),
            6 => (read_at(0x8000_0104, Some(BYPASS)), 1),
            _ => (read_at(LOCKS + 0x20, self.body.pick(&[None, Some(1)])), 2),
        };
        let read = self.perhaps_through_call(reading);
        let ticks = |register| access(LD, DATA, Immediate(QUEUE + 8), register);
        let passes = (self.body.rng.u32(..4) > 0).then(|| self.body.rng.i32(1..500));
        self.emit([passes.map_or(ticks(3), |passes| compute(OR, 0, Immediate(passes), 3))]);
        let top = self.here();
        read(self);
        self.emit([compute(ANDCC, 2, Immediate(mask), 0)]);
        let condition = self.body.pick(&[NOT_EQUAL, NOT_EQUAL, EQUAL]);
        let done = self.branch_ahead(condition);
        self.emit([NOP]);
        self.pass_time();
        match passes {
            Some(_) => self.emit([compute(SUBCC, 3, Immediate(1), 3)]),
            None => self.emit([ticks(2), compute(SUBCC, 2, Register(3), 0)]),
        }
        self.branch_back(if passes.is_some() { GREATER } else { EQUAL }, top);
        self.emit([NOP]);
        self.land(done);
    }
}
