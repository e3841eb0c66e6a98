//! The run as something that can be gone through again: checkpoints, and the input between them.
//!
//! The machine is deterministic, so any earlier moment is a checkpoint and a replay away. Only
//! the past is kept. A change that the debugger makes cannot be replayed, so it gets a checkpoint
//! of its own, and going back past it undoes it.

mod exchange;
mod history;
mod reverse;
#[cfg(test)]
mod tests;

use leonid_emu::{InputLog, Machine, Stop};

use crate::Host;
use exchange::{Cursor, Exchange};
use history::History;
pub use reverse::{Found, Hit};

pub struct Timeline<'a> {
    machine: &'a mut Machine,
    pub host: &'a mut dyn Host,
    history: History,
    exchange: Exchange,
    cursor: Cursor,
    /// The machine has been changed since its latest checkpoint.
    is_edited: bool,
}

/// The progress of all processors together. It orders the moments of a run.
pub fn progress(machine: &Machine) -> u64 {
    machine.cpus().map(|cpu| cpu.progress()).sum()
}

impl<'a> Timeline<'a> {
    pub fn new(machine: &'a mut Machine, host: &'a mut dyn Host) -> Self {
        let cursor = Cursor::new(machine, host.next_input_cycle(machine.cycle()));
        let (history, exchange) = (History::new(machine, &cursor), Exchange::new(&cursor));
        Self { machine, host, history, exchange, cursor, is_edited: false }
    }

    pub fn machine(&self) -> &Machine {
        self.machine
    }

    /// The machine, for breakpoints and watchpoints, which the guest cannot see.
    pub fn for_stops(&mut self) -> &mut Machine {
        self.machine
    }

    /// The machine, for a change that the guest can see.
    pub fn edit(&mut self) -> &mut Machine {
        self.is_edited = true;
        self.machine
    }

    pub fn set_goal(&mut self, goal: Option<(usize, u64)>) {
        self.machine.stop_at_progress(goal);
    }

    /// Forgets the run, and starts another from what `prepare` leaves.
    pub fn begin_again(&mut self, prepare: impl FnOnce(&mut Machine)) {
        prepare(self.machine);
        self.machine.replay_input(InputLog::default());
        self.cursor = Cursor::new(self.machine, self.next_pause());
        self.history = History::new(self.machine, &self.cursor);
        (self.exchange, self.is_edited) = (Exchange::new(&self.cursor), false);
    }

    /// The earliest cycle that can be reached, the number of checkpoints, and their bytes.
    pub fn extent(&self) -> (u64, usize, usize) {
        (self.history.moments()[0].cycle, self.history.moments().len(), self.history.size())
    }

    /// Runs for a short while. Gives [`Stop::Paused`] only at the time limit.
    pub fn advance(&mut self) -> Option<Stop> {
        self.advance_to(u64::MAX)
    }

    /// The same, and at a cycle.
    pub fn advance_to(&mut self, cycle: u64) -> Option<Stop> {
        self.keep_edits();
        let limit = self.host.time_limit().min(cycle);
        let stop = self.machine.run_until(self.cursor.next_pause.min(limit));
        self.exchange.pass_output(self.machine, &mut self.cursor, self.host);
        match stop {
            Stop::Paused if self.machine.cycle() >= limit => return Some(stop),
            Stop::Paused => {
                self.exchange.listen(self.machine, &self.cursor, self.host);
                self.cursor.next_pause = self.next_pause();
            }
            Stop::Asleep if self.exchange.await_input(self.machine, self.host) => {}
            stop => return Some(stop),
        }
        if self.history.is_due() {
            self.take_checkpoint(false);
        }
        None
    }

    /// As [`advance`](Self::advance), through the past and unseen by the host.
    fn replay(&mut self, until: u64) -> Option<Stop> {
        let pause = self.cursor.next_pause;
        let stop = self.machine.run_until(pause.min(until));
        Exchange::skip_output(self.machine, &mut self.cursor);
        let goes_on = matches!(stop, Stop::Paused) && pause <= until;
        if goes_on {
            self.cursor.next_pause = self.next_pause();
        }
        (!goes_on).then_some(stop)
    }

    fn next_pause(&self) -> u64 {
        self.host.next_input_cycle(self.machine.cycle())
    }

    fn keep_edits(&mut self) {
        if std::mem::take(&mut self.is_edited) {
            self.take_checkpoint(true);
            let edited = self.history.latest();
            self.exchange.diverge(self.machine, &edited.checkpoint, &edited.cursor);
        }
    }

    fn take_checkpoint(&mut self, follows_edit: bool) {
        self.history.push(self.machine, &self.cursor, follows_edit);
        self.history.trim(self.machine.input_log().size());
        self.machine.forget_input_before(&self.history.moments()[0].checkpoint);
    }
}
