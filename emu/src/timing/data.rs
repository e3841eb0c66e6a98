//! Loads and stores: the data cache, which writes through, and the write buffer of one entry.

use super::trips::{Goal, Trip};
use super::{Location, MemorySystem, Part, Stall, StepEnd};
use crate::bus::Bus;

/// How an access treats the data cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Policy {
    Normal,
    /// It may hit, but its page is not to be cached.
    NoAllocation,
    ForcedMiss,
    Bypass,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DataAccess {
    pub physical: u32,
    /// `None` if it goes round the MMU.
    pub virtual_address: Option<u32>,
    /// `None` for a device.
    pub at: Option<Location>,
    pub size: u32,
    pub policy: Policy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DataHold {
    /// Until the last word of a load has arrived, in this cycle.
    Load(u64),
    /// Until the first word of a double load has. The next step waits for the second.
    Pair(u64, u64),
    /// Until the write buffer is free.
    Store(u64),
}

impl DataHold {
    pub fn cause(self) -> Stall {
        if matches!(self, DataHold::Store(_)) { Stall::WriteBuffer } else { Stall::DataCache }
    }
}

impl MemorySystem {
    /// Loads in the step of `cycle`, and gives the cycle in which the first word is read.
    ///
    /// Like a store, it gives `None` if the step must wait for another processor.
    #[inline(always)]
    pub fn load(&mut self, cycle: u64, access: DataAccess, bus: &mut Bus) -> Option<u64> {
        if let (Some(at), Policy::Normal | Policy::NoAllocation) = (access.at, access.policy) {
            let words = self.dcache.words_from(at, access.size.div_ceil(4));
            if self.dcache.known_hits(at) & words == words && !self.has_trips() {
                self.dcache.stamp(at, &mut self.use_clock);
                return Some(cycle);
            }
        }
        self.look_up_and_load(cycle, false, access, bus)
    }

    /// An access that needs no bus, which still leaves the step's fetch to be made.
    #[inline]
    pub fn end_without_bus(&mut self, cycle: u64, bus: &mut Bus) -> Option<u64> {
        if self.has_trips() { self.make_trips_for_data(cycle, bus) } else { Some(cycle) }
    }

    #[inline(never)]
    fn look_up_and_load(
        &mut self,
        cycle: u64,
        locks: bool,
        access: DataAccess,
        bus: &mut Bus,
    ) -> Option<u64> {
        let DataAccess { physical, at, size, policy, .. } = access;
        let (latency, is_retry) = (bus.latency(physical), self.has_trips() && self.is_retry());
        let (mut fill, mut has_first_word) = (None, false);
        if let Some(at) =
            at.filter(|_| policy != Policy::Bypass && self.control.dcache_is_on(cycle))
        {
            let [wanted, first] = [size.div_ceil(4), 1].map(|it| self.dcache.words_from(at, it));
            let mut lookup = self.dcache.look_up(at);
            let (line, may_hit) = (lookup.find(), policy != Policy::ForcedMiss && !locks);
            if let Some(way) = line.filter(|&way| lookup.holds(way, wanted) && may_hit && !is_retry)
            {
                lookup.touch(way, &mut self.use_clock);
                return self.end_without_bus(cycle, bus);
            }
            has_first_word = may_hit && line.is_some_and(|way| lookup.holds(way, first));
            if policy != Policy::NoAllocation
                && (policy != Policy::ForcedMiss || line.is_some() || !self.is_of_2010)
                && self.control.dcache_allocates()
                && latency.cacheable
            {
                fill = Some((at, line.unwrap_or_else(|| lookup.victim(cycle)), wanted));
            }
        }
        if latency.is_local() {
            return self.end_without_bus(cycle, bus);
        }
        let (fills_line, line_size) =
            (fill.is_some() && self.fills_data_lines, self.dcache.line_size());
        let (address, size) =
            if fills_line { (physical & !(line_size - 1), line_size) } else { (physical, size) };
        let goal = match size == 8 && !fills_line {
            _ if locks => Goal::LockedLoad,
            true => Goal::LoadPair,
            false => Goal::Load,
        };
        let (address, size) = match goal {
            Goal::LoadPair if has_first_word => (address + 4, 4),
            _ => (address, size),
        };
        self.abandon_stream_once(is_retry);
        let first_word = if self.takes_trips {
            self.access_by_trip(Trip::new(goal, address, size, cycle), access.virtual_address, bus)?
        } else {
            let request = cycle.max(self.ahb.write_done) + 1;
            let request = if locks { self.ahb.lock(request) } else { request };
            let transfer = self.transfer(request, address, size, false);
            let first_word = bus.time_read(&mut self.ahb, transfer, &latency);
            self.hold_for_load(goal, first_word);
            first_word
        };
        self.latest_miss = Some((address, size));
        // Only now, since another processor's write may have come before the read.
        if let Some((at, way, wanted)) = fill {
            let valid = if fills_line { u8::MAX >> (8 - line_size / 4) } else { wanted };
            self.dcache.look_up(at).fill(way, valid, &mut self.use_clock);
            if self.translates() {
                self.dcache.tag_with_view(at, way);
            }
            if self.may_differ {
                self.refill_copy(at, way, valid, &bus.memory);
            }
        }
        Some(first_word)
    }

    /// The cycles from the word of a device to the next step, less one. `None` if the load is a trip,
    /// and so has no fixed time.
    pub fn recovery_from_device(&self, access_follows: bool) -> Option<u64> {
        let end = StepEnd { access_follows, ..StepEnd::default() };
        (!self.takes_trips).then(|| self.release(DataHold::Load(0), end) - 1)
    }

    /// On a retry, the line fill may be one that has come after the load.
    #[inline(always)]
    fn abandon_stream_once(&mut self, is_retry: bool) {
        if !is_retry {
            self.abandon_stream();
        }
    }

    #[inline(always)]
    pub(super) fn hold_for_load(&mut self, goal: Goal, first_word: u64) {
        self.data_hold = Some(match goal {
            Goal::LoadPair => DataHold::Pair(first_word, self.ahb.read_done),
            _ => DataHold::Load(self.ahb.read_done),
        });
    }

    #[inline(never)]
    fn access_by_trip(
        &mut self,
        trip: Trip,
        through_mmu: Option<u32>,
        bus: &mut Bus,
    ) -> Option<u64> {
        if !self.is_retry() {
            self.post(Part::Data, trip, through_mmu, bus);
        }
        // There is no trip if the address must be translated anew.
        self.is_retry().then(|| self.make_trips_for_data(trip.cycle, bus))?
    }

    /// What a store does to the data cache's tags.
    #[inline(always)]
    pub(super) fn note_store(&mut self, at: Location, size: u32) {
        self.dcache.stamp(at, &mut self.use_clock);
        if !self.fills_data_lines {
            self.dcache.validate_stored(at, size, &mut self.use_clock);
        }
    }

    /// Stores in the step of `cycle`, and gives the cycle in which the write ends.
    #[inline(always)]
    pub fn store(&mut self, cycle: u64, access: DataAccess, bus: &mut Bus) -> Option<u64> {
        let latency = bus.latency(access.physical);
        if latency.is_local() {
            return self.end_without_bus(cycle, bus);
        }
        if let Some(at) = access.at.filter(|_| access.policy != Policy::Bypass) {
            self.note_store(at, access.size);
        }
        let waits = self.ahb.write_done > cycle;
        if waits && self.ahb.write_done > self.ahb.read_done {
            self.abandon_stream_once(self.is_retry());
        }
        if self.takes_trips {
            let tlb = &self.tlbs[Part::Data as usize];
            let is_ready =
                |&address: &u32| self.space.is_none_or(|it| tlb.is_ready_for_store(address, it));
            let through_mmu = access.virtual_address.filter(|it| waits || !is_ready(it));
            // Most stores have nothing to wait for, and so need no trip.
            if through_mmu.is_some() || waits || self.shares_bus || self.has_trips() {
                let trip = Trip::new(Goal::Store, access.physical, access.size, cycle);
                return self.access_by_trip(trip, through_mmu, bus);
            }
        }
        if self.ahb.write_done > cycle {
            self.data_hold = Some(DataHold::Store(self.ahb.write_done));
        }
        let request = cycle.max(self.ahb.write_done) + 1;
        let transfer = self.transfer(request, access.physical, access.size, true);
        Some(bus.time_write(&mut self.ahb, transfer, &latency))
    }

    /// The load of an atomic instruction, which always goes to the bus and must lock it first.
    /// LEON2's is an ordinary load, and its store is one that waits for the write buffer.
    pub fn load_locked(&mut self, cycle: u64, access: DataAccess, bus: &mut Bus) -> Option<u64> {
        let first_word = self.look_up_and_load(cycle, !self.is_leon2, access, bus)?;
        if self.is_leon2 {
            let buffer_free = self.ahb.write_done.saturating_sub(1);
            self.data_hold.get_or_insert(DataHold::Store(cycle.max(buffer_free)));
        }
        Some(first_word)
    }

    /// The second half of an atomic instruction: its store, if it has one, goes out in the next
    /// step, ahead of that step's fetch.
    pub fn unlock(&mut self, stored: Option<DataAccess>, bus: &mut Bus) {
        let Some(hold) = self.data_hold else { return };
        let end = StepEnd { access_follows: true, ..StepEnd::default() };
        let request = self.release(hold, end).max(self.fetch_hold) + 1;
        let done = stored.map_or(request, |DataAccess { physical, size, .. }| {
            let (transfer, latency) =
                (self.transfer(request, physical, size, true), bus.latency(physical));
            bus.time_write(&mut self.ahb, transfer, &latency)
        });
        if !self.is_leon2 {
            self.ahb.unlock(done);
        }
    }

    /// The first cycle after a hold.
    #[inline]
    pub(super) fn release(&self, hold: DataHold, end: StepEnd) -> u64 {
        match hold {
            // The fill had the tags, so an access that follows must read them again.
            DataHold::Load(done) if end.access_follows && self.control.dcache_is_enabled() => {
                done + 2
            }
            DataHold::Load(done) | DataHold::Pair(done, _) | DataHold::Store(done) => done + 1,
        }
    }
}
