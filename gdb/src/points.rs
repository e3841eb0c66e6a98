//! The breakpoints and watchpoints that GDB has set.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use leonid_emu::Watch;

use crate::timeline::Timeline;

/// The two kinds work alike, and GDB only wants to hear which one it was.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flavour {
    Software,
    Hardware,
}

#[derive(Default)]
pub struct Points {
    breakpoints: BTreeSet<(u32, Flavour)>,
    watchpoints: Vec<(RangeInclusive<u32>, Watch)>,
    /// Where the machine also stops in the present run, although GDB has no breakpoint there.
    extra: Vec<u32>,
    /// The breakpoints of the run before the present one, and of the present one.
    of_runs: [BTreeSet<u32>; 2],
}

impl Points {
    pub fn breakpoint_at(&self, address: u32) -> Option<Flavour> {
        let here = (address, Flavour::Software)..=(address, Flavour::Hardware);
        self.breakpoints.range(here).next().map(|&(_, flavour)| flavour)
    }

    pub fn watches(&self, address: u32, kind: Watch) -> bool {
        self.watchpoints.iter().any(|it| it.0.contains(&address) && it.1 == kind)
    }

    /// `left` is where a thread sets out alone. GDB has taken its breakpoint there away, but the
    /// other threads must not pass it unnoticed. `awaited` is where a trap handler returns to.
    pub fn begin_run(&mut self, timeline: &mut Timeline, left: Option<u32>, awaited: Option<u32>) {
        self.of_runs.swap(0, 1);
        let lifted = left.filter(|&address| !self.is_new(address));
        self.of_runs[1] = self.breakpoints.iter().map(|it| it.0).chain(lifted).collect();
        self.extra = left.into_iter().chain(awaited).collect();
        self.extra.iter().for_each(|&address| timeline.for_stops().add_breakpoint(address));
    }

    pub fn end_run(&mut self, timeline: &mut Timeline) {
        for address in std::mem::take(&mut self.extra) {
            if self.breakpoint_at(address).is_none() {
                timeline.for_stops().remove_breakpoint(address);
            }
        }
    }

    /// GDB sets the user's breakpoints for every run, and that of a single step for one.
    pub fn is_new(&self, address: u32) -> bool {
        !self.of_runs[0].contains(&address)
    }

    pub fn add_breakpoint(&mut self, timeline: &mut Timeline, address: u32, flavour: Flavour) {
        self.breakpoints.insert((address, flavour));
        timeline.for_stops().add_breakpoint(address);
    }

    pub fn remove_breakpoint(&mut self, timeline: &mut Timeline, address: u32, flavour: Flavour) {
        self.breakpoints.remove(&(address, flavour));
        if self.breakpoint_at(address).is_none() {
            timeline.for_stops().remove_breakpoint(address);
        }
    }

    pub fn add_watchpoint(
        &mut self,
        timeline: &mut Timeline,
        range: RangeInclusive<u32>,
        kind: Watch,
    ) {
        if !self.watchpoints.contains(&(range.clone(), kind)) {
            self.watchpoints.push((range.clone(), kind));
            timeline.for_stops().add_watchpoint(range, kind);
        }
    }

    pub fn remove_watchpoint(
        &mut self,
        timeline: &mut Timeline,
        range: RangeInclusive<u32>,
        kind: Watch,
    ) {
        self.watchpoints.retain(|it| *it != (range.clone(), kind));
        timeline.for_stops().remove_watchpoint(range, kind);
    }

    pub fn clear(&mut self, timeline: &mut Timeline) {
        self.end_run(timeline);
        let Self { breakpoints, watchpoints, .. } = std::mem::take(self);
        for (address, _) in breakpoints {
            timeline.for_stops().remove_breakpoint(address);
        }
        for (range, kind) in watchpoints {
            timeline.for_stops().remove_watchpoint(range, kind);
        }
    }
}
