//! Which lines the level-2 cache holds, and when the SDRAM behind it is free. The data is always
//! in memory, so all of this is timing.

use serde::{Deserialize, Serialize};

use crate::config::values::within;
use crate::saved::{RestoreError, require};

pub(crate) const LINE_SIZE: u32 = 32;
pub(crate) const SETS: usize = 16_384;
pub(crate) const WAYS: usize = 4;
/// A dirty line's entry is its offset in memory with these bits set. A clean one lacks `DIRTY`, and
/// an empty one is 0.
pub(crate) const BELOW_TAG: u32 = SETS as u32 * LINE_SIZE - 1;
const DIRTY: u32 = 1;
const INVALIDATION: u64 = 5;

/// In the processor's cycles.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct L2Timing {
    /// What a miss adds to a hit, while the SDRAM is idle.
    miss: u8,
    /// How long the SDRAM is busy with reading a line, and with writing one.
    read: u8,
    write: u8,
    /// How many writes that miss can wait for the SDRAM before the next one holds the bus.
    #[serde(default, deserialize_with = "within::<_, 0, 8>")]
    waiting_writes: u8,
    /// How long a refresh takes, and how often one is due; 0 is never.
    #[serde(default)]
    refresh: u8,
    #[serde(default)]
    refresh_period: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Uncached,
    WriteThrough,
    CopyBack,
}

/// The most recently used line comes first.
pub(crate) type Set = [u32; WAYS];

#[derive(Clone, Debug)]
pub(super) struct Lines {
    timing: L2Timing,
    /// Empty until the cache is first switched on.
    pub sets: Vec<Set>,
    sdram_free: u64,
    /// When the line of the latest miss is there. No read is served before.
    filled: u64,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedLines {
    /// From the least recently used of each set on: the offset in memory, plus 1 if it is dirty.
    lines: Vec<u32>,
    sdram_free: u64,
    filled: u64,
}

impl L2Timing {
    /// For one line: the misses before it and its own, each with a write-back and a refresh.
    pub fn most_added(&self) -> u16 {
        let [miss, read, write, refresh] =
            [self.miss, self.read, self.write, self.refresh].map(u16::from);
        (2 + u16::from(self.waiting_writes)) * (miss + read + write + refresh)
    }
}

fn set_of(offset: u32) -> usize {
    (offset / LINE_SIZE) as usize % SETS
}

impl Lines {
    pub fn new(timing: L2Timing) -> Self {
        Self { timing, sets: Vec::new(), sdram_free: 0, filled: 0 }
    }

    pub fn timing(&self) -> &L2Timing {
        &self.timing
    }

    pub fn allocate(&mut self) {
        self.sets.resize(SETS, [0; WAYS]);
    }

    pub fn is_dirty(&self, offset: u32) -> bool {
        self.sets.get(set_of(offset)).is_some_and(|set| set.contains(&(offset | BELOW_TAG)))
    }

    pub fn offset_of(&self, set: usize, way: usize) -> Option<u32> {
        let line = self.sets.get(set)?.get(way).filter(|&&line| line != 0)?;
        Some(line & !BELOW_TAG | (set as u32 * LINE_SIZE))
    }

    /// Takes the SDRAM for so many cycles, and gives the first of them.
    fn occupy(&mut self, asked: u64, cycles: u64) -> u64 {
        let (mut start, period) =
            (asked.max(self.sdram_free), u64::from(self.timing.refresh_period));
        if period != 0 {
            // A refresh that falls due during an access follows it.
            let due = start - start % period;
            let is_made = due + u64::from(self.timing.read) < self.sdram_free;
            let end = due.max(self.sdram_free) + u64::from(self.timing.refresh);
            start = if is_made { start } else { start.max(end) };
        }
        self.sdram_free = start + cycles;
        start
    }

    /// Gives the cycle from which an access to one line goes on as a hit does.
    #[inline]
    pub fn access(&mut self, cycle: u64, offset: u32, writes: bool, mode: Mode) -> u64 {
        let L2Timing { miss, read, write, .. } = self.timing;
        let (entry, is_kept) = (offset | BELOW_TAG, !writes || mode == Mode::CopyBack);
        let mut victim = 0;
        if let Some(set) = self.sets.get_mut(set_of(offset)).filter(|_| mode != Mode::Uncached) {
            let dirty = u32::from(writes && is_kept);
            if let Some(way) = set.iter().position(|line| line | DIRTY == entry) {
                let mut moved = set[way] | dirty;
                set[..=way].iter_mut().for_each(|line| std::mem::swap(line, &mut moved));
                if is_kept {
                    return if writes { cycle } else { cycle.max(self.filled) };
                }
            } else if is_kept {
                (victim, *set) = (set[3], [entry & !DIRTY | dirty, set[0], set[1], set[2]]);
            }
        }
        if !is_kept {
            return self.occupy(cycle, write.into());
        }
        let write_back = u64::from(victim & DIRTY) * u64::from(write);
        let start = self.occupy(cycle.max(self.filled), u64::from(read) + write_back);
        self.filled = start + u64::from(miss);
        let waiting = u64::from(self.timing.waiting_writes) * (u64::from(read) + write_back);
        if writes { start.saturating_sub(waiting).max(cycle) } else { self.filled }
    }

    /// The same with `Mode::CopyBack`, if the line is the most recently used of its set.
    #[inline(always)]
    pub fn hit_newest(&mut self, cycle: u64, offset: u32, writes: bool) -> Option<u64> {
        let [newest, ..] = self.sets.get_mut(set_of(offset))?;
        (*newest | DIRTY == offset | BELOW_TAG).then_some(())?;
        *newest |= u32::from(writes);
        Some(if writes { cycle } else { cycle.max(self.filled) })
    }

    /// Gives the cycle in which the flush ends.
    pub fn flush(
        &mut self,
        cycle: u64,
        which: Selection,
        invalidates: bool,
        writes_back: bool,
    ) -> u64 {
        let sets = match which {
            Selection::Offset(offset) => set_of(offset)..set_of(offset) + 1,
            Selection::Line { set, .. } => set % SETS..set % SETS + 1,
            Selection::Way(_) | Selection::All => 0..SETS,
        };
        let (mut visited, mut written) = (0, 0);
        for set in self.sets.get_mut(sets).unwrap_or_default() {
            for (way, line) in set.iter_mut().enumerate() {
                let is_selected = match which {
                    Selection::Offset(offset) => *line | DIRTY == offset | BELOW_TAG,
                    Selection::Line { way: wanted, .. } | Selection::Way(wanted) => way == wanted,
                    Selection::All => true,
                };
                if is_selected {
                    visited += 1;
                    written += u64::from(writes_back && *line & DIRTY != 0);
                    *line = if invalidates { 0 } else { *line & !DIRTY };
                }
            }
            set.sort_by_key(|&line| line == 0);
        }
        let writing = written * u64::from(self.timing.write);
        self.sdram_free = self.sdram_free.max(cycle + INVALIDATION + visited.max(writing));
        self.sdram_free
    }

    pub fn save(&self) -> SavedLines {
        let lines = self.sets.iter().zip(0..).flat_map(|(set, number)| {
            let valid = set.iter().rev().filter(|&&line| line != 0);
            valid.map(move |line| line & (!BELOW_TAG | DIRTY) | (number * LINE_SIZE))
        });
        SavedLines { lines: lines.collect(), sdram_free: self.sdram_free, filled: self.filled }
    }

    pub fn restore(&mut self, saved: SavedLines) -> Result<(), RestoreError> {
        require(saved.lines.len() <= SETS * WAYS, "lines")?;
        self.sets.clear();
        for line in saved.lines {
            self.allocate();
            let set = &mut self.sets[set_of(line)];
            set.rotate_right(1);
            set[0] = line | BELOW_TAG & !DIRTY;
        }
        (self.sdram_free, self.filled) = (saved.sdram_free, saved.filled);
        Ok(())
    }
}

/// The lines that a flush is for. A way is taken to be a place in the order of use.
#[derive(Clone, Copy, Debug)]
pub(super) enum Selection {
    Offset(u32),
    Line { set: usize, way: usize },
    Way(usize),
    All,
}
