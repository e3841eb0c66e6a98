//! The C interface of Leonid's RTOS: the functions of `include/leonid.h`.
//!
//! - With the feature `table` it is the static library, which builds the system from C's table at boot.
//! - Without it, the table is a `system!` in Rust, and [`share!`] shows its objects to C.
//!
//! What Rust's types rule out, such as a wait in a handler, is refused here when the call is made.
//! Only scalars and pointers cross the border, since Rust's SPARC target passes structs wrongly.
#![no_std]

mod board;
mod caller;
mod format;
mod locks;
mod mail;
mod object;
mod report;
mod share;
mod signals;
mod spacewire;
mod status;
#[cfg(feature = "table")]
mod table;
mod tasks;

/// What [`share!`] expands to.
#[doc(hidden)]
pub mod shared {
    pub use crate::locks::{CeilingLock, PlainLock};
    pub use crate::object::Object;
}
