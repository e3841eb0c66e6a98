//! GDB's steps when it is wrong about where they lead.
//!
//! GDB steps by a breakpoint on the next instruction, and finishes a frame by one in its caller.
//! Neither would be reached after a `monitor` command has moved the guest, or out of a trap handler.

use gdbstub::common::{Signal, Tid};
use leonid_emu::CpuRegister;
use leonid_tools::calls::{Frame, Walk};

use super::{Motion, Position, Reason, Report};
use crate::debugger::Debugger;
use crate::frames::STACK_POINTER;
use crate::unwinder::TRAP_FRAME;

/// What GDB's cache of registers still holds.
pub struct Stale {
    thread: Tid,
    /// Where a step from there may end.
    steps: [u32; 3],
}

impl Debugger<'_> {
    /// A `monitor` command is about to move the guest, and the protocol has no way to say so.
    pub fn move_unseen(&mut self) {
        let Some(cpu) = self.machine().cpu(self.threads().cpu_of(self.focus)) else { return };
        let (pc, next) = (cpu.pc(), cpu.register(CpuRegister::Npc));
        let word = self.machine().read_word(cpu.index(), pc).unwrap_or(0);
        let branch_target = pc.wrapping_add_signed((word << 10) as i32 >> 8);
        let steps = [next, next.wrapping_add(4), branch_target];
        self.stale.get_or_insert(Stale { thread: self.focus, steps });
        self.forget_course();
    }

    /// Ends such a step at once, so that GDB reads the registers again.
    pub(super) fn end_stale_step(&mut self, motion: Motion) -> Option<Report> {
        let Stale { thread, steps } = self.stale.take()?;
        let is_step = steps
            .iter()
            .any(|&it| self.points.breakpoint_at(it).is_some() && self.points.is_new(it));
        let reason = match motion {
            Motion::ContinueAlone(thread) => Reason::SwBreak(self.focus_on(thread)),
            Motion::Continue if is_step && thread == self.focus => Reason::SwBreak(thread),
            Motion::Continue if is_step => {
                Reason::SignalWithThread { tid: self.focus, signal: Signal::SIGTRAP }
            }
            _ => return None,
        };
        Some(reason.into())
    }

    /// The interrupted frame, if GDB waits for a handler to return.
    pub(super) fn awaited_frame(&self) -> Option<Frame> {
        self.points.breakpoint_at(TRAP_FRAME)?;
        let cpu = self.machine().cpu(self.threads().cpu_of(self.focus))?;
        let mut frames =
            Walk::of_cpu(self.machine(), self.symbols, cpu).through(&self.unwinder().handlers);
        frames.find(|frame| frame.is_trapped)
    }

    pub(super) fn has_left_handler(&self, at: Position) -> bool {
        let stack =
            self.machine().cpu(at.cpu).map(|it| it.register(CpuRegister::Integer(STACK_POINTER)));
        self.awaited.is_some_and(|frame| (frame.place, Some(frame.stack_pointer)) == (at.pc, stack))
    }
}
