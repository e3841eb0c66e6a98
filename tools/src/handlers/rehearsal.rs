//! Executes instructions on values that are relative to the registers and memory of one moment.

use super::Interrupted;
use crate::code::{self, ADD, FRAME_POINTER, Fields, STACK_POINTER, SUB, op3};

const MOST_LOADS: usize = 3;
const MOST_STORES: usize = 128;
/// The windows that are followed, and the one among them in which it starts.
const WINDOWS: usize = 5;
const FIRST_WINDOW: usize = 2;

const OR: u32 = 0x02;
const READS_OF_STATE: std::ops::RangeInclusive<u32> = 0x28..=0x2b;
const LD: u32 = 0x00;
const LDD: u32 = 0x03;
const ST: u32 = 0x04;
const STD: u32 = 0x07;

/// A register, then a load at each of some offsets, and then a last offset. `%g0` gives a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    register: u8,
    loads: [u32; MOST_LOADS],
    load_count: u8,
    offset: u32,
}

impl Value {
    fn of(register: u8) -> Self {
        Self { register, loads: [0; MOST_LOADS], load_count: 0, offset: 0 }
    }

    /// The integer register that it starts from.
    pub fn register(self) -> u8 {
        self.register
    }

    /// What is added before each load.
    pub fn loads(&self) -> &[u32] {
        &self.loads[..self.load_count.into()]
    }

    /// What is added at the end.
    pub fn offset(self) -> u32 {
        self.offset
    }

    /// The address of the word that this is, if it is one in memory.
    pub fn address(mut self) -> Option<Self> {
        self.load_count = self.load_count.checked_sub(1).filter(|_| self.offset == 0)?;
        self.offset = std::mem::take(&mut self.loads[usize::from(self.load_count)]);
        Some(self)
    }

    pub(crate) fn evaluate(
        self,
        registers: &[u32; 32],
        word: impl Fn(u32) -> Option<u32>,
    ) -> Option<u32> {
        let start = registers[usize::from(self.register)];
        let loaded = self.loads().iter().try_fold(start, |at, &by| word(at.wrapping_add(by)));
        Some(loaded?.wrapping_add(self.offset))
    }

    fn plus(self, offset: u32) -> Self {
        Self { offset: self.offset.wrapping_add(offset), ..self }
    }

    fn loaded(mut self) -> Option<Self> {
        *self.loads.get_mut(usize::from(self.load_count))? = std::mem::take(&mut self.offset);
        self.load_count += 1;
        Some(self)
    }

    fn constant(self) -> Option<u32> {
        (self.register == 0 && self.load_count == 0).then_some(self.offset)
    }
}

/// The one register that an instruction sets, if it does nothing else and reads no integer register
/// for it. A branch sets `%g0`.
pub fn only_sets(word: u32) -> Option<u8> {
    let fields = Fields(word);
    let is_constant = fields.rs1() == 0 && fields.immediate().is_some();
    match op3(word) {
        _ if code::has_delay_slot(word) => Some(0),
        None => fields.high_bits().map(|_| fields.rd()),
        Some(op) => {
            (READS_OF_STATE.contains(&op) || (op == OR && is_constant)).then(|| fields.rd())
        }
    }
}

/// `None` is a value that cannot be told. Addresses that are written differently are taken to differ.
#[derive(Clone)]
pub struct Rehearsal {
    /// The globals, and then the outs and locals of each window.
    registers: [Option<Value>; 16 * (WINDOWS + 1)],
    window: usize,
    stores: Vec<(Value, Option<Value>)>,
    /// The first window has a stack frame, so `%fp` leads to its caller's save area.
    pub has_frame: bool,
}

impl Rehearsal {
    pub fn new() -> Self {
        let registers = [None; _];
        let mut this =
            Self { registers, window: FIRST_WINDOW, stores: Vec::new(), has_frame: false };
        this.registers[0] = Some(Value::of(0));
        (1..32).for_each(|number| this.set(number, Some(Value::of(number))));
        for caller in FIRST_WINDOW + 1..WINDOWS {
            this.window = caller;
            let area = this.get(STACK_POINTER);
            for word in 0..16 {
                this.set(16 + word, area.and_then(|it| it.plus(4 * u32::from(word)).loaded()));
            }
        }
        Self { window: FIRST_WINDOW, ..this }
    }

    fn index(&self, number: u8) -> usize {
        usize::from(number) + if number < 8 { 0 } else { 16 * self.window }
    }

    fn get(&self, number: u8) -> Option<Value> {
        self.registers[self.index(number)]
    }

    fn set(&mut self, number: u8, value: Option<Value>) {
        if number != 0 {
            self.registers[self.index(number)] = value;
        }
    }

    fn operands(&self, fields: Fields) -> Option<(Value, Value)> {
        let second = fields.immediate().map(|it| Value::of(0).plus(it));
        self.get(fields.rs1()).zip(second.or_else(|| self.get(fields.rs2())))
    }

    fn sum(&self, fields: Fields) -> Option<Value> {
        let (a, b) = self.operands(fields)?;
        b.constant().map(|b| a.plus(b)).or_else(|| Some(b.plus(a.constant()?)))
    }

    /// What a function may change, by the ABI.
    pub fn call(&mut self) {
        self.has_frame |= self.window == FIRST_WINDOW;
        let scratch = (1..5).chain(8..16).filter(|&number| number != STACK_POINTER);
        scratch.for_each(|number| self.set(number, None));
    }

    /// `None` if it leaves the windows that are followed, or stores more than a handler would.
    pub fn execute(&mut self, word: u32) -> Option<()> {
        let (fields, rd) = (Fields(word), Fields(word).rd());
        let Some(op) = op3(word) else {
            if let Some(high) = fields.high_bits() {
                self.set(rd, Some(Value::of(0).plus(high)));
            } else if word >> 30 == 3 {
                self.transfer(word >> 19 & 63, fields);
            }
            return (self.stores.len() <= MOST_STORES).then_some(());
        };
        let result = match op {
            ADD | code::SAVE | code::RESTORE => self.sum(fields),
            SUB => {
                self.operands(fields).and_then(|(a, b)| Some(a.plus(b.constant()?.wrapping_neg())))
            }
            OR => self.operands(fields).and_then(|(a, b)| match (a.constant(), b.constant()) {
                (Some(a), Some(b)) => Some(Value::of(0).plus(a | b)),
                (Some(0), _) => Some(b),
                (_, other) => (other == Some(0)).then_some(a),
            }),
            // `wr`, the FPU's operations, `Ticc` and `flush` write no integer register.
            0x30..=0x37 | 0x3a | 0x3b => return Some(()),
            _ => None,
        };
        match op {
            code::SAVE => self.window = self.window.checked_sub(1)?,
            code::RESTORE => self.window = Some(self.window + 1).filter(|&it| it < WINDOWS)?,
            _ => {}
        }
        self.set(rd, result);
        Some(())
    }

    fn transfer(&mut self, op: u32, fields: Fields) {
        let (address, is_integer) = (self.sum(fields), op < 0x20);
        let words = if [LDD, STD].contains(&(op & 15)) { 2 } else { 1 };
        for word in (0..words).filter(|_| is_integer) {
            let (number, at) = (fields.rd() | word, address.map(|it| it.plus(4 * u32::from(word))));
            match op {
                ST | STD => self.stores.extend(at.map(|at| (at, self.get(number)))),
                LD | LDD => self.set(number, at.and_then(|at| self.load(at))),
                _ if code::is_store(fields.0) => {}
                _ => self.set(number, None),
            }
        }
    }

    fn load(&self, address: Value) -> Option<Value> {
        let stored = self.stores.iter().rfind(|(at, _)| *at == address);
        stored.map_or_else(|| address.loaded(), |&(_, value)| value)
    }

    /// Executes the last two instructions of the handler.
    pub fn leave(mut self, jump: u32, rett: u32) -> Option<Interrupted> {
        // A window without a frame is one that the handler has turned to, to store or load it.
        let extra =
            self.window.checked_sub(FIRST_WINDOW).filter(|&it| it == 0 || self.has_frame)?;
        let (pc, npc) = (self.sum(Fields(jump))?, self.sum(Fields(rett)));
        self.window = Some(self.window + 1).filter(|&it| it < WINDOWS)?;
        self.get(STACK_POINTER)?;
        let stored_at = self.get(16)?.address()?;
        let save_area = (0..extra).try_fold(Value::of(FRAME_POINTER), |area, _| {
            area.plus(4 * u32::from(FRAME_POINTER - 16)).loaded()
        })?;
        let registers = std::array::from_fn(|number| self.get(number as u8));
        Some(Interrupted { pc, npc, registers, save_area, stored_at, windows: extra as u8 + 1 })
    }
}
