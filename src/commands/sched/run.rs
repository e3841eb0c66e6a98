//! `leonid sched run`: executes a scenario.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use leonid_emu::text::GuestTime;
use leonid_tools::scenario::Scenario;
use leonid_tools::scenario::check::{ceiling_mistakes, refuse_unsafe_ceilings};
use leonid_tools::scenario::runner::{Line, Outcome, Runner, TaskOutcome};
use leonid_tools::timeline::Names;

use super::runner::{End, run_to_end};
use super::table::{self, Text, microseconds, percent};
use super::{NamedPolicy, PROBLEM_FOUND, ScenarioFile, named_policy};
use crate::messages::say;
use crate::output::{self, OutputFile};
use crate::timeline::{TimelineFile, WindowArgs, WindowRecorder};
use crate::{signals, status};

/// Execute a scenario on the real kernel, on the emulated processor
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    file: ScenarioFile,
    /// Use this policy in place of the file's
    #[arg(long, value_name = "NAME", value_parser = named_policy(), ignore_case = true)]
    policy: Option<NamedPolicy>,
    /// Show each task's runs and responses on standard error
    #[arg(long)]
    summary: bool,
    /// Write the same as JSON, in cycles
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
    /// Stop with status 124 at this guest time: 2s, 500ms, 10us, or cycles as 1000c
    #[arg(long, value_name = "T")]
    time_limit: Option<GuestTime>,
    /// Write a picture if FILE ends in .svg, a trace for Perfetto if in .json; may be repeated
    #[arg(long, value_name = "FILE")]
    timeline: Vec<PathBuf>,
    #[command(flatten)]
    window: WindowArgs,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (name, has_timeline) = (args.file.name(), !args.timeline.is_empty());
    anyhow::ensure!(has_timeline || !args.window.is_given(), "--from and --to need --timeline");
    let (scenario, board) = args.file.read(args.policy)?;
    refuse_unsafe_ceilings(&scenario).with_context(|| name.clone())?;
    ceiling_mistakes(&scenario).iter().for_each(|it| say(format_args!("{name}: {it}")));

    let mut runner = Runner::boot_on(&scenario, &board)?;
    let stats = args.stats.as_deref().map(OutputFile::create).transpose()?;
    let timelines = TimelineFile::create_all(&args.timeline)?;
    let recorder =
        has_timeline.then(|| WindowRecorder::attach(runner.guest(), args.window, names(&scenario)));
    let mut recorder = recorder.transpose()?;
    signals::catch()?;
    let tell = |lines| print_lines(&name, lines);
    let end = run_to_end(&mut runner, args.time_limit, &mut recorder, tell)?;

    let status = judge(&name, &end);
    let mut reported = Ok(());
    match (end, stats) {
        (End::Finished(outcome), stats) => {
            if args.summary {
                reported = output::report(summary(&outcome, scenario.clock_mhz()));
            }
            if let Some(file) = stats {
                file.finish_with(serde_json::to_string_pretty(&outcome)? + "\n")?;
            }
        }
        (_, Some(_)) => say("the statistics are lost: only a run that ends by itself has them"),
        _ => {}
    }
    if let Some(recorder) = recorder {
        let timeline = recorder.finish(runner.guest())?;
        TimelineFile::write_all(timelines, &timeline, &args.file.path)?;
    }
    reported?;
    Ok(status.into())
}

fn names(scenario: &Scenario) -> Names {
    let mut names = Names::default();
    names.tasks.extend(scenario.task_names().map(String::from));
    names.locks.extend(scenario.lock_names().map(String::from));
    names.lines.extend(scenario.line_names().map(|(line, name)| (line, name.to_owned())));
    names
}

fn print_lines(file: &str, lines: Vec<Line>) -> anyhow::Result<()> {
    for line in lines {
        match line {
            Line::Output(text) => output::print(text + "\n")?,
            Line::Remark(text) => say(format_args!("{file}: {text}")),
            _ => {}
        }
    }
    Ok(())
}

/// Explains an end that is not well, and gives the status.
fn judge(file: &str, end: &End) -> u8 {
    match end {
        End::Finished(outcome) => {
            outcome.stuck().for_each(|plight| say(format_args!("{file}: {plight}")));
            let is_well = outcome.stuck().next().is_none() && outcome.missed_deadlines() == 0;
            if is_well { 0 } else { PROBLEM_FOUND }
        }
        End::TimeLimit => {
            say("the time limit is reached");
            status::TIME_LIMIT
        }
        End::Signal(signal) => status::of_signal(*signal),
    }
}

fn summary(outcome: &Outcome, mhz: u32) -> String {
    let heading =
        ["task", "runs", "missed", "lost starts", "CPU share", "mean response", "worst response"];
    let row = |task: &TaskOutcome| {
        vec![
            task.name.clone(),
            task.runs.to_string(),
            task.missed_deadlines.to_string(),
            task.skipped_releases.to_string(),
            percent(task.processor, outcome.cycles),
            microseconds(task.mean_response, mhz),
            microseconds(task.worst_response, mhz),
        ]
    };
    let rows: Vec<_> =
        [table::heading(&heading)].into_iter().chain(outcome.tasks.iter().map(row)).collect();
    format!(
        "{}\nResponses are in microseconds. {} switches in {} us; overhead {}, idle {}.\n",
        table::layout(&rows, Text::First),
        outcome.switches,
        microseconds(outcome.cycles, mhz),
        percent(outcome.overhead, outcome.cycles),
        percent(outcome.idle, outcome.cycles),
    )
}
