//! Answers for the pipeline that are given in advance.

use super::Outcomes;
use crate::isa::Instruction;

/// Answers the questions of one step, and notes what was asked.
pub(crate) struct Script {
    answers: [bool; 2],
    target: u32,
    /// Each with its address.
    pub branches: [Option<(Instruction, u32)>; 2],
    pub jump: Option<Instruction>,
}

impl Script {
    pub fn new(answers: [bool; 2], target: u32) -> Self {
        Self { answers, target, branches: [None; 2], jump: None }
    }
}

impl Outcomes for Script {
    fn is_taken(&mut self, branch: Instruction, pc: u32) -> bool {
        let question = usize::from(self.branches[0].is_some());
        self.branches[question] = Some((branch, pc));
        self.answers[question]
    }

    fn target_of(&mut self, jump: Instruction) -> u32 {
        self.jump = Some(jump);
        self.target
    }
}
