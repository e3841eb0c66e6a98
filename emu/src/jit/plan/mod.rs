//! Finds the path that a trace takes.

mod exact;
mod fast;
mod fetches;
mod fills;
mod jumps;
mod script;

use super::layout::Layout;
use super::store::Store;
use super::trace::{Action, Plan, Point, Position, Site, SiteId, SiteKind, Timed, Unknown};
use crate::bus::BLOCK;
use crate::cpu::PAGE_SIZE;
use crate::execute::Core;
use crate::isa::{ALWAYS, Instruction, Op};
use crate::observe::Recording;
use crate::timing::{Location, StepEnd};
pub(super) use script::timed_at;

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
    pages_of_frames: Vec<(u32, u32)>,
    targets_passed: Vec<u64>,
    calls: jumps::Calls,
}

/// The trace from `start`, in the memory of a `spare` plan. It has no steps if the interpreter has to
/// take the very first.
pub(super) fn plan(
    core: &mut Core,
    store: &Store,
    layout: &Layout,
    start: &Point,
    is_twin: bool,
    spare: Plan,
) -> Plan {
    let (first_site, first_step) = store.next_numbers();
    let trusts_fpu = core.cpu.fpu.is_settled();
    let mut planner = Planner {
        core,
        store,
        layout,
        start,
        plan: Plan { first_site, is_twin, trusts_fpu, ..spare.emptied() },
        first_step,
        step: 0,
        charged: 0,
        checked_pages: Vec::new(),
        pages_of_frames: Vec::new(),
        targets_passed: Vec::new(),
        calls: jumps::Calls::default(),
    };
    match &start.timed {
        Some(timed) => planner.follow_pipeline(**timed),
        None => planner.follow_instructions(),
    }
    let mut plan = planner.plan;
    let remaining = |step: u8| if is_twin { 1 } else { plan.length - step };
    for (site, _) in &mut plan.sites {
        site.remaining = remaining(site.step);
        let step = plan.steps.get(usize::from(site.step));
        site.access_follows = step.is_some_and(|step| step.end.access_follows);
    }
    for action in &mut plan.actions {
        if let Action::CheckFetch { note, .. } = action {
            note.remaining = remaining(note.step);
        }
    }
    plan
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
            || self.core.system.bus.devices.edac.checks_around(offset, BLOCK)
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

    fn add_site(&mut self, kind: SiteKind, position: Position, unknown: Unknown) -> SiteId {
        self.add_site_at(self.step, self.charged, kind, position, unknown)
    }

    fn add_site_at(
        &mut self,
        step: u8,
        charged: u8,
        kind: SiteKind,
        Position { pc, npc, moment }: Position,
        unknown: Unknown,
    ) -> SiteId {
        let site = Site {
            kind,
            pc,
            npc,
            first_step: self.first_step,
            step,
            charged,
            untallied: self.plan.tally(charged, step),
            remaining: 0,
            is_in_twin: self.plan.is_twin,
            trusts_fpu: self.plan.trusts_fpu,
            // A site that is for a fetch is before it, though the trace is left there as if it had gone as planned.
            has_fetched: moment.has_begun && !matches!(kind, SiteKind::Fetch { .. }),
            unknown,
            size: 0,
            access_follows: false,
            prepaid: 0,
            leaves_fill: false,
        };
        self.plan.sites.push((site, moment));
        self.plan.first_site + self.plan.sites.len() as SiteId - 1
    }

    /// An exit after `step` steps. Translated code charges the budget up to there as it leaves.
    fn add_exit(&mut self, position: Position, unknown: Unknown, step: u8, end: StepEnd) -> SiteId {
        self.plan.length = self.plan.length.max(step);
        self.add_site_at(step, step, SiteKind::Exit(end), position, unknown)
    }

    /// A listing counts the passes of a loop as it counts any other exit. A twin goes back to its
    /// trace, which may fit again.
    fn may_loop(&self) -> bool {
        !self.layout.recording.contains(Recording::COSTS) && !self.plan.is_twin
    }

    /// Comes before all else in a step.
    fn offer_pause(&mut self, position: Position, unknown: Unknown) {
        if self.plan.is_twin && !position.moment.has_begun {
            let site = self.add_site(SiteKind::Pause, position, unknown);
            self.plan.actions.push(Action::Pause(site));
        }
    }

    fn finish(&mut self, position: Position, unknown: Unknown, end: StepEnd, loops: bool) {
        let exit = self.add_exit(position, unknown, self.step, end);
        self.plan.actions.push(if loops { Action::Loop(exit) } else { Action::Exit(exit) });
    }

    fn needs_page_check(&self, address: u32) -> bool {
        self.layout.paged && !self.checked_pages.contains(&(address / PAGE_SIZE))
    }

    fn check_page(&mut self, address: u32, physical: u32, position: Position, unknown: Unknown) {
        self.checked_pages.push(address / PAGE_SIZE);
        let kind = SiteKind::Page { of_fetch: address != position.pc, physical };
        let site = self.add_site(kind, position, unknown);
        self.plan.actions.push(Action::CheckPage { address, physical, site });
    }

    fn execute(
        &mut self,
        instruction: Instruction,
        position: Position,
        unknown: Unknown,
        wim_is_settling: bool,
    ) -> SiteId {
        let (pc, kind) = (position.pc, SiteKind::Execute(instruction.word));
        let site = self.add_site(kind, position, unknown);
        if let Some((site, _)) =
            self.plan.sites.last_mut().filter(|_| instruction.accesses_memory())
        {
            site.size = instruction.access_size() as u8;
        }
        self.plan.actions.push(Action::Execute { instruction, pc, wim_is_settling, site });
        if Instruction::may_write_psr(instruction.word) {
            self.checked_pages.clear();
        }
        self.calls.note(instruction, pc);
        site
    }

    /// Whether the trace should end at a place where others are likely to come to.
    fn ends_at_target(&mut self, pc: u32, npc: u32, timed: Option<&Timed>) -> bool {
        let fetch_pc = timed.map_or(0, |timed| timed.pipeline.fetch_pc());
        let target = u64::from(fetch_pc) << 32 | u64::from(pc);
        let is_repeated = self.targets_passed.contains(&target);
        self.targets_passed.push(target);
        if self.step == 0 || is_repeated || self.step >= SOFT_LIMIT {
            return self.step > 0;
        }
        let existing = self.store.find(self.core, pc, npc, timed).map(|id| self.store.trace(id));
        existing.is_some_and(|trace| trace.is_loop || self.step >= WORTH_A_JUMP)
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
