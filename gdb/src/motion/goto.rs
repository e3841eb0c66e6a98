//! `monitor goto`: to a cycle, past every stop.

use leonid_emu::text::GuestTime;
use leonid_emu::{CpuState, Stop};

use super::Motion;
use crate::debugger::Debugger;
use crate::monitor::{Reply, place, take_cpu};

const UNSEEN: &str = "GDB sees this after `monitor sync` and `continue`.";

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Destination {
    cycle: u64,
    /// The processor whose clock counts. Otherwise it is the first to come there.
    cpu: Option<usize>,
}

/// Sets out. The reply to the command waits until [`Debugger::travel`] has arrived.
pub fn goto(debugger: &mut Debugger, arguments: &str) -> Reply {
    let mut words: Vec<_> = arguments.split_whitespace().filter(|&word| word != "on").collect();
    let (cpu, time) = (take_cpu(debugger, &mut words)?, words.concat());
    let hz = debugger.machine().board().frequency_hz();
    let cycle = match time.replace([',', '_'], "").parse() {
        Ok(cycle) => cycle,
        Err(_) => time.parse::<GuestTime>()?.cycles(hz),
    };
    let earliest = debugger.timeline.earliest_cycle();
    if cycle < earliest {
        return Err(format!("the history goes back only to cycle {earliest}").into());
    }
    debugger.move_unseen();
    debugger.start(Motion::Goto(Destination { cycle, cpu }));
    debugger.timeline.return_to_before(cycle);
    Ok(String::new())
}

impl Debugger<'_> {
    /// Moves for a short while. Gives what to say at the end.
    pub(super) fn travel(&mut self, to: Destination) -> Option<String> {
        let obstacle = match self.timeline.advance_to(to.cycle) {
            _ if std::mem::take(&mut self.interrupt_is_due) => "Interrupted. ",
            None | Some(Stop::Breakpoint { .. } | Stop::Watchpoint { .. }) => return None,
            Some(Stop::Paused) if self.machine().cycle() >= to.cycle => {
                to.cpu.into_iter().for_each(|cpu| self.catch_up(cpu, to.cycle));
                ""
            }
            Some(Stop::Exited(_)) => "The guest ends before that. ",
            Some(Stop::Crashed(_)) => "The guest crashes before that. ",
            Some(Stop::Asleep) => "Every CPU sleeps and nothing can wake one. ",
            Some(_) => "The time limit comes before that. ",
        };
        let running = self.machine().cpus().filter(|cpu| cpu.state() == CpuState::Running);
        let first = running.min_by_key(|cpu| std::cmp::Reverse(cpu.counters().cycles));
        let cpu = to.cpu.or(first.map(|cpu| cpu.index())).unwrap_or(0);
        self.focus = self.threads().on_cpu(cpu);
        let view = self.machine().cpu(cpu)?;
        let is_running = view.state() == CpuState::Running;
        let cycle = if is_running { view.counters().cycles } else { self.machine().cycle() };
        let (thread, place) = (self.threads().describe(self.focus), place(self.symbols, view.pc()));
        Some(format!("{obstacle}At cycle {cycle}: {place} ({thread}).\n{UNSEEN}"))
    }

    /// A processor may be up to a turn behind the one that has come to the cycle.
    fn catch_up(&mut self, cpu: usize, cycle: u64) {
        let mut goal = self.timeline.progress_of(cpu);
        while let Some(view) = self.machine().cpu(cpu)
            && view.state() == CpuState::Running
            && view.counters().cycles < cycle
        {
            self.timeline.set_goal(Some((cpu, goal)));
            match self.timeline.advance() {
                Some(Stop::Progress { .. }) => goal = self.timeline.progress_of(cpu) + 1,
                None | Some(Stop::Breakpoint { .. } | Stop::Watchpoint { .. }) => {}
                Some(_) => return,
            }
        }
    }
}
