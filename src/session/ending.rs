//! How a run ends, and what the user is told of it.

use std::ffi::c_int;

use leonid_emu::{Crash, Stop};
use leonid_tools::crash::Reporter;
use leonid_tools::verdict::Verdict as Text;
use signal_hook::low_level::signal_name;

use crate::output::Lost;
use crate::status;

/// Why the run loop returned.
#[derive(Debug)]
pub enum Ending {
    /// The guest halted itself with this code.
    Exited(u32),
    Crashed(Box<Crash>),
    /// Every processor sleeps, and no input that could wake one will come.
    Asleep,
    TimeLimit,
    /// The console has printed a text of `--until` or of `--fail-on`.
    Printed(Text),
    Signal(c_int),
    /// What a UART sent could not be written.
    OutputLost(Lost),
    /// The subcommand has seen what it wanted.
    Stopped,
}

/// An ending as scripts see it.
pub(super) struct Verdict {
    pub stop: &'static str,
    pub status: u8,
}

impl Ending {
    /// Whether the guest has had its chance to print a text of `--until`, and has not.
    pub(super) fn may_miss_text(&self) -> bool {
        !matches!(self, Self::Printed(_) | Self::Signal(_) | Self::OutputLost(_))
    }

    pub(super) fn verdict(&self) -> Verdict {
        let (stop, status) = match self {
            Self::Printed(Text::Passed(_)) => ("until", 0),
            Self::Printed(_) => ("fail_on", status::FAILED),
            Self::Exited(code) => ("exit", status::of_guest(*code)),
            Self::Crashed(_) => ("crash", status::CRASHED),
            Self::Asleep => ("asleep", status::ASLEEP),
            Self::TimeLimit => ("time_limit", status::TIME_LIMIT),
            Self::Signal(signal) => ("signal", status::of_signal(*signal)),
            Self::OutputLost(lost) => ("output_lost", status::of_lost(lost)),
            Self::Stopped => ("stopped", 0),
        };
        Verdict { stop, status }
    }

    /// What the user is to be told. A guest that ends as it meant to needs no words.
    pub(super) fn explanation(&self, reporter: Reporter) -> Option<String> {
        let stopped =
            |why: &str| Some(format!("{why} {}\n{}", reporter.moment(), reporter.whereabouts()));
        match self {
            Self::Exited(code @ 256..) => {
                let status = status::of_guest(*code);
                Some(format!("the guest's exit code is {}, shown as status {status}", *code as i32))
            }
            Self::Exited(_) | Self::Printed(Text::Passed(_)) => None,
            Self::Printed(failure) => {
                Some(format!("the console printed {:?}, a text of --fail-on", failure.text()))
            }
            Self::Crashed(crash) => reporter.report(&Stop::Crashed(crash.clone())),
            Self::Asleep => stopped("every CPU sleeps and nothing can wake one,"),
            Self::TimeLimit => stopped("the time limit is reached"),
            Self::Signal(signal) => {
                stopped(&format!("ended by {}", signal_name(*signal).unwrap_or("a signal")))
            }
            Self::OutputLost(lost) => (!lost.is_closed_pipe()).then(|| lost.to_string()),
            Self::Stopped => None,
        }
    }
}
