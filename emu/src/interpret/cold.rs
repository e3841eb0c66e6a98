//! The usual steps of exact timing in code that has no trace. A short run is mostly such code.
//!
//! Only a rare instruction can let an interrupt in, change privilege or set up a cache.
//! Between two of those, a step need not ask again what the step before it has found out.

use crate::cpu::{Access, PAGE_SIZE, Trap};
use crate::execute::Core;
use crate::timing::{Fetch, Fetched, OpenLine};

/// No address is in it.
const NO_PAGE: u32 = u32::MAX;

/// Why the usual steps have ended.
enum Pause {
    /// At the deadline, in a wait for the bus, or at a place for the translator.
    End,
    /// The next step needs the general way.
    OddStep,
    /// A step has ended that may have changed anything.
    Change,
}

impl Core<'_> {
    pub(super) fn interpret_until_hot(&mut self) {
        let index = usize::from(self.cpu.index);
        let mut has_passed_target = self.hooks.heat.has_passed_target[index];
        while self.cpu.cycle < self.deadline || self.cpu.pipeline.has_begun() {
            let pause = match self.cpu.pipeline.has_begun() || self.is_disturbed() {
                true => Pause::OddStep,
                false => self.take_cold_steps(&mut has_passed_target),
            };
            match pause {
                Pause::End => break,
                Pause::OddStep => self.take_odd_step(),
                Pause::Change => {}
            }
            if self.cpu.pipeline.has_begun() || self.is_at_hot_place(&mut has_passed_target) {
                break;
            }
        }
        self.hooks.heat.has_passed_target[index] = has_passed_target;
    }

    #[inline(always)]
    fn is_at_hot_place(&mut self, has_passed_target: &mut bool) -> bool {
        let pipeline = &self.cpu.pipeline;
        *has_passed_target |= pipeline.arriving().is_target();
        if *has_passed_target && pipeline.is_at_joint(&self.system.config) {
            *has_passed_target = false;
            self.hooks.heat.has_arrived = !self.hooks.heat.pass_if_cold(self.cpu.pc);
            return self.hooks.heat.has_arrived;
        }
        false
    }

    #[inline(never)]
    fn take_cold_steps(&mut self, has_passed_target: &mut bool) -> Pause {
        // A load or store that drops the translation of code also ends the turn.
        let (mut line, mut checked_page) = (OpenLine::NONE, NO_PAGE);
        while self.cpu.cycle < self.deadline {
            let (cpu, config) = (&mut *self.cpu, &self.system.config);
            let beat = cpu.pipeline.arriving();
            let is_instruction = beat.is_instruction();
            if is_instruction {
                if beat.pc != cpu.pc || beat.fetch_failed() {
                    return Pause::OddStep;
                }
                if cpu.pc / PAGE_SIZE != checked_page {
                    if cpu.tlb.find(cpu.pc, Access::Execute, cpu.psr.supervisor).is_none() {
                        return Pause::OddStep;
                    }
                    checked_page = cpu.pc / PAGE_SIZE;
                }
            }
            match cpu.pipeline.begin(config) {
                None => cpu.memory_system.skip_fetch(cpu.cycle),
                Some(fetch) => match cpu.memory_system.fetch_from_open(&line, fetch.pc) {
                    Some(word) => cpu.pipeline.receive_word(self.hooks.prepared.get(word, config)),
                    None => {
                        if !self.fetch_from_another_line(fetch, &mut line) {
                            return self.finish_odd_step();
                        }
                    }
                },
            }
            let mut is_usual = true;
            if is_instruction {
                let word = self.cpu.pipeline.arriving().word;
                let prepared = self.hooks.prepared.get(word, &self.system.config);
                let instruction = prepared.instruction;
                is_usual = prepared.is_usual;
                if let Err(trap) = self.attempt::<false>(instruction) {
                    return self.end_with(trap);
                }
            } else if let Some(stall) = self.cpu.pipeline.arriving().stall() {
                self.cpu.memory_system.stalls.charge(stall, 1);
            }
            let end = self.end_step(Ok(()));
            if !is_usual || end.flush_follows {
                return Pause::Change;
            }
            if self.is_at_hot_place(has_passed_target) {
                break;
            }
        }
        Pause::End
    }

    /// Gives `false` if the rest of the step needs the general way.
    #[inline(never)]
    fn fetch_from_another_line(&mut self, fetch: Fetch, line: &mut OpenLine) -> bool {
        *line = OpenLine::NONE;
        let at = self.recent_place(fetch.pc, Access::Execute).and_then(|place| place.location());
        let (cpu, config) = (&mut *self.cpu, &self.system.config);
        if let Some(word) =
            at.and_then(|at| cpu.memory_system.fetch_and_open(cpu.cycle, fetch.pc, at, line))
        {
            cpu.pipeline.receive_word(self.hooks.prepared.get(word, config));
            return true;
        }
        let fetched = self.fetch(fetch);
        let (cpu, config) = (&mut *self.cpu, &self.system.config);
        match fetched {
            Fetched::Word(word) => cpu.pipeline.receive_word(self.hooks.prepared.get(word, config)),
            _ => cpu.pipeline.receive(fetched, config),
        }
        at.is_some() && !cpu.memory_system.has_trips()
    }

    fn finish_odd_step(&mut self) -> Pause {
        self.take_odd_step();
        Pause::Change
    }

    #[inline(never)]
    fn end_with(&mut self, trap: Trap) -> Pause {
        if trap == Trap::RETRY {
            return Pause::End;
        }
        self.end_step(Err(trap));
        Pause::Change
    }
}
