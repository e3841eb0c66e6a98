//! The registers that the SPARC ports of RTEMS and Zephyr both keep in a task's record.

use super::record::{Field, Missing, Record, Structure};
use super::{SavedFloats, SavedRegisters};

pub const SP: usize = 14;
pub const FP: usize = 30;
/// In `%psr`.
pub const FPU_ENABLED: u32 = 0x1000;

/// The switch is a leaf function. It saves its caller's window, and puts the older ones on the stack.
pub struct Context {
    /// The offset of `%l0`, which the other 15 registers of the window follow.
    window: u32,
    /// The offset of `%sp`, which `%o7` follows.
    pub stack_pointer: u32,
    psr: u32,
    y: Option<Field>,
    /// Those that it has, by number.
    globals: Vec<(usize, Field)>,
}

impl Context {
    /// `path` leads from a task's structure to the context, which calls `%sp` by the given name.
    pub fn find(task: &Structure, path: &str, stack_pointer: &str) -> Result<Self, Missing> {
        let offset = |name: &str| task.field(&format!("{path}.{name}")).map(|it| it.offset);
        let optional = |name: &str| task.optional(&format!("{path}.{name}"));
        Ok(Self {
            // `%l0` and `%l1` are one member in most versions, for its alignment.
            window: offset("l2")?.wrapping_sub(8),
            stack_pointer: offset(stack_pointer)?,
            psr: offset("psr")?,
            y: optional("y"),
            globals: (2..8).filter_map(|it| Some((it, optional(&format!("g{it}"))?))).collect(),
        })
    }

    /// Where the task goes on: after its call of the switch.
    pub fn pc(&self, task: Record) -> u32 {
        task.at(self.stack_pointer).word(4).wrapping_add(8)
    }

    pub fn read(&self, task: Record) -> SavedRegisters {
        let pc = self.pc(task);
        let mut saved = SavedRegisters {
            y: self.y.map_or(0, |y| task.word(y.offset)),
            psr: task.word(self.psr),
            pc,
            npc: pc.wrapping_add(4),
            ..SavedRegisters::default()
        };
        for &(number, field) in &self.globals {
            saved.integer[number] = task.word(field.offset);
        }
        saved.integer[SP..16].copy_from_slice(&task.at(self.stack_pointer).words::<2>());
        saved.integer[16..].copy_from_slice(&task.at(self.window).words::<16>());
        saved
    }
}

/// A handler that is about to switch tasks may put the FPU's registers in its frame, at `offset`.
/// The frame then has room for them.
pub fn floats_in_frame(frame: Record, end: u32, offset: u32, psr: u32) -> Option<SavedFloats> {
    let has_room = end.checked_sub(frame.address)? >= offset + SavedFloats::BYTES;
    (has_room && psr & FPU_ENABLED != 0).then(|| SavedFloats::in_memory(frame.at(offset)))
}
