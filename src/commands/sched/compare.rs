//! `leonid sched compare`: one task set under each policy.

use std::process::ExitCode;

use anyhow::Context;
use leonid_emu::text::GuestTime;
use leonid_tools::scenario::check::refuse_unsafe_ceilings;
use leonid_tools::scenario::runner::{Outcome, Runner};
use leonid_tools::scenario::{Policy, Scenario};
use serde::Serialize;

use super::runner::{End, run_to_end};
use super::table::{self, Text, microseconds, percent};
use super::{NamedPolicy, ScenarioFile, named_policy};
use crate::{output, status};

/// The tasks whose responses stand in one table.
const TASKS_ACROSS: usize = 6;

/// Run a scenario under each policy, and show the results side by side
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    file: ScenarioFile,
    /// Only these policies [default: all, after the file's own]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = named_policy(), ignore_case = true)]
    policy: Vec<NamedPolicy>,
    /// Give up on a run at this guest time: 2s, 500ms, 10us, or cycles as 1000c
    #[arg(long, value_name = "T")]
    time_limit: Option<GuestTime>,
    /// Print the results as JSON, in cycles
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Trial {
    policy: &'static str,
    /// There is none after the time limit.
    #[serde(flatten)]
    outcome: Option<Outcome>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (scenario, board) = args.file.read(None)?;
    let mut trials = Vec::new();
    for (name, policy) in policies(args.policy, &scenario) {
        let scenario = scenario.clone().with_policy(policy);
        refuse_unsafe_ceilings(&scenario).with_context(|| args.file.name())?;
        let mut runner = Runner::boot_for_comparison_on(&scenario, &board)?;
        let outcome = match run_to_end(&mut runner, args.time_limit, &mut (), |_| Ok(()))? {
            End::Finished(outcome) => Some(outcome),
            End::TimeLimit | End::Signal(_) => None,
        };
        trials.push(Trial { policy: name, outcome });
    }
    output::print(match args.json {
        true => serde_json::to_string_pretty(&trials)? + "\n",
        false => totals(&trials) + &responses(&trials, &scenario),
    })?;
    let all_ended = trials.iter().all(|trial| trial.outcome.is_some());
    Ok(if all_ended { ExitCode::SUCCESS } else { status::TIME_LIMIT.into() })
}

fn policies(chosen: Vec<NamedPolicy>, scenario: &Scenario) -> Vec<NamedPolicy> {
    if !chosen.is_empty() {
        return chosen;
    }
    let mut all = Policy::named();
    if all.iter().all(|(_, policy)| policy != scenario.policy()) {
        all.insert(0, ("declared", scenario.policy().clone()));
    }
    all
}

fn totals(trials: &[Trial]) -> String {
    let mut rows = vec![table::heading(&[
        "policy",
        "missed deadlines",
        "lost starts",
        "switches",
        "overhead",
        "",
    ])];
    for Trial { policy, outcome } in trials {
        rows.push(match outcome {
            Some(outcome) => vec![
                (*policy).to_owned(),
                outcome.missed_deadlines().to_string(),
                outcome.skipped_releases().to_string(),
                outcome.switches.to_string(),
                percent(outcome.overhead, outcome.cycles),
                match outcome.stuck().count() {
                    0 => String::new(),
                    1 => "1 task waits for ever".to_owned(),
                    count => format!("{count} tasks wait for ever"),
                },
            ],
            None => table::heading(&[policy, "-", "-", "-", "-", "not ended at the time limit"]),
        });
    }
    table::layout(&rows, Text::FirstAndLast)
}

fn responses(trials: &[Trial], scenario: &Scenario) -> String {
    let cell = |trial: &Trial, number: usize| {
        let Some(task) = trial.outcome.as_ref().map(|it| &it.tasks[number]) else {
            return "-".to_owned();
        };
        let worst = microseconds(task.worst_response, scenario.clock_mhz());
        match task.missed_deadlines {
            0 => worst,
            missed => format!("({missed}) {worst}"),
        }
    };
    let tasks: Vec<_> = scenario.task_names().enumerate().collect();
    let tables = tasks.chunks(TASKS_ACROSS).map(|tasks| {
        let names = tasks.iter().map(|&(_, name)| name);
        let mut rows = vec![["policy"].into_iter().chain(names).map(String::from).collect()];
        for trial in trials {
            let cells = tasks.iter().map(|&(number, _)| cell(trial, number));
            rows.push([trial.policy.to_owned()].into_iter().chain(cells).collect());
        }
        table::layout(&rows, Text::First)
    });
    let tables = tables.collect::<Vec<_>>().join("\n");
    format!("\nWorst responses in microseconds, with missed deadlines in brackets:\n{tables}")
}
