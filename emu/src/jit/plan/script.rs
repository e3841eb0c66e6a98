//! Runs the pipeline on answers that are given in advance.

use crate::config::CpuConfig;
use crate::jit::trace::{Choice, Moment, Timed, Way};
use crate::timing::{Fetched, Pipeline, Script, StepEnd};

#[inline(never)]
pub(super) fn advance(
    pipeline: &mut Pipeline,
    answers: [bool; 2],
    config: &CpuConfig,
) -> (StepEnd, Script) {
    let mut script = Script::new(answers, 0);
    (pipeline.advance(config, &mut script), script)
}

#[inline(never)]
pub(super) fn receive(pipeline: &mut Pipeline, word: u32, is_absent: bool, config: &CpuConfig) {
    pipeline.receive(if is_absent { Fetched::Absent } else { Fetched::Word(word) }, config);
}

/// The state at a site with `steps` before it, in a trace that starts with `pipeline`.
pub(in crate::jit) fn timed_at(
    mut pipeline: Pipeline,
    choices: &[Choice],
    steps: usize,
    moment: Moment,
    config: &CpuConfig,
) -> Timed {
    let begin = |pipeline: &mut Pipeline, choice: &Choice, is_other: bool| {
        if !pipeline.has_begun() && pipeline.begin(config).is_some() {
            receive(pipeline, choice.word, choice.is_absent != is_other, config);
        }
    };
    for (number, choice) in choices[..steps].iter().enumerate() {
        begin(&mut pipeline, choice, false);
        let answers = match moment.way {
            Way::OtherBranch(answers) if number + 1 == steps => answers,
            _ => choice.answers,
        };
        if advance(&mut pipeline, answers, config).1.jump.is_some() {
            pipeline.set_fetch_pc(choice.target);
        }
    }
    if moment.has_begun {
        begin(&mut pipeline, &choices[steps], moment.way == Way::OtherFetch);
    }
    Timed { pipeline, owner: moment.owner, transfer: moment.transfer }
}
