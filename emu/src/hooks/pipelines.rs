//! The states that the pipeline has been in, and what has followed each.
//!
//! The pipeline knows no time, so a program takes it through the same few states again and again.
//! Looking the next one up is much quicker than working it out.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::config::CpuConfig;
use crate::isa::{Instruction, Op};
use crate::timing::{Fetch, Fetched, Pipeline, Script, Stall, StepEnd};

/// Beyond this, all are forgotten.
const MOST_STATES: usize = 1 << 18;

pub(crate) type StateId = u32;

/// What a step needs to know of a state. A step has two halves, and a state lies before each.
#[derive(Clone, Copy)]
pub(crate) struct State {
    /// Of the beat in the memory stage.
    pub pc: u32,
    pub instruction: Instruction,
    pub stall: Option<Stall>,
    /// Its step needs the pipeline itself.
    pub is_odd: bool,
    pub is_target: bool,
    pub is_at_joint: bool,
    pub has_begun: bool,
    pub fetch: Option<Fetch>,
    /// It ends by settling a branch or a jump.
    pub asks: bool,
    latest: Move,
}

/// What may follow a state. The cause is what was fetched, or the answers to its questions.
#[derive(Clone, Copy, Default)]
struct Move {
    cause: u64,
    to: StateId,
    end: StepEnd,
}

/// What the registers must say before a step can end.
#[derive(Clone, Copy)]
pub(crate) struct Questions {
    pub branches: [Option<Instruction>; 2],
    pub jump: Option<Instruction>,
}

#[derive(Default)]
pub(crate) struct Pipelines {
    states: Vec<State>,
    questions: Vec<Questions>,
    pipelines: Vec<Pipeline>,
    by_hash: FxHashMap<u64, StateId>,
    moves: FxHashMap<(StateId, u64), Move>,
    /// The state in which each processor was left.
    hints: [StateId; 4],
}

impl Pipelines {
    #[inline(always)]
    pub fn state(&self, id: StateId) -> &State {
        &self.states[id as usize]
    }

    #[inline(always)]
    pub fn questions(&self, id: StateId) -> &Questions {
        &self.questions[id as usize]
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.moves.len() >= MOST_STATES
    }

    /// The state that a processor's pipeline is in. Earlier ones may be forgotten now.
    #[inline]
    pub fn enter(&mut self, cpu: u8, pipeline: &Pipeline, config: &CpuConfig) -> StateId {
        if self.is_full() || self.states.len() >= 2 * MOST_STATES {
            *self = Self::default();
        }
        let hint = self.hints[usize::from(cpu) % self.hints.len()];
        if self.pipelines.get(hint as usize) == Some(pipeline) {
            hint
        } else {
            self.add(*pipeline, config)
        }
    }

    #[inline]
    pub fn leave(&mut self, cpu: u8, id: StateId) -> &Pipeline {
        self.hints[usize::from(cpu) % self.hints.len()] = id;
        &self.pipelines[id as usize]
    }

    /// `None` if the step fetches nothing.
    #[inline(always)]
    pub fn begin(&mut self, id: StateId, fetched: Option<Fetched>, config: &CpuConfig) -> StateId {
        let cause = match fetched {
            Some(Fetched::Word(word)) => u64::from(word) << 3 | 1,
            Some(Fetched::Absent) => 2,
            Some(Fetched::Failed) => 3,
            None => 4,
        };
        let work_out = |pipeline: &mut Pipeline| {
            pipeline.begin(config);
            fetched.into_iter().for_each(|fetched| pipeline.receive(fetched, config));
            StepEnd::default()
        };
        self.follow(id, cause, config, work_out).to
    }

    #[inline(always)]
    pub fn advance(
        &mut self,
        id: StateId,
        answers: [bool; 2],
        target: u32,
        config: &CpuConfig,
    ) -> (StateId, StepEnd) {
        let cause =
            u64::from(target) << 3 | u64::from(answers[1]) << 2 | u64::from(answers[0]) << 1 | 1;
        let work_out =
            |pipeline: &mut Pipeline| pipeline.advance(config, &mut Script::new(answers, target));
        let Move { to, end, .. } = self.follow(id, cause, config, work_out);
        (to, end)
    }

    /// No cause is 0.
    #[inline(always)]
    fn follow(
        &mut self,
        id: StateId,
        cause: u64,
        config: &CpuConfig,
        work_out: impl FnOnce(&mut Pipeline) -> StepEnd,
    ) -> Move {
        let latest = self.state(id).latest;
        if latest.cause == cause {
            latest
        } else {
            self.follow_another(id, cause, config, work_out)
        }
    }

    #[inline(never)]
    fn follow_another(
        &mut self,
        id: StateId,
        cause: u64,
        config: &CpuConfig,
        work_out: impl FnOnce(&mut Pipeline) -> StepEnd,
    ) -> Move {
        let found = self.moves.get(&(id, cause)).copied().unwrap_or_else(|| {
            let mut pipeline = self.pipelines[id as usize];
            let end = work_out(&mut pipeline);
            let new = Move { cause, to: self.add(pipeline, config), end };
            self.moves.insert((id, cause), new);
            new
        });
        self.states[id as usize].latest = found;
        found
    }

    #[inline(never)]
    fn add(&mut self, pipeline: Pipeline, config: &CpuConfig) -> StateId {
        let hash = FxBuildHasher.hash_one(pipeline);
        if let Some(&id) =
            self.by_hash.get(&hash).filter(|&&id| self.pipelines[id as usize] == pipeline)
        {
            return id;
        }
        let (beat, has_begun, mut trial) = (*pipeline.arriving(), pipeline.has_begun(), pipeline);
        // A wrong prediction leaves no second question, so these answers bring out all of them.
        let mut script = Script::new([true; 2], 0);
        let fetch = match has_begun {
            true => {
                trial.advance(config, &mut script);
                None
            }
            false => trial.begin(config),
        };
        let instruction = Instruction::decode(beat.word);
        let branches = script.branches.map(|asked| asked.map(|(branch, _)| branch));
        self.questions.push(Questions { branches, jump: script.jump });
        self.states.push(State {
            pc: beat.pc,
            instruction,
            stall: beat.stall(),
            is_odd: beat.fetch_failed() || instruction.op == Op::Rdwim,
            is_target: beat.is_target(),
            is_at_joint: pipeline.is_at_joint(config),
            has_begun,
            fetch,
            asks: branches[0].is_some() || script.jump.is_some(),
            latest: Move::default(),
        });
        self.pipelines.push(pipeline);
        let id = self.states.len() as StateId - 1;
        self.by_hash.insert(hash, id);
        id
    }
}
