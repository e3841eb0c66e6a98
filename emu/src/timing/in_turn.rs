//! Transfers for which a processor may have to wait, because another may be due the bus first.

use super::trips::{Goal, Trip};
use super::{Location, MemorySystem, Part, Stall};
use crate::bus::{Bus, Claim, Delays, Latency};

impl MemorySystem {
    /// Gives the cycle from which the bus is this processor's. `read` is the slave that it reads.
    #[inline(always)]
    fn ask(&mut self, claim: Claim, read: Option<&Latency>, bus: &mut Bus) -> Option<u64> {
        let alone = if claim.locks { self.ahb.lock(claim.from) } else { claim.from };
        if !self.shares_bus {
            return Some(alone);
        }
        let granted = bus.take_bus(self.master, &self.ahb, claim, read);
        self.trips.claim = granted.is_none().then_some(claim);
        if let Some(granted) = granted.filter(|_| read.is_some()) {
            let waited = granted.saturating_sub(self.ahb.free_from(alone));
            Delays::add(&mut self.ahb.delays.bus, waited);
        }
        granted
    }

    /// Gives the cycle of the first word.
    #[inline(always)]
    pub(super) fn read_in_turn(
        &mut self,
        claim: Claim,
        address: u32,
        size: u32,
        bus: &mut Bus,
    ) -> Option<u64> {
        let latency = bus.latency(address);
        let cycle = self.ask(claim, Some(&latency), bus)?;
        let transfer = self.transfer(cycle, address, size, false);
        Some(bus.time_read(&mut self.ahb, transfer, &latency))
    }

    /// Gives the cycle in which it ends.
    #[inline(always)]
    pub(super) fn write_in_turn(
        &mut self,
        from: u64,
        address: u32,
        size: u32,
        latency: &Latency,
        bus: &mut Bus,
    ) -> Option<u64> {
        let cycle = self.ask(Claim { from, locks: false }, None, bus)?;
        let transfer = self.transfer(cycle, address, size, true);
        let done = bus.time_write(&mut self.ahb, transfer, latency);
        let second_word = u64::from(latency.write_of(8) - latency.write_of(4));
        let last_address =
            if size == 8 && second_word > 0 { done - second_word } else { bus.latest_grant() };
        if bus.rivals().earliest() <= last_address {
            self.ahb.last_address = last_address;
        }
        Some(done)
    }

    /// Whether `store_in_turn` gives what the general way gives, as long as all is quiet.
    #[inline(always)]
    pub fn stores_in_turn(&self) -> bool {
        self.shares_bus && !self.data_may_go_first() && !self.has_lingering_lines()
    }

    /// The short way for a store to memory that competes for the bus. Gives the cycles for which it
    /// holds the pipeline, or `None` if the step must wait.
    #[inline(always)]
    pub fn store_in_turn(
        &mut self,
        cycle: u64,
        at: Location,
        size: u32,
        latency: &Latency,
        bus: &mut Bus,
    ) -> Option<u64> {
        self.note_store(at, size);
        let (buffer_free, ready) = (self.ahb.write_done, cycle.max(self.ahb.write_done) + 1);
        if self.write_in_turn(ready, at.physical, size, latency, bus).is_none() {
            let trip =
                Trip { buffer_free, ready, ..Trip::new(Goal::Store, at.physical, size, cycle) };
            (self.trips.of[Part::Data as usize], self.trips.are_open) = (Some(trip), true);
            return None;
        }
        self.stalls.charge(Stall::WriteBuffer, ready - 1 - cycle);
        Some(ready - 1 - cycle)
    }
}
