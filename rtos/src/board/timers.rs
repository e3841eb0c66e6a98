//! The first timer gives the tick, and the second counts microseconds.

use super::Device;
use crate::port::{self, Register};

const RELOAD: usize = 4;
const CONTROL: usize = 8;
const NEXT_TIMER: usize = 0x10;

const ENABLE: u32 = 1 << 0;
const RESTART: u32 = 1 << 1;
const LOAD: u32 = 1 << 2;
/// LEON2's timers always interrupt, and ignore this bit.
const INTERRUPT: u32 = 1 << 3;

/// The clock of a board whose boot loader has not set the scaler.
const ASSUMED_MHZ: u32 = 50;

#[derive(Clone, Copy)]
pub(crate) struct Timers {
    scaler: Register,
    first: Register,
    pub tick_line: u8,
}

impl Timers {
    pub const fn leon2(first: Register) -> Self {
        Self { scaler: first.offset(0x20), first, tick_line: 8 }
    }

    pub fn gptimer(device: Device) -> Self {
        let scaler = Register::at(device.address);
        Self { scaler, first: scaler.offset(NEXT_TIMER), tick_line: device.line }
    }

    pub fn start(&self, tick_us: u32, clock_mhz: Option<u32>) {
        // A boot loader that has set the scaler to microseconds leaves the first timer running.
        let scaler_is_set = self.first.offset(CONTROL).read() & ENABLE != 0;
        if let Some(mhz) = clock_mhz.or((!scaler_is_set).then_some(ASSUMED_MHZ)) {
            self.scaler.offset(RELOAD).write(mhz - 1);
            self.scaler.write(mhz - 1);
        }
        self.run(1, u32::MAX, RESTART);
        self.run(0, tick_us - 1, RESTART | INTERRUPT);
    }

    fn run(&self, timer: usize, reload: u32, control: u32) {
        let timer = self.first.offset(timer * NEXT_TIMER);
        timer.offset(RELOAD).write(reload);
        timer.offset(CONTROL).write(ENABLE | LOAD | control);
    }

    /// Counts up, and wraps.
    pub fn microseconds(&self) -> u32 {
        !self.first.offset(NEXT_TIMER).read()
    }

    /// Whether there is a timer for it, beside the kernel's two.
    pub fn set_watchdog(&self, microseconds: u32) -> bool {
        const LEON2_WATCHDOG: usize = 0xc;
        const CONFIGURATION: usize = 8;
        if port::is_leon2() {
            self.first.offset(LEON2_WATCHDOG).write(microseconds);
            return true;
        }
        let timers = self.scaler.offset(CONFIGURATION).read() as usize & 7;
        if timers > 2 {
            self.run(timers - 1, microseconds, INTERRUPT);
        }
        timers > 2
    }

    /// Makes a timer interrupt once, after `ticks` periods of the scaler.
    #[cfg(feature = "instruments")]
    pub fn set_alarm(&self, timer: u8, ticks: u32) {
        self.run(timer.into(), ticks.saturating_sub(1), INTERRUPT);
    }
}
