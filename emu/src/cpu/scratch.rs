//! Room in the processor for translated code's own notes. They mean nothing once it has been left.

use crate::timing::SkippedFill;

/// Addresses are of the host.
#[repr(C)]
#[derive(Clone, Debug, Default)]
pub(crate) struct HostState {
    /// The condition codes, as `lahf; seto al` leaves them.
    pub flags: u16,
    pub float_state: u8,
    /// A word that the instruction cache's table lacks is surely not in the cache, which is on.
    pub misses_are_known: bool,
    /// The exit that was last considered.
    pub exit: u32,
    /// Of the latest jump, and of a `rett` in its delay slot.
    pub targets: [u32; 2],
    /// The budget at which the write buffer is free.
    pub write_budget: i64,
    pub code_marks: usize,
    pub instruction_lines: usize,
    pub data_lines: usize,
}

/// The part that is used less often, and so need not lie within a one-byte offset.
#[repr(C)]
#[derive(Clone, Debug, Default)]
pub(crate) struct HostExtras {
    pub budget: i64,
    /// The budget at which the latest foreseen line fill is over.
    pub fill_budget: i64,
    /// The cycle at which the budget is 0.
    pub deadline: u64,
    /// The cycles that are neither instructions nor stalls. Nothing in translated code adds to them.
    pub uncounted: u64,
    /// Of the fetch that is calling the session.
    pub fetch_note: [u64; 3],
    /// While the processor is parked: the host's registers, and where it goes on.
    pub parked_registers: [u64; 9],
    pub parked_at: usize,
    /// The mask and the first address of the pages that the data TLB has used last, if they are known.
    pub latest_span: [u32; 2],
    pub tallies: [u32; 4],
    /// The latest FPop and its operands. `cexc` is worked out from them if anyone looks.
    pub float_word: u32,
    pub float_operands: [u64; 2],
    /// From a store's step to the end of its write, by size.
    pub write_cycles: [i64; 4],
    /// The tables of the other processors' data caches.
    pub snooping_lines: [usize; 3],
    pub instruction_sets: usize,
    pub second_level_sets: usize,
    pub memory: usize,
    pub dirty_pages: usize,
    pub tlb: usize,
    pub session: usize,
    /// In the log of events. The end is 0 while translated code does not have the log.
    pub next_entry: usize,
    pub end_of_log: usize,
    pub polls: super::Polls,
    pub misses: Misses,
}

/// What translated code needs to serve a miss itself.
#[repr(C)]
#[derive(Clone, Debug, Default)]
pub(crate) struct Misses {
    /// The mask and the first of the addresses for which it may fill a line.
    pub fetch_span: [u32; 2],
    pub loads_are_usual: bool,
    /// Of the fetches that hit where their traces expect a miss, the session counts only a sample.
    pub surprises_to_skip: i32,
    /// The latest foreseen fill, and the step and the cycle of its miss.
    pub fill_step: u8,
    pub fill_cycle: u64,
    pub fill: SkippedFill,
    /// The stalls of that fill that a load which misses takes back.
    pub prepaid: u64,
    /// The cycles of the home RAM.
    pub read: u64,
    pub read_after_write: u64,
    pub next_read: u64,
    pub fetch_context: u32,
    pub data_context: u32,
    pub instruction_words: usize,
    pub data_sets: usize,
}
