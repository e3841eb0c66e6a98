//! What the host and the scenario runner exchange through guest memory.
//!
//! Everything is a big-endian 32-bit word. The host loads a runner image on a board,
//! writes the table at [`TABLE_ADDRESS`] and runs the guest until it exits with status 0.
//!
//! - The table is a [`Header`], then its [`Task`], [`Object`], [`Interrupt`] and [`Step`] records in
//!   that order, then 256 words: each priority's quantum in ticks, for [`quanta::BY_PRIORITY`].
//! - At [`RESULTS_ADDRESS`] the runner leaves a [`Summary`], then a [`TaskResult`] for each task.
//! - At [`LOG_ADDRESS`] it counts the [`Record`]s logged so far. Record `n` is at [`record_address`].
//!   The log is a ring: a host that reads it every [`LOG_SAFE_CYCLES`] loses nothing.
//!
//! The image `scenario` is built for the flight policy and ignores the header's policy fields.
//! `scenario-policies` is the same kernel with the policy read from the header.
//!
//! This crate is internal to Leonid: both sides are released together, and nothing stores the layout.
#![no_std]

mod codes;
mod records;

pub use codes::*;
pub use records::*;

/// The first word of a table: "SCN" and the layout's version.
pub const MAGIC: u32 = 0x5343_4e01;
/// In an optional field: no value.
pub const NONE: u32 = u32::MAX;

/// Where the addresses below take the RAM to be. On a board whose RAM is at 0, they move with it.
pub const RAM_ADDRESS: u32 = 0x4000_0000;
/// How much of it the runner uses.
pub const RAM_BYTES: u32 = 2 << 20;
/// The line of the first timer, which gives the tick. The next two lines are the runner's too.
pub const TICK_LINE: u8 = 8;
/// Where the host writes the table.
pub const TABLE_ADDRESS: u32 = 0x4010_0000;
/// Where the runner writes its results; the table must end before it.
pub const RESULTS_ADDRESS: u32 = 0x401b_0000;
/// Where the log's counter is.
pub const LOG_ADDRESS: u32 = 0x401b_8000;
/// How many records the log holds.
pub const LOG_RECORDS: u32 = 1 << 13;
/// The runner cannot fill the log in this many cycles.
pub const LOG_SAFE_CYCLES: u64 = 250_000;

/// The most tasks in a table.
pub const MAX_TASKS: u32 = 255;
/// The most objects in a table.
pub const MAX_OBJECTS: u32 = 1024;
/// The most messages that all mailboxes together hold.
pub const MAX_MESSAGES: u32 = 16_384;
/// The most ceiling semaphores that one task holds at a time.
pub const MAX_NESTING: u32 = 32;
/// The lines that a scenario may use; the timers have the others. A higher line is more urgent.
pub const LINES: [u32; 10] = [1, 2, 3, 4, 5, 6, 7, 12, 13, 14];
/// The least [`Header::kernel_level`], and the only one at which a timed interrupt is raised on time
/// while the kernel runs.
pub const MIN_KERNEL_LEVEL: u32 = 11;

/// The address of the log's record number `n`.
pub const fn record_address(n: u32) -> u32 {
    LOG_ADDRESS + 4 + (n % LOG_RECORDS) * 4 * Record::WORDS as u32
}
