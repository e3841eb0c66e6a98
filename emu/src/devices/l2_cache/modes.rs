//! What the level-2 cache's registers mean for the time of an access to memory.

use std::ops::Range;

use super::lines::{LINE_SIZE, Mode, Selection, Set};
use super::{
    ENABLE, END_OF_RANGES, FLUSH_BY_ADDRESS, INVALIDATE, L2Cache, RANGES, WHOLE, WRITE_BACK,
    WRITE_THROUGH,
};
use crate::devices::Transfer;

const RANGE_SETS_MODE: u32 = 1;

impl L2Cache {
    /// The most wait states that it adds to an access to one line, if it has a timing.
    pub fn most_added(&self) -> Option<u16> {
        self.lines.as_ref().map(|lines| lines.timing().most_added())
    }

    /// A store to a line that is dirty and the most recently used of its set changes nothing here,
    /// and adds no wait state. This gives the sets while that holds.
    pub fn sets_for_stores(&self) -> Option<&[Set]> {
        self.lines.as_ref().filter(|_| self.copies_all_back()).map(|lines| &lines.sets[..])
    }

    #[inline(always)]
    fn copies_all_back(&self) -> bool {
        self.control() & (ENABLE | WRITE_THROUGH) == ENABLE && !self.has_ranges
    }

    pub(super) fn follow_ranges(&mut self) {
        self.has_ranges = self.ranges().iter().any(|range| range & RANGE_SETS_MODE != 0);
    }

    /// The cycles for which a flush that has just begun lets no access through.
    pub fn take_flush_cycles(&mut self) -> Option<Range<u64>> {
        self.flush_cycles.take()
    }

    pub(super) fn open_lines(&mut self) {
        let is_on = self.control() & ENABLE != 0;
        if let Some(lines) = self.lines.as_mut().filter(|_| is_on) {
            lines.allocate();
        }
    }

    fn ranges(&self) -> &[u32] {
        &self.words.as_flattened()[RANGES as usize / 4..END_OF_RANGES as usize / 4]
    }

    #[inline]
    fn mode_of(&self, address: u32) -> Mode {
        let covers = |&&range: &&u32| {
            range & RANGE_SETS_MODE != 0 && (address ^ range) >> 18 & range >> 2 & 0x3fff == 0
        };
        let range = self.has_ranges.then(|| self.ranges().iter().find(covers)).flatten();
        match range.map(|range| range >> 16 & 3) {
            _ if self.control() & ENABLE == 0 => Mode::Uncached,
            Some(0) => Mode::Uncached,
            Some(1) => Mode::WriteThrough,
            _ if self.control() & WRITE_THROUGH != 0 => Mode::WriteThrough,
            _ => Mode::CopyBack,
        }
    }

    /// The cycles by which a transfer is slower than a hit.
    #[inline(always)]
    pub fn time(&mut self, transfer: &Transfer) -> u64 {
        let offset = transfer.address.wrapping_sub(self.main_ram.0);
        let is_usual = self.copies_all_back()
            && offset < self.main_ram.1
            && offset % LINE_SIZE + transfer.size <= LINE_SIZE;
        let lines = self.lines.as_mut().filter(|_| is_usual);
        match lines.and_then(|it| it.hit_newest(transfer.cycle, offset, transfer.is_write)) {
            Some(cycle) => cycle - transfer.cycle,
            None => self.time_each_line(transfer),
        }
    }

    #[inline(never)]
    fn time_each_line(&mut self, transfer: &Transfer) -> u64 {
        let (mode, (base, size)) = (self.mode_of(transfer.address), self.main_ram);
        let Some(lines) = &mut self.lines else { return 0 };
        let distance = transfer.address.wrapping_sub(base);
        let first = if distance < size { distance } else { distance % size };
        let count = (first % LINE_SIZE + transfer.size).div_ceil(LINE_SIZE);
        let mut cycle = transfer.cycle;
        for line in 0..count {
            cycle = lines.access(cycle, first + line * LINE_SIZE, transfer.is_write, mode);
        }
        cycle - transfer.cycle
    }

    pub(super) fn time_flush(&mut self, now: u64, register: u32, value: u32) {
        let (invalidates, writes_back) = (value & INVALIDATE != 0, value & WRITE_BACK != 0);
        let Some(lines) = self.lines.as_mut().filter(|_| invalidates || writes_back) else {
            return;
        };
        let way = value as usize >> 4 & 3;
        let which = match (register == FLUSH_BY_ADDRESS, value & WHOLE != 0) {
            (true, true) => Selection::All,
            (true, false) => {
                Selection::Offset(value.wrapping_sub(self.main_ram.0) % self.main_ram.1)
            }
            (false, true) => Selection::Way(way),
            (false, false) => Selection::Line { set: value as usize >> 16, way },
        };
        self.flush_cycles = Some(now..lines.flush(now, which, invalidates, writes_back));
    }
}
