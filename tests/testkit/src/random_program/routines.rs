//! The functions of a system: blocks, conditions, counted loops and calls, nested as a compiler's are.

use fastrand::Rng;

use super::body::{ACCESSES, Body};
use super::encode::Operand::{Immediate, InSpace, Register};
use super::encode::*;
use super::system::{CODE, CONTEXTS, HEAP, PRIVATE, entry_address};
use super::{DATA, ORIGIN, Shape};

// Snippets have `%g1` to `%g3` to themselves, and loops these counters.
const LEAF_COUNTER: u32 = 4;
const COUNTER: u32 = 23;
const LINK: u32 = 15;
const TABLE_SLOTS: usize = 8;

type Snippet = fn(&mut Routines);

/// Each program draws its own weights up to these, and leaves out about half of the snippets.
const SNIPPETS: &[(u32, Snippet)] = &[
    (400, |it| it.body.arithmetic()),
    (40, |it| it.body.heavy_arithmetic()),
    (100, |it| it.body.float()),
    (10, |it| it.body.memory()),
    (3, |it| it.body.trap()),
    (5, |it| it.body.device()),
    (2, |it| it.body.state_register()),
    (1, |it| it.body.control_caches()),
    (300, Routines::access_frame),
    (100, Routines::access_own),
    (60, Routines::access_heap),
    (20, Routines::access_far),
    (20, Routines::copy),
    (150, Routines::condition),
    (40, Routines::repeat),
    (150, Routines::call),
    (30, Routines::call_through_table),
    (3, Routines::turn_window),
    (2, Routines::patch),
    (3, Routines::control_mmu),
    (40, Routines::access_shared),
    (15, Routines::hold_lock),
    (10, Routines::take_number),
    (2, Routines::interrupt_another),
    (8, Routines::wait_for_time),
    (5, Routines::wait_for_flag),
];

pub struct Routines {
    pub body: Body,
    shape: Shape,
    /// Indices of `SNIPPETS`, each as often as its weight.
    tickets: Vec<u8>,
    /// The functions that the present one may call, and the address of a table of some.
    callees: Vec<usize>,
    table: u32,
    nesting: u32,
    is_in_loop: bool,
    is_main: bool,
}

/// The code, and where each of four processors starts in it.
pub fn generate(mut rng: Rng, shape: Shape) -> (Vec<u32>, [u32; 4]) {
    let usable = [0].into_iter().chain(8..14).chain(16..22).chain(24..30);
    let count = rng.usize(3..16);
    let registers = rng.choose_multiple(usable, count);
    let mut tickets = vec![0; 30];
    for (index, &(most, _)) in (0..).zip(SNIPPETS) {
        tickets.extend(std::iter::repeat_n(index, (rng.u32(0..=most) * rng.u32(..2)) as usize));
    }
    let words_of_a_level = 40 << rng.u32(..8);
    let mut routines = Routines {
        body: Body::open(rng, registers),
        shape,
        tickets,
        callees: Vec::new(),
        table: 0,
        nesting: 0,
        is_in_loop: false,
        is_main: false,
    };
    (0..3).for_each(|_| routines.level(words_of_a_level));
    let mut mains = [routines.main(words_of_a_level / 4); 4];
    if routines.body.rng.bool() {
        mains[1..].fill_with(|| routines.main(words_of_a_level / 4));
    }
    (routines.body.words, mains)
}

fn address_of(word: usize) -> u32 {
    CODE + 4 * word as u32
}

impl Routines {
    pub fn here(&self) -> usize {
        self.body.words.len()
    }

    pub fn emit(&mut self, words: impl IntoIterator<Item = u32>) {
        self.body.words.extend(words);
    }

    pub fn branch_back(&mut self, condition: u32, target: usize) {
        self.emit([branch(2, condition, target as i32 - self.here() as i32)]);
    }

    /// Gives the branch, for [`land`](Self::land).
    pub fn branch_ahead(&mut self, condition: u32) -> usize {
        self.emit([branch(2, condition, 0)]);
        self.here() - 1
    }

    pub fn land(&mut self, branch: usize) {
        self.body.words[branch] |= (self.here() - branch) as u32;
    }

    /// A delay slot, or any other single instruction.
    pub fn slot(&mut self) {
        match self.body.rng.u32(..4) {
            0 => self.emit([NOP]),
            1 => self.access_frame(),
            _ => self.body.arithmetic(),
        }
    }

    /// Functions that call only those of the levels before.
    fn level(&mut self, words: usize) {
        let (end, mut functions) = (self.here() + words, Vec::new());
        while self.here() < end {
            functions.push(self.here());
            let has_window = !self.callees.is_empty();
            self.emit(has_window.then(|| compute(SAVE, 14, Immediate(-96), 14)));
            let length = 2 << self.body.rng.u32(..6);
            self.block(length);
            self.emit([compute(JMPL, if has_window { 31 } else { LINK }, Immediate(8), 0)]);
            if has_window { self.emit([compute(RESTORE, 0, Register(0), 0)]) } else { self.slot() }
        }
        self.callees.extend(functions);
        self.table = address_of(self.here());
        for _ in 0..TABLE_SLOTS {
            let callee = self.body.pick(&self.callees);
            self.emit([address_of(callee)]);
        }
    }

    fn main(&mut self, words: usize) -> u32 {
        let start = self.here();
        self.is_main = true;
        while self.here() < start + words {
            self.block(4);
            self.call();
        }
        self.branch_back(ALWAYS, start);
        self.slot();
        address_of(start)
    }

    fn block(&mut self, words: usize) {
        let end = self.here() + words;
        self.nesting += 1;
        while self.here() < end {
            let ticket = self.body.pick(&self.tickets);
            SNIPPETS[usize::from(ticket)].1(self);
        }
        self.nesting -= 1;
    }

    fn condition(&mut self) {
        if self.nesting > 3 {
            return;
        }
        let (one, other) = (self.body.register(), self.body.register());
        let test = self.body.pick(&[
            compute(SUBCC, one, Register(other), 0),
            compute(ANDCC, one, Immediate(4), 0),
            NOP,
        ]);
        self.emit([test]);
        let (condition, length) = (self.body.rng.u32(..32), self.body.rng.usize(1..12));
        let skip = self.branch_ahead(condition);
        self.slot();
        self.block(length);
        self.land(skip);
    }

    fn repeat(&mut self) {
        if std::mem::replace(&mut self.is_in_loop, true) {
            return;
        }
        let counter = if self.callees.is_empty() { LEAF_COUNTER } else { COUNTER };
        let (passes, length) = (2 << self.body.rng.u32(..5), self.body.rng.usize(1..24));
        self.emit([compute(OR, 0, Immediate(passes), counter)]);
        let top = self.here();
        self.block(length);
        self.emit([compute(SUBCC, counter, Immediate(1), counter)]);
        self.branch_back(GREATER, top);
        self.slot();
        self.is_in_loop = false;
    }

    pub fn may_call(&self) -> bool {
        !self.callees.is_empty()
    }

    fn call(&mut self) {
        if self.may_call() {
            let callee = self.body.pick(&self.callees);
            self.emit([call(callee as i32 - self.here() as i32)]);
            self.slot();
        }
    }

    fn call_through_table(&mut self) {
        if self.may_call() {
            self.aim(self.table, 4 * (TABLE_SLOTS as i32 - 1), 0);
            self.emit([access(LD, 1, Register(2), 1), compute(JMPL, 1, Register(0), LINK)]);
            self.slot();
        }
    }

    fn turn_window(&mut self) {
        if self.is_main && !self.is_in_loop {
            self.body.turn_window();
        }
    }

    /// Puts `base` in `%g1`, and in `%g2` some bits of a register that changes each time.
    pub fn aim(&mut self, base: u32, mask: i32, shift: i32) {
        let (source, step) = (self.body.temporary(), self.body.rng.i32(-600..600));
        self.emit([
            compute(ADD, source, Immediate(step), source),
            compute(AND, source, Immediate(mask), 2),
            compute(SLL, 2, Immediate(shift), 2),
        ]);
        self.emit(set(base, 1));
    }

    /// Any kind of load or store, at an address that is aligned for all.
    pub fn transfer(&mut self, base: u32, second: Operand) {
        let ((op3, size), register) = (self.body.pick(ACCESSES), self.body.register());
        self.emit([access(op3, base, second, if size == 8 { register & !1 } else { register })]);
    }

    pub fn access_frame(&mut self) {
        let offset = 8 * self.body.rng.i32(-16..16);
        self.transfer(DATA, Immediate(offset));
    }

    fn access_own(&mut self) {
        let shift = self.body.rng.i32(3..6);
        self.aim(PRIVATE, 0x3ff, shift);
        self.transfer(DATA, Register(2));
    }

    fn access_heap(&mut self) {
        let shift = self.body.rng.i32(4..8);
        self.aim(HEAP.start, 0xfff, shift);
        self.transfer(1, Register(2));
    }

    /// More lines than the level-2 cache has ways, in a few of its sets.
    fn access_far(&mut self) {
        let base = ORIGIN + (2 << 20) + 8 * self.body.rng.u32(..16);
        self.aim(base, 7, 19);
        self.transfer(1, Register(2));
    }

    /// Stores that follow each other closely, as in `memset` and `memcpy`.
    fn copy(&mut self) {
        let (size, op3) = self.body.pick(&[(1, STB), (4, ST), (4, ST), (8, 0x07)]);
        let (count, loads) = (self.body.rng.i32(2..64), self.body.rng.bool());
        let (register, base) = (self.body.register() & !1, self.body.pick(&[DATA, DATA, 1]));
        self.aim(HEAP.start, 0xff, 7);
        self.emit([compute(ADD, base, Register(2), 2), compute(OR, 0, Immediate(count), 3)]);
        let top = self.here();
        self.emit(loads.then(|| access(op3 - ST, 2, Immediate(0x810), register)));
        self.emit([access(op3, 2, Immediate(0), register), compute(SUBCC, 3, Immediate(1), 3)]);
        self.branch_back(GREATER, top);
        self.emit([compute(ADD, 2, Immediate(size), 2)]);
    }

    /// Changes the constant of an instruction that follows.
    fn patch(&mut self) {
        let (source, register) = (self.body.temporary(), self.body.register());
        let (word, flushes) =
            (compute(ADD, register, Immediate(0), register), self.body.rng.bool());
        let target = address_of(self.here() + 8);
        self.emit([compute(AND, source, Immediate(3), 3)]);
        self.emit(set(word, 2));
        self.emit(set(target, 1));
        self.emit([compute(OR, 2, Register(3), 2), access(ST, 1, Immediate(0), 2)]);
        self.emit([if flushes { compute(FLUSH, 1, Immediate(0), 0) } else { NOP }, word]);
    }

    fn control_mmu(&mut self) {
        const REFERENCED_AND_MODIFIED: i32 = 0x60;
        if !self.shape.paged {
            return;
        }
        if self.body.rng.u32(..4) > 0 {
            self.aim(0x200, CONTEXTS as i32 - 1, 0);
            return self.emit([access(STA, 1, InSpace(0, 0x19), 2)]);
        }
        if self.body.rng.bool() {
            return self.remap_without_flush();
        }
        let page = self.body.pick(&[PRIVATE, HEAP.start, CODE]);
        let address = entry_address(self.body.rng.u32(..CONTEXTS), page);
        self.emit(set(address, 1));
        self.emit([
            access(LD, 1, Immediate(0), 2),
            compute(AND, 2, Immediate(!REFERENCED_AND_MODIFIED), 2),
            access(ST, 1, Immediate(0), 2),
            compute(OR, 0, Immediate(0x400), 1),
            access(STA, 1, InSpace(0, 0x18), 0),
        ]);
    }

    /// Some pages of the heap change places, or whether they are cached. Only a later walk shows it.
    fn remap_without_flush(&mut self) {
        const NEXT_PAGE: i32 = 0x100;
        let (context, bit) = (self.body.rng.u32(..CONTEXTS), self.body.pick(&[NEXT_PAGE, 0x80]));
        self.emit(set(entry_address(context, HEAP.start), 1));
        for _ in 0..8 {
            let entry = Immediate(4 * self.body.rng.i32(0..HEAP.len() as i32 / 0x1000));
            self.emit([
                access(LD, 1, entry, 2),
                compute(XOR, 2, Immediate(bit), 2),
                access(ST, 1, entry, 2),
            ]);
        }
    }
}
