//! The counter behind `%asr22` and `%asr23`, which the interrupt controller's timestamps share.

use super::Steady;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct UpCounter {
    /// The cycle at which it read zero, had it never stood.
    pub origin: u64,
    /// Its value, while it stands.
    pub stands_at: Option<u64>,
}

impl UpCounter {
    /// A counter that is zero in `cycle`.
    pub fn from_zero(cycle: u64, runs: bool) -> Self {
        Self { origin: cycle, stands_at: (!runs).then_some(0) }
    }

    pub fn at(self, cycle: u64) -> u64 {
        // A processor may be behind the one that started the counter.
        self.stands_at.unwrap_or(cycle.saturating_sub(self.origin))
    }

    /// Its low word, from `cycle` on.
    pub fn steady(self, cycle: u64) -> Option<Steady> {
        let step = self.stands_at.is_none().into();
        (cycle >= self.origin).then(|| Steady::counting(cycle, self.at(cycle) as u32, step, 1))
    }

    /// The same counter, running or standing from `cycle` on.
    pub fn switched(self, cycle: u64, runs: bool) -> Self {
        match (self.stands_at, runs) {
            (Some(value), true) => Self { origin: cycle.saturating_sub(value), stands_at: None },
            (None, false) => Self { stands_at: Some(self.at(cycle)), ..self },
            _ => self,
        }
    }
}
