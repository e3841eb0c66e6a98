//! The wait states that depend on what a memory has done before.

use std::any::Any;

use super::latency::History;
use super::{Bus, Delays, Latency, MasterPort};
use crate::devices::Transfer;
use crate::devices::l2_cache::L2Cache;
use crate::devices::l2_cache::lines::Set;

impl Bus {
    /// For a processor's transfer whose address goes out in `transfer.cycle`.
    #[inline(always)]
    pub(super) fn added_wait_states(
        &mut self,
        port: &mut MasterPort,
        transfer: Transfer,
        latency: &Latency,
    ) -> u64 {
        match latency.most_added {
            0 => 0,
            most => self.find_wait_states(port, &transfer, latency).min(most.into()),
        }
    }

    #[inline(never)]
    pub(super) fn find_wait_states(
        &mut self,
        port: &mut MasterPort,
        transfer: &Transfer,
        latency: &Latency,
    ) -> u64 {
        let sdram = &mut self.devices.sdram;
        sdram.follow_cut(port);
        let own = match latency.history {
            History::None => 0,
            History::Sdram => sdram.access(transfer),
            History::BesideSdram if transfer.is_write => 0,
            History::BesideSdram => sdram.wait_for_pins(transfer.cycle),
            History::SecondLevel => {
                let added = self.second_level_mut().map_or(0, |cache| cache.time(transfer));
                // A processor waits no longer than this, even if it comes out of order.
                let waited =
                    if transfer.is_write { 0 } else { added.min(latency.most_added.into()) };
                Delays::add(&mut port.delays.second_level, waited);
                added
            }
        };
        own + if latency.is_timed_by_device { self.ask_devices(transfer) } else { 0 }
    }

    #[inline]
    fn second_level_mut(&mut self) -> Option<&mut L2Cache> {
        (&mut *self.devices.slots[self.devices.second_level?].device as &mut dyn Any).downcast_mut()
    }

    /// As `L2Cache::sets_for_stores`.
    pub fn second_level_sets(&self) -> Option<&[Set]> {
        self.devices.slots[self.devices.second_level?].device_as::<L2Cache>()?.sets_for_stores()
    }

    /// Puts the main RAM behind the level-2 cache, if the board times one.
    pub(super) fn follow_second_level(&mut self) {
        let mut caches = self.devices.slots.iter().map(|slot| slot.device_as::<L2Cache>());
        self.devices.second_level = caches.position(|cache| cache.is_some());
        let Some(cache) = self.second_level_mut() else { return };
        let (most_added, flush) = (cache.most_added(), cache.take_flush_cycles());
        if let Some((latency, most_added)) = self.devices.latencies.first_mut().zip(most_added) {
            *latency = latency.behind_second_level(most_added);
        }
        // A flush holds every access up, as a device's burst does.
        if let Some(flush) = flush {
            let held = &mut self.devices.arbiter.dma_cycles;
            let start = if flush.start > held.end { flush.start } else { held.start };
            *held = start..held.end.max(flush.end);
        }
    }

    fn ask_devices(&mut self, transfer: &Transfer) -> u64 {
        let Some(region) = self.memory.region_at(transfer.address) else { return 0 };
        let added = self.devices.slots.iter_mut().filter_map(|slot| {
            let (_, most) = slot.wiring.timed_memory.filter(|&(at, _)| region.contains(at))?;
            Some(u64::from(slot.device.wait_states(transfer).min(most)))
        });
        added.sum()
    }
}
