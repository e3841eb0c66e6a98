//! The clock across the usual misses and stores, which need no replay.
//!
//! A fill that is *foreseen* is paid for at once, by its miss. Until its last step the budget is then
//! ahead of the true time, and any call of the session that needs the true time takes the fill back.

use super::{Clock, Half, NO_FILL, NO_SPAN, NO_STORES};
use crate::bus::Latency;
use crate::cpu::Cpu;
use crate::execute::Core;
use crate::jit::layout::Layout;
use crate::jit::notes::{AccessNote, FetchNote};
use crate::jit::trace::Site;
use crate::observe::{Recording, Stall};
use crate::timing::{Part, RECOVERY};

impl Clock {
    /// Whether the ways of `timing::alone` may be taken.
    #[inline(always)]
    pub fn is_alone(&self, core: &Core) -> bool {
        self.lags_at.is_none() && !self.is_guarded && !core.cpu.memory_system.shares_bus()
    }

    /// Pays for a fill that has begun in this step. Gives `false` if it must be followed instead,
    /// because the rest of the trace would not fit.
    #[inline(always)]
    pub fn skip_fill(&mut self, core: &mut Core, note: &FetchNote) -> bool {
        let (cpu, steps) = (&mut *core.cpu, note.fill.steps);
        let fill = &mut cpu.host_extras.misses.fill;
        let end = fill.first_word + u64::from(note.fill.end);
        if end + u64::from(note.remaining - steps) > self.deadline {
            cpu.memory_system.follow_skipped_fill(fill);
            return false;
        }
        cpu.memory_system.skip_fill(fill, end - cpu.cycle - u64::from(steps));
        cpu.host_extras.fill_budget = self.budget_at(fill.last_word + RECOVERY);
        cpu.host_extras.budget = self.budget_at(end) + i64::from(note.uncharged) + i64::from(steps);
        (cpu.host_extras.misses.fill_step, cpu.host_extras.misses.fill_cycle) =
            (note.step, cpu.cycle);
        cpu.host.misses_are_known = true;
        match note.fill.has_store {
            true => cpu.host.write_budget = NO_STORES,
            false => self.show_write_buffer(cpu),
        }
        true
    }

    /// The session has served a miss of the home RAM. From now on translated code may serve those of
    /// this cache itself, unless their time varies.
    #[inline(always)]
    pub fn hand_misses_over(core: &mut Core, layout: &Layout, home: &Latency, part: Part) {
        let Cpu { host_extras: extras, memory_system: caches, .. } = &mut *core.cpu;
        let is_plain = home.most_added == 0
            && !home.is_wide
            && (caches.translates(), caches.takes_trips())
                == (layout.translates, layout.takes_trips())
            && !layout.recording.contains(Recording::COSTS);
        if !is_plain {
            return;
        }
        let misses = &mut extras.misses;
        (misses.read, misses.next_read) = (home.read.into(), home.next_read.into());
        misses.read_after_write = (home.read + home.turnaround).into();
        [misses.fetch_context, misses.data_context] = caches.contexts();
        match part {
            Part::Data => {
                misses.loads_are_usual = !core.system.bus.devices.edac.has_checked_faults()
            }
            _ if layout.translates => {
                misses.fetch_span = caches.latest_span(part).unwrap_or(NO_SPAN)
            }
            Part::Instructions => misses.fetch_span = [0, 0],
        }
    }

    /// Goes back to the miss of a foreseen fill, from where the steps can be replayed.
    pub(super) fn take_fill_back(&mut self, core: &mut Core) -> Half {
        let Cpu { host_extras: extras, memory_system: caches, cycle, .. } = &mut *core.cpu;
        caches.follow_skipped_fill(&extras.misses.fill);
        (*cycle, extras.fill_budget) = (extras.misses.fill_cycle, NO_FILL);
        Half { step: extras.misses.fill_step, has_fetched: true }
    }

    /// An exit is taken while a foreseen fill is under way.
    pub fn leave_fill(&mut self, core: &mut Core, redirects: bool) {
        self.catch_up_with_stores(core);
        if !redirects {
            let miss = self.take_fill_back(core);
            return self.lag(core, miss);
        }
        let cpu = &mut *core.cpu;
        let after = std::mem::replace(&mut cpu.host_extras.fill_budget, NO_FILL);
        let stalls = std::mem::replace(&mut cpu.host_extras.budget, after) - after;
        cpu.memory_system.stalls.charge(Stall::InstructionCache, stalls as u64);
        self.show_write_buffer(cpu);
    }

    /// The cycle of a load or store of a processor that is alone, if it is known without a replay and
    /// the rest of the trace surely fits behind its transfers. With it come the stalls that have been
    /// paid in advance.
    #[inline(always)]
    pub fn cycle_of_access(
        &self,
        core: &mut Core,
        note: AccessNote,
        stores: bool,
        worst_walk: u64,
    ) -> Option<(u64, u64)> {
        self.catch_up_with_stores(core);
        let budget = core.cpu.host_extras.budget - i64::from(note.byte(AccessNote::UNCHARGED));
        let now = self.deadline.wrapping_sub(budget as u64);
        let latest = core.cpu.memory_system.surely_free(now) + core.system.bus.worst_transfer();
        if latest + worst_walk + u64::from(note.byte(AccessNote::REMAINING)) > self.deadline {
            return None;
        } else if budget <= core.cpu.host_extras.fill_budget {
            return Some((now, 0));
        }
        let misses = &core.cpu.host_extras.misses;
        if note.byte(AccessNote::STEP) == misses.fill_step {
            // The write comes straight behind the burst, whenever in the step it is asked for.
            stores.then_some((misses.fill.first_word - 1, 0))
        } else {
            Some((now - note.prepaid(), note.prepaid()))
        }
    }

    /// The cycle of a store that competes for the bus, if it is known without a replay and the rest of
    /// the trace fits behind the wait for the write buffer.
    #[inline(always)]
    pub fn cycle_of_rival_store(&self, core: &mut Core, site: &Site) -> Option<u64> {
        self.lags_at.is_none().then_some(())?;
        self.catch_up_with_stores(core);
        let budget = core.cpu.host_extras.budget - i64::from(site.step - site.charged);
        let now = self.deadline.wrapping_sub(budget as u64);
        let end = now.max(core.cpu.memory_system.ahb.write_done) + u64::from(site.remaining);
        (site.is_in_twin || end <= self.deadline).then_some(now)
    }

    /// A load has ended its step, and with it any fill.
    #[inline(always)]
    pub fn resume_after_load(&self, core: &mut Core, note: AccessNote, next: u64, prepaid: u64) {
        let cpu = &mut *core.cpu;
        cpu.memory_system.stalls.0[Stall::InstructionCache as usize] -= prepaid;
        let charged = i64::from(note.byte(AccessNote::UNCHARGED)) + 1;
        cpu.host_extras.budget = self.budget_at(next) + charged;
        cpu.host_extras.fill_budget = NO_FILL;
        self.resume_after_store(core, 0);
        Self::note_look_up(core);
    }

    #[inline(always)]
    fn note_look_up(core: &mut Core) {
        let span = core.cpu.memory_system.latest_span(Part::Data);
        core.cpu.host_extras.latest_span = span.unwrap_or(NO_SPAN);
    }

    #[inline(always)]
    pub fn resume_after_store(&self, core: &mut Core, waited: u64) {
        if waited > 0 {
            Self::note_look_up(core);
        }
        let cpu = &mut *core.cpu;
        cpu.host_extras.budget -= waited as i64;
        self.show_write_buffer(cpu);
    }
}
