//! `ta 1`. As under the debug unit, the processor stops before it, and the handler does not run.

use gdbstub::common::Signal;
use leonid_emu::{CpuRegister, CpuState};

use super::{Motion, Position, Reason, Report};
use crate::debugger::Debugger;

pub struct BreakpointTrap {
    /// Otherwise the guest takes it like any other trap.
    pub stops: bool,
    /// The one that GDB has been told of.
    announced: Option<Position>,
    /// The one that GDB has handed to the guest.
    delivered: Option<Position>,
}

impl BreakpointTrap {
    pub fn new(stops: bool) -> Self {
        Self { stops, announced: None, delivered: None }
    }
}

impl Debugger<'_> {
    /// Whether a processor stands at one that it is not to take.
    pub(super) fn is_held_by_trap(&self, at: Position) -> bool {
        self.trap.stops
            && self.trap.delivered != Some(at)
            && self.position(at.cpu) == at
            && self.machine().is_at_breakpoint_trap(at.cpu)
            && self.machine().cpu(at.cpu).is_some_and(|it| it.state() == CpuState::Running)
    }

    pub(super) fn announce_trap(&mut self, at: Position) -> Report {
        self.trap.announced = Some(at);
        let reason =
            Reason::SignalWithThread { tid: self.focus_on_cpu(at.cpu), signal: Signal::SIGTRAP };
        Report {
            reason,
            note: Some(format!("CPU {} is at a breakpoint instruction, `ta 1`.", at.cpu)),
        }
    }

    /// Before a run forwards. As with a signal, the guest gets the trap only if GDB passes it on.
    pub(super) fn leave_trap(&mut self, motion: Motion) -> Option<Report> {
        let passes_signal = std::mem::take(&mut self.plan.passes_trap);
        let at = self.reported_at.filter(|&at| self.is_held_by_trap(at))?;
        if passes_signal {
            self.trap.delivered = Some(at);
            return None;
        }
        if self.trap.announced.take() != Some(at) {
            // A step has ended here, or a breakpoint.
            let is_heard = motion.thread().is_none_or(|it| it == self.threads().on_cpu(at.cpu));
            return (is_heard && motion != Motion::Detached).then(|| self.announce_trap(at));
        }
        let next = self.machine().cpu(at.cpu)?.register(CpuRegister::Npc);
        self.jump(self.threads().on_cpu(at.cpu), next)?;
        matches!(motion, Motion::Step(_)).then(|| self.arrival(at.cpu).into())
    }
}
