//! Loads and stores: to memory, to the bus, and through the timing model.

use super::Core;
use super::address::Place;
use crate::bus::{BusError, MOST_PROCESSORS};
use crate::config::Family;
use crate::cpu::{Access, Activity, Cpu, Trap};
use crate::devices::interrupts::IrqLine;
use crate::timing::{DataAccess, Flush, Location, MemorySystem, Policy, Snoop, Snooped};

/// LEON2 keeps its cache control register among its peripherals.
const LEON2_CACHE_CONTROL: u32 = 0x8000_0014;

impl Place {
    #[inline]
    fn access(self, size: u32) -> DataAccess {
        let Place { physical, virtual_address, policy, .. } = self;
        DataAccess { physical, virtual_address, at: self.location(), size, policy }
    }
}

impl Core<'_> {
    #[inline(always)]
    pub(super) fn load<const SIZE: u32>(&mut self, address: u32) -> Result<u64, Trap> {
        self.cpu.check_alignment(address, SIZE)?;
        match self.recent_place(address, Access::Read) {
            Some(place) => self.read(place, SIZE),
            None => self.load_slowly(address, SIZE),
        }
    }

    #[inline(never)]
    fn load_slowly(&mut self, address: u32, size: u32) -> Result<u64, Trap> {
        let place = self.data_place(address, size, Access::Read)?;
        place.map_or(Ok(0), |place| self.read(place, size))
    }

    #[inline(always)]
    pub(super) fn store<const SIZE: u32>(&mut self, address: u32, value: u64) -> Result<(), Trap> {
        self.cpu.check_alignment(address, SIZE)?;
        match self.recent_place(address, Access::Write) {
            Some(place) => self.write(place, SIZE, value),
            None => self.store_slowly(address, SIZE, value),
        }
    }

    #[inline(never)]
    fn store_slowly(&mut self, address: u32, size: u32, value: u64) -> Result<(), Trap> {
        self.cpu.tlb.resume_writes(address, self.cpu.psr.supervisor);
        let place = match self.recent_place(address, Access::Write) {
            None => self.data_place(address, size, Access::Write)?,
            known => known,
        };
        place.map_or(Ok(()), |place| self.write(place, size, value))
    }

    #[inline(always)]
    pub(super) fn read(&mut self, place: Place, size: u32) -> Result<u64, Trap> {
        match self.system.bus.devices.edac.checks_reads() {
            true => self.read_checked(place, size),
            false => self.read_unchecked(place, size),
        }
    }

    #[inline(always)]
    pub(super) fn read_unchecked(&mut self, place: Place, size: u32) -> Result<u64, Trap> {
        if !self.system.exact {
            return self.read_at(self.cpu.cycle, place, size);
        }
        let caches = &self.cpu.memory_system;
        if caches.may_differ_from_memory() || caches.has_lingering_lines() {
            return self.read_perhaps_stale(place, size);
        }
        let cycle = self.time_load(place, size)?;
        self.read_at(cycle, place, size)
    }

    #[inline(never)]
    fn read_perhaps_stale(&mut self, place: Place, size: u32) -> Result<u64, Trap> {
        let (caches, bus) = (&mut self.cpu.memory_system, &mut self.system.bus);
        let (cycle, access, mut copied) = (self.cpu.cycle, place.access(size), None);
        if !caches.is_retry() {
            if let Some(value) = caches.load_lingering(cycle, access) {
                let timed = caches.end_without_bus(cycle, bus);
                return self.after_timing(timed).map(|_| value);
            }
            if caches.may_differ_from_memory() {
                copied = caches.load_copy(cycle, access, &bus.memory);
                self.hooks.probing.cached = copied;
            }
        }
        let cycle = self.time_load(place, size)?;
        copied.map_or_else(|| self.read_at(cycle, place, size), Ok)
    }

    #[inline]
    pub fn time_load(&mut self, place: Place, size: u32) -> Result<u64, Trap> {
        let timed =
            self.cpu.memory_system.load(self.cpu.cycle, place.access(size), &mut self.system.bus);
        self.after_timing(timed)
    }

    /// Takes what the memory system has said of an access: a cycle, or that it must wait.
    #[inline(always)]
    pub(super) fn after_timing(&mut self, timed: Option<u64>) -> Result<u64, Trap> {
        if self.cpu.memory_system.translates() {
            self.follow_data_tlb();
        }
        timed.ok_or_else(|| self.retry_later())
    }

    #[inline(always)]
    fn read_at(&mut self, cycle: u64, place: Place, size: u32) -> Result<u64, Trap> {
        let Some(offset) = place.offset else { return self.read_bus(cycle, place.physical, size) };
        let mut bytes = [0; 8];
        let size = size as usize;
        bytes[8 - size..].copy_from_slice(&self.system.bus.memory.bytes()[offset..offset + size]);
        Ok(u64::from_be_bytes(bytes))
    }

    #[inline(always)]
    pub(super) fn write(&mut self, place: Place, size: u32, value: u64) -> Result<(), Trap> {
        let cycle =
            if self.system.exact { self.time_store(place, size, value)? } else { self.cpu.cycle };
        self.write_at(cycle, place, size, value, false);
        Ok(())
    }

    fn time_store(&mut self, place: Place, size: u32, value: u64) -> Result<u64, Trap> {
        let timed =
            self.cpu.memory_system.store(self.cpu.cycle, place.access(size), &mut self.system.bus);
        let done = self.after_timing(timed)?;
        self.tell_caches(place, size, value);
        Ok(done)
    }

    /// Comes after a store has been timed, and before it changes memory.
    #[inline]
    fn tell_caches(&mut self, place: Place, size: u32, value: u64) {
        let Some(at) = place.location() else { return };
        let caches = &mut self.cpu.memory_system;
        caches.notice_own_store(at, size, value);
        if (caches.may_differ_from_memory() || place.policy == Policy::Bypass)
            && !caches.store_to_copy(self.cpu.cycle, place.access(size), value)
        {
            self.tell_own_cache(at);
        }
        self.tell_other_caches(at, self.system.bus.latest_grant());
    }

    /// Of a write that goes round the cache. A processor snoops itself only while its MMU is on.
    pub(super) fn tell_own_cache(&mut self, at: Location) {
        let snoop = if self.cpu.mmu.is_enabled() { Snoop::Now } else { Snoop::Never };
        let word_at = |offset| self.system.bus.memory.word(offset);
        if self.cpu.memory_system.notice_write(at, snoop, word_at) == Snooped::Copied {
            self.notice_copies();
        }
    }

    /// Of a write whose address is on the bus in `granted`.
    #[inline(always)]
    pub fn tell_other_caches(&mut self, at: Location, granted: u64) {
        let is_held = |other: &Cpu| other.memory_system.may_hold(at);
        if self.others[0].iter().any(is_held) || self.others[1].iter().any(is_held) {
            self.let_others_snoop(at, granted);
        }
    }

    #[inline(never)]
    fn let_others_snoop(&mut self, at: Location, granted: u64) {
        let (memory, seen) = (&self.system.bus.memory, granted + MemorySystem::SNOOP_DELAY);
        for other in self.others.iter_mut().flat_map(|others| others.iter_mut()) {
            let is_behind = other.activity == Activity::Running && other.cycle < seen;
            let is_timed = is_behind && self.cpu.memory_system.shares_bus();
            let snoop = if is_timed { Snoop::At(seen) } else { Snoop::Now };
            match other.memory_system.notice_write(at, snoop, |offset| memory.word(offset)) {
                Snooped::Nothing => {}
                Snooped::Invalidated => self.system.meeting = Some(self.cpu.cycle),
                Snooped::Copied => self.hooks.code.copies_have_changed = true,
            }
        }
    }

    /// This processor's data cache has new copies, which translated code must learn of.
    pub(super) fn notice_copies(&mut self) {
        self.hooks.code.copies_have_changed = true;
        self.yield_to_scheduler();
    }

    #[inline(always)]
    fn write_at(&mut self, cycle: u64, place: Place, size: u32, value: u64, is_atomic: bool) {
        let bytes = &value.to_be_bytes()[8 - size as usize..];
        match place.location() {
            Some(at) if self.system.bus.devices.edac.checks_writes() => {
                self.write_checked(cycle, at, bytes, is_atomic)
            }
            Some(at) => self.write_memory(at.offset as usize, bytes),
            None => self.write_bus(cycle, place.physical, size, value),
        }
    }

    #[inline(always)]
    pub(super) fn write_memory(&mut self, offset: usize, bytes: &[u8]) {
        self.hooks.code.notice_write(offset, bytes.len());
        self.system.bus.memory.write(offset, bytes);
    }

    /// Reads a value and, if `replace` gives another, writes that with nothing in between.
    pub(super) fn exchange(
        &mut self,
        place: Place,
        size: u32,
        replace: impl FnOnce(u32) -> Option<u32>,
    ) -> Result<u32, Trap> {
        let mut cycle = self.cpu.cycle;
        if self.system.exact {
            let timed =
                self.cpu.memory_system.load_locked(cycle, place.access(size), &mut self.system.bus);
            cycle = self.after_timing(timed)?;
        }
        let readable =
            Place { offset: self.physical_place(place.physical, Access::Read).offset, ..place };
        let old = self.read_at(cycle, readable, size)? as u32;
        if self.system.bus.devices.edac.checks_reads() {
            self.check_load(readable, size)?;
        }
        let new = replace(old);
        self.cpu.memory_system.unlock(new.map(|_| place.access(size)), &mut self.system.bus);
        if let Some(new) = new {
            if self.system.exact {
                self.tell_caches(place, size, new.into());
            }
            self.write_at(cycle, place, size, new.into(), true);
        }
        Ok(old)
    }

    pub(super) fn is_leon2_cache_control(&self, physical: u32) -> bool {
        physical == LEON2_CACHE_CONTROL && self.system.config.family == Family::Leon2
    }

    #[inline(never)]
    fn read_bus(&mut self, cycle: u64, physical: u32, size: u32) -> Result<u64, Trap> {
        if size == 8 {
            let high = self.read_bus(cycle, physical, 4)?;
            let second = cycle.max(self.cpu.memory_system.ahb.read_done);
            return Ok(high << 32 | self.read_bus(second, physical + 4, 4)?);
        }
        if self.is_leon2_cache_control(physical) {
            return Ok(self.cpu.memory_system.read_control(cycle).into());
        }
        let polls = &mut self.cpu.host_extras.polls;
        if let Some(value) = polls.read_again(cycle, physical) {
            return Ok(value.into());
        }
        polls.bus_read = Some((cycle, physical));
        let index = self.cpu.index.into();
        self.show_port_to_bus();
        let before = self.bus_outlook();
        let answer = self.system.bus.read(cycle, index, physical, size);
        if answer.is_err() || self.bus_outlook() != before {
            self.yield_to_scheduler();
        }
        if !matches!(answer, Ok(1..)) {
            self.note_if_stray(physical, false, answer.is_err());
        }
        answer.map(u64::from).map_err(|BusError| {
            self.system.bus.note_error(cycle, index, physical, false, size);
            self.cpu.refuse(physical, Trap::DATA_ACCESS)
        })
    }

    /// What the scheduler has planned this processor's run on.
    fn bus_outlook(&self) -> (u64, [IrqLine; MOST_PROCESSORS], bool) {
        let bus = &self.system.bus;
        (bus.next_event(), std::array::from_fn(|cpu| bus.interrupt(cpu)), bus.has_requests())
    }

    #[inline(never)]
    fn write_bus(&mut self, cycle: u64, physical: u32, size: u32, value: u64) {
        if size == 8 {
            let second_word =
                if self.system.exact { self.system.bus.latency(physical).write_of(4) } else { 0 };
            self.write_bus(cycle.saturating_sub(second_word.into()), physical, 4, value >> 32);
            return self.write_bus(cycle, physical + 4, 4, value);
        }
        if self.is_leon2_cache_control(physical) {
            return self.write_cache_control(value as u32);
        }
        let index = self.cpu.index.into();
        self.show_port_to_bus();
        self.close_polls();
        // A short run spends much of its time printing. With several processors, a turn's end matters.
        let is_alone = self.others.iter().all(|others| others.is_empty());
        let before = (is_alone && self.system.bus.is_uart(physical)).then(|| self.bus_outlook());
        let has_failed = self.system.bus.write(cycle, index, physical, size, value as u32).is_err();
        self.note_if_stray(physical, true, has_failed);
        if has_failed {
            self.system.bus.note_error(cycle, index, physical, true, size);
            self.fail_store(cycle, physical);
        }
        if before.is_none_or(|before| self.bus_outlook() != before) {
            self.yield_to_scheduler();
        }
    }

    /// A write has ended in a bus error in `cycle`.
    pub(super) fn fail_store(&mut self, cycle: u64, physical: u32) {
        if !self.cpu.ignores_store_errors {
            self.cpu.note_failed_store(physical);
            self.cpu.store_fails_at.get_or_insert(cycle + 1);
        }
    }

    pub(super) fn write_cache_control(&mut self, value: u32) {
        if self.system.exact {
            if self.cpu.memory_system.is_disabled_by(value) {
                self.cpu.memory_system.copy_all_lines(&self.system.bus.memory);
                self.notice_copies();
            }
            self.cpu.memory_system.write_control(self.cpu.cycle, value);
            self.yield_to_scheduler();
        } else {
            self.cpu.memory_system.set_control(value);
        }
    }

    /// Without exact timing the caches hold nothing, and a store reaches code at once.
    pub(super) fn flush_caches(&mut self, which: Flush) {
        if self.system.exact {
            self.cpu.memory_system.flush(self.cpu.cycle, which);
            self.yield_to_scheduler();
        }
    }
}
