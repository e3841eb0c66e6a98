//! A path through the guest, as the planners hand it to a back end.
//!
//! A guest that misses its caches calls the session every few instructions, all over its code. So
//! what such a call reads, a [`Site`] and its [`Step`]s, is small and apart from the rest.

use super::notes::FetchNote;
use crate::isa::Instruction;
use crate::observe::{EventKind, Stall};
use crate::timing::{Location, Pipeline, StepEnd};

/// The index of a site, among those of all traces.
pub(super) type SiteId = u32;

/// The state of the guest at a place in a trace, but for registers and memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Point {
    pub pc: u32,
    pub npc: u32,
    pub timed: Option<Box<Timed>>,
}

/// What exact timing adds to a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Timed {
    pub pipeline: Pipeline,
    /// While recording: the instruction that is being charged, and the transfer to report next.
    pub owner: u32,
    pub transfer: Option<EventKind>,
}

/// A place in a trace that is being planned.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position {
    pub pc: u32,
    pub npc: u32,
    pub moment: Moment,
}

/// What is kept of a site's `Timed`. Few sites are ever left, so the pipeline is worked out again
/// from the trace's start and its choices.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moment {
    pub has_begun: bool,
    pub way: Way,
    pub owner: u32,
    pub transfer: Option<EventKind>,
}

/// How the way to a site differs from the trace's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Way {
    #[default]
    AsPlanned,
    OtherFetch,
    /// With the answers for the branches of the step before.
    OtherBranch([bool; 2]),
}

/// What the planner has told the pipeline in one step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Choice {
    pub word: u32,
    pub is_absent: bool,
    pub answers: [bool; 2],
    pub target: u32,
}

/// The part of a point that only a jump at run time fills in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unknown {
    Nothing,
    /// The delay slot is next.
    Npc,
    Pc,
    /// After `jmpl; rett`.
    PcAndNpc,
    /// The pipeline is about to fetch the target.
    FetchPc,
}

/// The stalls that follow from the path alone.
pub(super) const FIXED_STALLS: [Stall; 5] =
    [Stall::Interlock, Stall::FloatingPoint, Stall::MultiCycle, Stall::Branch, Stall::Refill];

/// A count for each of `FIXED_STALLS`.
pub(super) type Tally = [u8; FIXED_STALLS.len()];

/// A place where translated code may call the session.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub kind: SiteKind,
    pub pc: u32,
    pub npc: u32,
    /// The index of the trace's first step, among those of all traces.
    pub first_step: u32,
    /// The steps of the trace that lie before it. Without exact timing, a step is an instruction.
    pub step: u8,
    /// How many of those the budget has been charged for, and the stalls of the others.
    pub charged: u8,
    pub untallied: Tally,
    /// The most steps that can follow before the budget is checked again.
    pub remaining: u8,
    pub is_in_twin: bool,
    pub trusts_fpu: bool,
    /// Its step's fetch lies before it.
    pub has_fetched: bool,
    pub unknown: Unknown,
    /// Of a load or store, in bytes.
    pub size: u8,
    /// As in its step's end.
    pub access_follows: bool,
    /// After a foreseen fill: the stalls of its later steps, which the budget has paid in advance.
    pub prepaid: u16,
    /// An exit that leaves a foreseen fill before its end.
    pub leaves_fill: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum SiteKind {
    /// With the instruction's word.
    Execute(u32),
    /// The step's fetch is not known to go as the trace expects. `word` is the step's instruction.
    Fetch { word: u32 },
    /// The TLB does not show the page of `pc`, or of the fetch, where the trace expects it.
    Page { of_fetch: bool, physical: u32 },
    /// The next step reads the up-counter, and so needs the cycle of this one, which may read it too.
    Sample { reads_too: bool },
    /// A transfer is to be reported.
    Report,
    /// A step of a twin is about to begin.
    Pause,
    /// The way out, with how its last step ends on this way.
    Exit(StepEnd),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// All that an instruction does but for the flow of control.
    Execute {
        instruction: Instruction,
        pc: u32,
        wim_is_settling: bool,
        site: SiteId,
    },
    /// Computes the target of a jump. One that is not aligned goes to the site, if there is one.
    Aim {
        jump: Instruction,
        is_second: bool,
        site: Option<SiteId>,
    },
    /// Takes the exit unless the branch goes this way.
    ExpectBranch {
        branch: Instruction,
        taken: bool,
        exit: SiteId,
    },
    /// Takes the exit, with the jump's target, unless it is this one. If the jump executes after this
    /// action, it has a site, and the way to the exit must execute it too.
    ExpectTarget {
        jump: Instruction,
        target: u32,
        site: Option<SiteId>,
        exit: SiteId,
    },
    /// A speculative fetch that does not go as expected takes the exit.
    CheckFetch {
        note: FetchNote,
        at: Location,
        exit: Option<SiteId>,
        check: FetchCheck,
    },
    CheckPage {
        address: u32,
        physical: u32,
        site: SiteId,
    },
    /// Does what the site is for.
    Call(SiteId),
    /// Parks the processor if the budget is used up.
    Pause(SiteId),
    Exit(SiteId),
    /// The second pass of a loop starts, with the steps of the first behind it.
    Repeat(u8),
    /// An exit to the start of this trace, or of its second pass.
    Loop(SiteId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FetchCheck {
    Inline,
    /// It is likely to miss, so the trace makes a call in any case, and the host need not jump aside.
    ByCall,
    /// Only the session can tell.
    BySession,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Fetching {
    #[default]
    Nothing,
    Surely,
    Speculatively,
}

/// One step of the pipeline, for the session to replay through the memory system.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    pub fetching: Fetching,
    pub at: Location,
    pub end: StepEnd,
}

/// What a profile needs to know of a step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StepCost {
    /// The instruction that pays for it.
    pub owner: u32,
    pub stall: Option<Stall>,
    pub takes_branch: bool,
}

/// A trace that is yet to be lowered.
#[derive(Debug, Default)]
pub(super) struct Plan {
    pub actions: Vec<Action>,
    /// They are numbered from `first_site` on.
    pub sites: Vec<(Site, Moment)>,
    pub first_site: SiteId,
    /// With exact timing, one of each for each step.
    pub steps: Vec<Step>,
    pub costs: Vec<StepCost>,
    pub choices: Vec<Choice>,
    /// The stalls from the start to the end of each step.
    pub tallies: Vec<Tally>,
    /// The steps from a word's store to the end of its write.
    pub write_cycles: u8,
    /// The most steps that any way through it takes.
    pub length: u8,
    /// It checks the budget before each step. See `parking`.
    pub is_twin: bool,
    /// The FPU was settled when it was made, so it checks that only once.
    pub trusts_fpu: bool,
    pub ends_in_return: bool,
    /// The words of memory that it was made from.
    pub words: Vec<u32>,
}

impl Plan {
    /// An empty plan in this one's memory, since allocating takes much of the planner's time.
    pub fn emptied(self) -> Self {
        fn empty<T>(mut list: Vec<T>) -> Vec<T> {
            list.clear();
            list
        }
        Self {
            actions: empty(self.actions),
            sites: empty(self.sites),
            steps: empty(self.steps),
            costs: empty(self.costs),
            choices: empty(self.choices),
            tallies: empty(self.tallies),
            words: empty(self.words),
            ..Self::default()
        }
    }

    pub fn site(&self, id: SiteId) -> &Site {
        &self.sites[(id - self.first_site) as usize].0
    }

    pub fn uses_fpu(&self) -> bool {
        let uses = |action: &Action| matches!(action, Action::Execute { instruction, .. } if instruction.uses_fpu());
        self.actions.iter().any(uses)
    }

    pub fn moment(&self, id: SiteId) -> &Moment {
        &self.sites[(id - self.first_site) as usize].1
    }

    pub fn is_loop(&self) -> bool {
        matches!(self.actions.last(), Some(Action::Loop(_)))
    }

    /// The stalls of the steps between two places.
    pub fn tally(&self, from: u8, to: u8) -> Tally {
        let [from, to] = [from, to].map(|step| {
            let before = step.checked_sub(1).and_then(|last| self.tallies.get(usize::from(last)));
            before.copied().unwrap_or_default()
        });
        std::array::from_fn(|cause| to[cause] - from[cause])
    }

    pub fn add_cost(&mut self, cost: StepCost) {
        let mut tally = self.tallies.last().copied().unwrap_or_default();
        if let Some(cause) = FIXED_STALLS.iter().position(|&cause| Some(cause) == cost.stall) {
            tally[cause] += 1;
        }
        self.tallies.push(tally);
        self.costs.push(cost);
    }
}
