//! Following a run from its last strike on, and giving it its outcome.

use leonid_emu::upset::Place;
use leonid_emu::{Crash, Difference, Stop};

use super::Outcome;
use super::clean::{End, Mark, SLACK};
use super::trial::{Left, Trial};

/// A short program may be this many cycles late before it counts as hanging.
const LEAST_PATIENCE: u64 = 10_000;
/// A run that lags behind a clean run that was cut off is looked at after each such step.
const OVERTIME_STEP: u64 = 1024;

/// An outcome, and its cause in words.
pub type Verdict = (Outcome, Option<String>);

fn because(outcome: Outcome, cause: impl Into<String>) -> Verdict {
    (outcome, Some(cause.into()))
}

impl Trial<'_> {
    /// Gives the guest's last stop too.
    pub fn judge(&mut self) -> Result<(Stop, Verdict), Left> {
        if let Some(verdict) = self.look_for_early_end()? {
            return Ok((Stop::Paused, verdict));
        }
        match self.campaign.clean.end {
            End::Exit(_) | End::Asleep => self.judge_at_own_end(),
            End::Limit | End::Text(_) => self.judge_at_cut(),
        }
    }

    /// A run that is in the clean run's state has the clean run's future. One that has failed to be
    /// so seldom comes to it later, so the marks that are tried lie ever further apart.
    fn look_for_early_end(&mut self) -> Result<Option<Verdict>, Left> {
        let clean = &self.campaign.clean;
        let cycle_of = |mark: &Mark| mark.position.course.cycle;
        let later = clean.marks.partition_point(|it| cycle_of(it) <= self.position.course.cycle);
        let marks = (0..).map_while(|power| clean.marks.get(later + (1 << power) - 1));
        for mark in marks.take_while(|it| cycle_of(it).saturating_add(SLACK) < clean.last_cycle) {
            if !matches!(self.advance(cycle_of(mark))?, Stop::Paused) {
                break;
            }
            let (own, machine) = (&self.position, &self.guest.machine);
            if (own.course, own.resets) == (mark.position.course, mark.position.resets)
                && own.cursors.keep_up_with(&mark.position.cursors)
                && machine.has_latent_upset() == mark.has_latent_upset
                && machine.is_like(&mark.likeness)
            {
                return Ok(Some(self.wrong_output().unwrap_or_else(|| self.by_state(mark, None))));
            }
        }
        Ok(None)
    }

    /// The cycle after which a run hangs.
    fn deadline(&self) -> u64 {
        let (plan, clean) = (&self.campaign.plan, &self.campaign.clean);
        let usual = (clean.last_cycle - clean.first_cycle).max(LEAST_PATIENCE);
        clean.last_cycle.saturating_add(plan.hang_after.unwrap_or(usual))
    }

    /// At the deadline, gives a watchdog that expires within a second the time to do so.
    fn wait_for_watchdog(&mut self) -> Result<Stop, Left> {
        let machine = &self.guest.machine;
        let latest = self.deadline().saturating_add(machine.board().frequency_hz());
        match machine.watchdog_expiry().filter(|&expiry| expiry <= latest) {
            Some(expiry) if self.campaign.plan.hang_after.is_none() => self.advance(expiry + SLACK),
            _ => Ok(Stop::Paused),
        }
    }

    fn judge_at_own_end(&mut self) -> Result<(Stop, Verdict), Left> {
        let mut stop = self.advance(self.deadline())?;
        if let Stop::Paused = stop {
            stop = self.wait_for_watchdog()?;
        }
        let clean = &self.campaign.clean;
        let verdict = match (&stop, clean.end) {
            (&Stop::Exited(code), end) if end == End::Exit(code) => None,
            (Stop::Asleep, End::Asleep) => None,
            _ => Some(self.by_stop(&stop)),
        };
        let is_short = || self.missing_output().map(|cause| because(Outcome::WrongOutput, cause));
        let verdict = verdict.or_else(|| self.wrong_output()).or_else(is_short);
        let by_state = || self.by_state(&clean.last, self.difference());
        Ok((stop, verdict.unwrap_or_else(by_state)))
    }

    /// The clean run was cut off in the midst of its work, so a run that is shifted in time gets the
    /// time to send the same. Its state is compared in the same cycle and after the same instruction.
    fn judge_at_cut(&mut self) -> Result<(Stop, Verdict), Left> {
        let clean = &self.campaign.clean;
        let mut stop = self.advance(clean.last_cycle.saturating_sub(SLACK))?;
        if let Stop::Paused = stop {
            self.guest.machine.stop_at_progress(Some((0, clean.last.progress)));
            stop = self.advance(clean.last_cycle)?;
        }
        let is_cut_short = clean.end == End::Limit && !matches!(stop, Stop::Paused);
        let difference = self.difference();
        let if_unmatched = self.by_state(&clean.last, difference);

        self.is_in_overtime = true;
        let is_behind = |it: &Self| it.wrong_output().is_none() && it.missing_output().is_some();
        while matches!(stop, Stop::Paused) && is_behind(self) {
            if self.position.course.cycle >= self.deadline() {
                stop = self.wait_for_watchdog()?;
                break;
            }
            stop = self.advance(self.position.course.cycle + OVERTIME_STEP)?;
        }
        let wrong_output = self.wrong_output();
        let has_failed = wrong_output.is_some() && !matches!(stop, Stop::Paused);
        if is_cut_short || has_failed || is_behind(self) {
            let verdict = self.by_stop(&stop);
            return Ok((stop, verdict));
        } else if let Some(verdict) = wrong_output {
            return Ok((stop, verdict));
        }
        if difference.is_some() && !self.has_matched && matches!(stop, Stop::Paused) {
            // Only the state is of interest, and not what else happens after the end.
            if let Err(left @ Left::Error(_)) = self.advance(clean.last_cycle + SLACK) {
                return Err(left);
            }
        }
        Ok((stop, if self.has_matched { self.by_state(&clean.last, None) } else { if_unmatched }))
    }

    fn wrong_output(&self) -> Option<Verdict> {
        let cause = self.campaign.clean.output.first_wrong(&self.position.cursors)?;
        Some(because(Outcome::WrongOutput, cause))
    }

    fn missing_output(&self) -> Option<String> {
        let clean = &self.campaign.clean;
        clean.output.first_short(&self.position.cursors, &clean.last.position.cursors)
    }

    fn difference(&self) -> Option<Difference> {
        self.guest.machine.difference_from(&self.campaign.clean.last.likeness)
    }

    /// For a run that has not ended as the clean one did.
    fn by_stop(&self, stop: &Stop) -> Verdict {
        let has_said_so = self.position.failures.seen_on.is_some();
        match (stop, self.wrong_output()) {
            (_, Some(verdict)) if has_said_so || matches!(stop, Stop::Exited(_)) => verdict,
            (&Stop::Exited(code), _) => {
                because(Outcome::WrongOutput, format!("it exits with code {}", code as i32))
            }
            (Stop::Crashed(crash), _) => because(Outcome::Crash, self.cause_of(crash)),
            (Stop::Asleep, _) => because(Outcome::Hang, "nothing can wake it"),
            _ => {
                let cycle = self.position.course.cycle;
                because(Outcome::Hang, format!("it has not finished by cycle {cycle}"))
            }
        }
    }

    /// For a run whose output and end are right, beside the clean run at `mark`.
    ///
    /// A correction takes time, which moves interrupts and so changes what is left on the stacks.
    /// That is no damage if no wrong value can have reached the program.
    fn by_state(&self, mark: &Mark, difference: Option<Difference>) -> Verdict {
        let (machine, counts) = (&self.guest.machine, self.guest.machine.error_counts());
        let is_harmless = self.is_guarded && counts.uncorrectable <= mark.uncorrectable;
        match difference {
            _ if counts.corrected > mark.corrected && (is_harmless || difference.is_none()) => {
                (Outcome::Corrected, None)
            }
            Some(difference) => because(Outcome::Latent, self.words_for(difference)),
            None if machine.has_latent_upset() && !mark.has_latent_upset => {
                because(Outcome::Latent, "a word still disagrees with its check bits")
            }
            None => (Outcome::Masked, None),
        }
    }

    fn cause_of(&self, crash: &Crash) -> String {
        let function = self.guest.debug_info.function_at(crash.first.record().pc);
        let place = function.map(|(function, _)| format!(" in {}", function.name()));
        let by_trap = || format!("{:?}{}", crash.first, place.unwrap_or_default());
        crash.summary.clone().unwrap_or_else(by_trap)
    }

    fn words_for(&self, difference: Difference) -> String {
        let at = |address: u32| {
            let info = &self.guest.debug_info;
            let linked = self.campaign.linked.address_of(&self.guest.machine, 0, address);
            match linked.and_then(|it| info.variable_at(it).or_else(|| info.function_at(it))) {
                Some((symbol, offset)) => format!("{address:#010x}, {}+{offset}", symbol.name()),
                None => format!("{address:#010x}"),
            }
        };
        match difference {
            Difference::Memory(address) => format!("memory differs at {}", at(address)),
            Difference::Cache(address) => format!("a cache differs at {}", at(address)),
            Difference::Register(cpu, it) => format!("{} differs", Place::Register(cpu, it)),
            Difference::Pins(port) => format!("the pins of gpio{port} differ"),
            Difference::Flash => "a flash or an EEPROM differs".into(),
            _ => "the state differs".into(),
        }
    }
}
