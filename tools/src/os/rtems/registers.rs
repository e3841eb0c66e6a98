//! The registers of a task that is not running.

use leonid_emu::debuginfo::DebugInfo;

use crate::os::context::{Context, FP, SP, floats_in_frame};
use crate::os::record::{Field, Missing, Record, Structure, address_of};
use crate::os::{SavedFloats, SavedRegisters};

/// An interrupt lowers the task's `%sp` by this much. Above the least frame it stores `%psr`, `%pc`,
/// `%npc`, `%g1` to `%g7`, `%o0` to `%o7` and `%y`. That is the same in every version.
pub const INTERRUPT_FRAME: u32 = 176;
const LEAST_FRAME: u32 = 96;
/// How many functions can lie between the interrupt handler and the switch.
const DISPATCH_DEPTH: usize = 2;

pub struct Registers {
    pub context: Context,
    /// Not 0 if the task has called the switch from an interrupt handler.
    is_preempted: Field,
    /// Where the task's floating-point registers go, if it may use them.
    float_area: Option<Field>,
    /// Since RTEMS 5 on one processor, this points there only while the area holds live values.
    live_float_area: Option<Field>,
    /// The address of the word that names the task whose values are in the FPU.
    float_owner: Option<u32>,
}

impl Registers {
    pub fn find(
        debug_info: &DebugInfo,
        task: &Structure,
        lazy_float_owner: Option<u32>,
    ) -> Result<Self, Missing> {
        Ok(Self {
            context: Context::find(task, "Registers", "o6_sp")?,
            is_preempted: task.field("Registers.isr_dispatch_disable")?,
            float_area: task.optional("fp_context"),
            live_float_area: task.optional("Registers.fp_context"),
            float_owner: lazy_float_owner.or(address_of(debug_info, "_Thread_Allocated_fp")),
        })
    }

    /// `cpu` is the processor of a kernel that has only one.
    pub fn read(&self, task: Record, cpu: usize) -> SavedRegisters {
        let at_switch = self.context.read(task);
        let interrupted = || interrupted(task, at_switch.integer[FP]);
        let is_preempted = task.number(self.is_preempted) != 0;
        let mut saved = is_preempted.then(interrupted).flatten().unwrap_or(at_switch);
        saved.floats = saved.floats.or_else(|| self.floats(task, cpu));
        saved
    }

    fn floats(&self, task: Record, cpu: usize) -> Option<SavedFloats> {
        let owner = self.float_owner.map(|address| Record { address, ..task }.word(0));
        if owner == Some(task.address) {
            return task.machine.cpu(cpu).map(SavedFloats::in_fpu);
        }
        task.target(self.live_float_area.or(self.float_area)).map(SavedFloats::in_memory)
    }

    pub fn floats_set_aside(&self, task: Record) -> Option<SavedFloats> {
        task.target(self.live_float_area).map(SavedFloats::in_memory)
    }
}

/// Looks for the handler's window among the callers from `frame` on. It still has the interrupted
/// `%pc` and `%npc` in `%l1` and `%l2`, and its `%fp` is the interrupt frame.
///
/// A signal handler that blocks lies deeper, and so keeps its own frames.
fn interrupted(task: Record, frame: u32) -> Option<SavedRegisters> {
    let caller = |window: Record<'_>| window.word(4 * (FP as u32 - 16));
    let windows = std::iter::successors(Some(Record { address: frame, ..task }), |&window| {
        Some(Record { address: caller(window), ..task })
    });
    windows.take(DISPATCH_DEPTH).find_map(|handler| {
        let frame = Record { address: caller(handler), ..task };
        let stored = frame.at(LEAST_FRAME);
        let [psr, pc, npc] = stored.words();
        let mut saved =
            SavedRegisters { psr, pc, npc, y: stored.word(72), ..SavedRegisters::default() };
        saved.integer[1..16].copy_from_slice(&stored.at(12).words::<15>());
        saved.integer[16..].copy_from_slice(&frame.words::<16>());
        saved.floats = floats_in_frame(handler, frame.address, LEAST_FRAME, psr);
        let is_its_frame = handler.at(4).words() == [pc, npc]
            && saved.integer[SP] == frame.at(INTERRUPT_FRAME).address;
        is_its_frame.then_some(saved)
    })
}
