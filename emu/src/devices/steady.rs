//! Registers that can be read for a while without asking their device.

/// What a register reads as from `origin` up to `until`, while nothing else reaches its device. It
/// starts at `first` and changes by `step` every `period` cycles. Such a read changes nothing.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Steady {
    pub origin: u64,
    pub until: u64,
    pub first: u32,
    pub step: u32,
    pub period: u32,
    pub mask: u32,
    /// Each read counts as a look for input that finds none.
    pub polls_input: bool,
}

impl Steady {
    pub fn constant(origin: u64, value: u32) -> Self {
        Self::counting(origin, value, 0, 1)
    }

    /// It ends before the cycles since `origin` need more than 32 bits.
    pub fn counting(origin: u64, first: u32, step: i32, period: u32) -> Self {
        let until = origin.saturating_add(u32::MAX.into());
        Self { origin, until, first, step: step as u32, period, mask: !0, polls_input: false }
    }

    pub fn ending_by(self, cycle: u64) -> Self {
        Self { until: self.until.min(cycle), ..self }
    }

    #[inline]
    pub fn covers(&self, cycle: u64) -> bool {
        (self.origin..self.until).contains(&cycle)
    }

    #[inline]
    pub fn at(&self, cycle: u64) -> u32 {
        let periods = (cycle - self.origin) as u32 / self.period;
        self.first.wrapping_add(periods.wrapping_mul(self.step)) & self.mask
    }
}
