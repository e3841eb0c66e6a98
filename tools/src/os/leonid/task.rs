//! A task's record, and the registers that it left on its stack.

use std::ops::RangeInclusive;

use leonid_emu::Machine;

use super::Descriptor;
use crate::os::record::Record;
use crate::os::task::{SavedRegisters, Task, TaskState};

pub const FPU_AREA: u32 = 20;
pub const STATE: u32 = 32;

pub(super) fn read(record: Record, number: u32, count: u32) -> Task {
    let [state, suspended, priority, _] = record.word(STATE).to_be_bytes();
    Task {
        address: record.address,
        id: number,
        origin: 0,
        has_ended: false,
        name: record.name(24),
        state: match state {
            0 => TaskState::Dormant,
            1 => TaskState::Ready,
            2 => TaskState::Interrupted,
            3 => TaskState::Running,
            4 => TaskState::Waiting,
            _ => TaskState::Unknown,
        },
        waits_for: None,
        suspended: suspended != 0,
        cpu: None,
        is_idle: number + 1 == count,
        priority: priority.into(),
        stack: record.word(12)..record.word(16),
    }
}

impl Descriptor {
    /// The bytes that hold a task's state and whether it is suspended, for a watchpoint.
    pub(crate) fn state_bytes(&self, task: &Task) -> RangeInclusive<u32> {
        task.address.wrapping_add(STATE)..=task.address.wrapping_add(STATE + 1)
    }

    /// The same task as it is now.
    pub(crate) fn reread(&self, machine: &Machine, task: &Task) -> Task {
        self.task_at(Record { machine, address: task.address }).unwrap_or_else(|| task.clone())
    }

    /// The registers that a task had when it last left the processor, unless it has no frames.
    pub(super) fn saved_registers(&self, machine: &Machine, task: &Task) -> Option<SavedRegisters> {
        if matches!(task.state, TaskState::Dormant | TaskState::Ready) {
            return None;
        }
        let record = Record { machine, address: task.address };
        let (frame, return_address) = (record.follow(0), record.word(4));
        let mut saved = SavedRegisters::default();
        if return_address == self.preempted {
            [saved.psr, saved.pc, saved.npc, saved.y] = frame.words();
            saved.integer[1..5].copy_from_slice(&frame.at(16).words::<4>());
            saved.integer[5..8].copy_from_slice(&frame.at(100).words::<3>());
            saved.integer[8..16].copy_from_slice(&frame.at(32).words::<8>());
        } else {
            saved.psr = record.word(8);
            (saved.pc, saved.npc) =
                (return_address.wrapping_add(8), return_address.wrapping_add(12));
            (saved.integer[14], saved.integer[15]) = (frame.address, return_address);
        }
        let window = Record { machine, address: saved.integer[14] };
        saved.integer[16..].copy_from_slice(&window.words::<16>());
        Some(saved)
    }
}
