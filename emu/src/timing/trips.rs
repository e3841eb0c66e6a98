//! Misses and stores that cannot be timed at once: those that go through the MMU, and those that
//! compete with another processor.
//!
//! Each is a *trip*: perhaps a table walk, and then the transfer itself. A step has at most one for
//! its fetch and one for its data. Their transfers are made one by one, in the order in which they are
//! asked for. If another processor may still ask before one of them, the step *waits*: it stays as
//! it is, and its instruction is tried again in a later turn.

use super::data::DataHold;
use super::translation::Walk;
use super::{MemorySystem, Part};
use crate::bus::{Bus, Claim, Delays};

/// From a miss to the cycle in which a TLB that has the page answers.
pub(crate) const LOOK_UP: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Fetch,
    Load,
    /// A double load that the pipeline follows word by word.
    LoadPair,
    LockedLoad,
    Store,
    /// The MMU refuses the access, so there is no transfer.
    Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Trip {
    pub goal: Goal,
    pub address: u32,
    pub size: u32,
    /// Its virtual address, if a TLB is asked.
    pub through_mmu: Option<u32>,
    /// The cycle of its step.
    pub cycle: u64,
    /// When the write buffer is free of the stores before it.
    pub buffer_free: u64,
    pub walk: Walk,
    /// It has the walker, and has read its first entry.
    pub is_walking: bool,
    /// When it asks for the walker, or else for the bus.
    pub ready: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Trips {
    /// By `Part`.
    pub of: [Option<Trip>; 2],
    /// What the data's trip has come to, until its instruction completes: the cycle of its first
    /// word, or of the end of its write.
    pub outcome: Option<u64>,
    /// What the step waits for.
    pub claim: Option<Claim>,
    /// There is a trip or an outcome.
    pub are_open: bool,
    /// The two TLBs share one walker, which takes a cycle to change sides.
    pub walker_is_of_data: bool,
    pub walker_free: u64,
}

impl Trip {
    pub fn new(goal: Goal, address: u32, size: u32, cycle: u64) -> Self {
        let walk = Walk::default();
        Self {
            goal,
            address,
            size,
            through_mmu: None,
            cycle,
            buffer_free: 0,
            walk,
            is_walking: false,
            ready: 0,
        }
    }

    /// The physical address is there in `cycle`.
    fn end_translation(&mut self, cycle: u64) {
        self.ready = request_after_translation(self.cycle, cycle, self.buffer_free);
    }
}

/// When the access of a step asks for the bus, given when its physical address is there.
#[inline(always)]
pub(super) fn request_after_translation(step: u64, translated: u64, buffer_free: u64) -> u64 {
    1 + if buffer_free > step { buffer_free.max(translated + 1) } else { translated }
}

impl Trips {
    /// When a trip asks for the bus, unless it must wait for the other.
    #[inline(always)]
    fn request_of(&self, part: Part) -> Option<u64> {
        let (trip, other) = (self.of[part as usize].as_ref()?, &self.of[1 - part as usize]);
        if trip.walk.is_over() || trip.is_walking {
            let locks = trip.goal == Goal::LockedLoad && trip.walk.is_over();
            return (!locks || other.is_none()).then_some(trip.ready);
        }
        let other = other.as_ref().filter(|other| !other.walk.is_over());
        if other.is_some_and(|other| other.is_walking) {
            return None;
        }
        // If both ask at once, the data's walk starts as if the walker were on its side.
        let is_data = part == Part::Data;
        let is_tie = other.is_some_and(|other| other.ready == trip.ready);
        let changes_sides = self.walker_is_of_data != is_data && !(is_data && is_tie);
        Some(trip.ready.max(self.walker_free) + u64::from(changes_sides) + 1)
    }

    /// The trip that has the bus next, and when it asks. Nothing is seen to ask during a burst.
    #[inline(always)]
    fn next(&self, last_address: u64, is_leon2: bool) -> Option<(Part, u64)> {
        let asking = |part: Part| Some((part, self.request_of(part)?));
        let (fetch, data) = (asking(Part::Instructions), asking(Part::Data));
        let Some((fetch, data)) = fetch.zip(data) else { return fetch.or(data) };
        let order = |&(part, request): &(Part, u64)| {
            let walks = self.of[part as usize].as_ref().is_some_and(|trip| !trip.walk.is_over());
            (
                request.max(last_address + 1),
                walks,
                (walks || is_leon2) != (part == Part::Data),
                request,
            )
        };
        Some(std::cmp::min_by_key(fetch, data, order))
    }
}

impl MemorySystem {
    /// Says whether other processors compete for the bus in the turn that begins.
    #[inline]
    pub fn share_bus(&mut self, shares_bus: bool) {
        self.shares_bus = shares_bus;
        // A step that has waited ends as it began, even if the others have gone to sleep.
        self.takes_trips = shares_bus || self.data_may_go_first() || self.has_trips();
    }

    #[inline(always)]
    pub fn shares_bus(&self) -> bool {
        self.shares_bus
    }

    /// Whether a step's load or store can have the bus before its fetch.
    #[inline(always)]
    pub fn data_may_go_first(&self) -> bool {
        self.translates() || self.is_leon2
    }

    #[inline(always)]
    pub fn has_trips(&self) -> bool {
        self.trips.are_open
    }

    /// Whether the instruction of this step has been tried before, and has asked for the bus.
    #[inline]
    pub fn is_retry(&self) -> bool {
        self.trips.of[Part::Data as usize].is_some() || self.trips.outcome.is_some()
    }

    /// The request with which the step waits for other processors.
    #[inline]
    pub fn claim(&self) -> Option<Claim> {
        self.trips.claim
    }

    /// The same, or else the earliest that a step in `cycle` could make.
    #[inline(always)]
    pub fn claim_in(&self, cycle: u64) -> Claim {
        self.trips.claim.unwrap_or(Claim { from: cycle + 1, locks: false })
    }

    /// The step is given up.
    pub fn drop_trips(&mut self) {
        let trips = &mut self.trips;
        (trips.of, trips.outcome, trips.claim, trips.are_open) = ([None; 2], None, None, false);
    }

    /// The most cycles that translations can add to a step and to the fetches of one line.
    #[inline]
    pub fn worst_translation(&self, bus: &Bus) -> u64 {
        if self.takes_trips { bus.worst_trips() } else { 0 }
    }

    /// Starts a trip. `through_mmu` is its virtual address, if a TLB is to be asked.
    #[inline(always)]
    pub(super) fn post(&mut self, part: Part, mut trip: Trip, through_mmu: Option<u32>, bus: &Bus) {
        trip.through_mmu = through_mmu.filter(|_| self.translates());
        trip.buffer_free = if part == Part::Data { self.ahb.write_done } else { 0 };
        trip.ready = trip.cycle.max(trip.buffer_free) + 1;
        if let Some((address, space)) = through_mmu.zip(self.space) {
            let Some(walk) = self.look_up_page(part, address, &trip, space, &bus.memory) else {
                return;
            };
            trip.walk = walk;
            match trip.walk.is_over() {
                true => trip.end_translation(trip.cycle + LOOK_UP),
                false => trip.ready = trip.cycle + LOOK_UP + 1,
            }
        }
        (self.trips.of[part as usize], self.trips.are_open) = (Some(trip), true);
    }

    /// Makes the step's transfers. Gives `false` if it must wait for another processor.
    pub fn make_trips(&mut self, bus: &mut Bus) -> bool {
        self.trips.claim = None;
        while let Some((part, request)) = self.trips.next(self.ahb.last_address, self.is_leon2) {
            let Some(trip) = &self.trips.of[part as usize] else { break };
            let is_over = trip.walk.is_over();
            if part == Part::Data && !(is_over && matches!(trip.goal, Goal::Store | Goal::Fault)) {
                self.abandon_stream();
            }
            let made = match is_over {
                true => self.reach_goal(part, request, bus),
                false => self.walk_on(part, request, bus),
            };
            if made.is_none() {
                return false;
            }
            if is_over {
                self.trips.of[part as usize] = None;
            }
        }
        self.trips.are_open = self.trips.outcome.is_some();
        true
    }

    /// The same for an instruction's access, with what its trip has come to.
    pub(super) fn make_trips_for_data(&mut self, cycle: u64, bus: &mut Bus) -> Option<u64> {
        self.make_trips(bus).then(|| {
            self.trips.are_open = false;
            self.trips.outcome.take().unwrap_or(cycle)
        })
    }

    /// A step that ends cannot wait. It has a trip left if it had nothing to do with the data cache
    /// after all.
    #[inline(never)]
    pub(super) fn finish_trips(&mut self, bus: &mut Bus) {
        let rivals = std::mem::take(bus.rivals_mut());
        self.make_trips(bus);
        self.drop_trips();
        *bus.rivals_mut() = rivals;
    }

    /// Makes the walker's next transfer.
    fn walk_on(&mut self, part: Part, from: u64, bus: &mut Bus) -> Option<()> {
        let Walk { reads: [read, ..], write } = self.trips.of[part as usize].as_ref()?.walk;
        let done = if let Some(entry) = read {
            self.read_in_turn(Claim { from, locks: false }, entry, 4, bus)?
        } else {
            // It does not go through the write buffer.
            let (buffered, entry) = (self.ahb.write_done, write?);
            let done = self.write_in_turn(from, entry, 4, &bus.latency(entry), bus)?;
            (self.ahb.read_done, self.ahb.write_done) = (done, buffered);
            done
        };
        (self.trips.walker_is_of_data, self.trips.walker_free) = (part == Part::Data, done);
        let trip = self.trips.of[part as usize].as_mut()?;
        let [_, second, third, fourth] = trip.walk.reads;
        match read {
            Some(_) => trip.walk.reads = [second, third, fourth, None],
            None => trip.walk.write = None,
        }
        trip.is_walking = trip.walk.reads[0].is_some();
        trip.ready = done + if trip.is_walking { 1 } else { 2 };
        if trip.walk.is_over() {
            trip.end_translation(done + 1);
            Delays::add(
                &mut self.ahb.delays.table_walk,
                (done + 1).saturating_sub(trip.cycle + LOOK_UP),
            );
        }
        Some(())
    }

    fn reach_goal(&mut self, part: Part, from: u64, bus: &mut Bus) -> Option<()> {
        let Trip { goal, address, size, cycle, .. } = *self.trips.of[part as usize].as_ref()?;
        let claim = Claim { from, locks: goal == Goal::LockedLoad };
        let outcome = match goal {
            Goal::Fetch => {
                let first_word = self.read_in_turn(claim, address, size, bus)?;
                // The cache withdraws its request two words before the end of a line. A burst of just two
                // words holds it to the end, so the arbiter does not choose early.
                if size == 8 {
                    self.ahb.last_address = 0;
                }
                self.start_stream(first_word, &bus.latency(address));
                return Some(());
            }
            Goal::Fault if part == Part::Instructions => {
                self.fetch_hold = from + 1;
                return Some(());
            }
            Goal::Fault => {
                self.data_hold = Some(DataHold::Store(from - 1));
                cycle
            }
            Goal::Store => {
                let done = self.write_in_turn(from, address, size, &bus.latency(address), bus)?;
                self.data_hold =
                    (from - 1 > cycle).then(|| DataHold::Store(from - 1)).or(self.data_hold);
                done
            }
            Goal::Load | Goal::LoadPair | Goal::LockedLoad => {
                let first_word = self.read_in_turn(claim, address, size, bus)?;
                self.hold_for_load(goal, first_word);
                first_word
            }
        };
        self.trips.outcome = Some(outcome);
        Some(())
    }

    /// Times the look-up of an address that the MMU refuses. Gives `false` if the step must wait.
    #[cold]
    pub fn time_fault(&mut self, part: Part, cycle: u64, address: u32, bus: &mut Bus) -> bool {
        if part == Part::Instructions || !self.is_retry() {
            self.post(part, Trip::new(Goal::Fault, address, 4, cycle), Some(address), bus);
        }
        part == Part::Instructions || self.make_trips_for_data(cycle, bus).is_some()
    }

    /// A flush of the TLBs, which holds the pipeline as a look-up does. The step's fetch comes after it.
    pub fn time_tlb_flush(&mut self, cycle: u64, bus: &Bus) {
        self.flush_tlbs();
        if let Some(fetch) = self.trips.of[Part::Instructions as usize] {
            self.post(
                Part::Instructions,
                Trip { cycle: cycle + LOOK_UP, ..fetch },
                fetch.through_mmu,
                bus,
            );
        }
        self.data_hold = Some(DataHold::Store(cycle + LOOK_UP + 1));
    }
}
