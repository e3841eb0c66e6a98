//! The host's side of a run: the table that the runner image executes, and what it leaves behind.

mod board;
mod execution;
mod log;
mod outcome;
mod table;

#[doc(hidden)]
pub use board::fitted_board;
pub use execution::{RunError, Runner};
pub use log::Line;
pub use outcome::{Outcome, TaskOutcome};
#[doc(hidden)]
pub use table::table;

use crate::scenario::model::Step;
use crate::scenario::{Actor, Scenario};

/// Reads a word of the guest's memory.
pub(crate) trait Memory: Fn(u32) -> u32 {}

impl<F: Fn(u32) -> u32> Memory for F {}

fn read_words<const COUNT: usize>(memory: &impl Memory, address: u32) -> [u32; COUNT] {
    std::array::from_fn(|index| memory(address + 4 * index as u32))
}

/// Every step, in the order of the table.
fn all_steps(scenario: &Scenario) -> impl Iterator<Item = (Actor, &Step)> {
    scenario.scripts().flat_map(|(actor, steps)| steps.iter().map(move |step| (actor, step)))
}
