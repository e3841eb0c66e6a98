//! Protection of tasks' stacks with the SPARC reference MMU.
//!
//! Addresses map to themselves, and every stack but the running task's is read-only. There is one
//! address space whose entries change at each switch: LEON's caches tag lines with their context, so
//! a context for each task would leave stale copies of the data that tasks share.

use core::cell::Cell;

use leonid_kernel::Task;

use super::errata::asm;
use super::{Arena, KERNEL, Shared, config, cpu};

pub(super) const PAGE: usize = 4096;
const SEGMENT: usize = 64 * PAGE;
const REGION: usize = 64 * SEGMENT;

const CONTROL: usize = 0x000;
const CONTEXT_TABLE: usize = 0x100;
const CONTEXT: usize = 0x200;
const FAULT_STATUS: usize = 0x300;
const FAULT_ADDRESS: usize = 0x400;

const TABLE_POINTER: u32 = 1;
const CACHEABLE: u32 = 1 << 7;
/// A page entry that is readable and executable, and already marked referenced and modified.
const READ_ONLY: u32 = 2 | 2 << 2 | 0x60;
const WRITABLE: u32 = 1 << 2;

type Table = &'static [Cell<u32>];

/// The page entries of all stacks, in order from the address in `FIRST_PAGE`.
static PAGES: Shared<Cell<Table>> = Shared::new(Cell::new(&[]));
static FIRST_PAGE: Shared<Cell<usize>> = Shared::new(Cell::new(0));
/// The task whose stack was writable when the last switch began.
static OPEN: Shared<Cell<Option<&'static Task>>> = Shared::new(Cell::new(None));

/// What [`protect_stacks`] and the stacks' alignment take from the arena, for `bytes` of stacks.
pub(crate) const fn page_table_bytes(bytes: usize) -> usize {
    PAGE + 3 * 1024 + 256 * (bytes / REGION + 2) + 256 * (bytes / SEGMENT + 2)
}

fn read(register: usize) -> u32 {
    let value;
    // SAFETY: reading clears at most the fault status.
    unsafe { asm!("lda [{}] 0x19, {}", in(reg) register, out(reg) value, options(nostack)) };
    value
}

fn write(register: usize, value: u32) {
    // SAFETY: the only tables that are ever installed map each address to itself.
    unsafe { asm!("sta {}, [{}] 0x19", in(reg) value, in(reg) register, options(nostack)) };
}

fn flush_tlb() {
    // SAFETY: entries are only read again.
    unsafe { asm!("sta %g0, [{}] 0x18", in(reg) 0x400, options(nostack)) };
}

/// Writable entries for `size` bytes each, from `start` on.
fn table(arena: &mut Arena, entries: usize, start: usize, size: usize, flags: u32) -> Table {
    arena.claim(0, if size == REGION { 1024 } else { 256 });
    let entry = |index| ((start + index * size) >> 4) as u32 | READ_ONLY | WRITABLE | flags;
    arena.fill(entries, |index| Cell::new(entry(index)))
}

/// Makes `entries` point to successive tables of 64 entries in `finer`.
fn point_to(entries: &[Cell<u32>], finer: Table) {
    for (entry, table) in entries.iter().zip(finer.chunks(64)) {
        entry.set((table.as_ptr() as usize >> 4) as u32 | TABLE_POINTER);
    }
}

/// The stacks lie in the order of the table. Only their 16 MiB regions, which hold the image, are cached.
pub(crate) fn protect_stacks(tasks: &[Task], arena: &mut Arena) {
    let [first, .., last] = tasks else { return };
    let (start, end) = (first.port.stack_bottom.get(), last.port.stack_top.get());
    let (first_region, first_segment) = (start / REGION, start / SEGMENT);
    let regions = table(arena, 256, 0, REGION, 0);
    let region_count = end.div_ceil(REGION) - first_region;
    let segments = table(arena, 64 * region_count, first_region * REGION, SEGMENT, CACHEABLE);
    let segment_count = end.div_ceil(SEGMENT) - first_segment;
    let pages = table(arena, 64 * segment_count, first_segment * SEGMENT, PAGE, CACHEABLE);
    point_to(&regions[first_region..], segments);
    point_to(&segments[first_segment % 64..], pages);
    let contexts = table(arena, 1, 0, REGION, 0);
    point_to(contexts, regions);

    PAGES.get().set(pages);
    FIRST_PAGE.get().set(first_segment * SEGMENT);
    tasks.iter().for_each(|task| set_access(task, 0));

    let pointer = (contexts.as_ptr() as usize >> 4) as u32;
    if !cpu::is_leon2() {
        write(CONTEXT_TABLE, pointer);
    }
    assert!(!cpu::is_leon2() && read(CONTEXT_TABLE) == pointer, "`protect_memory` needs an MMU");
    write(CONTEXT, 0);
    flush_tlb();
    write(CONTROL, read(CONTROL) | 1);
}

fn set_access(task: &Task, writable: u32) {
    let index = |address: &Cell<usize>| (address.get() - FIRST_PAGE.get().get()) / PAGE;
    for entry in &PAGES.get().get()[index(&task.port.stack_bottom)..index(&task.port.stack_top)] {
        entry.update(|entry| entry & !WRITABLE | writable);
    }
}

/// Before a switch. The old stack stays writable for its windows.
#[inline(always)]
pub(super) fn open_stack(task: &Task) {
    if config().protect_memory {
        set_access(task, WRITABLE);
        flush_tlb();
    }
}

/// After a switch.
#[inline(always)]
pub(super) fn seal_previous_stack() {
    if config().protect_memory {
        seal();
    }
}

fn seal() {
    let running = KERNEL.get().running();
    let previous = OPEN.get().replace(Some(running));
    if let Some(previous) = previous.filter(|&previous| !core::ptr::eq(previous, running)) {
        set_access(previous, 0);
        flush_tlb();
    }
}

/// After a data access exception: the address, if the cause was a write to a read-only page.
pub(super) fn denied_write() -> Option<usize> {
    const PROTECTION_ERROR: u32 = 2;
    // A read clears only this bit, so without it the rest is about an earlier fault.
    const ADDRESS_VALID: u32 = 1 << 1;
    if !config().protect_memory {
        return None;
    }
    let address = read(FAULT_ADDRESS) as usize & !(PAGE - 1);
    let status = read(FAULT_STATUS);
    (status & ADDRESS_VALID != 0 && status >> 2 & 7 == PROTECTION_ERROR).then_some(address)
}
