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
    /// GDB has asked for the list of threads since, and expects each to show its own registers.
    pub knows_threads: bool,
}

impl Debugger<'_> {
    /// A `monitor` command is about to move the guest, and the protocol has no way to say so.
    pub fn move_unseen(&mut self) {
        self.stale = self.stale.take().or_else(|| self.present_as_seen_in(self.focus));
        self.forget_course();
    }

    fn present_as_seen_in(&self, thread: Tid) -> Option<Stale> {
        let cpu = self.machine().cpu(self.threads().cpu_of(self.focus))?;
        let (pc, next) = (cpu.pc(), cpu.register(CpuRegister::Npc));
        let word = self.machine().read_word(cpu.index(), pc).unwrap_or(0);
        let branch_target = pc.wrapping_add_signed((word << 10) as i32 >> 8);
        Some(Stale {
            thread,
            steps: [next, next.wrapping_add(4), branch_target],
            knows_threads: false,
        })
    }

    /// The thread whose registers GDB gets when it asks for those of `thread`. Only a stop makes GDB
    /// change its thread. If that has left the processor or is gone, it stands for the one that runs.
    pub fn thread_to_show(&mut self, thread: Tid) -> Tid {
        let was_current =
            self.stale.take().is_some_and(|it| it.thread == thread && !it.knows_threads);
        if !was_current || self.threads().holder_of(thread).is_some() {
            return thread;
        }
        self.stale = self.present_as_seen_in(thread);
        self.focus
    }

    /// Ends such a step at once, so that GDB reads the registers again.
    pub(super) fn end_stale_step(&mut self, motion: Motion) -> Option<Report> {
        let stale = self.stale.take();
        if motion == Motion::Continue && std::mem::take(&mut self.is_held) {
            self.focus = self.threads().on_cpu(self.reported_at.map_or(0, |at| at.cpu));
            return Some(
                Reason::SignalWithThread { tid: self.focus, signal: Signal::SIGZERO }.into(),
            );
        }
        let Stale { thread, steps, .. } = stale?;
        let is_step = steps
            .iter()
            .any(|&it| self.points.breakpoint_at(it).is_some() && self.points.is_new(it));
        let reason = match motion {
            Motion::ContinueAlone(thread) => {
                self.stale = self.present_as_seen_in(thread);
                Reason::SwBreak(thread)
            }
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
