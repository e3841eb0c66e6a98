//! Builds the system from C's table, at boot.

mod config;
mod objects;
mod ram;
mod rows;

use core::ffi::c_uint;
use core::fmt::Arguments;

use leonid_rtos::raw::{self, Table};
use leonid_rtos::{exit, println};

use self::config::Settings;
use self::ram::Ram;
use self::rows::Row;

/// `struct leonid_system`.
#[repr(C)]
struct System {
    tasks: *const Row,
    task_count: c_uint,
    settings: Settings,
}

// SAFETY: `LEONID_SYSTEM` defines it with this type, as a constant.
unsafe extern "C" {
    #[link_name = "leonid_system"]
    safe static SYSTEM: System;
}

leonid_rtos::entry! {
    config = config::current();
    memory = 0;
    boot = |_| boot();
}

fn boot() -> ! {
    let config = config::choose(&SYSTEM.settings);
    // SAFETY: `LEONID_SYSTEM` takes both from one array.
    let rows = unsafe { core::slice::from_raw_parts(SYSTEM.tasks, SYSTEM.task_count as usize) };
    let mut ram = Ram::after_image();
    let tasks = rows::build(rows, &SYSTEM.settings, &mut ram);
    let (locks, handlers) = objects::build(tasks, &SYSTEM.settings.policy(), &mut ram);
    ram.reserve(raw::memory_needed(&config, tasks, locks.len()));
    raw::start(Table::new(&config, tasks, locks, handlers), ram.arena)
}

/// Ends the boot with the status of a fault that the system cannot go on from.
fn halt(cause: Arguments<'_>) -> ! {
    println!("rtos: halting: {cause}");
    exit(70)
}

/// Halts unless the table keeps a rule.
macro_rules! require {
    ($rule:expr, $($cause:tt)*) => {
        if !$rule {
            $crate::table::halt(format_args!($($cause)*))
        }
    };
}

use require;
