//! The devices that the kernel needs, found by plug and play or at LEON2's fixed addresses.

mod interrupts;
mod plug_and_play;
mod timers;
mod uart;
mod watchdog;

use core::cell::Cell;

pub(crate) use plug_and_play::find_io_slave;
pub use plug_and_play::{Device, find_device};
pub use watchdog::feed_watchdog;

use self::interrupts::Controller;
use self::timers::Timers;
use self::uart::Uart;
use crate::port::{self, Register, Shared};

const GAISLER: u8 = 0x01;
const APBUART: u16 = 0x00c;
const IRQMP: u16 = 0x00d;
const GPTIMER: u16 = 0x011;

/// LEON2's on-chip registers.
const LEON2: Register = Register::at(0x8000_0000);
pub(crate) const LEON2_CACHE_CONTROL: Register = LEON2.offset(0x14);

#[derive(Clone, Copy)]
pub(crate) struct Board {
    pub uart: Uart,
    pub interrupts: Controller,
    pub timers: Timers,
}

/// LEON2's, unless start-up finds others.
static BOARD: Shared<Cell<Board>> = Shared::new(Cell::new(Board {
    uart: Uart::at(LEON2.offset(0x70)),
    interrupts: Controller::leon2(LEON2.offset(0x90)),
    timers: Timers::leon2(LEON2.offset(0x40)),
}));

#[inline(always)]
pub(crate) fn board() -> Board {
    BOARD.get().get()
}

/// Turns the caches on and finds the devices. Gives `None` if one is missing.
pub(crate) fn discover() -> Option<()> {
    const FLUSH_AND_ENABLE_CACHES: u32 = 0x0061_000f;
    const SNOOP: u32 = 0x0080_0000;
    if port::is_leon2() {
        LEON2_CACHE_CONTROL.write(FLUSH_AND_ENABLE_CACHES);
    } else {
        port::update_cache_control(|control| control | FLUSH_AND_ENABLE_CACHES | SNOOP);
        BOARD.get().set(Board {
            uart: Uart::at(Register::at(find_device(GAISLER, APBUART)?.address)),
            interrupts: Controller::irqmp(Register::at(find_device(GAISLER, IRQMP)?.address)),
            timers: Timers::gptimer(find_device(GAISLER, GPTIMER)?),
        });
    }
    board().uart.enable();
    Some(())
}

impl Board {
    pub fn power_down(&self) {
        if port::is_leon2() {
            // LEON2 stops at the first load after this write.
            LEON2.offset(0x18).write(0);
            LEON2.offset(0x18).read();
        } else {
            port::power_down();
        }
    }
}
