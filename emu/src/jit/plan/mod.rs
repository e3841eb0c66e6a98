//! Finds the path that a trace takes.

mod exact;
mod fast;

use super::layout::Layout;
use super::store::Store;
use super::trace::{Action, Plan, Point, Site, SiteId, SiteKind, Unknown};
use crate::cpu::PAGE_SIZE;
use crate::execute::Core;
use crate::isa::{ALWAYS, Instruction, Op};
use crate::timing::{Location, StepEnd};

/// A trace ends at the first target beyond the soft limit of steps, and at the hard one anywhere.
const SOFT_LIMIT: u8 = 24;
const HARD_LIMIT: u8 = 160;
/// A shorter trace copies code that has a trace already, rather than jump there.
const WORTH_A_JUMP: u8 = 12;

struct Planner<'a, 'b> {
    core: &'a mut Core<'b>,
    store: &'a Store,
    layout: &'a Layout,
    start: &'a Point,
    plan: Plan,
    first_step: u32,
    step: u8,
    charged: u8,
    /// The pages that the trace has checked since privilege last could change.
    checked_pages: Vec<u32>,
    pages_of_frames: rustc_hash::FxHashMap<u32, u32>,
    targets_passed: Vec<u32>,
}

/// The trace from `start`, unless the interpreter has to take the very first step.
pub(super) fn plan(core: &mut Core, store: &Store, layout: &Layout, start: &Point) -> Option<Plan> {
    let (first_site, first_step) = store.next_numbers();
    let mut planner = Planner {
        core,
        store,
        layout,
        start,
        plan: Plan { first_site, ..Plan::default() },
        first_step,
        step: 0,
        charged: 0,
        checked_pages: Vec::new(),
        pages_of_frames: Default::default(),
        targets_passed: vec![start.pc],
    };
    match &start.timed {
        Some(timed) => planner.follow_pipeline(**timed),
        None => planner.follow_instructions(),
    }
    let mut plan = planner.plan;
    for (site, _) in &mut plan.sites {
        site.remaining = plan.length - site.step;
    }
    (plan.length > 0).then_some(plan)
}

/// A word of code and where it is.
#[derive(Clone, Copy)]
struct Code {
    at: Location,
    word: u32,
}

impl Planner<'_, '_> {
    /// Reads a word that the trace may depend on from now on.
    fn read_code(&mut self, address: u32) -> Option<Code> {
        let at = self.core.known_code_place(address, self.core.cpu.psr.supervisor)?;
        let offset = at.offset as usize;
        let word = self.core.system.bus.memory.word(offset);
        let others = self.core.others.iter().flat_map(|cpus| cpus.iter());
        let mut cached = others
            .chain([&*self.core.cpu])
            .filter_map(|cpu| cpu.memory_system.cached_instruction(at));
        if self.store.is_volatile(offset / 4)
            || (self.layout.exact && cached.any(|cached| cached != word))
        {
            return None;
        }
        self.plan.words.push(at.offset / 4);
        Some(Code { at, word })
    }

    fn has_breakpoint(&self, pc: u32) -> bool {
        let stops = &self.core.hooks.stops;
        let may_trap = |word| Instruction::decode(word).may_be_breakpoint_trap();
        stops.breakpoints.contains(&pc)
            || (stops.catches_traps && self.core.inspect_word(pc).is_some_and(may_trap))
    }

    fn add_site(&mut self, kind: SiteKind, point: Point, unknown: Unknown) -> SiteId {
        self.add_site_at(self.step, self.charged, kind, point, unknown)
    }

    fn add_site_at(
        &mut self,
        step: u8,
        charged: u8,
        kind: SiteKind,
        point: Point,
        unknown: Unknown,
    ) -> SiteId {
        let Point { pc, npc, timed } = point;
        // A site that is for a fetch is before it, though the trace is left there as if it had gone as planned.
        let has_fetched = !matches!(kind, SiteKind::Fetch { .. })
            && timed.as_ref().is_some_and(|timed| timed.pipeline.has_begun());
        let (first_step, untallied) = (self.first_step, self.plan.tally(charged, step));
        let site = Site {
            kind,
            pc,
            npc,
            first_step,
            step,
            charged,
            untallied,
            remaining: 0,
            has_fetched,
            unknown,
        };
        self.plan.sites.push((site, timed));
        self.plan.first_site + self.plan.sites.len() as SiteId - 1
    }

    /// An exit after `step` steps. Translated code charges the budget up to there before it decides.
    fn add_exit(&mut self, point: Point, unknown: Unknown, step: u8, end: StepEnd) -> SiteId {
        self.charged = step;
        self.plan.length = self.plan.length.max(step);
        self.add_site_at(step, step, SiteKind::Exit(end), point, unknown)
    }

    fn finish(&mut self, point: Point, unknown: Unknown, end: StepEnd) {
        let loops =
            unknown == Unknown::Nothing && point == *self.start && self.layout.recording.is_empty();
        let exit = self.add_exit(point, unknown, self.step, end);
        self.plan.actions.push(if loops { Action::Loop(exit) } else { Action::Exit(exit) });
    }

    fn needs_page_check(&self, address: u32) -> bool {
        self.layout.paged && !self.checked_pages.contains(&(address / PAGE_SIZE))
    }

    fn check_page(&mut self, address: u32, physical: u32, point: Point, unknown: Unknown) {
        self.checked_pages.push(address / PAGE_SIZE);
        let site = self.add_site(
            SiteKind::Page { of_fetch: address != point.pc, physical },
            point,
            unknown,
        );
        self.plan.actions.push(Action::CheckPage { address, physical, site });
    }

    fn execute(&mut self, instruction: Instruction, point: Point, unknown: Unknown) -> SiteId {
        let pc = point.pc;
        let wim_is_settling =
            point.timed.as_ref().is_some_and(|timed| timed.pipeline.wim_is_settling());
        let site = self.add_site(SiteKind::Execute(instruction.word), point, unknown);
        self.plan.actions.push(Action::Execute { instruction, pc, wim_is_settling, site });
        if Instruction::may_write_psr(instruction.word) {
            self.checked_pages.clear();
        }
        site
    }

    /// Whether the trace should end as it comes to the target of a control transfer.
    fn ends_at_target(&mut self, point: &Point) -> bool {
        if self.step == 0 {
            return false;
        }
        let is_repeated = self.targets_passed.contains(&point.pc);
        self.targets_passed.push(point.pc);
        let existing = self
            .store
            .find(self.core, point.pc, point.npc, point.timed.as_deref())
            .map(|id| self.store.trace(id));
        is_repeated
            || self.step >= SOFT_LIMIT
            || existing.is_some_and(|trace| trace.is_loop || self.step >= WORTH_A_JUMP)
    }

    fn expects_taken(&self, branch: Instruction, pc: u32) -> bool {
        let goes_back = (branch.imm as i32) <= 0;
        self.core.hooks.branches.is_mostly_taken(pc).unwrap_or(goes_back)
    }
}

/// Whether nothing after the instruction runs in sequence.
fn always_traps(instruction: Instruction) -> bool {
    matches!(instruction.op, Op::Unimp | Op::Illegal)
        || (instruction.op == Op::Ticc && instruction.condition() == ALWAYS)
}
