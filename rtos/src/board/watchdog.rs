//! The watchdog: the last timer of the first unit, or LEON2's own.

use super::board;

/// Starts the watchdog, or starts its count again: the board resets unless the next call comes in time.
///
/// Gives `false`, and does nothing, on a board whose first timer unit has fewer than three timers.
pub fn feed_watchdog(microseconds: u32) -> bool {
    board().timers.set_watchdog(microseconds)
}
