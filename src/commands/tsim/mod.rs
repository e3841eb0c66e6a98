//! `leonid tsim`: stands in for TSIM, which Zephyr and Rust's SPARC target drive.

mod board;
mod dialect;
mod flags;
mod words;

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Context;
use leonid_emu::Options;
use leonid_emu::board::Board;

use super::simulator::{Command, Simulator};
use crate::guest::Guest;
use crate::messages::say;
use crate::output;
use crate::serial::{Route, Target};
use crate::session::SessionArgs;
use dialect::Tsim;
use flags::{Flags, Script};

/// Run with TSIM's flags, as Zephyr and Cargo do; `leonid tsim -help` lists them
#[derive(clap::Args)]
#[command(disable_help_flag = true, after_help = flags::USAGE)]
pub struct Args {
    /// TSIM's flags, and the images
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    pub words: Vec<OsString>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let flags = Flags::parse(args.words)?;
    if flags.help {
        output::print(format!("{}\n", flags::USAGE))?;
        return Ok(ExitCode::SUCCESS);
    }
    let board = board::build(flags.chip, &flags.changes)?;
    if flags.verbose {
        say(format_args!("using board {} with {} CPUs", board.name(), board.cpus()));
    }
    let guest = Guest::boot(&board, Options::default(), &[])?;
    let mut simulator = Simulator::new(guest, connections(&flags, &board), flags.port);
    let obeyed = obey(&mut simulator, flags);
    let status = simulator.finish()?;
    obeyed.map(|()| status)
}

fn connections(flags: &Flags, board: &Board) -> SessionArgs {
    let links = flags.links.clone();
    let mut args = SessionArgs { links, hides_progress: true, ..SessionArgs::default() };
    let spare = (1..board.uart_count()).map(|uart| Route { uart, target: Target::Nothing });
    args.serial.uart.extend(spare.chain(flags.uarts.iter().cloned()));
    args
}

/// The images, then `-e` and `-c` in their order, and then GDB or the prompt.
fn obey(simulator: &mut Simulator<Tsim>, flags: Flags) -> anyhow::Result<()> {
    simulator.expect_prompt();
    simulator.execute(Command::Load(flags.images))?;
    if let Some(path) = flags.symbols {
        simulator.execute(Command::LoadSymbols(path))?;
    }
    for script in flags.scripts {
        match script {
            Script::Text(text) => {
                text.lines().try_for_each(|line| simulator.execute_line(line)).context("-e")?;
            }
            Script::File(path) => simulator.execute(Command::Batch(path))?,
        }
    }
    if flags.gdb { simulator.execute(Command::Gdb(None)) } else { simulator.prompt() }
}
