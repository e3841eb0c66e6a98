//! Which instruction is in which stage, from fetch to the memory stage.
//!
//! An instruction takes effect, all at once, when it reaches the memory stage. Everything that the
//! earlier stages need to know is settled by then, so the model never looks ahead or takes back.
//!
//! LEON2 has no register stage: its beats go from the decode stage straight to the execute stage.
//!
//! A step is [`Pipeline::begin`], [`Pipeline::receive`], the execution of [`Pipeline::arriving`], and
//! [`Pipeline::advance`].

use super::interlocks::Issue;
use super::scoreboard::Scoreboard;
use super::usage::{Traits, Usage};
use super::{Stall, StepEnd};
use crate::config::{CpuConfig, Family};
use crate::isa::{ALWAYS, Instruction};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum BeatKind {
    /// The first beat of an instruction, on which it takes effect.
    Instruction,
    Continuation,
    Interlock,
    FloatWait,
    Discarded,
    #[default]
    Refill,
}

/// What a stage holds for one step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Beat {
    pub pc: u32,
    pub word: u32,
    pub(super) kind: BeatKind,
    pub(super) late_result: u8,
    pub(super) traits: Traits,
}

impl Beat {
    fn bubble(kind: BeatKind) -> Self {
        Self { kind, ..Self::default() }
    }

    pub(super) fn has(&self, traits: Traits) -> bool {
        self.traits.intersects(traits)
    }

    pub fn is_instruction(&self) -> bool {
        self.kind == BeatKind::Instruction
    }

    pub fn is_target(&self) -> bool {
        self.has(Traits::IS_TARGET)
    }

    /// The direction that a branch turned out to have.
    pub fn is_taken(&self) -> bool {
        self.has(Traits::TAKEN)
    }

    pub fn fetch_failed(&self) -> bool {
        self.has(Traits::FETCH_FAILED)
    }

    /// Why this step completes no instruction.
    pub fn stall(&self) -> Option<Stall> {
        match self.kind {
            BeatKind::Instruction => None,
            BeatKind::Continuation => Some(Stall::MultiCycle),
            BeatKind::Interlock => Some(Stall::Interlock),
            BeatKind::FloatWait => Some(Stall::FloatingPoint),
            BeatKind::Discarded => Some(Stall::Branch),
            BeatKind::Refill => Some(Stall::Refill),
        }
    }
}

/// The content of the decode stage. It issues one beat a step, or waits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Slot {
    pub pc: u32,
    pub word: u32,
    /// What it becomes in the next stage.
    pub kind: BeatKind,
    pub beats_issued: u8,
    pub usage: Usage,
}

impl Slot {
    fn empty(pc: u32, kind: BeatKind) -> Self {
        Self { pc, kind, ..Self::default() }
    }

    pub fn has(&self, traits: Traits) -> bool {
        self.usage.traits.intersects(traits)
    }
}

/// A request to the instruction cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fetch {
    pub pc: u32,
    /// On a predicted path, where a miss starts no fill.
    pub speculative: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fetched {
    Word(u32),
    /// A speculative fetch missed.
    Absent,
    Failed,
}

/// The facts that only the running program knows.
pub(crate) trait Outcomes {
    fn is_taken(&mut self, branch: Instruction, pc: u32) -> bool;
    fn target_of(&mut self, jump: Instruction) -> u32;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pipeline {
    pub(super) fetch_pc: u32,
    pub(super) fetch_is_target: bool,
    /// A trap is leaving the pipeline, and nothing is fetched in this step.
    pub(super) draining: bool,
    /// The next word fetched has taken effect already.
    pub(super) waking: bool,
    /// What the decode stage does in the step that has begun.
    pub(super) issue: Option<Issue>,
    pub(super) incoming: Slot,
    pub(super) decode: Slot,
    pub(super) register: Beat,
    pub(super) execute: Beat,
    pub(super) memory: Beat,
    /// Steps for which interrupts stay held back.
    pub(super) interrupt_shadow: u8,
    pub(super) wim_shadow: u8,
    pub(super) scoreboard: Scoreboard,
}

/// A write to `%psr` or `%wim` takes this many further steps to settle.
const WRITE_SHADOW: u8 = 2;

impl Pipeline {
    pub fn starting_at(pc: u32, npc: u32) -> Self {
        let mut pipeline = Self { fetch_pc: pc, fetch_is_target: true, ..Self::default() };
        if npc != pc.wrapping_add(4) {
            pipeline.decode.pc = npc;
            pipeline.register.traits = Traits::REFETCH;
        }
        pipeline
    }

    /// The step after the one in which an instruction trapped.
    pub fn trapping_to(vector: u32) -> Self {
        Self { draining: true, ..Self::starting_at(vector, vector.wrapping_add(4)) }
    }

    /// The same for an interrupt. A branch that has just been predicted is annulled with its mark
    /// still on, so the vector's first fetch counts as speculative.
    pub fn interrupted_to(&self, vector: u32) -> Self {
        let mut pipeline = Self::trapping_to(vector);
        if self.register.has(Traits::PREDICTED) && !self.icc_is_ready() {
            pipeline.register.traits = Traits::PREDICTED | Traits::PREDICTION_CONFIRMED;
        }
        pipeline
    }

    /// The processor fetches the instruction that powered it down once more, and completes the one
    /// after that before it takes the interrupt.
    pub fn waking_at(pc: u32) -> Self {
        const STEPS_TO_FIRST_INTERRUPT: u8 = 6;
        Self {
            fetch_pc: pc.wrapping_sub(4),
            waking: true,
            decode: Slot::empty(pc, BeatKind::Refill),
            register: Beat { traits: Traits::REFETCH, ..Beat::default() },
            interrupt_shadow: STEPS_TO_FIRST_INTERRUPT,
            ..Self::default()
        }
    }

    /// The beat in the memory stage.
    #[inline]
    pub fn arriving(&self) -> &Beat {
        &self.memory
    }

    /// The beat that arrives in the next step.
    pub fn following(&self) -> &Beat {
        &self.execute
    }

    /// The addresses of the instructions that are on their way.
    pub fn fetched_addresses(&self) -> impl Iterator<Item = u32> {
        let beats =
            [self.memory, self.execute, self.register].into_iter().filter(Beat::is_instruction);
        let decoding = (self.decode.kind == BeatKind::Instruction).then_some(self.decode.pc);
        beats.map(|beat| beat.pc).chain(decoding)
    }

    /// Where fetch goes next. While a jump is in the memory stage, that is its target.
    pub fn fetch_pc(&self) -> u32 {
        self.fetch_pc
    }

    pub fn set_fetch_pc(&mut self, fetch_pc: u32) {
        self.fetch_pc = fetch_pc;
    }

    /// Whether fetch is about to start on another line, so that no line fill is still being followed.
    #[inline]
    pub fn is_at_joint(&self, config: &CpuConfig) -> bool {
        let line_size = config.icache.map_or(32, |cache| cache.line_size);
        self.fetch_is_target || self.fetch_pc & (line_size - 1) == 0
    }

    #[inline]
    pub fn has_begun(&self) -> bool {
        self.issue.is_some()
    }

    pub fn holds_back_interrupts(&self) -> bool {
        self.interrupt_shadow > 0
    }

    pub fn wim_is_settling(&self) -> bool {
        self.wim_shadow > 0
    }

    /// Begins a step, and says what it fetches.
    #[inline(always)]
    pub fn begin(&mut self, config: &CpuConfig) -> Option<Fetch> {
        let issue = self.decide_issue(config);
        self.issue = Some(issue);
        let is_predicted =
            self.register.has(Traits::PREDICTED) || self.execute.has(Traits::PREDICTED);
        // An old LEON3 fills a line even for a prediction that may be wrong.
        let speculative = is_predicted && !config.old_core;
        let fetches = !issue.holds_decode() && !self.in_jump_shadow() && !self.draining;
        fetches.then_some(Fetch { pc: self.fetch_pc & !3, speculative })
    }

    /// Takes what the fetch of this step brought.
    #[inline(always)]
    pub fn receive(&mut self, fetched: Fetched, config: &CpuConfig) {
        if std::mem::take(&mut self.waking) {
            return;
        }
        let marked = |traits: Traits| Usage { traits, beats: 1, ..Usage::default() };
        let (word, kind, mut usage) = match fetched {
            Fetched::Word(word) => {
                (word, BeatKind::Instruction, Usage::of(Instruction::decode(word), config))
            }
            Fetched::Failed => (0, BeatKind::Instruction, marked(Traits::FETCH_FAILED)),
            Fetched::Absent => (0, BeatKind::Discarded, marked(Traits::REFETCH)),
        };
        usage.traits.set(Traits::IS_TARGET, self.fetch_is_target);
        self.incoming = Slot { pc: self.fetch_pc, word, kind, beats_issued: 0, usage };
    }

    /// Ends a step: settles branches and moves every beat on.
    #[inline(always)]
    pub fn advance(&mut self, config: &CpuConfig, outcomes: &mut impl Outcomes) -> StepEnd {
        let issue = self.issue.take().unwrap_or(Issue::Nothing);
        let holds = issue.holds_decode();
        let access_follows = self.execute.has(Traits::ACCESSES);
        let mut discards_incoming = self.in_jump_shadow();
        let jump = self
            .execute
            .has(Traits::JUMPS)
            .then(|| outcomes.target_of(Instruction::decode(self.execute.word)));
        let refetches = self.decode.has(Traits::REFETCH) || self.register.has(Traits::REFETCH);
        let refetch = refetches.then_some(self.decode.pc);

        let misprediction = self.settle_prediction(outcomes);
        let mut issued = self.issue_beat(issue, config);
        let mut branch = None;
        if let Some(Misprediction { drops_decode, drops_incoming, .. }) = misprediction {
            discards_incoming |= drops_incoming;
            if drops_decode {
                issued = Beat::bubble(BeatKind::Discarded);
                self.decode = Slot::empty(self.decode.pc, BeatKind::Discarded);
            }
        } else if issued.has(Traits::BRANCHES | Traits::CALLS) {
            let (target, annuls_slot) = Self::steer(&mut issued, outcomes);
            branch = target;
            discards_incoming |= annuls_slot;
        }
        discards_incoming |= self.decode.has(Traits::REFETCH);

        let incoming = std::mem::take(&mut self.incoming);
        if !holds {
            let discarded = Slot::empty(self.fetch_pc, BeatKind::Discarded);
            self.decode = if discards_incoming { discarded } else { incoming };
        }
        let target = misprediction.map(|wrong| wrong.resume_at).or(jump).or(refetch).or(branch);
        let redirects = target.is_some() || self.draining;
        if let Some(target) = target {
            (self.fetch_pc, self.fetch_is_target) = (target, true);
        } else if !holds && !self.draining {
            (self.fetch_pc, self.fetch_is_target) = (self.fetch_pc.wrapping_add(4), false);
        }
        self.draining = false;
        self.shift(issued, config);
        StepEnd { redirects, access_follows, flush_follows: self.memory.has(Traits::FLUSHES) }
    }

    #[inline(always)]
    fn shift(&mut self, issued: Beat, config: &CpuConfig) {
        let is_leon2 = config.family == Family::Leon2;
        self.interrupt_shadow = self.interrupt_shadow.saturating_sub(1);
        self.wim_shadow = self.wim_shadow.saturating_sub(1);
        if self.memory.has(Traits::WRITES_PSR) {
            self.interrupt_shadow = WRITE_SHADOW - u8::from(is_leon2);
        } else if self.memory.has(Traits::WRITES_WIM) {
            self.wim_shadow = WRITE_SHADOW;
        }
        self.scoreboard.tick();
        (self.memory, self.execute, self.register) = match is_leon2 {
            true => (self.execute, issued, Beat::default()),
            false => (self.execute, self.register, issued),
        };
    }

    #[inline(always)]
    fn issue_beat(&mut self, issue: Issue, config: &CpuConfig) -> Beat {
        let slot = &mut self.decode;
        let predicted = match issue {
            Issue::Nothing => {
                return Beat {
                    traits: slot.usage.traits & Traits::REFETCH,
                    ..Beat::bubble(slot.kind)
                };
            }
            Issue::Wait(kind) => return Beat::bubble(kind),
            Issue::Beat { predicted, .. } => predicted,
        };
        if slot.beats_issued == 0 && slot.has(Traits::DIVIDES) && self.register.has(Traits::DIVIDES)
        {
            // The divider needs a step to hand over its last result.
            slot.usage.beats += 1;
        }
        let (mut traits, late_result) = slot.usage.of_beat(slot.beats_issued);
        slot.beats_issued += 1;
        if slot.beats_issued > 1 {
            let traits = traits - Traits::IS_TARGET;
            return Beat { late_result, traits, ..Beat::bubble(BeatKind::Continuation) };
        }
        if let Some(fpu) = config.fpu.as_ref().filter(|_| slot.has(Traits::USES_FPU)) {
            self.scoreboard.issue(slot.word, slot.usage.beats, fpu);
        }
        traits.set(Traits::PREDICTED, predicted);
        Beat { pc: slot.pc, word: slot.word, kind: BeatKind::Instruction, late_result, traits }
    }

    /// Where a branch or call sends fetch as it leaves the decode stage, and whether it annuls its slot.
    #[inline(always)]
    fn steer(issued: &mut Beat, outcomes: &mut impl Outcomes) -> (Option<u32>, bool) {
        let instruction = Instruction::decode(issued.word);
        let always = issued.has(Traits::CALLS) || instruction.condition() == ALWAYS;
        let taken = always
            || issued.has(Traits::PREDICTED)
            || (instruction.is_conditional() && outcomes.is_taken(instruction, issued.pc));
        issued.traits.set(Traits::TAKEN, taken);
        let target = taken.then_some(issued.pc.wrapping_add(instruction.imm));
        (target, issued.has(Traits::ANNULS) && (always || !taken))
    }

    /// Checks a predicted branch as soon as its codes are known, at the latest in the execute stage.
    #[inline(always)]
    fn settle_prediction(&mut self, outcomes: &mut impl Outcomes) -> Option<Misprediction> {
        let is_open =
            |beat: &Beat| beat.has(Traits::PREDICTED) && !beat.has(Traits::PREDICTION_CONFIRMED);
        let in_execute = is_open(&self.execute);
        let branch = if in_execute {
            &mut self.execute
        } else if is_open(&self.register) && self.icc_is_ready() {
            &mut self.register
        } else {
            return None;
        };
        if outcomes.is_taken(Instruction::decode(branch.word), branch.pc) {
            branch.traits |= Traits::PREDICTION_CONFIRMED;
            return None;
        }
        branch.traits -= Traits::PREDICTED | Traits::TAKEN;
        let annuls = branch.has(Traits::ANNULS);
        if in_execute && self.register.has(Traits::REFETCH) {
            // The delay slot missed the cache and is only now being fetched.
            let resume_at = self.fetch_pc.wrapping_add(4);
            return Some(Misprediction { resume_at, drops_decode: true, drops_incoming: annuls });
        }
        let slot_has_started = in_execute && self.register.is_instruction();
        let slot_has_left = slot_has_started && self.decode.beats_issued == 0;
        let slot_pc = if slot_has_started { self.register.pc } else { self.decode.pc };
        if slot_has_started && annuls {
            self.register = Beat::bubble(BeatKind::Discarded);
        }
        let drops_decode = slot_has_left || annuls;
        Some(Misprediction {
            resume_at: slot_pc.wrapping_add(4),
            drops_decode,
            drops_incoming: true,
        })
    }
}

#[derive(Clone, Copy)]
struct Misprediction {
    resume_at: u32,
    drops_decode: bool,
    drops_incoming: bool,
}
