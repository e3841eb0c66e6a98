//! Instruction fetch: hits, and line fills that the pipeline follows word by word.

use super::cache::Way;
use super::trips::{Goal, Trip};
use super::{Location, MemorySystem, Part};
use crate::bus::{Bus, Latency, Memory};

/// A burst from the missed word to the end of its line. The pipeline takes each word as it comes.
/// Once it lets one go by, it is frozen until the burst is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stream {
    /// The cycles in which the next word and the last word arrive.
    pub next_word: u64,
    pub last_word: u64,
    pub interval: u16,
}

/// The line of the latest burst, and the words that the burst makes valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Filling {
    pub set: u32,
    pub way: u8,
    pub fresh: u8,
}

impl Filling {
    /// A burst that goes into the cache makes at least its first word valid.
    pub const NONE: Self = Self { set: 0, way: 0, fresh: 0 };

    pub(super) fn get(self) -> Option<Self> {
        (self.fresh != 0).then_some(self)
    }
}

/// The cache reads its tags again for a cycle after a burst.
pub(crate) const RECOVERY: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FetchOutcome {
    Cached(u32),
    FromBus,
    /// A speculative fetch missed, and nothing is read.
    Absent,
}

impl MemorySystem {
    /// Fetches in the step of `cycle`.
    #[inline(always)]
    pub fn fetch(
        &mut self,
        cycle: u64,
        at: Location,
        speculative: bool,
        bus: &mut Bus,
    ) -> FetchOutcome {
        if self.stream.is_some() {
            self.take_streamed_word();
            return FetchOutcome::FromBus;
        }
        if !self.icache.wrong_parity.is_empty() && self.control.icache_is_on(cycle) {
            self.check_parity(cycle, Part::Instructions, at, 1);
        }
        let is_on = self.control.icache_is_on(cycle);
        let word = self.icache.words_from(at, 1);
        let mut lookup = self.icache.look_up(at);
        let line = lookup.find().filter(|_| is_on);
        if let Some(way) = line.filter(|&way| lookup.holds(way, word)) {
            lookup.touch(way, &mut self.use_clock);
            return FetchOutcome::Cached(u32::from_be_bytes(
                self.instructions[self.icache.data_index(at.physical, way)],
            ));
        }
        let latency = bus.latency(at.physical);
        if latency.is_local() {
            return FetchOutcome::FromBus;
        }
        if speculative && is_on {
            // The hardware counts this as a use: of the line if the tag matches, else of way 0. A tag
            // with no valid word is taken not to match, since translated code cannot see it.
            let line = line.filter(|&way| lookup.set.lines[way].valid_words != 0);
            self.reordered = (cycle, lookup.set_number as u32, lookup.victim(cycle + 1) as u8);
            lookup.touch(line.unwrap_or(0), &mut self.use_clock);
            return FetchOutcome::Absent;
        }
        let fills =
            is_on && latency.cacheable && (line.is_some() || self.control.icache_allocates());
        self.start_burst(cycle, at, fills.then_some(line), &latency, bus);
        FetchOutcome::FromBus
    }

    /// `fills` has the way with the line's tag, if the words are to be cached.
    #[inline(never)]
    fn start_burst(
        &mut self,
        cycle: u64,
        at: Location,
        fills: Option<Option<Way>>,
        latency: &Latency,
        bus: &mut Bus,
    ) {
        let (line_words, first) =
            (self.icache.words_per_line(), self.icache.word_in_line(at.physical));
        // The request goes out in the next cycle, by when a write to the control register may hold.
        let words = if self.control.bursts_in(cycle + 1) { line_words - first } else { 1 };
        let (at, words) = match latency.is_wide && fills.is_some() {
            true => (
                Location { physical: at.physical - 4 * first, offset: at.offset - 4 * first },
                line_words,
            ),
            false => (at, words),
        };
        (self.filling, self.latest_miss) = (Filling::NONE, Some((at.physical, 4 * words)));
        if let Some(line) = fills.filter(|_| !self.control.disables_icache_by(cycle + 1)) {
            let way = self.fill_words(cycle, at, words, line, &bus.memory);
            if self.translates() {
                self.icache.tag_with_view(at, way);
            }
            if !self.icache.wrong_parity.is_empty() {
                let index = self.icache.data_index(at.physical, way);
                let filled = index..index + words as usize;
                self.icache.wrong_parity.words.retain(|index, _| !filled.contains(index));
            }
        }
        if self.takes_trips {
            return self.fetch_by_trip(
                Trip::new(Goal::Fetch, at.physical, 4 * words, cycle),
                at,
                bus,
            );
        }
        let transfer = self.transfer(cycle + 1, at.physical, 4 * words, false);
        let next_word = bus.time_read(&mut self.ahb, transfer, latency);
        self.start_stream(next_word, latency);
    }

    /// Puts the words of a burst into the cache. `line` is the way that has their tag.
    #[inline(always)]
    fn fill_words(
        &mut self,
        cycle: u64,
        at: Location,
        words: u32,
        line: Option<Way>,
        memory: &Memory,
    ) -> Way {
        let (valid, line_words) = (self.icache.words_from(at, words), self.icache.words_per_line());
        let mut lookup = self.icache.look_up(at);
        let way = line.unwrap_or_else(|| lookup.victim_after(self.reordered, cycle));
        let fresh = valid & !if line.is_some() { lookup.set.lines[way & 3].valid_words } else { 0 };
        self.filling = Filling { set: lookup.set_number as u32, way: way as u8, fresh };
        lookup.fill(way, valid, &mut self.use_clock);
        let (index, word) = (self.icache.data_index(at.physical, way), at.offset as usize / 4);
        let (cached, memory) = (&mut self.instructions, memory.bytes().as_chunks().0);
        // A whole line is quicker to copy, and the words before the missed one stay invalid.
        match (words > 1, line_words) {
            (true, 8) => cached[index & !7..][..8].copy_from_slice(&memory[word & !7..][..8]),
            (true, _) => cached[index & !3..][..4].copy_from_slice(&memory[word & !3..][..4]),
            (false, _) => cached[index] = memory[word],
        }
        way
    }

    /// Behind the MMU or on LEON2, the step's load or store may come to the bus first. So the trip is
    /// left open.
    #[inline(never)]
    fn fetch_by_trip(&mut self, trip: Trip, at: Location, bus: &mut Bus) {
        let through_mmu = self.translates().then(|| self.icache.virtual_address(at));
        self.post(Part::Instructions, trip, through_mmu, bus);
        if !self.data_may_go_first() {
            self.make_trips(bus);
        }
    }

    #[inline(always)]
    pub(super) fn start_stream(&mut self, next_word: u64, latency: &Latency) {
        // A wide bus brings the line sooner than the pipeline could follow it.
        let next_word = if latency.is_wide { self.ahb.read_done } else { next_word };
        self.stream =
            Some(Stream { next_word, last_word: self.ahb.read_done, interval: latency.next_read });
        self.take_streamed_word();
    }

    /// The step of `cycle` fetches nothing.
    #[inline]
    pub fn skip_fetch(&mut self, cycle: u64) {
        if self.stream.is_some_and(|stream| stream.next_word == cycle) {
            self.abandon_stream();
        }
    }

    #[inline]
    pub fn take_streamed_word(&mut self) {
        let Some(stream) = &mut self.stream else { return };
        if stream.next_word == stream.last_word {
            let end = stream.last_word;
            self.end_stream(end);
        } else {
            self.fetch_hold = stream.next_word + 1;
            stream.next_word += u64::from(stream.interval);
        }
    }

    /// The pipeline will not take the next word.
    #[inline]
    pub(super) fn abandon_stream(&mut self) {
        let Some(Stream { next_word, mut last_word, interval }) = self.stream else { return };
        // With no cache to fill, the burst stops after the word that has already been asked for.
        let earliest_end = next_word + u64::from(interval);
        if earliest_end < last_word
            && self.ahb.read_done == last_word
            && !self.control.icache_is_on(next_word)
        {
            last_word = earliest_end;
            self.ahb.cut_read(last_word);
        }
        self.end_stream(last_word);
    }

    /// From the cycle `from` on, the control register lets no burst go on, or no word into the cache.
    #[cold]
    pub(super) fn curb_stream(&mut self, from: u64, ends_burst: bool, ends_fill: bool) {
        let Some(stream) = self.stream.as_mut().filter(|it| it.last_word == self.ahb.read_done)
        else {
            return;
        };
        let (end, interval) = (stream.last_word, u64::from(stream.interval).max(1));
        let words_after = |cycle: u64| end.saturating_sub(cycle).div_ceil(interval);
        // A word's address goes out as the word before it arrives.
        let to_come = end.saturating_sub(stream.next_word) / interval;
        let cut = if ends_burst { words_after(from - 1).saturating_sub(2).min(to_come) } else { 0 };
        stream.last_word -= cut * interval;
        if cut > 0 {
            self.ahb.cut_read(end - cut * interval);
        }
        let lost = if ends_fill { words_after(from - 1) } else { cut };
        if let Some(Filling { set, way, fresh }) = self.filling.get() {
            let kept = u64::from(self.icache.words_per_line()).saturating_sub(lost);
            let set = set as usize % self.icache.sets();
            self.icache
                .directory
                .set(set)
                .invalidate_words(way.into(), fresh & (0xff_u32 << kept) as u8);
        }
    }

    /// Whether the burst under way may yet end early, with nothing else waiting to be decided.
    #[inline]
    pub fn may_cut_burst(&self) -> bool {
        let is_uncached = |stream: Stream| !self.control.icache_is_on(stream.next_word);
        self.stream.is_some_and(is_uncached) && self.claim().is_none()
    }

    #[inline]
    fn end_stream(&mut self, last_word: u64) {
        self.stream = None;
        // An older core needs no recovery while its cache is off or being flushed.
        let is_spared = (self.is_of_2010 || self.is_leon2)
            && (!self.control.icache_is_enabled()
                || self.is_flushing(Part::Instructions, last_word));
        self.fetch_hold = last_word + RECOVERY - u64::from(is_spared);
        self.control.note_burst_end(last_word + 1);
    }

    #[inline]
    pub fn fetches_through_cache(&self, cycle: u64) -> bool {
        self.control.icache_is_on(cycle)
    }

    /// Whether a speculative fetch would miss now.
    pub fn lacks_instruction(&self, cycle: u64, at: Location) -> bool {
        self.fetches_through_cache(cycle) && self.icache.data_index_of(at).is_none()
    }

    /// The word that the instruction cache holds for an address.
    pub fn cached_instruction(&self, at: Location) -> Option<u32> {
        self.icache.data_index_of(at).map(|index| u32::from_be_bytes(self.instructions[index]))
    }

    /// Lets a debugger's write reach the instruction cache, as a flush would.
    pub fn patch_instruction(&mut self, at: Location, word: u32) {
        if let Some(index) = self.icache.data_index_of(at) {
            self.instructions[index] = word.to_be_bytes();
        }
    }
}
