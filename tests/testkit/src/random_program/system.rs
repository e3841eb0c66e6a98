//! Programs with the shape of real systems: many functions, up to four processors that share data
//! and locks, four address spaces, and loops that wait for devices.
//!
//! They need [`RAM_SIZE`] of RAM, and the debug unit's time tag.

use std::ops::Range;

use fastrand::Rng;

use super::encode::Operand::{Immediate, Register};
use super::encode::*;
use super::{
    BODY, CACHEABLE, DATA, DATA_ADDRESS, EVERYTHING, Memory, ORIGIN, Shape, TABLES, entry,
    place_data, place_handlers, pointer, routines, start_up,
};

pub const RAM_SIZE: u32 = 8 << 20;
/// The functions start here, and have the room up to the private data.
pub const CODE: u32 = ORIGIN + 0x2_0000;
/// Each processor has 64 KiB.
pub(super) const PRIVATE: u32 = ORIGIN + 0x4_0000;
/// Many more pages than a TLB holds.
pub(super) const HEAP: Range<u32> = ORIGIN + 0x8_0000..ORIGIN + 0x10_0000;
/// All that a program writes, but for a few lines that compete in the level-2 cache.
pub const NEAR_RANGE: Range<u32> = ORIGIN..HEAP.end;

pub(super) const CONTEXTS: u32 = 4;
const TABLES_OF_A_CONTEXT: u32 = 0x1000;

/// The address of the entry for a page of [`NEAR_RANGE`].
pub(super) fn entry_address(context: u32, page: u32) -> u32 {
    TABLES + TABLES_OF_A_CONTEXT * (context + 1) + 0x800 + (page - ORIGIN) / 0x1000 * 4
}

/// The bytes of the program for a seed.
pub fn generate(seed: u64, shape: Shape) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut memory = Memory(vec![0; (HEAP.start - ORIGIN) as usize]);
    place_data(&mut memory, DATA_ADDRESS, &mut rng);
    (0..4).for_each(|cpu| place_data(&mut memory, PRIVATE + (cpu << 16) + 0x400, &mut rng));
    let (code, mains) = routines::generate(rng.fork(), shape);
    let end_of_code = memory.place(CODE, &code);
    assert!(end_of_code <= PRIVATE, "the code is too long");

    let table = place_handlers(&mut memory, shape);
    let start = memory.place(table, &mains);
    let own_places = [
        &[compute(RD_ASR, 17, Register(0), 1), compute(SRL, 1, Immediate(28), 1)][..],
        &[compute(SLL, 1, Immediate(16), 2), compute(SLL, 1, Immediate(2), 1)],
        &set(PRIVATE + 0x400, DATA),
        &set(table, BODY),
        &[compute(ADD, DATA, Register(2), DATA), access(LD, BODY, Register(1), BODY)],
    ];
    memory.place(start, &start_up(shape, &device_settings(&mut rng), &own_places.concat()));
    memory.point_vector(0, start);
    (0..CONTEXTS).for_each(|it| place_page_tables(&mut memory, it, end_of_code, &mut rng));
    memory.0
}

fn device_settings(rng: &mut Rng) -> Vec<(i32, u32)> {
    let scaler = [4, 7, 7, 49, 249][rng.usize(..5)];
    let tick = rng.u32(500..2000) << rng.u32(..7);
    let interrupts = [0x240, 0x244, 0x248, 0x24c].map(|mask| (mask, 0xfffe));
    let others = [
        // Whether every processor gets the tick.
        (0x214, u32::from(rng.bool()) << 8),
        (0x304, scaler),
        (0x314, tick / (scaler + 1) + 2),
        (0x318, 0xf),
        // A counter to wait for, which may wrap often.
        (0x324, u32::MAX >> [0, 0, 20, 23][rng.usize(..4)]),
        (0x328, 7),
        // Some processors may never start.
        (0x210, if rng.u32(..4) == 0 { rng.u32(..16) } else { 0xf }),
    ];
    [&interrupts[..], &others].concat()
}

/// The program is mapped to itself in small pages. In each context a few pages are aliases, are
/// not cached, or refuse accesses.
fn place_page_tables(memory: &mut Memory, context: u32, end_of_code: u32, rng: &mut Rng) {
    const USUAL: u32 = EVERYTHING | CACHEABLE;
    let first = TABLES + TABLES_OF_A_CONTEXT * (context + 1);
    let second = first + 0x400;
    memory.place(TABLES + 4 * context, &[pointer(first)]);
    memory.place(first + 4 * 0x40, &[pointer(second)]);
    for devices in [0x8000_0000, 0x9000_0000] {
        memory.place(first + (devices >> 22), &[entry(devices, EVERYTHING)]);
    }
    for (slot, area) in (second..).step_by(4).zip((ORIGIN..ORIGIN + RAM_SIZE).step_by(1 << 18)) {
        let is_near = NEAR_RANGE.contains(&area);
        let small_pages = pointer(entry_address(context, area));
        memory.place(slot, &[if is_near { small_pages } else { entry(area, USUAL) }]);
    }
    let oddity = [0, 4, 40][rng.usize(..3)];
    for page in NEAR_RANGE.step_by(0x1000) {
        let is_odd = rng.u32(..200) < oddity;
        let is_code = (CODE..end_of_code).contains(&page);
        // The trap handlers need the first page of a processor's data.
        let is_data = HEAP.contains(&page) || (page >= PRIVATE && page & 0xffff != 0);
        let value = match rng.u32(..6) {
            0 | 1 if is_odd && (is_data || is_code) => entry(page, EVERYTHING),
            2 if is_odd && is_code && context == CONTEXTS - 1 => entry(CODE, USUAL),
            2 | 3 if is_odd && is_data => entry(rng.u32(HEAP) & !0xfff, USUAL),
            4 if is_odd && is_data => entry(page, CACHEABLE),
            5 if is_odd && is_data => 0,
            _ => entry(page, USUAL),
        };
        memory.place(entry_address(context, page), &[value]);
    }
}
