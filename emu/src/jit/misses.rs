//! What the session does for a miss in either cache, and for a store that is not timed inline.

use super::Translator;
use super::clock::{Clock, Half};
use super::layout::Layout;
use super::notes::{AccessNote, FetchNote, FetchTraits};
use super::parking::Wait;
use super::profile::charge_stalls;
use super::session::Session;
use super::trace::{Fetching, SiteId, SiteKind};
use super::x86::Next;
use crate::bus::{Bus, Latency};
use crate::cpu::Access;
use crate::execute::Place;
use crate::isa::Instruction;
use crate::observe::{Recording, Stall, Stalls};
use crate::timing::{Location, Part, Policy, StepEnd};

/// A prime, so that the surprises of a loop take turns at being counted.
const SURPRISES_IN_SAMPLE: i32 = 61;

impl Translator {
    /// That of another memory than the home RAM is put in `other`.
    #[inline(always)]
    fn latency_at<'a>(
        &'a self,
        layout: &Layout,
        at: Location,
        bus: &Bus,
        other: &'a mut Option<Latency>,
    ) -> Option<&'a Latency> {
        match layout.location_at_home(at.physical) {
            Some(_) => Some(&self.home_latency),
            None => Some(other.insert(bus.memory_latency(at.physical)?)),
        }
    }
}

impl Session<'_, '_> {
    #[inline(always)]
    pub fn serve_fetch<const WORDS: u32>(&mut self, note: &FetchNote) -> Next {
        let is_quiet = self.clock.catch_up_if_quiet(self.core, note.uncharged)
            || self.catch_up_with_fill(note.site);
        let may_foresee = is_quiet && note.fill.steps > 0 && self.clock.is_alone(self.core);
        if !(may_foresee && self.fetch_goes_first(note) && self.fill_alone::<WORDS>(note).is_some())
        {
            return self.follow_fetch(note);
        }
        if self.clock.skip_fill(self.core, note) { Next::Resume } else { self.leave_at(note.site) }
    }

    #[inline(always)]
    fn fill_alone<const WORDS: u32>(&mut self, note: &FetchNote) -> Option<()> {
        let (at, mut other) = (self.location_of_fetch(note), None);
        let (cpu, bus) = (&mut *self.core.cpu, &mut self.core.system.bus);
        let latency = self.translator.latency_at(self.layout, at, bus, &mut other)?;
        let (fill, interval) = (&mut cpu.host_extras.misses.fill, note.fill.interval);
        cpu.memory_system.fill_alone::<WORDS>(
            cpu.cycle,
            (at, note.address),
            interval,
            latency,
            bus,
            fill,
        )?;
        match other {
            None => Clock::hand_misses_over(
                self.core,
                self.layout,
                &self.translator.home_latency,
                Part::Instructions,
            ),
            Some(_) => Clock::close_fills(cpu),
        }
        Some(())
    }

    /// Says whether the memory system is quiet by then.
    #[inline(never)]
    fn catch_up_with_fill(&mut self, id: SiteId) -> bool {
        self.catch_up(id);
        self.clock.is_quiet(self.core)
    }

    #[inline(always)]
    fn location_of_fetch(&self, note: &FetchNote) -> Location {
        let store = &self.translator.store;
        let elsewhere = || store.step(&store.sites[note.site as usize], note.step).at;
        self.layout.location_at_home(note.physical).unwrap_or_else(elsewhere)
    }

    /// False if the step's own access may come to the bus before its fetch.
    #[inline(always)]
    fn fetch_goes_first(&self, note: &FetchNote) -> bool {
        !self.core.cpu.memory_system.data_may_go_first()
            || !(note.fill.stores_first || (note.fill.loads_first && !self.load_hits(note.site)))
    }

    #[inline(never)]
    fn load_hits(&self, fetch: SiteId) -> bool {
        let SiteKind::Fetch { word } = self.translator.store.sites[fetch as usize].kind else {
            return false;
        };
        let load = Instruction::decode(word);
        let place = self.core.recent_place(self.core.cpu.effective_address(load), Access::Read);
        let at = place.filter(|_| !load.is_alternate()).and_then(Place::location);
        at.is_some_and(|at| self.core.cpu.memory_system.surely_hits(at, load.access_size()))
    }

    #[inline(never)]
    fn follow_fetch(&mut self, note: &FetchNote) -> Next {
        let is_speculative = note.traits.contains(FetchTraits::SPECULATIVE);
        let fetching = if is_speculative { Fetching::Speculatively } else { Fetching::Surely };
        let at = self.location_of_fetch(note);
        let came = self.clock.fetch(self.core, fetching, at);
        let is_as_planned = came != note.traits.contains(FetchTraits::ABSENT);
        let may_mislead = note.traits.contains(FetchTraits::RELIED_ON) && self.clock.has_doubt();
        let site = &self.translator.store.sites[note.site as usize];
        if is_as_planned && (may_mislead || !self.clock.may_go_on(self.core, site)) {
            return self
                .wait_for_bus(note.site, Wait::Fetch)
                .unwrap_or_else(|| self.leave_at(note.site));
        }
        if came && !is_as_planned {
            self.sample_surprise(note.site, at);
        }
        self.clock.resume(self.core, Half { step: note.step, has_fetched: true }, note.charged());
        if is_as_planned { Next::Resume } else { Next::Otherwise }
    }

    fn sample_surprise(&mut self, id: SiteId, at: Location) {
        let to_skip = &mut self.core.cpu.host_extras.misses.surprises_to_skip;
        *to_skip -= 1;
        if *to_skip < 0 {
            *to_skip = SURPRISES_IN_SAMPLE - 1;
            self.translator.store.count_surprise(id, at.offset);
        }
    }

    pub fn leave_fill(&mut self, exit: SiteId) -> Next {
        let kind = self.translator.store.sites[exit as usize].kind;
        self.clock.leave_fill(self.core, matches!(kind, SiteKind::Exit(end) if end.redirects));
        Next::Resume
    }

    /// Where an inline access has gone, unless it is a load that may not be cached.
    #[inline(always)]
    fn location_of(&self, address: u32, access: Access) -> Option<Location> {
        if !self.layout.paged {
            return self.layout.location_at_home(address);
        }
        let place = self.core.recent_place(address, access)?;
        place.location().filter(|_| access == Access::Write || place.policy == Policy::Normal)
    }

    /// A load or store of plain memory has passed every other check, so only its timing is left to
    /// do, unless it is an odd case.
    #[inline(always)]
    pub fn serve_access<const STORES: bool, const IS_RECORDED: bool>(
        &mut self,
        note: AccessNote,
        address: u32,
    ) -> Next {
        let id = note.site();
        let before = IS_RECORDED.then_some(self.core.cpu.memory_system.stalls);
        let is_timed = self.time_access::<STORES>(note, address, None).is_some()
            || (!STORES && self.time_walk(note, address).is_some());
        if !is_timed {
            return if STORES {
                self.serve_rival_store(id, address)
            } else {
                self.serve_odd_access(id)
            };
        }
        if let Some(before) = before {
            let pc = self.translator.store.sites[id as usize].pc;
            charge_stalls(
                &mut self.core.hooks.recorder,
                pc,
                self.core.cpu.memory_system.stalls - before,
            );
        }
        Next::Otherwise
    }

    /// The same for a load whose page the hardware's TLB lacks.
    #[inline(never)]
    fn time_walk(&mut self, note: AccessNote, address: u32) -> Option<()> {
        let mapping = self.core.cpu.mmu.recall(address)?.mapping();
        self.time_access::<false>(note, address, Some(mapping))?;
        self.core.follow_data_tlb();
        self.core.cpu.tlb.resume_writes(address, self.core.cpu.psr.supervisor);
        Some(())
    }

    #[inline(always)]
    fn time_access<const STORES: bool>(
        &mut self,
        note: AccessNote,
        address: u32,
        mapping: Option<(u32, u8)>,
    ) -> Option<()> {
        self.clock.is_alone(self.core).then_some(())?;
        let at = self.location_of(address, if STORES { Access::Write } else { Access::Read })?;
        let (core, mut other) = (&mut *self.core, None);
        let latency = self.translator.latency_at(self.layout, at, &core.system.bus, &mut other)?;
        let worst_walk = mapping.map_or(0, |_| core.system.bus.worst_trips());
        let (cycle, prepaid) = self.clock.cycle_of_access(core, note, STORES, worst_walk)?;
        let (caches, bus, size) = (&mut core.cpu.memory_system, &mut core.system.bus, note.size());
        if STORES {
            let waited = caches.store_alone(cycle, (at, address), size, latency, bus)?;
            self.clock.resume_after_store(core, waited);
        } else {
            let end = StepEnd { access_follows: note.access_follows(), ..StepEnd::default() };
            let next = caches.load_alone(cycle, (at, address, mapping), size, end, latency, bus)?;
            self.clock.resume_after_load(core, note, next, prepaid);
            if other.is_none() {
                Clock::hand_misses_over(
                    core,
                    self.layout,
                    &self.translator.home_latency,
                    Part::Data,
                );
            }
        }
        Some(())
    }

    /// The short way for a store while processors compete for the bus.
    #[inline(never)]
    pub fn serve_rival_store(&mut self, id: SiteId, address: u32) -> Next {
        let site = &self.translator.store.sites[id as usize];
        let (size, pc) = (site.size.into(), site.pc);
        let is_usual = self.core.cpu.memory_system.stores_in_turn();
        let at = self.location_of(address, Access::Write);
        let at = at.filter(|at| is_usual && self.layout.location_at_home(at.physical).is_some());
        let Some((at, cycle)) = at.zip(self.clock.cycle_of_rival_store(self.core, site)) else {
            return self.serve_odd_access(id);
        };
        let core = &mut *self.core;
        core.cpu.cycle = cycle;
        let Some(waited) = core.cpu.memory_system.store_in_turn(
            cycle,
            at,
            size,
            &self.translator.home_latency,
            &mut core.system.bus,
        ) else {
            return self.park(id, Wait::Store { address, offset: at.offset });
        };
        core.tell_other_caches(at, core.system.bus.latest_grant());
        self.clock.resume_after_store(core, waited);
        if self.layout.recording.contains(Recording::COSTS) {
            let mut stalls = Stalls::default();
            stalls.charge(Stall::WriteBuffer, waited);
            charge_stalls(&mut core.hooks.recorder, pc, stalls);
        }
        Next::Otherwise
    }

    #[inline(never)]
    fn serve_odd_access(&mut self, id: SiteId) -> Next {
        self.serve(id)
    }
}
