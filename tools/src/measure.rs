//! The cycles from one place in the code to another, held to a budget.

use std::ops::ControlFlow;

use leonid_emu::{Machine, Stop, TimingBasis};
use serde_json::json;

use crate::guest::{Guest, Observer, PlaceError};
use crate::passage::Passages;
use crate::spread::Spread;

/// Times each passage of the guest from one place to another.
pub struct Meter {
    passages: Passages,
    /// A passage from a place to itself begins whenever one ends, so the last is never unfinished.
    is_lap: bool,
    count: Option<u64>,
    since: u64,
    measurement: Measurement,
}

/// What a [`Meter`] found. Times are in cycles.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Measurement {
    /// The passages that came to an end.
    pub durations: Spread,
    /// When the longest of them began.
    pub longest_began: Option<u64>,
    /// The processor on which it ended.
    pub longest_cpu: Option<usize>,
    /// The budget that was set.
    pub budget: Option<u64>,
    /// How many of them took longer than that.
    pub over_budget: u64,
    /// How long the oldest passage that never ended had been under way.
    pub unfinished: Option<u64>,
    /// How far to trust the figures. It is there once the measurement is finished.
    pub timing_basis: Option<TimingBasis>,
}

impl Meter {
    /// Starts to measure. With no `to`, `from` must be a function's start, and a passage ends where
    /// the function returns. [`Guest::find_place`] gives the addresses.
    pub fn attach(guest: &mut Guest, from: u32, to: Option<u32>) -> Result<Self, PlaceError> {
        Self::attach_to_all(guest, &[from], to.as_slice())
    }

    /// The same from any of several addresses to any of others, as [`Guest::find_places`] gives them.
    pub fn attach_to_all(guest: &mut Guest, from: &[u32], to: &[u32]) -> Result<Self, PlaceError> {
        if to.is_empty() {
            from.iter().try_for_each(|&address| guest.check_entry(address))?;
        }
        Ok(Self {
            passages: Passages::attach(&mut guest.machine, from, to),
            is_lap: to == from,
            since: 0,
            count: None,
            measurement: Measurement::default(),
        })
    }

    /// Counts the passages that take more than these cycles.
    pub fn set_budget(&mut self, cycles: u64) {
        self.measurement.budget = Some(cycles);
    }

    /// Leaves out the passages that begin before a cycle. One processor may still be that far behind.
    pub fn begin_at(&mut self, cycle: u64) {
        self.since = cycle;
    }

    /// Ends the run after this many passages.
    pub fn stop_after(&mut self, count: u64) {
        self.count = Some(count);
    }

    /// Gives the figures, after the run.
    pub fn finish(self, guest: &Guest) -> Measurement {
        let oldest = self.passages.oldest().filter(|_| !self.is_lap);
        let unfinished = oldest.map(|began| guest.machine.cycle().saturating_sub(began));
        Measurement {
            unfinished,
            timing_basis: Some(guest.machine.timing_basis()),
            ..self.measurement
        }
    }
}

impl Observer for Meter {
    fn observe(&mut self, machine: &mut Machine, stop: &Stop) -> ControlFlow<()> {
        if let Stop::Breakpoint { cpu, .. } = *stop
            && let Some((began, ended)) = self.passages.notice(machine, cpu)
            && began >= self.since
        {
            self.measurement.note(cpu, began, ended);
        }
        let is_done = Some(self.measurement.durations.count()) == self.count;
        if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Measurement {
    fn note(&mut self, cpu: usize, began: u64, ended: u64) {
        let cycles = ended.saturating_sub(began);
        if Some(cycles) > self.durations.most() {
            (self.longest_began, self.longest_cpu) = (Some(began), Some(cpu));
        }
        self.over_budget += u64::from(self.budget.is_some_and(|budget| cycles > budget));
        self.durations.note(cycles);
    }

    /// The figures as `leonid measure --json` writes them.
    pub fn to_json(&self) -> String {
        let figures = json!({
            "count": self.durations.count(),
            "least": self.durations.least(),
            "mean": self.durations.mean(),
            "most": self.durations.most(),
            "longest_began": self.longest_began,
            "longest_cpu": self.longest_cpu,
            "unfinished": self.unfinished,
            "budget": self.budget,
            "over_budget": self.over_budget,
            "timing_basis": self.timing_basis,
        });
        format!("{figures:#}\n")
    }
}
