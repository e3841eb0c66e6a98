//! `leonid sched`: runs, checks and compares scenarios.

mod check;
mod compare;
mod run;
mod runner;
mod table;

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use leonid_emu::board::Board;
use leonid_tools::scenario::runner::Runner;
use leonid_tools::scenario::{MAX_FILE_SIZE, Policy, Scenario};

use crate::guest::MachineArgs;

const EXAMPLES: &str = "\
Examples:
  leonid sched run satellite.toml --timeline satellite.svg
  leonid sched check satellite.toml --board gr712rc
  leonid sched compare satellite.toml

A scenario:
  [[semaphore]]
  name = \"bus\"

  [[task]]
  name = \"nav\"
  priority = 20
  autostart = true
  steps = [\"lock bus\", \"work 5000\", \"unlock bus\", \"say done\"]

Exit status:
  0    All is well
  1    run: a task waits for ever, or missed a deadline; check: it has found a problem
  2    Wrong usage, or a mistake in the file
  124  The time limit";

/// The status when the scenario has been read, and the task set is at fault.
const PROBLEM_FOUND: u8 = 1;

/// Run, check or compare a task set on Leonid's RTOS, with no cross compiler
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Run(run::Args),
    Check(check::Args),
    Compare(compare::Args),
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    match args.command {
        Command::Run(args) => run::run(args),
        Command::Check(args) => check::run(args),
        Command::Compare(args) => compare::run(args),
    }
}

#[derive(clap::Args)]
struct ScenarioFile {
    /// The scenario, in TOML
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// A board of `leonid boards`, or a TOML file. Its clock applies unless the scenario has
    /// `clock_mhz` [default: leon3-rtl, or leon3 with `protect_memory`]
    #[arg(long, value_name = "NAME|FILE")]
    board: Option<OsString>,
}

impl ScenarioFile {
    fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// Reads the scenario, with `policy` in place of its own, and the board that it runs on.
    fn read(&self, policy: Option<NamedPolicy>) -> anyhow::Result<(Scenario, Board)> {
        crate::claims::note_input(&self.path);
        let mut bytes = Vec::new();
        File::open(&self.path)
            .and_then(|file| file.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes))
            .with_context(|| format!("cannot read {}", self.name()))?;
        let machine = MachineArgs { board: self.board.clone(), ..MachineArgs::default() };
        let board = self.board.is_some().then(|| machine.board()).transpose()?;
        let scenario = match &board {
            Some(board) => Scenario::parse_with_clock(&bytes, board.frequency_hz()),
            None => Scenario::parse(&bytes),
        };
        let scenario = scenario.with_context(|| self.name())?;
        let board = board.unwrap_or_else(|| Runner::default_board(&scenario));
        Ok(match policy {
            Some((_, policy)) => (scenario.with_policy(policy), board),
            None => (scenario, board),
        })
    }
}

type NamedPolicy = (&'static str, Policy);

fn named_policy() -> impl TypedValueParser<Value = NamedPolicy> {
    PossibleValuesParser::new(Policy::named().into_iter().map(|(name, _)| name)).try_map(|name| {
        Policy::named()
            .into_iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(&name))
            .ok_or("no such policy")
    })
}
