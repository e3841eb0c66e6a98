//! A machine with the symbols of its images, and the loop that runs it under a tool.

mod lines;
mod place;

use std::ops::ControlFlow;

use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::{Machine, Stop};

pub use place::PlaceError;

/// A machine, and what is known of the programs in it.
#[non_exhaustive]
pub struct Guest {
    /// The emulated computer.
    pub machine: Machine,
    /// The symbols and source lines of all its images.
    pub debug_info: DebugInfo,
}

/// A tool that follows a run. `()` is the observer that does nothing.
pub trait Observer {
    /// Is called each time that the machine stops, the last time too. It takes recorded events and
    /// serves breakpoints, and breaks when the rest of the run can tell it nothing.
    fn observe(&mut self, machine: &mut Machine, stop: &Stop) -> ControlFlow<()>;
}

impl Observer for () {
    fn observe(&mut self, _: &mut Machine, _: &Stop) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl<T: Observer> Observer for Option<T> {
    fn observe(&mut self, machine: &mut Machine, stop: &Stop) -> ControlFlow<()> {
        self.as_mut().map_or(ControlFlow::Continue(()), |it| it.observe(machine, stop))
    }
}

impl Guest {
    /// Runs until `cycle`, the guest's end or the observer's break, and gives the last stop.
    /// Breakpoints and watchpoints are the observer's: they do not end the run.
    pub fn run_until(&mut self, cycle: u64, observer: &mut impl Observer) -> Stop {
        loop {
            let stop = self.machine.run_until(cycle);
            let flow = observer.observe(&mut self.machine, &stop);
            let is_due = matches!(stop, Stop::Paused) && self.machine.cycle() >= cycle;
            if flow.is_break() || is_due || is_final(&stop) {
                return stop;
            }
        }
    }
}

/// Whether the guest cannot go on by itself.
pub(crate) fn is_final(stop: &Stop) -> bool {
    matches!(stop, Stop::Exited(_) | Stop::Crashed(_) | Stop::Asleep)
}
