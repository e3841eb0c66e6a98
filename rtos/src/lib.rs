//! A small real-time kernel for LEON processors.
//!
//! The whole system is declared in one [`system!`] table, which the compiler checks. Each task and
//! interrupt handler is a function that receives a [`Context`], through which it calls the kernel.
//!
//! - The dispatcher is `leonid-kernel`, which is safe Rust. All `unsafe` is in `port`.
//! - There is no heap. Control blocks and stacks are carved once, at boot, from one static.
//! - The [`Config`] is a constant that link-time optimisation folds into the kernel, so an image
//!   pays only for its own policy. Build with `lto = true`.
#![no_std]
#![feature(asm_experimental_arch)]

mod board;
mod boot;
mod check;
mod config;
mod console;
mod context;
mod interrupts;
mod macros;
mod objects;
#[allow(unsafe_code)]
mod port;
mod report;
pub mod spacewire;
mod table;

pub use board::{Device, feed_watchdog, find_device};
pub use config::{Accounting, Config};
pub use console::{Console, exit};
pub use context::{AnyTask, Caller, Context, Handler, Task, TaskId, UsedBy};
pub use leonid_kernel::{
    Characteristics, Error, Event, Group, Order, Policy, Quanta, Ranking, State, Statistics,
    TaskSpec, Timeout, Totals,
};
pub use objects::CountingSemaphore;
#[cfg(feature = "instruments")]
pub use port::instruments;
pub use port::{Buffer, InterruptCell, Mailbox, Mutex, Pool, Semaphore};
pub use report::Report;

/// The parts from which [`system!`] builds a system, for programs that compute their table at boot.
/// Nothing here is checked by the compiler.
pub mod raw {
    pub use leonid_kernel::{Held, rules};

    pub use crate::boot::start;
    pub use crate::check::{ceiling, check_handlers, check_tasks};
    pub use crate::objects::Slots;
    #[doc(hidden)]
    pub use crate::port::foreign;
    pub use crate::port::{AnyMailbox, Arena, Blocks, Memory, Room, SetOnce, in_table, thin};
    pub use crate::table::{HandlerEntry, LockEntry, Table, TaskEntry, memory_needed};
}
