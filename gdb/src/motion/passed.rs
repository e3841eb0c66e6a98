//! The stops of other threads that GDB cannot be told of when they happen.
//!
//! GDB moves one thread alone to leave a breakpoint, and fails if another stops then. Holding the
//! others would change the guest. So their stops are noted, and once GDB lets all threads run, the
//! machine goes back to the first of them. From there the run repeats, and comes to the rest.

use std::collections::BTreeSet;

use leonid_emu::{Machine, Stop, Watch};

use super::{Position, Reason, Report};
use crate::debugger::Debugger;
use crate::monitor::place;
use crate::timeline::{Hit, progress};

/// A processor before an instruction, or after one that made a watched access.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Event {
    pub at: Position,
    pub access: Option<(u32, Watch)>,
    /// It stands at a `ta 1`.
    pub is_trap: bool,
    /// The progress of all processors, and the machine's cycle.
    moment: (u64, u64),
}

impl Event {
    pub fn new(machine: &Machine, cpu: usize, access: Option<(u32, Watch)>) -> Self {
        Self {
            at: Position::of(machine, cpu),
            access,
            is_trap: access.is_none() && machine.is_at_breakpoint_trap(cpu),
            moment: (progress(machine), machine.cycle()),
        }
    }

    pub fn of(machine: &Machine, stop: &Stop) -> Option<Self> {
        match *stop {
            Stop::Breakpoint { cpu, .. } | Stop::Progress { cpu, .. } => {
                Some(Self::new(machine, cpu, None))
            }
            Stop::Watchpoint { cpu, address, kind, .. } => {
                Some(Self::new(machine, cpu, Some((address, kind))))
            }
            _ => None,
        }
    }

    /// The progress of all processors before the instruction.
    pub fn before(&self) -> u64 {
        self.moment.0.saturating_sub(self.access.is_some().into())
    }

    fn cause(&self) -> (Option<(u32, Watch)>, Option<u32>) {
        (self.access, self.access.is_none().then_some(self.at.pc))
    }

    fn key(&self) -> (Position, bool) {
        (self.at, self.access.is_some())
    }
}

#[derive(Default)]
pub struct Passed {
    /// The first of each breakpoint and watched address, in the order of the run.
    events: Vec<Event>,
    /// The latest of each that steps backwards have passed.
    pub later: Vec<(Event, Hit)>,
    /// The hits that GDB has had since the run last went forwards. Going to one of `later` puts
    /// some of them in the past again.
    pub shown_backwards: BTreeSet<(usize, u64, bool)>,
    /// The stops that GDB has had, and that a repeated run may come to again.
    shown: BTreeSet<(Position, bool)>,
    /// Where GDB last saw the processors that have been set back.
    pub ahead: Vec<Position>,
    /// A run has been cut short for the sake of `events`.
    pub has_yielded: bool,
}

impl Passed {
    /// Beyond this many causes, the earliest are enough to find the others.
    const MOST: usize = 256;

    pub fn is_empty(&self) -> bool {
        self.events.is_empty()
    }

    pub fn note(&mut self, event: Event) {
        if self.events.len() < Self::MOST
            && self.events.iter().all(|it| it.cause() != event.cause())
        {
            self.events.push(event);
        }
    }

    pub fn note_later(later: &mut Vec<(Event, Hit)>, event: Event, hit: Hit) {
        match later.iter().position(|(it, _)| it.cause() == event.cause()) {
            Some(index) if later[index].0.moment < event.moment => later[index] = (event, hit),
            None if later.len() < Self::MOST => later.push((event, hit)),
            _ => {}
        }
    }

    pub fn was_shown(&self, event: &Event) -> bool {
        self.shown.contains(&event.key())
    }

    pub fn note_shown(&mut self, machine: &Machine, event: &Event) {
        if self.events.is_empty() {
            self.shown.retain(|(at, _)| at.progress >= Position::of(machine, at.cpu).progress);
        }
        self.shown.insert(event.key());
    }
}

impl Debugger<'_> {
    /// Whether GDB still wants to hear of it.
    pub(super) fn is_wanted(&self, event: &Event) -> bool {
        match event.access {
            Some((address, kind)) => self.points.watches(address, kind),
            None => {
                self.points.breakpoint_at(event.at.pc).is_some()
                    || (event.is_trap && self.trap.stops)
            }
        }
    }

    /// Goes back to the first stop that was passed and is still wanted.
    pub(super) fn return_to_passed(&mut self) -> Option<Report> {
        self.passed.has_yielded = false;
        let events = std::mem::take(&mut self.passed.events);
        let events: Vec<_> = events.into_iter().filter(|it| self.is_wanted(it)).collect();
        for event in events {
            let (cycle, seen) = (event.moment.1, self.reported_at);
            let is_it = |machine: &Machine, stop: &Stop| {
                Event::of(machine, stop)
                    .is_some_and(|it| (it.at, it.access) == (event.at, event.access))
            };
            let has_moved = Event::new(self.machine(), event.at.cpu, event.access) != event;
            let seen_at = self.machine().cycle();
            if has_moved && !self.timeline.return_to_stop(event.before(), &is_it) {
                let place = place(self.symbols, event.at.pc);
                self.notes.push(format!(
                    "CPU {} passed a stop at {place} in cycle {cycle}, while GDB let only one thread \
                     run. Going back there would undo your change.",
                    event.at.cpu
                ));
                continue;
            }
            let lead =
                seen.map_or(0, |it| it.progress.saturating_sub(self.timeline.progress_of(it.cpu)));
            self.passed.ahead.extend(seen.filter(|_| lead > 0));
            if lead > 1 {
                self.notes.push(format!(
                    "This stop came while GDB let only another thread run, so the guest has gone \
                     back from cycle {seen_at} to {cycle}."
                ));
            }
            return Some(self.report_event(&event));
        }
        None
    }

    /// The same before a run backwards, for the stops that steps backwards have passed.
    pub(super) fn return_to_later(&mut self) -> Option<Hit> {
        let (later, now) = (std::mem::take(&mut self.passed.later), progress(self.machine()));
        let wanted = later.into_iter().filter(|(it, _)| it.before() >= now && self.is_wanted(it));
        let (event, hit) = wanted.max_by_key(|(it, _)| it.moment)?;
        self.notes.push(format!("A step backwards passed this stop, in cycle {}.", event.moment.1));
        self.timeline.replay_to_hit(hit, event.moment.1);
        Some(hit)
    }

    /// Ends a run of one thread with a stop that GDB has no breakpoint for, and so goes on from.
    pub(super) fn yield_to_passed(&mut self) -> Report {
        self.passed.has_yielded = true;
        Reason::SwBreak(self.focus_on(self.focus)).into()
    }
}
