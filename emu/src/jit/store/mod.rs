//! Keeps traces: makes them, finds them, and knows their sites.

mod links;

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::layout::Layout;
use super::plan::{plan, timed_at};
use super::reach::Reach;
use super::trace::{Choice, Moment, Plan, Point, Site, SiteId, Step, StepCost, Timed};
use super::x86::{Backend, Entries, Jump, TargetKey};
use crate::config::CpuConfig;
use crate::cpu::{PAGE_SIZE, Trap};
use crate::execute::Core;
use crate::hooks::Hooks;
use crate::observe::Recording;

pub(super) type TraceId = u32;

/// With the code buffer's size, this bounds the translator's memory. When either is full,
/// everything is dropped and what is still hot is translated again.
pub(super) const MOST_SITES: usize = 1 << 20;
const MOST_SITES_IN_TRACE: usize = 2048;
/// A word that has been rewritten this often is left to the interpreter.
const MOST_REWRITES: u8 = 8;
/// After so many samples of hits where it expects a miss, a trace is worth making again.
const MOST_SURPRISES: u16 = 256;
const WORDS_IN_PAGE: usize = PAGE_SIZE as usize / 4;

pub(super) struct Trace {
    pub start: Point,
    /// Its place in `by_start`.
    key: u64,
    physical: u32,
    pub entries: Entries,
    pub length: u8,
    pub is_loop: bool,
    pub reach: Reach,
    words: Box<[u32]>,
    /// The exits that jump straight here.
    incoming: Vec<Jump>,
    /// The keys under which computed jumps find it.
    target_keys: Vec<TargetKey>,
    pub twin: Option<TraceId>,
    /// Of a twin.
    original: Option<TraceId>,
    misfits: u8,
}

/// A trace and its length in one word, so that one that fits need not be looked up.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub(super) struct Head(pub u32);

impl Head {
    pub fn trace(self) -> TraceId {
        self.0 >> 8
    }

    pub fn length(self) -> u8 {
        self.0 as u8
    }
}

/// The trace that a trap goes to.
#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Handler {
    pub vector: u32,
    pub trace: TraceId,
    pub body: usize,
    pub length: u64,
}

impl Handler {
    pub const SLOTS: usize = 32;
    /// No vector is odd.
    pub const NONE: Self = Self { vector: 1, trace: 0, body: 0, length: 0 };

    /// The first 16 software traps share a slot with no other trap that takes the short way.
    pub fn slot(trap: Trap) -> usize {
        usize::from(trap.number() >> 3 & 16 | trap.number() & 15)
    }
}

/// What is seldom needed of a site.
pub(super) struct SiteDetail {
    pub moment: Moment,
    /// Once it has been needed.
    timed: Option<Box<Timed>>,
    pub trace: TraceId,
    /// For an exit to a known point, or of a return.
    jump: Option<Jump>,
    /// Where the return has gone first. Its jump is for that address alone.
    guess: Option<u32>,
    /// How often a fetch that was to miss has hit.
    surprises: u16,
}

pub(super) struct Store {
    pub backend: Backend,
    traces: Vec<Trace>,
    pub sites: Vec<Site>,
    details: Vec<SiteDetail>,
    steps: Vec<Step>,
    choices: Vec<Choice>,
    /// Beside the steps, while costs are recorded.
    costs: Vec<StepCost>,
    /// Changes whenever traces and sites are numbered afresh.
    pub generation: u32,
    /// Changes whenever a trace must no longer run.
    pub discards: u32,
    by_start: FxHashMap<u64, TraceId>,
    by_page: FxHashMap<usize, Vec<TraceId>>,
    pub rewrites: FxHashMap<usize, u8>,
    /// The offsets of words that came into the cache after a trace had found them absent.
    latecomers: FxHashSet<u32>,
    spare: Plan,
}

fn key_of(pc: u32, npc: u32, physical: u32, timed: Option<&Timed>) -> u64 {
    let timed = timed.map(|timed| (&timed.pipeline, timed.owner, timed.transfer.is_some()));
    FxBuildHasher.hash_one((pc, npc, physical, timed))
}

impl Store {
    pub fn new(backend: Backend) -> Self {
        Self {
            backend,
            traces: Vec::new(),
            sites: Vec::new(),
            details: Vec::new(),
            steps: Vec::new(),
            choices: Vec::new(),
            costs: Vec::new(),
            generation: 0,
            discards: 0,
            by_start: FxHashMap::default(),
            by_page: FxHashMap::default(),
            rewrites: FxHashMap::default(),
            latecomers: FxHashSet::default(),
            spare: Plan::default(),
        }
    }

    pub fn trace(&self, id: TraceId) -> &Trace {
        &self.traces[id as usize]
    }

    pub fn detail(&self, id: SiteId) -> &SiteDetail {
        &self.details[id as usize]
    }

    /// What exact timing adds to the point of a site.
    pub fn timed_at(&mut self, id: SiteId, config: &CpuConfig) -> Option<&Timed> {
        let (site, detail) = (&self.sites[id as usize], &mut self.details[id as usize]);
        if detail.timed.is_none() {
            let start = self.traces[detail.trace as usize].start.timed.as_ref()?.pipeline;
            let choices = &self.choices[site.first_step as usize..];
            let timed = timed_at(start, choices, site.step.into(), detail.moment, config);
            detail.timed = Some(Box::new(timed));
        }
        detail.timed.as_deref()
    }

    /// A step of the trace that a site is in.
    #[inline(always)]
    pub fn step(&self, site: &Site, number: u8) -> &Step {
        &self.steps[site.first_step as usize + usize::from(number)]
    }

    /// The costs of the steps before a site.
    pub fn costs_before(&self, site: &Site) -> &[StepCost] {
        &self.costs[site.first_step as usize..][..site.step.into()]
    }

    /// The instruction that pays for a step, while costs are recorded.
    #[inline(always)]
    pub fn owner(&self, site: &Site, number: u8) -> Option<u32> {
        self.costs.get(site.first_step as usize + usize::from(number)).map(|cost| cost.owner)
    }

    /// The numbers that the next trace's first site and first step get.
    pub fn next_numbers(&self) -> (SiteId, u32) {
        (self.sites.len() as SiteId, self.steps.len() as u32)
    }

    pub fn is_volatile(&self, word: usize) -> bool {
        self.rewrites.get(&word).is_some_and(|&count| count >= MOST_REWRITES)
    }

    pub fn is_latecomer(&self, offset: u32) -> bool {
        self.latecomers.contains(&offset)
    }

    /// Notes a hit where the trace expects a miss. The trace must be left straight away.
    #[inline(never)]
    pub fn count_surprise(&mut self, id: SiteId, offset: u32) {
        let detail = &mut self.details[id as usize];
        detail.surprises = detail.surprises.saturating_add(1);
        if detail.surprises == MOST_SURPRISES {
            let trace = detail.trace;
            self.latecomers.insert(offset);
            self.discard(trace);
        }
    }

    pub fn clear(&mut self, hooks: &mut Hooks, layout: Layout) {
        log::debug!("dropping {} traces with {} sites", self.traces.len(), self.sites.len());
        self.report_costs(&mut hooks.recorder);
        self.traces.iter().for_each(|trace| hooks.heat.mark_trace(trace.start.pc, false));
        for word in self.traces.drain(..).flat_map(|trace| trace.words) {
            hooks.code.mark_as_code(word as usize, false);
        }
        hooks.code.written.clear();
        self.sites.clear();
        self.details.clear();
        self.steps.clear();
        self.choices.clear();
        self.costs.clear();
        self.by_start.clear();
        self.by_page.clear();
        self.rewrites.clear();
        self.latecomers.clear();
        self.backend.handlers.fill(Handler::NONE);
        self.generation += 1;
        self.backend.restart(&layout);
    }

    /// The trace that starts at a point, in the present address space.
    pub fn find(
        &self,
        core: &mut Core,
        pc: u32,
        npc: u32,
        timed: Option<&Timed>,
    ) -> Option<TraceId> {
        core.hooks.heat.may_have_trace(pc).then_some(())?;
        let physical = core.known_code_place(pc, core.cpu.psr.supervisor)?.physical;
        let fits = |Trace { start, physical: its_physical, .. }: &Trace| {
            (start.pc, start.npc, *its_physical) == (pc, npc, physical)
                && start.timed.as_deref() == timed
        };
        self.by_start
            .get(&key_of(pc, npc, physical, timed))
            .copied()
            .filter(|&id| fits(self.trace(id)))
    }

    pub fn is_full(&self) -> bool {
        self.sites.len() + MOST_SITES_IN_TRACE > MOST_SITES || self.backend.is_nearly_full()
    }

    /// The store must not be full.
    pub fn translate(&mut self, core: &mut Core, layout: &Layout, start: Point) -> Option<TraceId> {
        let id = self.add(core, layout, start, None)?;
        let Trace { key, start, .. } = &self.traces[id as usize];
        self.by_start.insert(*key, id);
        core.hooks.heat.mark_trace(start.pc, true);
        Some(id)
    }

    fn add(
        &mut self,
        core: &mut Core,
        layout: &Layout,
        start: Point,
        original: Option<TraceId>,
    ) -> Option<TraceId> {
        let physical = core.known_code_place(start.pc, core.cpu.psr.supervisor)?.physical;
        let spare = std::mem::take(&mut self.spare);
        let plan = plan(core, self, layout, &start, original.is_some(), spare);
        let id =
            (plan.length > 0).then(|| self.keep(core, layout, &plan, (start, physical), original));
        self.spare = plan;
        id
    }

    fn keep(
        &mut self,
        core: &mut Core,
        layout: &Layout,
        plan: &Plan,
        (start, physical): (Point, u32),
        original: Option<TraceId>,
    ) -> TraceId {
        let id = self.traces.len() as TraceId;
        let (reviewed, length) =
            original.map_or((id, plan.length), |it| (it, self.trace(it).length));
        let head = Head(reviewed << 8 | u32::from(length));
        let (entries, jumps) =
            self.backend.lower(plan, layout, head, original.map(|it| self.trace(it).entries));
        log::trace!(
            "trace at {:#010x}: {} steps, host code at {:#x}",
            start.pc,
            plan.length,
            entries.body
        );
        let (is_loop, reach) = (plan.is_loop(), Reach::of(plan));
        self.sites.extend(plan.sites.iter().map(|&(site, _)| site));
        self.details.extend(plan.sites.iter().map(|&(_, moment)| SiteDetail {
            moment,
            timed: None,
            trace: id,
            jump: None,
            guess: None,
            surprises: 0,
        }));
        for (exit, jump) in jumps {
            self.details[exit as usize].jump = Some(jump);
        }
        self.steps.extend(&plan.steps);
        self.choices.extend(&plan.choices);
        if layout.recording.contains(Recording::COSTS) {
            self.costs.extend(&plan.costs);
        }
        for &word in &plan.words {
            core.hooks.code.mark_as_code(word as usize, true);
        }
        for in_page in plan.words.chunk_by(|a, b| (a ^ b) < WORDS_IN_PAGE as u32) {
            let traces = self.by_page.entry(in_page[0] as usize / WORDS_IN_PAGE).or_default();
            if traces.last() != Some(&id) {
                traces.push(id);
            }
        }
        let key = key_of(start.pc, start.npc, physical, start.timed.as_deref());
        let (length, words) = (plan.length, plan.words[..].into());
        self.traces.push(Trace {
            start,
            key,
            physical,
            entries,
            length,
            is_loop,
            reach,
            words,
            incoming: Vec::new(),
            target_keys: Vec::new(),
            twin: None,
            original,
            misfits: 0,
        });
        id
    }
}
