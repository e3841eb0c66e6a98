//! From GDB's order to move to the stop that it is told of.

mod backward;
mod breakpoint_trap;
mod forward;
mod goto;
mod passed;
mod unseen;

use gdbstub::common::{Signal, Tid};
use gdbstub::stub::MultiThreadStopReason;
use gdbstub::target::ext::breakpoints::WatchKind;
use leonid_emu::{CpuRegister, Machine, Watch};

use crate::debugger::Debugger;
use crate::points::Flavour;
pub use breakpoint_trap::BreakpointTrap;
use goto::Destination;
pub use goto::goto;
pub use passed::Passed;
pub use unseen::Stale;

type Reason = MultiThreadStopReason<u32>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    Continue,
    /// GDB believes that only this thread runs, as when it steps over a breakpoint, and fails if
    /// another stops. The others must run all the same, or the guest would change.
    ContinueAlone(Tid),
    Step(Tid),
    ReverseContinue,
    ReverseStep(Tid),
    /// GDB waits for the answer to `monitor goto`.
    Goto(Destination),
    /// The guest runs with no debugger.
    Detached,
}

impl Motion {
    /// The only thread that may be reported.
    fn thread(self) -> Option<Tid> {
        match self {
            Self::ContinueAlone(thread) | Self::Step(thread) | Self::ReverseStep(thread) => {
                Some(thread)
            }
            Self::Continue | Self::ReverseContinue | Self::Goto(_) | Self::Detached => None,
        }
    }
}

/// A processor before one particular instruction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    cpu: usize,
    progress: u64,
    pc: u32,
}

impl Position {
    fn of(machine: &Machine, cpu: usize) -> Self {
        let (progress, pc) = machine.cpu(cpu).map_or((0, 0), |it| (it.progress(), it.pc()));
        Self { cpu, progress, pc }
    }
}

pub struct Report {
    pub reason: Reason,
    /// A line for GDB's console.
    pub note: Option<String>,
}

impl From<Reason> for Report {
    fn from(reason: Reason) -> Self {
        Self { reason, note: None }
    }
}

impl Debugger<'_> {
    pub fn start(&mut self, motion: Motion) {
        self.restart.notice_load(self.timeline.machine());
        self.register_writer = Default::default();
        self.halt();
        let stops_at_traps = self.trap.stops && motion != Motion::Detached;
        self.timeline.for_stops().stop_at_breakpoint_traps(stops_at_traps);
        self.departure = self
            .reported_at
            .and_then(|at| Some((at, self.machine().cpu(at.cpu)?.register(CpuRegister::Npc))));
        let alone = motion.thread().map(|thread| self.position(self.threads().cpu_of(thread)));
        let is_forwards = matches!(motion, Motion::Continue | Motion::ContinueAlone(_));
        self.awaited = is_forwards.then(|| self.awaited_frame()).flatten();
        let (left, awaited) = (alone.map(|at| at.pc), self.awaited.map(|frame| frame.place));
        self.points.begin_run(&mut self.timeline, left, awaited);
        self.timeline.set_goal(alone.map(|at| (at.cpu, at.progress + 1)));
        (self.motion, self.is_setting_out, self.shows_vdso) = (Some(motion), true, false);
    }

    /// Moves for a short while, or backwards until `is_interrupted`. Gives what to tell GDB.
    pub fn proceed(&mut self, is_interrupted: &mut dyn FnMut() -> bool) -> Option<Report> {
        let motion = self.motion?;
        let was_doomed = std::mem::take(&mut self.is_doomed);
        let report = match motion {
            Motion::Goto(destination) => {
                let arrival = self.travel(destination)?;
                self.notes.push(arrival);
                None
            }
            _ if std::mem::take(&mut self.interrupt_is_due) => {
                Some(self.signal(Signal::SIGINT).into())
            }
            Motion::ReverseContinue => Some(self.continue_back(is_interrupted).into()),
            Motion::ReverseStep(thread) => Some(self.step_back(thread, is_interrupted).into()),
            _ => {
                let Some(report) = self.advance(motion, was_doomed) else {
                    self.is_doomed = was_doomed;
                    return None;
                };
                Some(report)
            }
        };
        self.halt();
        self.reported_at = Some(self.position(self.threads().cpu_of(self.focus)));
        report.filter(|_| motion != Motion::Detached)
    }

    pub fn is_travelling(&self) -> bool {
        matches!(self.motion, Some(Motion::Goto(_)))
    }

    fn position(&self, cpu: usize) -> Position {
        Position::of(self.machine(), cpu)
    }

    /// Chooses the thread of a stop.
    fn focus_on(&mut self, thread: Tid) -> Tid {
        self.focus = self.motion.and_then(Motion::thread).unwrap_or(thread);
        self.focus
    }

    fn focus_on_cpu(&mut self, cpu: usize) -> Tid {
        self.focus_on(self.threads().on_cpu(cpu))
    }

    fn signal(&mut self, signal: Signal) -> Reason {
        Reason::SignalWithThread { tid: self.focus_on(self.threads().busiest()), signal }
    }

    /// The stop of a processor that stands before an instruction.
    fn arrival(&mut self, cpu: usize) -> Reason {
        let tid = self.focus_on_cpu(cpu);
        match self.points.breakpoint_at(self.position(cpu).pc) {
            Some(Flavour::Software) => Reason::SwBreak(tid),
            Some(Flavour::Hardware) => Reason::HwBreak(tid),
            None => Reason::SignalWithThread { tid, signal: Signal::SIGTRAP },
        }
    }

    fn access(&mut self, cpu: usize, address: u32, kind: Watch) -> Reason {
        let kind = match kind {
            Watch::Read => WatchKind::Read,
            Watch::Write => WatchKind::Write,
            _ => WatchKind::ReadWrite,
        };
        Reason::Watch { tid: self.focus_on_cpu(cpu), kind, addr: address }
    }
}
