//! `leonid bench`: the kernel's costs, as the benchmark image measures them.

mod counter;
mod listing;

use std::collections::HashMap;
use std::fmt::Write;
use std::process::ExitCode;

use anyhow::{Context, bail, ensure};
use leonid_emu::board::Board;
use leonid_emu::loader::Image;
use leonid_emu::{Stop, TimingBasis};
use serde::Serialize;

use crate::guest::{Guest, MachineArgs};
use crate::{built_in, output};

const EXAMPLES: &str = "\
Examples:
  leonid bench
  leonid bench --json
  leonid bench --board gr712rc
  leonid bench --list flag_preempt --tasks 200";

/// Its timing is the one that is checked against the VHDL.
const DEFAULT_BOARD: &str = "leon3-rtl";
/// The default board has no FPU, so by default the rows that need one come from here.
const FPU_BOARD: &str = "leon3";
/// Many times what the image needs on the slowest memory.
const CYCLE_LIMIT: u64 = 200_000_000;
const NEEDS: &str = "RAM at 0x40000000 or at 0, a UART, timers and an interrupt controller";

/// Measure the RTOS kernel's costs, in cycles
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("board", |board| board.help(board_help())))]
pub struct Args {
    /// Print a list of {name, tasks, warm, cold, board, timing_basis} as JSON
    #[arg(long, conflicts_with = "list")]
    json: bool,
    /// List one row's warm run instruction by instruction, with cycles and stalls
    #[arg(long, value_name = "NAME")]
    list: Option<String>,
    /// With --list: the run with 2 tasks or with 200
    #[arg(long, value_name = "N", default_value_t = 2, requires = "list")]
    tasks: u32,
    #[command(flatten)]
    machine: MachineArgs,
}

fn board_help() -> String {
    format!(
        "A board of `leonid boards`, or a TOML file \
         [default: {DEFAULT_BOARD}, and {FPU_BOARD} for the rows that need an FPU]"
    )
}

/// One line of the image's output.
#[derive(Serialize)]
struct Row {
    name: String,
    tasks: u32,
    warm: u32,
    cold: u32,
    board: String,
    timing_basis: TimingBasis,
    /// What `%asr23` read as the warm run began.
    #[serde(skip)]
    counter: u32,
    #[serde(skip)]
    machine: MachineArgs,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let rows = measure_on_boards(&args.machine)?;
    let text = match &args.list {
        Some(name) => listing::list(find(&rows, name, args.tasks)?)?,
        None if args.json => serde_json::to_string_pretty(&rows)? + "\n",
        None => table(&rows),
    };
    output::print(text)?;
    for of_board in rows.chunk_by(|a, b| a.board == b.board).filter(|_| !args.json) {
        output::report(format!(
            "leonid: on {}, {}\n",
            of_board[0].board, of_board[0].timing_basis
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Each path's cycles with cold caches, at whichever number of tasks makes them more.
pub fn cold_cycles(board: &Board) -> anyhow::Result<HashMap<String, u32>> {
    let mut rows = measure_on(board, &MachineArgs::default())?;
    rows.sort_by_key(|row| row.cold);
    Ok(rows.into_iter().map(|row| (row.name, row.cold)).collect())
}

fn measure_on_boards(machine: &MachineArgs) -> anyhow::Result<Vec<Row>> {
    if machine.board.is_some() {
        return measure(machine);
    }
    let on = |board: &str| measure(&MachineArgs { board: Some(board.into()), ..machine.clone() });
    let mut rows = on(DEFAULT_BOARD)?;
    let mut fpu_rows = on(FPU_BOARD)?;
    fpu_rows.retain(|extra| rows.iter().all(|row| row.name != extra.name));
    rows.append(&mut fpu_rows);
    Ok(rows)
}

fn boot(machine: &MachineArgs) -> anyhow::Result<Guest> {
    boot_on(&machine.board()?, machine)
}

fn boot_on(board: &Board, machine: &MachineArgs) -> anyhow::Result<Guest> {
    let board = counter::fitted_to(board)?;
    let image = Image::parse(built_in::BENCH.for_board(&board)?.elf)?;
    Guest::boot(&board, machine.options(), &[image])
        .with_context(|| format!("the benchmark needs {NEEDS}"))
}

fn measure(args: &MachineArgs) -> anyhow::Result<Vec<Row>> {
    measure_on(&args.board()?, args)
}

fn measure_on(board: &Board, args: &MachineArgs) -> anyhow::Result<Vec<Row>> {
    let mut machine = boot_on(board, args)?.machine;
    let stop = machine.run_until(CYCLE_LIMIT);
    let board = machine.board().name().to_owned();
    let text = String::from_utf8_lossy(&machine.take_output(0)).into_owned();
    let (rows, others): (Vec<_>, Vec<_>) =
        text.lines().map(|line| parse(line, &machine, args).ok_or(line)).partition(Result::is_ok);
    if !matches!(stop, Stop::Exited(0)) || rows.is_empty() || !others.is_empty() {
        let last_words: Vec<_> = others.into_iter().filter_map(Result::err).take(2).collect();
        let cause = match stop {
            _ if !last_words.is_empty() => last_words.join(" ").escape_debug().to_string(),
            Stop::Crashed(_) | Stop::Exited(_) => format!("it needs {NEEDS}"),
            _ => format!("it had not ended after {} cycles", machine.cycle()),
        };
        bail!("the benchmark failed on {board}: {cause}");
    }
    let rows: Vec<Row> = rows.into_iter().flatten().collect();
    for Row { name, warm, cold, .. } in &rows {
        // A path whose end was not reached subtracts an older reading, and the difference wraps.
        let is_possible = |&cycles: &u32| (1..machine.cycle()).contains(&cycles.into());
        ensure!(
            [warm, cold].into_iter().all(is_possible),
            "the benchmark could not time `{name}` on {board}: it needs interrupt lines 12 to 14, \
             and the tick on a lower line"
        );
    }
    Ok(rows)
}

fn parse(line: &str, machine: &leonid_emu::Machine, args: &MachineArgs) -> Option<Row> {
    let words: Vec<_> = line.split(' ').collect();
    let [name, tasks, "warm", warm, "cold", cold, "at", counter] = words[..] else { return None };
    Some(Row {
        name: name.to_owned(),
        tasks: tasks.parse().ok()?,
        warm: warm.parse().ok()?,
        cold: cold.parse().ok()?,
        board: machine.board().name().to_owned(),
        timing_basis: machine.timing_basis(),
        counter: counter.parse().ok()?,
        machine: args.clone(),
    })
}

/// The rows with the fewest tasks, which name each path once.
fn paths(rows: &[Row]) -> impl Iterator<Item = &Row> {
    rows.iter().filter(|row| row.tasks == rows[0].tasks)
}

fn find<'a>(rows: &'a [Row], name: &str, tasks: u32) -> anyhow::Result<&'a Row> {
    rows.iter().find(|row| row.name == name && row.tasks == tasks).with_context(|| {
        let names: Vec<_> = paths(rows).map(|row| row.name.as_str()).collect();
        format!(
            "no row is `{name}` at {tasks} tasks: take 2 or 200, and one of {}",
            names.join(", ")
        )
    })
}

fn table(rows: &[Row]) -> String {
    let left = rows.iter().map(|row| row.board.chars().count() + "on ".len()).fold(16, usize::max);
    let mut text = format!("{:left$}{:>16}{:>16}\n", "cycles", "2 tasks", "200 tasks");
    let mut board = "";
    for path in paths(rows) {
        if board != path.board {
            board = &path.board;
            let _ =
                writeln!(text, "{:left$}{}", format!("on {board}"), "    warm    cold".repeat(2));
        }
        let _ = write!(text, "{:left$}", path.name);
        for row in rows.iter().filter(|row| row.name == path.name) {
            let _ = write!(text, " {:7} {:7}", row.warm, row.cold);
        }
        text.push('\n');
    }
    text
}
