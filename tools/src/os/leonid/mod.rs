//! Reads the descriptor that Leonid's RTOS publishes, and through it the kernel's tasks and locks.
//!
//! `docs/rtos-descriptor.md` defines the layout. Reading changes nothing in the guest, and a guest
//! that has overwritten its tables gives short or odd answers, never a failure.
//!
//! This module is public only for `leonid-gdb`, and may change in any release.

mod reader;
mod task;

use leonid_emu::Machine;
use leonid_emu::debuginfo::DebugInfo;

use super::record::Record;
use super::{Kernel, KernelError, System, Task};

pub(super) const NAME: &str = "Leonid's RTOS";
const SYMBOL: &str = "leonid_descriptor";
const MAGIC: u32 = u32::from_be_bytes(*b"LRTO");
const VERSION: u32 = 1;
const LOCK_SIZE: u32 = 16;
const LINES: u8 = 32;

pub(super) struct Leonid;

impl System for Leonid {
    fn kernel(&self, debug_info: &DebugInfo) -> Option<Result<Kernel, KernelError>> {
        reader::Tasks::find(debug_info).map(|tasks| Kernel::new(NAME, Ok(tasks)))
    }
}

/// Why an image's tasks cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DescriptorError {
    /// The image is not on Leonid's RTOS, or is stripped.
    #[error("the image has no symbol `{SYMBOL}`: it is stripped, or not built on Leonid's RTOS")]
    Absent,
    /// The symbol does not lead to a descriptor, or not until start-up code has copied it to RAM.
    #[error("there is no RTOS descriptor at {0:#010x}")]
    Damaged(u32),
    /// The kernel is from a later release.
    #[error("this release reads RTOS descriptors of version {VERSION}, not {0}")]
    Version(u32),
}

/// The addresses that an image fixes when it is linked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Descriptor {
    /// Where the descriptor is.
    pub address: u32,
    /// Code that is executed once, when the tables are final.
    pub started: u32,
    /// The word that holds the running task's address. A write to it is a dispatch.
    pub running: u32,
    /// Code that is executed before each interrupt handler, with the level in `%o0`.
    pub handler_begins: u32,
    /// Code that is executed after it.
    pub handler_ends: u32,
    /// The return address of every task that an interrupt preempted.
    pub preempted: u32,
    /// Code that is executed when a switch has loaded the new task's registers.
    pub switched: u32,
}

/// A ceiling semaphore or a plain mutex.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lock {
    /// Empty if it is known only by its number.
    pub name: String,
    /// The word that holds the holder's address, or 0.
    pub holder_word: u32,
    /// The [`Task::address`] of its holder.
    pub holder: Option<u32>,
    /// `None` for a plain mutex.
    pub ceiling: Option<u8>,
}

impl Descriptor {
    /// Finds the descriptor of the image that `machine` has loaded.
    pub fn find(symbols: &DebugInfo, machine: &Machine) -> Result<Self, DescriptorError> {
        Self::read(machine, Self::locate(symbols).ok_or(DescriptorError::Absent)?)
    }

    /// Where an image has its descriptor, if it has one.
    pub fn locate(symbols: &DebugInfo) -> Option<u32> {
        symbols.symbol(SYMBOL).map(|symbol| symbol.address())
    }

    /// Reads the descriptor at an address that [`locate`](Self::locate) gave.
    pub fn read(machine: &Machine, address: u32) -> Result<Self, DescriptorError> {
        let record = Record { machine, address };
        match (record.word(0), record.word(4)) {
            (MAGIC, VERSION) => Ok(Self {
                address,
                started: record.word(8),
                running: record.word(12),
                handler_begins: record.word(36),
                handler_ends: record.word(40),
                preempted: record.word(44),
                switched: record.word(48),
            }),
            (MAGIC, version) => Err(DescriptorError::Version(version)),
            _ => Err(DescriptorError::Damaged(address)),
        }
    }

    fn record<'a>(&self, machine: &'a Machine) -> Record<'a> {
        Record { machine, address: self.address }
    }

    /// The tasks as they are now, the background task last. There are none until the kernel starts.
    pub fn tasks(&self, machine: &Machine) -> Vec<Task> {
        let record = self.record(machine);
        let count = record.word(20);
        let tasks = record.follow(16).array(count, record.word(24)).zip(0..);
        tasks.map(|(task, number)| task::read(task, number, count)).collect()
    }

    /// `None` for a record that is not in the table of tasks.
    fn task_at(&self, task: Record) -> Option<Task> {
        let record = self.record(task.machine);
        let (offset, size) = (task.address.checked_sub(record.word(16))?, record.word(24));
        let (number, count) = (offset.checked_div(size)?, record.word(20));
        (offset % size == 0 && number < count).then(|| task::read(task, number, count))
    }

    /// The locks as they are now. There are none until the kernel starts.
    pub fn locks(&self, machine: &Machine) -> Vec<Lock> {
        let record = self.record(machine);
        let read = |lock: Record| Lock {
            name: lock.name(0),
            holder_word: lock.word(8),
            holder: Some(lock.follow(8).word(0)).filter(|&holder| holder != 0),
            ceiling: lock.word(12).try_into().ok(),
        };
        record.follow(28).array(record.word(32), LOCK_SIZE).map(read).collect()
    }

    /// The name of an interrupt line's handler, if it has one.
    pub fn line_name(&self, machine: &Machine, line: u8) -> Option<String> {
        let names = self.record(machine).at(52);
        (line < LINES).then(|| names.name(8 * u32::from(line))).filter(|name| !name.is_empty())
    }
}
