//! Every instruction with its cycle, in a window of time or in a function.

mod format;

use std::io::{self, Write};
use std::ops::{ControlFlow, Range};

use leonid_emu::observe::Recording;
use leonid_emu::{Machine, Stop};

use crate::guest::{Guest, Observer, is_final};
use crate::passage::Passages;
use format::TraceFormat;

/// What a trace lists. The default is everything.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scope {
    /// Only the instructions in these cycles.
    pub window: Range<u64>,
    /// Only those from the calls of this function to their returns: see [`Guest::find_function`].
    pub function: Option<u32>,
    /// The run ends after this many calls of the function.
    pub calls: Option<u64>,
}

impl Default for Scope {
    fn default() -> Self {
        Self { window: 0..u64::MAX, function: None, calls: None }
    }
}

impl Scope {
    /// The cycles for which a [`Tracer`] must be attached. They reach beyond the window on several
    /// processors, since one may be a turn behind the one that reaches the window first.
    pub fn cycles_to_observe(&self, machine: &Machine) -> Range<u64> {
        let has_turns = machine.cpus().len() > 1 && self.function.is_none();
        let lead = if has_turns { 2 * u64::from(machine.options().quantum) } else { 0 };
        self.window.start.saturating_sub(lead)..self.window.end.saturating_add(lead)
    }
}

/// Runs the guest to the end of `scope` or to its own, writes the trace, and gives the last stop.
pub fn run(guest: &mut Guest, scope: Scope, out: impl Write) -> io::Result<Stop> {
    let cycles = scope.cycles_to_observe(&guest.machine);
    let stop = guest.run_until(cycles.start, &mut ());
    if is_final(&stop) {
        return Ok(stop);
    }
    let mut tracer = Tracer::attach(guest, scope, out);
    let stop = guest.run_until(cycles.end, &mut tracer);
    tracer.finish().map(|_| stop)
}

/// Writes a trace as the guest runs. It ends the run if a write fails.
pub struct Tracer<W> {
    scope: Scope,
    gate: Option<Gate>,
    format: TraceFormat,
    out: W,
    lines: io::Result<u64>,
}

impl<W: Write> Tracer<W> {
    /// Starts to record. The guest runs much faster before that, so attach as late as
    /// [`Scope::cycles_to_observe`] allows.
    pub fn attach(guest: &mut Guest, scope: Scope, out: W) -> Self {
        let gate = scope.function.map(|entry| Gate {
            calls: Passages::attach(&mut guest.machine, &[entry], &[]),
            finished: 0,
            processors: 0,
        });
        if gate.is_none() {
            guest.machine.record(Recording::INSTRUCTIONS);
        }
        let format = TraceFormat::new(guest.debug_info.clone(), guest.machine.cpus().len() > 1);
        Self { scope, gate, format, out, lines: Ok(0) }
    }

    /// Gives how many instructions and traps were listed, or the error of the write that failed.
    pub fn finish(self) -> io::Result<u64> {
        self.lines
    }
}

impl<W: Write> Observer for Tracer<W> {
    fn observe(&mut self, machine: &mut Machine, stop: &Stop) -> ControlFlow<()> {
        let processors = self.gate.as_ref().map_or(u32::MAX, |gate| gate.processors);
        for event in machine.take_events() {
            if let Ok(lines) = self.lines
                && processors >> event.cpu & 1 == 1
                && self.scope.window.contains(&event.counters.cycles)
            {
                self.lines = self.format.write(&mut self.out, &event).map(|()| lines + 1);
            }
        }
        if let (Some(gate), Stop::Breakpoint { cpu, .. }) = (&mut self.gate, stop) {
            gate.notice(machine, *cpu);
        }
        let is_done = self.gate.as_ref().is_some_and(|it| Some(it.finished) == self.scope.calls);
        if is_done || self.lines.is_err() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// Has instructions recorded while a function's calls are under way.
struct Gate {
    calls: Passages,
    finished: u64,
    /// A bit for each processor that is in such a call.
    processors: u32,
}

impl Gate {
    fn notice(&mut self, machine: &mut Machine, cpu: usize) {
        let before = self.calls.under_way();
        let ended = self.calls.notice(machine, cpu).is_some();
        if self.calls.under_way() > before {
            self.processors |= 1 << cpu;
        } else if self.calls.under_way() == 0 {
            self.processors = 0;
            self.finished += u64::from(ended);
        }
        machine.record(if self.processors == 0 {
            Recording::empty()
        } else {
            Recording::INSTRUCTIONS
        });
    }
}
