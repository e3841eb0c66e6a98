//! One run with upsets: drawing them, coming to their moments, and naming what they strike.

use std::sync::Mutex;

use leonid_emu::debuginfo::Symbol;
use leonid_emu::upset::Place;
use leonid_emu::{Checkpoint, Machine, Stop};

use super::campaign::Campaign;
use super::clean::{End, Position};
use super::course::Next;
use super::dice::Dice;
use super::targets::{DATA_BITS, Spot, cpu_of};
use super::{CampaignError, FORMAT, Flip, Outcome, Record, output};
use crate::guest::Guest;
use crate::os::Task;

/// With several processors, a pause may find one a little before or behind its stay in a function.
const MOST_DRAWS: usize = 64;

struct Strike {
    cycle: u64,
    /// The processor that is in one of the plan's functions.
    cpu: Option<usize>,
    spot: Spot,
}

/// Why a run was left before the guest's end.
pub enum Left {
    Reset,
    Error(CampaignError),
}

/// What a replay keeps.
#[derive(Default)]
pub struct Notes {
    pub console: Vec<u8>,
    pub after_first_strike: Option<Checkpoint>,
}

/// A machine in which one run after another is made.
pub struct Trial<'a> {
    pub campaign: &'a Campaign,
    pub guest: Guest,
    checkpoints: Vec<Checkpoint>,
    is_called_off: &'a Mutex<bool>,
    pub position: Position,
    /// The machine's count of resets when the position's was taken.
    known_resets: u64,
    /// The clean run's end has been passed, so what is sent beyond its output does not count.
    pub is_in_overtime: bool,
    /// The state was the clean run's final one when the processor had come as far.
    pub has_matched: bool,
    /// Each strike has met check bits, in a word of its own.
    pub is_guarded: bool,
    pub notes: Option<Notes>,
}

impl<'a> Trial<'a> {
    pub fn new(
        campaign: &'a Campaign,
        is_called_off: &'a Mutex<bool>,
    ) -> Result<Self, CampaignError> {
        Ok(Self {
            campaign,
            guest: campaign.new_guest()?,
            checkpoints: campaign.checkpoints(),
            is_called_off,
            position: campaign.clean.marks[0].position.clone(),
            known_resets: 0,
            is_in_overtime: false,
            has_matched: false,
            is_guarded: true,
            notes: None,
        })
    }

    /// Gives the record, and the guest's last stop.
    pub fn run(&mut self, run: u64) -> Result<(Record, Stop), CampaignError> {
        let mut dice = Dice::new(self.campaign.plan.seed, run);
        let mut strikes = Vec::new();
        for _ in 0..MOST_DRAWS {
            strikes = self.draw(&mut dice);
            self.go_to(strikes[0].cycle)?;
            let cpu = strikes[0].cpu.and_then(|cpu| self.guest.machine.cpu(cpu));
            if cpu.is_none_or(|cpu| self.campaign.moments.is_in_function(cpu.pc())) {
                break;
            }
        }
        let record = self.describe(run, &strikes);
        let (stop, (outcome, detail)) = match self.strike_and_judge(run, &strikes) {
            Ok(result) => result,
            Err(Left::Reset) => (Stop::Paused, (Outcome::Reset, None)),
            Err(Left::Error(error)) => return Err(error),
        };
        Ok((Record { outcome, detail, ..record }, stop))
    }

    fn draw(&self, dice: &mut Dice) -> Vec<Strike> {
        let Campaign { plan, moments, targets, .. } = self.campaign;
        let draw = |_| {
            let (cycle, cpu) = moments.draw(dice);
            Strike { cycle, cpu, spot: targets.draw(dice, cpu) }
        };
        let mut strikes: Vec<_> = (0..plan.upsets).map(draw).collect();
        strikes.sort_by_key(|strike| strike.cycle);
        strikes
    }

    /// Puts the machine where the clean run was.
    fn go_to(&mut self, cycle: u64) -> Result<(), CampaignError> {
        let marks = &self.campaign.clean.marks;
        let latest = marks.partition_point(|mark| mark.position.course.cycle <= cycle) - 1;
        let machine = &mut self.guest.machine;
        machine.restore(&self.checkpoints[latest])?;
        machine.stop_at_progress(None);
        (self.position, self.known_resets) = (marks[latest].position.clone(), machine.resets());
        (self.is_in_overtime, self.has_matched, self.is_guarded) = (false, false, true);
        self.notes.iter_mut().for_each(|notes| notes.console.clear());
        match self.advance(cycle) {
            Err(Left::Error(error)) => Err(error),
            _ => Ok(()),
        }
    }

    /// Gives [`Stop::Paused`] on arrival, or else the guest's end.
    pub fn advance(&mut self, cycle: u64) -> Result<Stop, Left> {
        let Campaign { plan, clean, .. } = self.campaign;
        let Position { course, cursors, failures, resets } = &mut self.position;
        course.advance(&mut self.guest.machine, &plan.inputs, cycle, |machine, stop| {
            for (number, piece) in output::take(machine) {
                let is_open_ended = self.is_in_overtime || clean.end == End::Text(number);
                let enough = is_open_ended.then_some(&clean.last.position.cursors);
                clean.output.compare(cursors, number, &piece, enough);
                failures.feed(number, &piece);
                if let Some(notes) = self.notes.as_mut().filter(|_| plan.consoles.contains(&number))
                {
                    notes.console.extend(piece);
                }
            }
            *resets +=
                machine.resets() - std::mem::replace(&mut self.known_resets, machine.resets());
            if *resets > clean.last.position.resets {
                Err(Left::Reset)
            } else if self.is_called_off.lock().is_ok_and(|it| *it) {
                Err(Left::Error(CampaignError::Interrupted))
            } else if let Stop::Progress { .. } = stop {
                self.has_matched = machine.difference_from(&clean.last.likeness).is_none();
                Ok(Next::Resume)
            } else {
                Ok(Next::GoOn)
            }
        })
    }

    fn strike_and_judge(
        &mut self,
        run: u64,
        strikes: &[Strike],
    ) -> Result<(Stop, super::judge::Verdict), Left> {
        for (number, Strike { cycle, spot, .. }) in strikes.iter().enumerate() {
            if number > 0 && !matches!(self.advance(*cycle)?, Stop::Paused) {
                break;
            }
            let machine = &mut self.guest.machine;
            self.is_guarded &= is_guarded(machine, spot)
                && strikes[..number].iter().all(|earlier| earlier.spot.place != spot.place);
            for bit in bits_of(spot) {
                let failed = |cause: String| Left::Error(CampaignError::Internal { run, cause });
                machine.upset(spot.place, bit).map_err(|cause| failed(cause.to_string()))?;
            }
            if let Some(notes) = self.notes.as_mut().filter(|_| number == 0) {
                machine.record_input(true);
                notes.after_first_strike = Some(machine.checkpoint(None));
            }
        }
        self.judge()
    }

    /// The record of a run that is about to have its first strike.
    fn describe(&self, run: u64, strikes: &[Strike]) -> Record {
        let (Guest { machine, debug_info }, first) = (&self.guest, &strikes[0]);
        let cpu = cpu_of(first.spot.place).or(first.cpu).unwrap_or(0);
        let byte_in_word = 3_u32.saturating_sub((first.spot.bit / 8).into());
        let address = first.spot.address.or_else(|| match first.spot.place {
            place @ Place::CacheWord(..) => Some(machine.address_of(place)? + byte_in_word),
            place => machine.address_of(place),
        });
        let address = address.and_then(|it| self.campaign.linked.address_of(machine, cpu, it));
        let name = |(symbol, _): (&Symbol, u32)| symbol.name().to_owned();
        let kernel = self.campaign.kernel.as_ref();
        let tasks = kernel.map(|kernel| kernel.tasks(machine).tasks).unwrap_or_default();
        let label = |is_it: &dyn Fn(&Task) -> bool| {
            let number = tasks.iter().position(is_it)?;
            Some(Task::distinct_labels(tasks.iter()).swap_remove(number))
        };
        let flips = strikes.iter().flat_map(|&Strike { cycle, ref spot, .. }| {
            bits_of(spot).map(move |bit| Flip { cycle, target: spot.place.to_string(), bit })
        });
        Record {
            run,
            cycle: first.cycle,
            target: first.spot.place.to_string(),
            bit: first.spot.bit,
            outcome: Outcome::Masked,
            detail: None,
            kind: first.spot.target,
            variable: address.and_then(|it| debug_info.variable_at(it)).map(name),
            stack: address.and_then(|it| label(&|task| task.stack.contains(&it))),
            code: address.and_then(|it| debug_info.function_at(it)).map(name),
            cpu,
            function: machine.cpu(cpu).and_then(|it| debug_info.function_at(it.pc())).map(name),
            task: label(&|task| task.cpu == Some(cpu)),
            more: flips.skip(1).collect(),
            format: FORMAT,
            campaign: self.campaign.identity().clone(),
        }
    }
}

/// The one that was drawn comes first.
fn bits_of(&Spot { bit: first, flipped, .. }: &Spot) -> impl Iterator<Item = u8> + use<> {
    let others = (0..64).filter(move |&bit| bit != first && flipped >> bit & 1 != 0);
    std::iter::once(first).chain(others)
}

/// Whether the program can never see the wrong value without the hardware's notice.
fn is_guarded(machine: &Machine, spot: &Spot) -> bool {
    let is_checked = match spot.place {
        Place::Memory(address) => machine.has_edac_at(address),
        _ => spot.has_check_bits,
    };
    (is_checked && spot.flipped.count_ones() == 1)
        || spot.flipped.trailing_zeros() >= DATA_BITS.into()
}
