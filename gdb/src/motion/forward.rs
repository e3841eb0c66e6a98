//! Running forwards, and the ends that a run can come to.

use gdbstub::common::Signal;
use leonid_emu::{CpuState, Crash, Stop, Trap};

use super::passed::Event;
use super::{Motion, Position, Reason, Report};
use crate::Ending;
use crate::debugger::Debugger;

impl Debugger<'_> {
    pub(super) fn advance(&mut self, motion: Motion, is_doomed: bool) -> Option<Report> {
        if let Some(report) = self.prepare(motion) {
            return Some(report);
        }
        let stop = self.timeline.advance();
        if let Some(status) = self.timeline.host.take_verdict() {
            self.ending = Some(Ending::Decided);
            return Some(Reason::Exited(status).into());
        }
        let stop = stop?;
        let Some(event) = Event::of(self.machine(), &stop) else {
            return Some(self.end(stop, motion, is_doomed));
        };
        match (stop, motion) {
            (Stop::Progress { cpu, .. }, Motion::Step(_)) => Some(self.arrival(cpu).into()),
            (Stop::Progress { .. }, Motion::Continue) => self.caught_up(event.at),
            // GDB's step over a breakpoint ends before a pending interrupt, and not after its
            // handler, in which breakpoints would be missed.
            _ => self.consider(event, motion),
        }
    }

    /// What GDB is to be told before the guest moves on.
    fn prepare(&mut self, motion: Motion) -> Option<Report> {
        let is_setting_out = std::mem::take(&mut self.is_setting_out);
        if is_setting_out {
            self.passed.later.clear();
            self.passed.shown_backwards.clear();
            if let Some(report) = self.end_stale_step(motion) {
                return Some(report);
            }
        }
        if motion == Motion::Continue && (is_setting_out || self.step_under_way().is_none()) {
            if let Some(report) = self.return_to_passed() {
                return Some(report);
            }
            let timeline = &self.timeline;
            self.passed.ahead.retain(|at| at.progress > timeline.progress_of(at.cpu));
            self.timeline.set_goal(self.passed.ahead.first().map(|at| (at.cpu, at.progress)));
        }
        is_setting_out.then(|| self.leave_trap(motion)).flatten()
    }

    /// A thread that was set back has come to where GDB last saw it. If GDB was stepping it, it has
    /// lost that step, and takes it up again at any stop of the thread.
    fn caught_up(&mut self, at: Position) -> Option<Report> {
        self.passed.ahead.retain(|it| it.cpu != at.cpu);
        let is_unmarked = self.points.breakpoint_at(at.pc).is_none();
        is_unmarked.then(|| Reason::SwBreak(self.focus_on_cpu(at.cpu)).into())
    }

    /// Reports a stop, keeps it for later, or drops it.
    fn consider(&mut self, event: Event, motion: Motion) -> Option<Report> {
        let Event { at, access, .. } = event;
        let is_step = access.is_none()
            && self.points.breakpoint_at(at.pc).is_some()
            && self.points.is_new(at.pc);
        if (access.is_none() && self.reported_at == Some(at))
            || (self.passed.was_shown(&event) && !is_step && !event.is_trap)
        {
            return None;
        }
        let is_heard = motion.thread().is_none_or(|it| it == self.threads().on_cpu(at.cpu));
        if is_heard && !(is_step && self.crosses_step(at)) {
            if access.is_none() && self.has_left_handler(at) {
                return Some(self.arrival(at.cpu).into());
            }
            let is_taken = event.is_trap
                && !self.is_held_by_trap(at)
                && self.points.breakpoint_at(at.pc).is_none();
            return (self.is_wanted(&event) && !is_taken).then(|| self.report_event(&event));
        }
        self.passed.note(event);
        // A thread that has left its breakpoint by a trap may not come to the next instruction for long.
        let (from, _) = self.departure.filter(|_| matches!(motion, Motion::ContinueAlone(_)))?;
        let has_left = self.points.breakpoint_at(from.pc).is_none()
            && !self.points.is_new(from.pc)
            && self.timeline.progress_of(from.cpu) > from.progress;
        (has_left && !self.passed.has_yielded && !self.is_about_to_stop(from))
            .then(|| self.yield_to_passed())
    }

    pub(super) fn report_event(&mut self, event: &Event) -> Report {
        self.passed.note_shown(self.timeline.machine(), event);
        match event.access {
            Some((address, kind)) => self.access(event.at.cpu, address, kind).into(),
            None if self.points.breakpoint_at(event.at.pc).is_some() => {
                self.arrival(event.at.cpu).into()
            }
            None => self.announce_trap(event.at),
        }
    }

    /// Whether the processor of a step stands at the breakpoint that ends it, and has yet to say so.
    fn is_about_to_stop(&self, from: Position) -> bool {
        let at = self.position(from.cpu);
        self.step_under_way().is_some() && self.points.breakpoint_at(at.pc).is_some()
    }

    /// The processor that GDB may be stepping, and its next instruction.
    fn step_under_way(&self) -> Option<(Position, u32)> {
        self.departure.filter(|(from, _)| {
            self.machine().cpu(from.cpu).is_some_and(|it| it.state() == CpuState::Running)
                && self.timeline.progress_of(from.cpu).wrapping_sub(from.progress) <= 1
        })
    }

    /// GDB steps a processor by a breakpoint on its next instruction, or on the one after an annulled
    /// slot. If another processor stopped there, GDB would move that one on alone, and the first would
    /// run past its step meanwhile.
    fn crosses_step(&self, at: Position) -> bool {
        self.step_under_way().is_some_and(|(from, next)| {
            from.cpu != at.cpu && [next, next.wrapping_add(4)].contains(&at.pc)
        })
    }

    /// The guest cannot go on. The stops that were passed on the way come first.
    fn end(&mut self, stop: Stop, motion: Motion, is_doomed: bool) -> Report {
        let passed = match motion {
            _ if self.passed.is_empty() => None,
            Motion::Continue => self.return_to_passed(),
            Motion::ContinueAlone(_) if !self.passed.has_yielded => Some(self.yield_to_passed()),
            _ => None,
        };
        passed.unwrap_or_else(|| match stop {
            Stop::Exited(code) => {
                self.ending = Some(Ending::Exited(code));
                Reason::Exited(exit_status(code)).into()
            }
            stop => self.dead_end(stop, is_doomed || motion == Motion::Detached),
        })
    }

    /// As with a fatal signal to a process, GDB is shown the cause, and the guest dies only if it
    /// is sent on regardless.
    fn dead_end(&mut self, stop: Stop, dies: bool) -> Report {
        let (signal, note, ending) = match stop {
            Stop::Crashed(crash) => {
                (signal_of(crash.first.record().trap), describe(&crash), Ending::Crashed(crash))
            }
            Stop::Asleep => (
                Signal::SIGSTOP,
                "Every CPU sleeps and nothing can wake one.".into(),
                Ending::Asleep,
            ),
            _ => (Signal::SIGXCPU, "The time limit is reached.".into(), Ending::TimeLimit),
        };
        if dies {
            self.ending = Some(ending);
            return Reason::Terminated(signal).into();
        }
        self.is_doomed = true;
        let reason = if let Ending::Crashed(crash) = ending {
            let cpu = crash.first.cpu().index();
            self.timeline.rewind(cpu, crash.first.record().progress);
            Reason::SignalWithThread { tid: self.focus_on_cpu(cpu), signal }
        } else {
            self.signal(signal)
        };
        Report { reason, note: Some(note) }
    }
}

/// A code that is not 0 never becomes 0.
fn exit_status(code: u32) -> u8 {
    (code as u8).max((code != 0).into())
}

fn describe(crash: &Crash) -> String {
    let (first, last) = (crash.first.record(), crash.last.record());
    let address =
        crash.first.address().map_or(String::new(), |it| format!(" on address {it:#010x}"));
    let outcome = match first == last {
        true => "while traps were disabled".into(),
        false => format!("and then {} at {:#010x} while traps were disabled", last.trap, last.pc),
    };
    let cpu = crash.first.cpu().index();
    let origin = crash.first.origin().map(|pc| format!(" (caused at {pc:#010x})"));
    let summary = crash.summary.as_ref().map(|summary| format!("{summary}. "));
    let (origin, summary) = (origin.unwrap_or_default(), summary.unwrap_or_default());
    format!(
        "{summary}CPU {cpu} goes into error mode: {} at {:#010x}{address}{origin}, {outcome}.",
        first.trap, first.pc
    )
}

fn signal_of(trap: Trap) -> Signal {
    match (trap, trap.software_number()) {
        (Trap::INSTRUCTION_ACCESS | Trap::DATA_ACCESS | Trap::DATA_STORE, _) => Signal::SIGSEGV,
        (Trap::NOT_ALIGNED, _) => Signal::SIGBUS,
        (Trap::FP_EXCEPTION | Trap::FP_DISABLED | Trap::DIVISION_BY_ZERO, _) | (_, Some(2)) => {
            Signal::SIGFPE
        }
        (Trap::TAG_OVERFLOW, _) => Signal::SIGEMT,
        (Trap::WATCHPOINT, _) | (_, Some(1)) => Signal::SIGTRAP,
        _ if trap.is_window_trap() => Signal::SIGSEGV,
        (_, Some(0)) => Signal::SIGABRT,
        _ if trap.interrupt_level().is_some() => Signal::SIGABRT,
        _ => Signal::SIGILL,
    }
}
