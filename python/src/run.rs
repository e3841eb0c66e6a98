//! Running a guest to a goal. Whatever else happens first is an exception.
//!
//! The host looks at the guest only at multiples of a step, counted from power-on. So where a run
//! stops depends neither on the host's speed nor on what is being measured.

use std::time::{Duration, Instant};

use leonid_emu::Stop;
use leonid_emu::text::GuestTime;
use leonid_tools::crash::Reporter;
use pyo3::prelude::*;

use crate::errors::{GuestAsleep, GuestCrashed, GuestExited, GuestFailed, GuestTimeout};
use crate::links::Link;
use crate::logging;
use crate::media::Message;
use crate::session::{End, Session};

/// The cycles between two looks, while output or a device may end the run, and otherwise.
const SHORT_STEP: u64 = 1 << 12;
const LONG_STEP: u64 = 1 << 16;
/// How long Ctrl-C may have to wait.
const PATIENCE: Duration = Duration::from_millis(20);

pub enum Goal<'a> {
    Deadline,
    Place { name: &'a str, address: u32, reached_by: Option<usize> },
    Text { uart: usize, text: &'a [u8], end: usize },
    Bytes { uart: usize, count: usize },
    Packet { link: usize },
    Exit(i32),
}

enum Outcome {
    Reached,
    Ended,
    Asleep,
    TimedOut,
}

impl Session {
    pub fn run(&mut self, py: Python<'_>, goal: &mut Goal, time: GuestTime) -> PyResult<()> {
        let cycles = time.cycles(self.guest.machine.board().frequency_hz());
        let deadline = self.guest.machine.cycle().saturating_add(cycles);
        if let Goal::Place { address, .. } = goal {
            self.guest.machine.add_breakpoint(*address);
        }
        let outcome = loop {
            let outcome = py.detach(|| self.advance(goal, deadline));
            self.faults.check()?;
            logging::pass_on(py)?;
            match outcome {
                Some(outcome) => break outcome,
                None => py.check_signals()?,
            }
        };
        let goal = &*goal;
        let wanted = || self.describe(goal, deadline);
        match outcome {
            Outcome::Reached => {
                self.host.is_end_known |= matches!(goal, Goal::Exit(_));
                Ok(())
            }
            Outcome::Ended => match goal {
                Goal::Exit(code) => self.tell_end(&format!(", and not with {code}")),
                _ => self.tell_end(&format!(" before it could {}", wanted())),
            },
            Outcome::Asleep => Err(GuestAsleep::new_err(self.with_whereabouts(format!(
                "the guest cannot {}: every CPU sleeps and nothing on the board can wake one,",
                wanted()
            )))),
            Outcome::TimedOut => Err(GuestTimeout::new_err(self.with_whereabouts(format!(
                "the guest did not {} within {time}; it was stopped",
                wanted()
            )))),
        }
    }

    /// Raises a failure that came after a run had reached its goal.
    pub fn check(&mut self) -> PyResult<()> {
        if self.host.is_end_known || !self.has_failed() { Ok(()) } else { self.tell_end("") }
    }

    pub fn send(&mut self, port: &str, message: Message) -> PyResult<()> {
        let link = self.link(port)?;
        if !self.has_unsent() {
            self.host.next_handover = next_multiple(self.guest.machine.cycle(), SHORT_STEP);
        }
        self.host.links[link].send(&mut self.guest.machine, message)
    }

    fn has_failed(&self) -> bool {
        self.host.end.as_ref().is_some_and(|end| *end != End::Exited(0))
    }

    fn has_unsent(&self) -> bool {
        self.host.links.iter().any(|link| link.unsent() > 0)
    }

    /// `None` when it is time to look for signals.
    fn advance(&mut self, goal: &mut Goal, deadline: u64) -> Option<Outcome> {
        let (began, mut is_asleep) = (Instant::now(), false);
        loop {
            self.collect();
            let is_failure_first = match &self.host.end {
                Some(End::Printed(_)) => true,
                Some(End::Exited(code)) if matches!(goal, Goal::Exit(it) if it == code) => false,
                _ => self.has_failed() && self.host.is_end_known,
            };
            if is_failure_first || self.faults.any() {
                return Some(Outcome::Ended);
            } else if self.has_reached(goal, deadline, is_asleep) {
                return Some(Outcome::Reached);
            } else if self.host.end.is_some() {
                return Some(Outcome::Ended);
            } else if is_asleep {
                return Some(Outcome::Asleep);
            } else if self.guest.machine.cycle() >= deadline {
                return Some(Outcome::TimedOut);
            } else if began.elapsed() > PATIENCE {
                return None;
            }
            is_asleep = self.step(goal, deadline);
        }
    }

    fn has_reached(&self, goal: &mut Goal, deadline: u64, is_asleep: bool) -> bool {
        let (host, now) = (&self.host, self.guest.machine.cycle());
        match goal {
            Goal::Deadline => now >= deadline && host.end.is_none(),
            Goal::Place { reached_by, .. } => reached_by.is_some(),
            Goal::Text { uart, text, end } => host.uarts[*uart].search(text, end),
            Goal::Bytes { uart, count } => host.uarts[*uart].unread().len() >= *count,
            // Where time stands still, a packet that is on its way would never arrive.
            Goal::Packet { link } => (host.links[*link].next_arrival())
                .is_some_and(|cycle| cycle <= now || is_asleep || host.end.is_some()),
            Goal::Exit(code) => host.end == Some(End::Exited(*code)),
        }
    }

    fn end_of_step(&self, goal: &Goal, deadline: u64) -> u64 {
        let machine = &self.guest.machine;
        let is_watching = self.has_devices || self.has_failure_texts;
        let (step, arrival) = match goal {
            Goal::Deadline | Goal::Place { .. } | Goal::Exit(_) if !is_watching => {
                (LONG_STEP, None)
            }
            Goal::Packet { link } => {
                let link = &self.host.links[*link];
                let cycles = |time| GuestTime::from(time).cycles(machine.board().frequency_hz());
                (link.medium.attention().map_or(SHORT_STEP, cycles), link.next_arrival())
            }
            _ => (SHORT_STEP, None),
        };
        let handover = self.has_unsent().then_some(self.host.next_handover);
        let ends = [Some(next_multiple(machine.cycle(), step)), arrival, handover];
        ends.into_iter().flatten().fold(deadline, u64::min)
    }

    /// Says whether only the caller could wake the guest.
    fn step(&mut self, goal: &mut Goal, deadline: u64) -> bool {
        let end = self.end_of_step(goal, deadline);
        loop {
            let stop = self.guest.machine.run_until(end);
            match (&stop, &mut *goal) {
                (&Stop::Breakpoint { cpu, .. }, Goal::Place { address, reached_by, .. }) => {
                    if !self.serve_breakpoint(cpu, &stop, Some(*address)) {
                        continue;
                    }
                    *reached_by = Some(cpu);
                }
                (&Stop::Breakpoint { cpu, .. }, _) => {
                    self.serve_breakpoint(cpu, &stop, None);
                    continue;
                }
                (&Stop::Exited(code), _) => self.host.end = Some(End::Exited(code as i32)),
                (Stop::Crashed(_), _) => {
                    self.host.end = Reporter::new(&self.guest).report(&stop).map(End::Crashed)
                }
                (Stop::Asleep, _) => return !self.hand_over(),
                _ if end == self.host.next_handover => _ = self.hand_over(),
                _ => {}
            }
            return false;
        }
    }

    fn hand_over(&mut self) -> bool {
        let machine = &mut self.guest.machine;
        self.host.next_handover = next_multiple(machine.cycle(), SHORT_STEP);
        self.host.links.iter_mut().fold(false, |any, link| link.hand_over(machine) | any)
    }

    /// Takes what the guest has sent.
    pub fn collect(&mut self) {
        let (machine, host) = (&mut self.guest.machine, &mut self.host);
        for (uart, output) in host.uarts.iter_mut().enumerate() {
            if let Some(verdict) = output.add(&machine.take_output(uart))
                && matches!(host.end, None | Some(End::Exited(_)))
            {
                host.end = Some(End::Printed(verdict.text().into()));
            }
        }
        host.links.iter_mut().for_each(|link| link.collect(machine));
    }

    fn describe(&self, goal: &Goal, deadline: u64) -> String {
        match goal {
            Goal::Deadline => format!("run to cycle {deadline}"),
            Goal::Place { name, .. } => format!("reach {name}"),
            Goal::Text { uart: 0, text, .. } => format!("print \"{}\"", text.escape_ascii()),
            Goal::Text { uart, text, .. } => {
                format!("send \"{}\" on UART {uart}", text.escape_ascii())
            }
            Goal::Bytes { uart, count } => format!("send {count} bytes on UART {uart}"),
            Goal::Packet { link } => format!("send a packet on {}", self.host.links[*link].port),
            Goal::Exit(code) => format!("exit with code {code}"),
        }
    }

    fn tell_end(&mut self, instead: &str) -> PyResult<()> {
        self.host.is_end_known = true;
        match &self.host.end {
            None => Ok(()),
            Some(End::Exited(code)) => {
                let text = format!("the guest exited with code {code}{instead}");
                Err(GuestExited::new_err((self.with_console(text), *code)))
            }
            Some(End::Crashed(report)) => {
                Err(GuestCrashed::new_err(self.with_console(report.clone())))
            }
            Some(End::Printed(text)) => {
                let text = format!("the guest printed {text:?}, a text of fail_on");
                Err(GuestFailed::new_err(self.with_console(text)))
            }
        }
    }

    fn with_whereabouts(&self, text: String) -> String {
        let reporter = Reporter::new(&self.guest);
        let mut text = format!("{text} {}\n{}", reporter.moment(), reporter.whereabouts());
        for link @ Link { port, .. } in self.host.links.iter().filter(|link| link.unsent() > 0) {
            text += &format!("\n\nPackets that wait until {port} can take them: {}", link.unsent());
        }
        self.with_console(text)
    }

    fn with_console(&self, text: String) -> String {
        match self.host.uarts.first().filter(|console| !console.all().is_empty()) {
            Some(console) => format!("{text}\n\nThe console ends with:{}", console.tail()),
            None => text,
        }
    }
}

fn next_multiple(cycle: u64, step: u64) -> u64 {
    (cycle / step + 1).saturating_mul(step)
}
