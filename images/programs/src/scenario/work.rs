//! The step `work`, which takes the same cycles on every board.

use leonid_rtos::instruments::{self, cycles};

/// A turn of the loop has four instructions.
const INSTRUCTIONS: u32 = 4;

/// The cycles that a turn takes here: more than its instructions if they come from no cache.
pub fn cycles_of_a_turn() -> u32 {
    const TURNS: u32 = 32;
    let [_, once, twice] = [TURNS, TURNS, 2 * TURNS].map(|turns| {
        let start = cycles();
        instruments::work(turns * INSTRUCTIONS);
        cycles().wrapping_sub(start)
    });
    ((twice.saturating_sub(once) + TURNS / 2) / TURNS).max(INSTRUCTIONS)
}

#[inline(always)]
pub fn work(cycles: u32, cycles_of_a_turn: u32) {
    let is_slower = cycles_of_a_turn != INSTRUCTIONS;
    instruments::work(if is_slower { cycles / cycles_of_a_turn * INSTRUCTIONS } else { cycles });
}
