//! The usual misses and stores in few instructions, for the translator.
//!
//! Each gives what the general way gives, while the memory system is quiet and no other processor wants
//! the bus. For anything unusual, such as a walk that marks a page, it gives `None` and has changed nothing.

use super::data::DataHold;
use super::fetch::{Filling, RECOVERY, Stream};
use super::translation::TimedTlb;
use super::trips::{LOOK_UP, request_after_translation};
use super::views::view_of;
use super::{Location, MemorySystem, Part, Stall, StepEnd};
use crate::bus::{BLOCK, Bus, Delays, Latency};
use crate::page_tables::{AddressSpace, Visit};

/// A line fill whose stalls have been charged in advance, with what it takes to undo that.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SkippedFill {
    pub first_word: u64,
    pub last_word: u64,
    pub interval: u16,
    pub stalls: u32,
    delays: Delays,
}

/// When a miss or a store that waits asks for the bus.
#[inline(always)]
fn request(
    tlb: &mut TimedTlb,
    space: Option<AddressSpace>,
    cycle: u64,
    address: u32,
    buffer_free: u64,
) -> Option<u64> {
    let Some(space) = space else { return Some(cycle.max(buffer_free) + 1) };
    tlb.hits(address, space).then(|| request_after_translation(cycle, cycle + LOOK_UP, buffer_free))
}

impl MemorySystem {
    /// Whether a miss brings the rest of its line into the instruction cache, once no flush is running.
    #[inline(always)]
    pub fn fills_whole_lines(&self) -> bool {
        self.control.icache_is_enabled()
            && self.control.icache_allocates()
            && self.control.bursts_in(0)
    }

    /// Fills the line for a fetch that misses, if its words come with this interval. The fill must
    /// then be skipped or followed.
    #[inline(always)]
    pub fn fill_alone<const WORDS: u32>(
        &mut self,
        cycle: u64,
        (at, address): (Location, u32),
        interval: u16,
        latency: &Latency,
        bus: &mut Bus,
        fill: &mut SkippedFill,
    ) -> Option<()> {
        let is_usual = self.fills_whole_lines()
            & self.control.icache_is_on(cycle)
            & latency.cacheable
            & !latency.is_local()
            & (latency.word_interval() == interval)
            & self.ahb.delays.is_empty();
        let (before, way_lines) = (at.physical / 4 % WORDS, self.icache.sets());
        let mut lookup = self.icache.look_up_by(at, (4 * WORDS).ilog2() as u8);
        let line = lookup.find();
        let held = line.map_or(0, |way| lookup.set.lines[way & 3].valid_words);
        if !is_usual || held >> before & 1 != 0 {
            return None;
        }
        let tlb = &mut self.tlbs[Part::Instructions as usize];
        let request = request(tlb, self.space, cycle, address, 0)?;
        let skipped = if latency.is_wide { 0 } else { before };
        let (words, valid) = (WORDS - skipped, ((1_u32 << WORDS) - (1 << skipped)) as u8);
        let way =
            if let Some(way) = line { way } else { lookup.victim_after(self.reordered, cycle) };
        let set = lookup.set_number;
        lookup.fill(way, valid, &mut self.use_clock);
        self.filling = Filling { set: set as u32, way: way as u8, fresh: valid & !held };
        let first = (way.min(usize::from(self.icache.ways) - 1) * way_lines + set) * WORDS as usize;
        let (cached, word) =
            (&mut self.instructions[first..][..WORDS as usize], at.offset as usize / 4);
        let memory = &bus.memory.bytes().as_chunks().0[word - before as usize..][..WORDS as usize];
        match words {
            1 => cached[before as usize] = memory[before as usize],
            _ => cached.copy_from_slice(memory),
        }
        if self.translates() {
            self.icache.set_view(at, way, view_of(at, address, self.fetch_context));
        }
        let at = Location { physical: at.physical - 4 * (before - skipped), ..at };
        let transfer = self.transfer(request, at.physical, 4 * words, false);
        let first_word = bus.time_read(&mut self.ahb, transfer, latency);
        if self.takes_trips && words == 2 {
            self.ahb.last_address = 0;
        }
        let last_word = self.ahb.read_done;
        let first_word = if latency.is_wide { last_word } else { first_word };
        *fill = SkippedFill { first_word, last_word, interval, stalls: 0, delays: self.ahb.delays };
        Some(())
    }

    /// Leaves the memory system as it is after the fill.
    #[inline(always)]
    pub fn skip_fill(&mut self, fill: &mut SkippedFill, stalls: u64) {
        (fill.stalls, self.fetch_hold) = (stalls as u32, fill.last_word + RECOVERY);
        self.charge_hold(Stall::InstructionCache, stalls);
    }

    /// Leaves it as it is after the fetch that has missed, whether or not the fill has been skipped.
    pub fn follow_skipped_fill(&mut self, fill: &SkippedFill) {
        let SkippedFill { first_word, last_word, interval, mut stalls, delays } = *fill;
        if stalls > 0 {
            for (cause, delay) in
                [(Stall::Bus, delays.bus), (Stall::SecondLevelCache, delays.second_level)]
            {
                self.stalls.0[cause as usize] -= u64::from(delay);
                stalls -= u32::from(delay);
            }
            self.stalls.0[Stall::InstructionCache as usize] -= u64::from(stalls);
        }
        self.ahb.delays = delays;
        self.stream = Some(Stream { next_word: first_word, last_word, interval });
        self.take_streamed_word();
    }

    /// As `TimedTlb::latest_span`, if the MMU is on.
    #[inline(always)]
    pub fn latest_span(&self, part: Part) -> Option<[u32; 2]> {
        self.space.and_then(|_| self.tlbs[part as usize].latest_span())
    }

    /// The contexts of new lines, by `Part`.
    #[inline(always)]
    pub fn contexts(&self) -> [u32; 2] {
        [self.fetch_context.into(), self.space.map_or(0, |space| space.context)]
    }

    #[inline(always)]
    pub fn takes_trips(&self) -> bool {
        self.takes_trips
    }

    /// The instruction cache's own words.
    pub fn instruction_words(&mut self) -> &mut [[u8; 4]] {
        &mut self.instructions
    }

    /// Whether a load surely needs no bus.
    #[inline(always)]
    pub fn surely_hits(&self, at: Location, size: u32) -> bool {
        let words = self.dcache.words_from(at, size.div_ceil(4));
        self.dcache.known_hits(at) & words == words
    }

    /// Walks the tables for a load, if they still lead to this entry at this level. Gives the cycle in
    /// which the load asks for the bus.
    #[inline(always)]
    fn walk_alone(
        &mut self,
        cycle: u64,
        address: u32,
        (entry, level): (u32, u8),
        bus: &mut Bus,
    ) -> Option<u64> {
        let tlb = &mut self.tlbs[Part::Data as usize];
        let space = self.space.filter(|&space| tlb.only_walks_for(address, space))?;
        let (mut reads, mut found) = ([0; 4], None);
        for Visit { level, address, entry } in space.walk(&bus.memory, address) {
            (reads[usize::from(level & 3)], found) = (address, entry.zip(Some(level)));
        }
        (found == Some((entry, level))).then_some(())?;
        self.evicted = tlb.enter(address, level, space);
        let changes_sides = !std::mem::replace(&mut self.trips.walker_is_of_data, true);
        let mut done = self.trips.walker_free.max(cycle + LOOK_UP + 1) + u64::from(changes_sides);
        for &read in &reads[..=level.into()] {
            let (transfer, latency) = (self.transfer(done + 1, read, 4, false), bus.latency(read));
            done = bus.time_read(&mut self.ahb, transfer, &latency);
        }
        self.trips.walker_free = done;
        Delays::add(&mut self.ahb.delays.table_walk, done + 1 - (cycle + LOOK_UP));
        Some(request_after_translation(cycle, done + 1, self.ahb.write_done))
    }

    /// Times a load that misses and may be cached, and ends its step. Gives the cycle of the next.
    /// It takes a load that walks the tables only with the `mapping` that the MMU remembers.
    #[inline(always)]
    pub fn load_alone(
        &mut self,
        cycle: u64,
        (at, address, mapping): (Location, u32, Option<(u32, u8)>),
        size: u32,
        end: StepEnd,
        latency: &Latency,
        bus: &mut Bus,
    ) -> Option<u64> {
        let is_usual = self.control.dcache_is_on(cycle)
            && self.control.dcache_allocates()
            && (self.fills_data_lines || size <= 4)
            && !self.may_differ
            && !bus.devices.edac.checks_around(at.offset as usize, BLOCK)
            && !self.has_lingering_lines()
            && latency.cacheable;
        let (word, line_size) = (self.dcache.words_from(at, 1), self.dcache.line_size());
        let lookup = self.dcache.look_up(at);
        let line = lookup.find();
        if !is_usual || latency.is_local() || line.is_some_and(|way| lookup.holds(way, word)) {
            return None;
        }
        let way = if let Some(way) = line { way } else { lookup.victim(cycle) };
        let tlb = &mut self.tlbs[Part::Data as usize];
        let request = match mapping {
            None => request(tlb, self.space, cycle, address, self.ahb.write_done)?,
            Some(mapping) => self.walk_alone(cycle, address, mapping, bus)?,
        };
        let (first, size, valid) = match self.fills_data_lines {
            true => (at.physical & !(line_size - 1), line_size, u8::MAX >> (8 - line_size / 4)),
            false => (at.physical, size, word),
        };
        self.dcache.look_up(at).fill(way, valid, &mut self.use_clock);
        let transfer = self.transfer(request, first, size, false);
        bus.time_read(&mut self.ahb, transfer, latency);
        if let Some(space) = self.space {
            self.dcache.set_view(at, way, view_of(at, address, space.context as u8));
        }
        let next = self.release(DataHold::Load(self.ahb.read_done), end);
        self.charge_hold(Stall::DataCache, next - cycle - 1);
        self.previous_step = cycle;
        Some(next)
    }

    /// Times a store to memory, and gives the cycles for which it waits.
    #[inline(always)]
    pub fn store_alone(
        &mut self,
        cycle: u64,
        (at, address): (Location, u32),
        size: u32,
        latency: &Latency,
        bus: &mut Bus,
    ) -> Option<u64> {
        let is_odd = latency.is_local() || self.has_lingering_lines();
        let tlb = &mut self.tlbs[Part::Data as usize];
        let request = match self.ahb.write_done > cycle {
            _ if is_odd => return None,
            true => request(tlb, self.space, cycle, address, self.ahb.write_done)?,
            false => self
                .space
                .is_none_or(|it| tlb.is_ready_for_store(address, it))
                .then_some(cycle + 1)?,
        };
        self.note_store(at, size);
        let transfer = self.transfer(request, at.physical, size, true);
        bus.time_write(&mut self.ahb, transfer, latency);
        let waited = request - 1 - cycle;
        self.stalls.charge(Stall::WriteBuffer, waited);
        Some(waited)
    }
}
