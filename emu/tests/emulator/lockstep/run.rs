//! One case on both engines.

use std::fmt::Debug;
use std::ops::Range;

use fastrand::Rng;
use leonid_emu::observe::{Event, Stall};
use leonid_emu::{CpuRegister, CpuView, Engine, Machine, Stop, Watch};
use leonid_testkit::random_program::DATA_RANGE;

use super::case::Case;
use super::hidden::{first_difference, hidden_state};
use super::{Totals, upsets};

const CHECKS: u64 = 8;

pub struct Run {
    pub machine: Machine,
    pub events: Vec<Event>,
}

impl Run {
    /// Gives the reason if the guest has ended.
    pub fn run_until(&mut self, cycle: u64) -> Option<String> {
        loop {
            let stop = self.machine.run_until(cycle);
            let recorded = self.events.len();
            self.events.extend(self.machine.take_events());
            match stop {
                Stop::Paused if self.events.len() == recorded => return None,
                Stop::Exited(_) | Stop::Crashed(_) | Stop::Asleep => {
                    return Some(format!("{stop:?}"));
                }
                _ => {}
            }
        }
    }

    fn add_stop(&mut self, case: &Case, rng: &mut Rng) {
        match rng.u32(..3) {
            0 => self.machine.add_breakpoint(case.code().start + 4 * rng.u32(..0x20)),
            1 => {
                let address = rng.u32(DATA_RANGE) & !3;
                self.machine.add_watchpoint(address..=address + 9, Watch::Access);
            }
            _ => {
                let progress = self.machine.cpu(0).unwrap().progress() + rng.u64(..5000);
                self.machine.stop_at_progress(Some((0, progress)));
            }
        }
    }

    fn go_ahead_and_back(&mut self, cycle: u64, rng: &mut Rng) {
        let checkpoint = self.machine.checkpoint(None);
        self.run_until(cycle + rng.u64(..20_000));
        // Half of the time, the way back leads through a later checkpoint.
        _ = rng.bool().then(|| self.machine.checkpoint(None));
        self.machine.restore(&checkpoint).unwrap();
    }

    /// A page that the present context leaves out is zero.
    fn page(&self, address: u32) -> [u8; 0x1000] {
        let mut bytes = [0; 0x1000];
        _ = self.machine.read_memory(0, address, &mut bytes);
        bytes
    }
}

fn registers(cpu: CpuView<'_>) -> impl Iterator<Item = (CpuRegister, u32)> {
    use CpuRegister::*;
    let windows = (0..cpu.window_count()).flat_map(|it| (8..24).map(move |n| InWindow(it, n)));
    let state = [Pc, Npc, Psr, Wim, Tbr, Y, Fsr].into_iter();
    let all = state.chain((0..8).map(Integer)).chain((0..32).map(Float)).chain(windows);
    all.map(move |register| (register, cpu.register(register)))
}

/// The first difference between the interpreter's items and the translator's.
fn same<T: PartialEq + Debug>(
    what: &str,
    [interpreted, translated]: [impl IntoIterator<Item = T>; 2],
) -> Result<(), String> {
    let (mut interpreted, mut translated) = (interpreted.into_iter(), translated.into_iter());
    loop {
        match (interpreted.next(), translated.next()) {
            (None, None) => return Ok(()),
            (one, other) if one == other => {}
            (one, other) => {
                return Err(format!(
                    "{what}, in hex:\ninterpreter {one:x?}\n translator {other:x?}"
                ));
            }
        }
    }
}

pub fn same_state(runs: &mut [Run; 2], written: Range<u32>) -> Result<(), String> {
    let machines = runs.each_ref().map(|run| &run.machine);
    for index in 0..machines[0].cpus().len() {
        let cpus = machines.map(|machine| machine.cpu(index).unwrap());
        let name = format!("CPU {index} at {:#x} and {:#x}", cpus[0].pc(), cpus[1].pc());
        same(&name, cpus.map(|cpu| [(cpu.state(), cpu.counters())]))?;
        same(&name, cpus.map(registers))?;
        same(&name, cpus.map(|cpu| cpu.recent_traps()))?;
    }
    same(
        "a device",
        machines.map(|it| it.device_registers().into_iter().flat_map(|it| it.registers)),
    )?;
    same("the errors", machines.map(|it| [(it.error_counts(), it.has_latent_upset())]))?;
    same("the polls for input", machines.map(|it| [it.input_polls(0)]))?;
    for address in written.step_by(0x1000) {
        let pages = runs.each_ref().map(|run| run.page(address));
        if pages[0] != pages[1] {
            same("memory", pages.map(|page| (address..).zip(page)))?;
        }
    }
    same("an event", runs.each_mut().map(|run| std::mem::take(&mut run.events)))?;
    same("the output", runs.each_mut().map(|run| run.machine.take_output(0)))
}

/// It takes longer than `same_state`, and leaves out a machine with a device that cannot be saved.
pub fn same_hidden_state(runs: &[Run; 2]) -> Result<(), String> {
    let [Some(interpreted), Some(translated)] = runs.each_ref().map(|it| hidden_state(&it.machine))
    else {
        return Ok(());
    };
    first_difference(&interpreted, &translated).map_or(Ok(()), |it| Err(format!("snapshot{it}")))
}

/// Runs the case, but no further than `last_cycle`.
pub fn compare(case: &Case, last_cycle: u64) -> Result<Totals, String> {
    let (image, mut rng) = (case.image(), Rng::with_seed(!case.seed));
    let mut runs = [Engine::Interpreter, Engine::Translator]
        .map(|engine| Run { machine: case.machine(&image, engine), events: Vec::new() });
    let (stretch, mut repeated) = (case.cycles / CHECKS, 0);
    for check in 1..=CHECKS {
        let (goal, translated) = (check * stretch - rng.u64(..100), &mut runs[1]);
        if case.is_rewound && rng.u32(..4) > 0 {
            let before = translated.machine.translated_cycles();
            translated.go_ahead_and_back(goal, &mut rng);
            repeated += translated.machine.translated_cycles() - before;
        }
        if case.is_debugged {
            translated.run_until(last_cycle.min(goal - rng.u64(..stretch / 2)));
            translated.add_stop(case, &mut rng);
        }
        let ends = runs.each_mut().map(|run| run.run_until(goal.min(last_cycle)));
        same("the end", ends.each_ref().map(Some))?;
        same_state(&mut runs, case.written())?;
        if ends[0].is_some() || goal >= last_cycle {
            break;
        }
        let (typed, line) = (rng.usize(..8).saturating_sub(4), rng.u8(1..60));
        for run in &mut runs {
            if case.has_upsets {
                upsets::strike(case, &mut run.machine, case.seed * CHECKS + check);
            }
            run.machine.send_input(0, &b"key"[..typed]);
            run.machine.raise_interrupt(line);
        }
    }
    same_hidden_state(&runs)?;
    same("a cost", runs.each_mut().map(|run| run.machine.costs()))?;
    let machine = &runs[1].machine;
    let awake = |cpu: CpuView| cpu.counters().cycles - cpu.counters().stalls.get(Stall::Sleep);
    Ok(Totals {
        cases: 1,
        instructions: machine.instructions(),
        cycles: machine.cpus().map(awake).sum(),
        translated_cycles: machine.translated_cycles() - repeated,
        corrected: machine.error_counts().corrected,
        uncorrectable: machine.error_counts().uncorrectable,
    })
}
