//! Timer units: one model of the counters, and the registers of GRLIB and of LEON2 over it.

mod counters;
mod gptimer;
mod leon2;

use serde::Deserialize;

use super::interrupts::InterruptsSpec;
use super::{AnyDevice, Chip, Entry, Site, Table};
use crate::config::values::{byte, some_word, within, word, yes};
pub(crate) use gptimer::Gptimer;
pub(crate) use leon2::Leon2Timers;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TimerSpec {
    name: Option<String>,
    #[serde(deserialize_with = "word")]
    address: u32,
    #[serde(deserialize_with = "within::<_, 1, 31>")]
    irq: u8,
    #[serde(default = "byte::<2>", deserialize_with = "within::<_, 1, 7>")]
    timers: u8,
    #[serde(default = "byte::<32>", deserialize_with = "within::<_, 2, 32>")]
    bits: u8,
    #[serde(default = "byte::<16>", deserialize_with = "within::<_, 1, 32>")]
    scaler_bits: u8,
    #[serde(default)]
    shared_irq: bool,
    #[serde(default)]
    pending_cleared_by: PendingClear,
    #[serde(default)]
    latch: bool,
    /// Whether plug and play calls it GRTIMER.
    #[serde(default)]
    grtimer: bool,
    #[serde(default)]
    watchdog: bool,
    /// Whether the watchdog's output is wired to the board's reset.
    #[serde(default = "yes")]
    pub watchdog_resets: bool,
    /// The watchdog input of the interrupt controller that the last timer drives.
    watchdog_input: Option<u8>,
    /// The count from which the watchdog runs after a reset.
    #[serde(default, deserialize_with = "some_word")]
    watchdog_start: Option<u32>,
}

/// What software writes to a timer's interrupt-pending bit to clear it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum PendingClear {
    #[default]
    One,
    Zero,
}

impl Table for TimerSpec {
    fn site(&self, chip: &Chip) -> Site {
        let lines = if self.shared_irq { 1 } else { self.timers };
        Site {
            irq: self.irq,
            lines,
            name: self.name.clone(),
            ..Site::on_apb(chip, self.address, 0x30)
        }
    }

    fn check(&self, chip: &Chip) -> Result<(), &'static str> {
        let inputs = chip.table::<InterruptsSpec>().map_or(0, |it| it.watchdog_inputs);
        if self.watchdog_start.is_some() && !self.watchdog {
            Err("has `watchdog_start` but not `watchdog = true`")
        } else if self.watchdog_input.is_some_and(|input| input >= inputs) {
            Err("has a `watchdog_input` that is not below `watchdog_inputs` of [interrupts]")
        } else if chip.is_leon2() && (self.timers != 2 || self.shared_irq || self.latch) {
            Err("is a LEON2's: two timers, an interrupt each, and no latch")
        } else {
            Ok(())
        }
    }

    fn build(&self, chip: &Chip, _entry: &Entry) -> Box<dyn AnyDevice> {
        match chip.is_leon2() {
            true => Box::new(Leon2Timers::new(self, chip.spec.microsecond())),
            false => Box::new(Gptimer::new(self, &chip.spec)),
        }
    }
}
