//! What answers at an address, as far as the timing of an access depends on it.

use std::ops::RangeInclusive;

use super::{Bus, Latency, Region};
use crate::board::AHB_PLUG_AND_PLAY;
use crate::config::{Attachment, MemoryKind, SlaveKind, WaitStates};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slave {
    pub kind: SlaveKind,
    pub cacheable: bool,
}

/// An estimate for the devices that are not behind a bridge.
const AHB_DEVICE: WaitStates = WaitStates {
    first_read: 1,
    burst_read: 1,
    first_write: 1,
    burst_write: 1,
    read_after_write: 0,
    wide: false,
};

impl Bus {
    /// Must follow every change to what [`slave`](Self::slave) gives for a memory.
    pub fn refresh_latencies(&mut self) {
        let is_sdram = |region: &Region| matches!(self.memory_kind(region), SlaveKind::Sdram(_));
        let has_sdram = self.memory.regions().iter().any(is_sdram);
        let latency = |region: &Region| {
            let timers = self.devices.slots.iter().filter_map(|slot| slot.wiring.timed_memory);
            let own = timers.filter(|&(address, _)| region.contains(address));
            let most_added = own.fold(0, |sum: u16, (_, most)| sum.saturating_add(most.into()));
            Latency::of(self.slave(region.base), most_added, has_sdram)
        };
        self.devices.latencies = self.memory.regions().iter().map(latency).collect();
        self.follow_second_level();
        let controller = self.devices.memory_controller();
        if let Some((timing, refresh)) = controller.map(|it| (it.sdram_timing(), it.refresh())) {
            self.devices.sdram.follow(timing, refresh);
        }
        // A walk has four reads and a write. A fetch and an access can each have one.
        let worst = |cycles: fn(&Latency) -> u64| self.devices.latencies.iter().map(cycles).max();
        let (word, burst) = (worst(Latency::worst_word), worst(Latency::worst_burst));
        self.devices.worst_trips = 10 * (word.unwrap_or(0) + 6) + burst.unwrap_or(0) + 24;
        self.devices.worst_transfer = burst.unwrap_or(0) + 4;
    }

    /// The most cycles that a load's look-up and burst hold the pipeline, once the bus is free.
    #[inline]
    pub fn worst_transfer(&self) -> u64 {
        self.devices.worst_transfer
    }

    /// The most cycles that the trips of one step take beyond its access itself, with no rival.
    #[inline]
    pub fn worst_trips(&self) -> u64 {
        self.devices.worst_trips
    }

    #[inline]
    pub fn latency(&self, address: u32) -> Latency {
        self.memory_latency(address).unwrap_or_else(|| Latency::of(self.slave(address), 0, false))
    }

    #[inline(always)]
    pub fn memory_latency(&self, address: u32) -> Option<Latency> {
        let mut regions = self.memory.regions().iter().zip(&self.devices.latencies);
        regions.find(|(region, _)| region.contains(address)).map(|(_, latency)| *latency)
    }

    pub fn slave(&self, address: u32) -> Slave {
        if let Some(region) = self.memory.region_at(address) {
            return Slave { kind: self.memory_kind(region), cacheable: region.cacheable };
        }
        let kind = if self.devices.plug_and_play.is_bridged(address) {
            SlaveKind::Apb
        } else if self.devices.plug_and_play.is_ahb_record(address) {
            SlaveKind::AhbPlugAndPlay
        } else if self.find(address).is_some() {
            let is_io = self.devices.is_in_io_area(address);
            let controller = is_io.then(|| self.devices.memory_controller()).flatten();
            controller.map_or(SlaveKind::Ahb(AHB_DEVICE), |it| it.io())
        } else if let Some(kind) = self.unfitted_memory(address) {
            match self.devices.memory_controller() {
                Some(controller) if kind == MemoryKind::Rom => controller.prom(),
                _ => self.memory_kind(self.memory.main_ram()),
            }
        } else {
            SlaveKind::Unmapped
        };
        Slave { kind, cacheable: false }
    }

    fn memory_kind(&self, region: &Region) -> SlaveKind {
        let own_slave = SlaveKind::Ahb(region.wait_states);
        let controller = || self.devices.memory_controller();
        match region.attachment {
            Attachment::Ahb => own_slave,
            Attachment::Local => SlaveKind::Local,
            Attachment::Controller if region.writable => {
                controller().map_or(own_slave, |it| it.sram())
            }
            Attachment::Controller => controller().map_or(own_slave, |it| it.prom()),
            Attachment::Sdram => controller().map_or(own_slave, |it| it.sdram()),
        }
    }

    /// The ranges in which no device can lie.
    pub(super) fn unshared_ranges(&self) -> impl Iterator<Item = RangeInclusive<u32>> {
        let memories = self.memory.regions().iter().map(|it| it.base..=it.base + (it.span - 1));
        let has_records = self.devices.plug_and_play.is_ahb_record(AHB_PLUG_AND_PLAY);
        memories.chain(has_records.then_some(AHB_PLUG_AND_PLAY..=u32::MAX))
    }
}
