//! What the session does for a miss in either cache, and for a store that is not timed inline.

use super::clock::Half;
use super::profile::charge_stalls;
use super::session::Session;
use super::trace::{FetchNote, FetchTraits, Fetching, Site, SiteId, SiteKind, Step};
use super::x86::Next;
use crate::cpu::Access;
use crate::execute::Place;
use crate::isa::Instruction;
use crate::observe::Recording;
use crate::timing::{Location, Policy, StepEnd};

impl Session<'_, '_> {
    #[inline(always)]
    pub fn serve_fetch(&mut self, note: &FetchNote) -> Next {
        let is_quiet = self.clock.catch_up_if_quiet(self.core, note.step - note.charged)
            || self.catch_up_with_fill(note.site);
        if is_quiet
            && note.fill.steps > 0
            && self.clock.is_alone(self.core)
            && let Some(address) = self.address_of_fill(note)
            && let Some(fill) = self.core.cpu.memory_system.fill_alone(
                self.core.cpu.cycle,
                note.at(),
                address,
                note.fill.interval,
                &mut self.core.system.bus,
            )
        {
            let is_skipped = self.clock.skip_fill(self.core, fill, note);
            return if is_skipped { Next::Resume } else { self.leave_at(note.site) };
        }
        self.follow_fetch(note)
    }

    /// Says whether the memory system is quiet by then.
    #[inline(never)]
    fn catch_up_with_fill(&mut self, id: SiteId) -> bool {
        self.catch_up(id);
        self.clock.is_quiet(self.core)
    }

    /// The virtual address of a fetch, unless its step's own access may come to the bus first.
    #[inline(always)]
    fn address_of_fill(&self, note: &FetchNote) -> Option<u32> {
        let caches = &self.core.cpu.memory_system;
        if !caches.data_may_go_first() {
            return Some(note.physical);
        }
        let SiteKind::Fetch { address, word } =
            self.translator.store.sites[note.site as usize].kind
        else {
            return None;
        };
        let hits = || {
            let load = Instruction::decode(word);
            let place = self.place_of(load, Access::Read).filter(|_| !load.is_alternate());
            place
                .and_then(Place::location)
                .is_some_and(|at| caches.surely_hits(at, load.access_size()))
        };
        (!note.fill.stores_first && (!note.fill.loads_first || hits())).then_some(address)
    }

    #[inline(never)]
    fn follow_fetch(&mut self, note: &FetchNote) -> Next {
        let is_speculative = note.traits.contains(FetchTraits::SPECULATIVE);
        let fetching = if is_speculative { Fetching::Speculatively } else { Fetching::Surely };
        let came =
            self.clock.fetch(self.core, &Step { fetching, at: note.at(), ..Step::default() });
        let is_as_planned = came != note.traits.contains(FetchTraits::ABSENT);
        let may_mislead = note.traits.contains(FetchTraits::RELIED_ON) && self.clock.has_doubt();
        if is_as_planned && (may_mislead || !self.clock.has_room(self.core, note.remaining)) {
            return self.leave_at(note.site);
        }
        if came && !is_as_planned {
            self.translator.store.count_surprise(note.site, note.offset);
        }
        self.clock.resume(self.core, Half { step: note.step, has_fetched: true }, note.charged);
        if is_as_planned { Next::Resume } else { Next::Otherwise }
    }

    pub fn leave_fill(&mut self, exit: SiteId) -> Next {
        let kind = self.translator.store.sites[exit as usize].kind;
        self.clock.leave_fill(self.core, matches!(kind, SiteKind::Exit(end) if end.redirects));
        Next::Resume
    }

    #[inline(always)]
    fn place_of(&self, instruction: Instruction, access: Access) -> Option<Place> {
        self.core.recent_place(self.core.cpu.effective_address(instruction), access)
    }

    /// The place, the virtual address and the size of a site's access, if it may be cached.
    #[inline(always)]
    fn usual_access(&self, site: &Site, access: Access) -> Option<((Location, u32), u32)> {
        let SiteKind::Execute(word) = site.kind else { return None };
        let instruction = Instruction::decode(word);
        let place = self.place_of(instruction, access)?;
        let is_usual = access == Access::Write || place.policy == Policy::Normal;
        let at = place.location().filter(|_| is_usual)?;
        Some(((at, place.virtual_address?), instruction.access_size()))
    }

    /// Charges the stalls of `access` to the site's instruction, while costs are recorded.
    #[inline(always)]
    fn charging<T>(&mut self, site: &Site, access: impl FnOnce(&mut Self) -> T) -> T {
        let is_recorded = self.layout.recording.contains(Recording::COSTS);
        let before = is_recorded.then(|| self.core.cpu.memory_system.stalls);
        let outcome = access(self);
        if let Some(before) = before {
            let stalls = self.core.cpu.memory_system.stalls - before;
            charge_stalls(&mut self.core.hooks.recorder, site.pc, stalls);
        }
        outcome
    }

    /// A load of plain memory has missed. Only its timing is left to do, unless it is an odd case.
    #[inline(always)]
    pub fn serve_load(&mut self, id: SiteId) -> Next {
        let site = self.translator.store.sites[id as usize];
        let timed = self.charging(&site, |session| {
            let (cycle, prepaid) = session.clock.cycle_of_access(session.core, &site, false)?;
            let (place, size) = session.usual_access(&site, Access::Read)?;
            let (core, access_follows) = (&mut *session.core, site.access_follows);
            let end = StepEnd { access_follows, ..StepEnd::default() };
            let next =
                core.cpu.memory_system.load_alone(cycle, place, size, end, &mut core.system.bus)?;
            session.clock.resume_after_load(core, &site, next, prepaid);
            Some(Next::Otherwise)
        });
        timed.unwrap_or_else(|| self.serve_odd_access(id))
    }

    /// The same for a store that has passed every other check.
    #[inline(always)]
    pub fn serve_store(&mut self, id: SiteId) -> Next {
        let site = self.translator.store.sites[id as usize];
        let timed = self.charging(&site, |session| {
            let (cycle, _) = session.clock.cycle_of_access(session.core, &site, true)?;
            let ((place, size), core) =
                (session.usual_access(&site, Access::Write)?, &mut *session.core);
            let waited =
                core.cpu.memory_system.store_alone(cycle, place, size, &mut core.system.bus)?;
            session.clock.resume_after_store(core, waited);
            Some(Next::Otherwise)
        });
        timed.unwrap_or_else(|| self.serve_odd_access(id))
    }

    #[inline(never)]
    fn serve_odd_access(&mut self, id: SiteId) -> Next {
        self.serve(id)
    }
}
