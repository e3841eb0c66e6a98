//! Random guest programs that keep running: every trap has a handler that goes on, and a timer
//! shakes the condition codes so that no loop lasts.
//!
//! They are for a LEON3 with at least 256 KiB of RAM at [`ORIGIN`] and its devices in the usual places.

mod body;
mod encode;
mod routines;
mod sharing;
pub mod system;
mod waits;

use std::ops::Range;

use encode::Operand::{Immediate, InSpace, Register};
use encode::*;
use fastrand::Rng;

/// Where a program is loaded and starts.
pub const ORIGIN: u32 = 0x4000_0000;
/// The body starts shortly before the end of a page.
const BODY_ADDRESS: u32 = ORIGIN + 0x1fc0;
const HANDLERS: u32 = ORIGIN + 0x1000;
const DATA_ADDRESS: u32 = ORIGIN + 0x8000;
const TABLES: u32 = ORIGIN + 0x1_0000;
const SIZE: usize = 0x1_2000;

// The registers that hold those addresses, and that of the devices.
const DATA: u32 = 5;
const BODY: u32 = 6;
const DEVICES: u32 = 7;
/// From `DATA`, out of the body's reach: an `%fsr` with inexactness accrued, and room for the queue.
const SETTLED_FSR: i32 = -0x400;
const QUEUE: i32 = -0x3f8;

// A handler's locals.
const SAVED_PSR: u32 = 16;
const PC: u32 = 17;
const NPC: u32 = 18;
const SPARE: u32 = 19;

/// What a program may assume of its board.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// At least 3.
    pub windows: u8,
    /// Whether it switches the MMU on.
    pub paged: bool,
}

/// The addresses at which most of a program's time is spent.
pub const BODY_RANGE: Range<u32> = BODY_ADDRESS..BODY_ADDRESS + 0x900;
/// The addresses of most of its data.
pub const DATA_RANGE: Range<u32> = DATA_ADDRESS - 0x100..DATA_ADDRESS + 0x100;

struct Memory(Vec<u8>);

impl Memory {
    /// Gives the address after the words.
    fn place(&mut self, address: u32, words: &[u32]) -> u32 {
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
        self.0[(address - ORIGIN) as usize..][..bytes.len()].copy_from_slice(&bytes);
        address + bytes.len() as u32
    }

    fn point_vector(&mut self, trap: u32, handler: u32) {
        let vector = ORIGIN + 16 * trap;
        self.place(
            vector,
            &[
                branch(2, ALWAYS, (handler - vector) as i32 / 4),
                compute(RD_PSR, 0, Register(0), SAVED_PSR),
            ],
        );
    }
}

/// The bytes of the program for a seed.
pub fn generate(seed: u64, shape: Shape) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut memory = Memory(vec![0; SIZE]);
    place_data(&mut memory, DATA_ADDRESS, &mut rng);
    let end = place_handlers(&mut memory, shape);
    // Two processors' interrupt masks, a periodic timer, and the start of the other processors.
    let devices = [
        (0x240, 0xfffe),
        (0x244, 0xfffe),
        (0x304, 7),
        (0x314, rng.u32(40..600)),
        (0x318, 0xf),
        (0x210, 0xf),
    ];
    memory.place(end, &start_up(shape, &devices, &[]));
    memory.point_vector(0, end);
    memory.place(BODY_ADDRESS, &body::generate(rng.fork()));
    place_page_tables(&mut memory);
    memory.0
}

/// Around an address that `DATA` will hold.
fn place_data(memory: &mut Memory, address: u32, rng: &mut Rng) {
    let data: Vec<u32> = (0..0x1000).flat_map(|_| datum(rng)).collect();
    memory.place(address - 0x400, &data);
    let fsr = [0x20, 0x0d00_0020, 0x0040_0020][rng.usize(..3)];
    memory.place(address.wrapping_add_signed(SETTLED_FSR), &[fsr]);
}

/// Two words: ordinary numbers of each kind, and the edges of floating point.
fn datum(rng: &mut Rng) -> [u32; 2] {
    const EDGES: [u32; 10] = [
        0,
        0,
        1 << 31,
        0x7ff0_0000,
        0x7f80_0000,
        0x7ff8_0000,
        0x0010_0000,
        0x0080_0000,
        0x7fef_ffff,
        0x41e0_0000,
    ];
    match rng.u32(..8) {
        0 => [rng.u32(..), rng.u32(..)],
        1 => [EDGES[rng.usize(..EDGES.len())], rng.u32(..2)],
        2 => [rng.u32(..100), rng.u32(..100)],
        3 => [(rng.f32() * 100.0).to_bits(), (-rng.f32()).to_bits()],
        _ => [((rng.f64() * 8.0 - 4.0).to_bits() >> 32) as u32, rng.u32(..)],
    }
}

fn place_handlers(memory: &mut Memory, shape: Shape) -> u32 {
    let back = [compute(WR_PSR, SAVED_PSR, Register(0), 0), NOP, NOP, NOP];
    let retry = [compute(JMPL, PC, Register(0), 0), compute(RETT, NPC, Register(0), 0)];
    let skip = [compute(JMPL, NPC, Register(0), 0), compute(RETT, NPC, Immediate(4), 0)];
    // It returns to supervisor mode with the FPU on and all interrupts open.
    let forgive = [
        set(0x1f40, SPARE).as_slice(),
        &[
            compute(OR, SAVED_PSR, Register(SPARE), SAVED_PSR),
            compute(XOR, SAVED_PSR, Immediate(0xf00), SAVED_PSR),
        ],
        &back,
    ]
    .concat();
    let rotate = |left: i32| {
        let right = i32::from(shape.windows) - left;
        let shifts = [
            compute(SLL, SPARE, Immediate(left), 20),
            compute(SRL, SPARE, Immediate(right), SPARE),
        ];
        [
            &[compute(RD_WIM, 0, Register(0), SPARE)],
            &shifts[..],
            &[compute(WR_WIM, SPARE, Register(20), 0), NOP, NOP, NOP],
            &retry,
        ]
        .concat()
    };
    let shake = [
        access(LD, DATA, Immediate(QUEUE + 8), SPARE),
        compute(ADD, SPARE, Immediate(7), SPARE),
        access(ST, DATA, Immediate(QUEUE + 8), SPARE),
        compute(AND, SPARE, Immediate(15), SPARE),
        compute(SLL, SPARE, Immediate(20), SPARE),
        compute(XOR, SAVED_PSR, Register(SPARE), SAVED_PSR),
    ];
    let start_over = [compute(JMPL, BODY, Register(0), 0), compute(RETT, BODY, Immediate(4), 0)];
    let handlers: [(Range<u32>, Vec<u32>); 6] = [
        (0x01..0x100, [&forgive[..], &skip].concat()),
        (0x01..0x03, [&forgive[..], &start_over].concat()),
        (0x05..0x06, rotate(i32::from(shape.windows) - 1)),
        (0x06..0x07, rotate(1)),
        (0x08..0x09, [&[access(STD_FQ, DATA, Immediate(QUEUE), 0)][..], &retry].concat()),
        (0x11..0x20, [&shake[..], &back, &retry].concat()),
    ];
    handlers.into_iter().fold(HANDLERS, |address, (traps, code)| {
        traps.for_each(|trap| memory.point_vector(trap, address));
        memory.place(address, &code)
    })
}

/// `devices` are the offsets and values to write. It ends with a jump to `BODY`, before which
/// `last` runs.
fn start_up(shape: Shape, devices: &[(i32, u32)], last: &[u32]) -> Vec<u32> {
    let mut code = [
        set(DATA_ADDRESS, DATA),
        set(BODY_ADDRESS, BODY),
        set(0x8000_0000, DEVICES),
        set(ORIGIN, 1),
    ]
    .concat();
    code.push(compute(WR_TBR, 1, Register(0), 0));
    for &(offset, value) in devices {
        code.extend(set(value, 1));
        code.push(access(ST, DEVICES, Immediate(offset), 1));
    }
    if shape.paged {
        code.extend(set(TABLES >> 4, 1));
        code.extend([compute(OR, 0, Immediate(0x100), 2), access(STA, 2, InSpace(0, 0x19), 1)]);
        code.extend([compute(OR, 0, Immediate(1), 1), access(STA, 0, InSpace(0, 0x19), 1)]);
    }
    code.extend(last);
    code.extend([
        access(LD_FSR, DATA, Immediate(SETTLED_FSR), 0),
        compute(JMPL, BODY, Register(0), 0),
        NOP,
    ]);
    code
}

const EVERYTHING: u32 = 3 << 2;
const CACHEABLE: u32 = 1 << 7;

fn pointer(table: u32) -> u32 {
    table >> 4 | 1
}

fn entry(page: u32, flags: u32) -> u32 {
    page >> 4 | flags | 2
}

/// Two contexts that map the program to itself, but differ in some pages of data.
fn place_page_tables(memory: &mut Memory) {
    for context in 0..2 {
        let [first, second, third] =
            [0x400, 0x800, 0x900].map(|offset| TABLES + offset + 0x800 * context);
        memory.place(TABLES + 4 * context, &[pointer(first)]);
        memory.place(first, &[entry(0, EVERYTHING | CACHEABLE)]);
        memory.place(first + 4 * 0x40, &[pointer(second)]);
        memory.place(first + 4 * 0x80, &[entry(0x8000_0000, EVERYTHING)]);
        memory.place(second, &[pointer(third)]);
        let pages = (0..16).map(|number| match (number, context) {
            (9, _) => entry(ORIGIN + 0x9000 + 0x1000 * context, EVERYTHING | CACHEABLE),
            (11, 0) => entry(ORIGIN + 0xb000, CACHEABLE),
            (12, _) => entry(ORIGIN + 0xc000, EVERYTHING),
            (13, 1) => 0,
            (14, _) => entry(ORIGIN + 0xe000, 7 << 2 | CACHEABLE),
            _ => entry(ORIGIN + 0x1000 * number, EVERYTHING | CACHEABLE),
        });
        memory.place(third, &pages.collect::<Vec<u32>>());
    }
}
