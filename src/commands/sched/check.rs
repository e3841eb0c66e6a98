//! `leonid sched check`: analyses a scenario without running it.

use std::process::ExitCode;

use anyhow::{Context, anyhow};
use leonid_emu::board::Board;
use leonid_tools::scenario::Mistake;
use leonid_tools::scenario::check::{self, KernelCosts, Response, Verdict};
use leonid_tools::scenario::runner::{Runner, fitted_board};
use serde::Serialize;

use super::table::{self, Text, microseconds};
use super::{NamedPolicy, PROBLEM_FOUND, ScenarioFile, named_policy};
use crate::commands::bench;
use crate::output;

/// Check the ceilings, look for clinches, and bound each task's response
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    file: ScenarioFile,
    /// Use this policy in place of the file's
    #[arg(long, value_name = "NAME", value_parser = named_policy(), ignore_case = true)]
    policy: Option<NamedPolicy>,
    /// Print the report as JSON, in cycles
    #[arg(long)]
    json: bool,
}

/// The problems of each kind, and the bounds.
#[derive(Serialize)]
struct Report {
    board: String,
    clock_mhz: u32,
    ceilings: Vec<String>,
    steps: Vec<String>,
    clinches: Vec<String>,
    tasks: Vec<Response>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (scenario, board) = args.file.read(args.policy)?;
    let board = fitted_board(&board, &scenario).map_err(|cause| anyhow!(cause))?;
    let name = args.file.name();
    let in_file = |all: Vec<Mistake>| all.iter().map(|it| format!("{name}: {it}")).collect();
    // A ceiling that lets a user in voids the analysis.
    let is_analysable = check::refuse_unsafe_ceilings(&scenario).is_ok();
    let report = Report {
        board: board.name().to_owned(),
        clock_mhz: scenario.clock_mhz(),
        ceilings: in_file(check::ceiling_mistakes(&scenario)),
        steps: in_file(check::script_mistakes(&scenario)),
        clinches: in_file(check::clinches(&scenario)),
        tasks: if is_analysable {
            check::responses(
                &scenario,
                kernel_costs(&board, args.file.board.is_none() && !scenario.protects_memory())?,
            )
        } else {
            Vec::new()
        },
    };
    output::print(match args.json {
        true => serde_json::to_string_pretty(&report)? + "\n",
        false => report.text(),
    })?;
    Ok(if report.problems() == 0 { ExitCode::SUCCESS } else { PROBLEM_FOUND.into() })
}

fn kernel_costs(board: &Board, is_default: bool) -> anyhow::Result<KernelCosts> {
    let reference = Board::built_in(Runner::BOARD).context("the default board is not built in")?;
    let costs = measured_costs(board)?;
    Ok(if is_default { costs } else { costs.beside(measured_costs(&reference)?) })
}

fn measured_costs(board: &Board) -> anyhow::Result<KernelCosts> {
    let cold = bench::cold_cycles(board)?;
    KernelCosts::from_bench(|row| cold.get(row).copied())
        .map_err(|row| anyhow!("the benchmark has no row `{row}`"))
}

impl Report {
    fn problems(&self) -> usize {
        let is_late = |task: &&Response| task.verdict == Verdict::MayMiss || task.may_lose_starts;
        let late = self.tasks.iter().filter(is_late).count();
        self.ceilings.len() + self.steps.len() + self.clinches.len() + late
    }

    fn text(&self) -> String {
        let part = |problems: &[String], otherwise: &str| match problems {
            [] => format!("{otherwise}\n"),
            _ => problems.join("\n") + "\n",
        };
        let total = match self.problems() {
            0 => "No problem found.".to_owned(),
            1 => "1 problem found.".to_owned(),
            count => format!("{count} problems found."),
        };
        format!(
            "{}{}{}\n{}\n{total}\n",
            part(&self.ceilings, "Every ceiling keeps the rule."),
            part(&self.steps, "No step misuses a semaphore or a priority."),
            part(&self.clinches, "The mutexes, if any, are taken in a safe order."),
            self.bounds(),
        )
    }

    fn bounds(&self) -> String {
        let (board, mhz) = (&self.board, self.clock_mhz);
        if self.tasks.is_empty() {
            return "Responses have no bound until the ceilings are mended.\n".to_owned();
        }
        let heading = ["task", "priority", "period", "cost", "blocking", "bound", "deadline", ""];
        let row = |task: &Response| {
            let times =
                [task.period, Some(task.cost), Some(task.blocking), task.bound, task.deadline];
            let mut row = vec![task.name.clone(), task.priority.to_string()];
            row.extend(times.map(|cycles| microseconds(cycles, mhz)));
            row.push(remark(task));
            row
        };
        let rows: Vec<_> =
            [table::heading(&heading)].into_iter().chain(self.tasks.iter().map(row)).collect();
        let table = table::layout(&rows, Text::FirstAndLast);
        format!(
            "Responses in microseconds, with the kernel's costs on {board} at {mhz} MHz:\n{table}"
        )
    }
}

fn remark(task: &Response) -> String {
    match (task.verdict, &task.reason) {
        (Verdict::Meets | Verdict::NoDeadline, _) if task.may_lose_starts => {
            "STARTS MAY BE LOST: the next can come before a run has ended".to_owned()
        }
        (Verdict::Meets, _) => "met".to_owned(),
        (Verdict::MayMiss, None) => "MAY BE MISSED".to_owned(),
        (Verdict::MayMiss, Some(reason)) => format!("MAY BE MISSED: {reason}"),
        (Verdict::NoDeadline, reason) => reason.clone().unwrap_or_default(),
    }
}
