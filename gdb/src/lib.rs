//! A GDB server for a [`leonid_emu::Machine`], forwards and backwards.
//!
//! - `server`, `link`, `packets` and `client` carry the protocol, and survive whatever arrives.
//! - `stub` gives gdbstub's traits their meaning, on the state in `debugger`.
//! - `threads` and `frames` show processors, tasks and register windows as GDB expects them.
//! - `unwinder` tells it how to get from a trap handler to the interrupted code.
//! - `motion` runs the guest to its next stop, along the `timeline` of checkpoints and input.
//!
//! This crate is internal to the `leonid` command, and its API may change in any release.

mod arch;
mod client;
mod debugger;
mod description;
mod frames;
mod host;
mod link;
mod monitor;
mod motion;
mod packets;
mod points;
mod restart;
mod resume_packets;
mod server;
mod stub;
mod threads;
mod timeline;
mod unwinder;

pub use host::{Ending, Host};
pub use server::Server;
