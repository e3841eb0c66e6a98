//! The real `gdb-multiarch` against `leonid --gdb`.

mod backwards;
mod connections;
mod endings;
mod forwards;
mod goto;
pub mod harness;
mod interrupts;
mod manual;
mod monitor;
mod passed;
mod processor;
mod threads;
