//! Takes a timeline from outside the guest, with breakpoints and watchpoints, which cost it nothing.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};

use leonid_emu::{Machine, Stop};

use super::track::{Tape, Track};
use super::{Timeline, leonid, other_kernels};
use crate::guest::{Guest, Observer};
use crate::os::Kernel;
use crate::os::leonid::Descriptor;

/// Names for what Leonid's RTOS knows only by number.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Names {
    /// By task number.
    pub tasks: Vec<String>,
    /// By the number of the semaphore or mutex.
    pub locks: Vec<String>,
    /// By interrupt line.
    pub lines: HashMap<u8, String>,
}

/// Why there is no timeline.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TimelineError {
    /// The image has no kernel that can be followed, for this reason.
    #[error("cannot take a timeline: {0}")]
    NoKernel(String),
    /// The run ended before the kernel started.
    #[error("there is no timeline: the kernel had not started by cycle {cycle}")]
    #[non_exhaustive]
    NotStarted {
        /// Where the run ended.
        cycle: u64,
    },
    /// The run ended before the window began.
    #[error("there is no timeline: the run ended at cycle {cycle}, before the window")]
    #[non_exhaustive]
    EndedBeforeWindow {
        /// Where the run ended.
        cycle: u64,
    },
}

enum Follower {
    Leonid(leonid::Follower),
    Other(other_kernels::Follower),
}

/// Follows the tasks and interrupts of an image on Leonid's RTOS, RTEMS or Zephyr.
pub struct Recorder {
    follower: Follower,
    tape: Tape,
}

impl Observer for Recorder {
    fn observe(&mut self, machine: &mut Machine, stop: &Stop) -> ControlFlow<()> {
        let now = machine.cycle();
        if now >= self.tape.window.end {
            return ControlFlow::Break(());
        }
        match &mut self.follower {
            Follower::Leonid(follower) => follower.notice(machine, stop, &mut self.tape),
            Follower::Other(follower) => follower.notice(machine, stop, &mut self.tape),
        }
        if self.is_full() {
            self.tape.window.end = now;
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

impl Recorder {
    /// A timeline ends early rather than grow beyond this many spans.
    pub const MOST_SPANS: usize = 1_000_000;

    /// Prepares to record the cycles of `window`. Leonid's RTOS must not have started yet.
    pub fn attach(
        guest: &mut Guest,
        window: Range<u64>,
        names: Names,
    ) -> Result<Self, TimelineError> {
        let Guest { machine, debug_info } = guest;
        let refuse = |cause: &dyn std::error::Error| TimelineError::NoKernel(cause.to_string());
        let kernel = Kernel::find(debug_info).map_err(|cause| refuse(&cause))?;
        let mut tape = Tape::new(window);
        let follower = if kernel.is_leonids() {
            let descriptor =
                Descriptor::find(debug_info, machine).map_err(|cause| refuse(&cause))?;
            Follower::Leonid(leonid::Follower::attach(descriptor, machine, names))
        } else {
            Follower::Other(other_kernels::Follower::attach(kernel, machine, &mut tape))
        };
        Ok(Self { follower, tape })
    }

    /// Whether the timeline has ended early, at [`MOST_SPANS`](Self::MOST_SPANS).
    pub fn is_full(&self) -> bool {
        self.tape.spans >= Self::MOST_SPANS
    }

    /// Gives the timeline, after the run.
    pub fn finish(mut self, guest: &Guest) -> Result<Timeline, TimelineError> {
        let (machine, now) = (&guest.machine, guest.machine.cycle());
        let tracks = match self.follower {
            Follower::Leonid(follower) => follower.into_tracks(),
            Follower::Other(follower) => follower.into_tracks(),
        };
        if tracks.is_empty() {
            return Err(TimelineError::NotStarted { cycle: now });
        }
        let window = self.tape.window.start..self.tape.window.end.min(now);
        if window.is_empty() {
            return Err(TimelineError::EndedBeforeWindow { cycle: now });
        }
        let close = |mut track: Track| {
            track.show(None, now, &mut self.tape);
            track.lane
        };
        let lanes = tracks.into_iter().map(close).collect();
        let (frequency_hz, notes) = (machine.board().frequency_hz(), self.tape.into_notes());
        Ok(Timeline { frequency_hz, window, lanes, notes })
    }
}
