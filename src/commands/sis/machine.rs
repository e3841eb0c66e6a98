//! The machine and the connections that SIS's flags ask for.

use anyhow::Context;
use leonid_emu::Options;
use leonid_emu::board::Board;
use leonid_emu::loader::Image;
use leonid_tools::guess::from_contents as guess_board;

use super::flags::{Chip, Flags};
use crate::guest::Guest;
use crate::messages::say;
use crate::serial::{Pace, Route, Target};
use crate::session::{Console, SessionArgs};

const MEGAHERTZ: u32 = 50;
/// SIS has 50, at which several processors take six times the host time.
const QUANTUM: u32 = 1000;

/// A machine that suits the images. They are not loaded yet.
pub fn build(flags: &Flags, images: &[Image]) -> anyhow::Result<Guest> {
    let mut options = Options::default();
    options.quantum = flags.quantum.filter(|&cycles| cycles > 0).unwrap_or(QUANTUM);
    // As in SIS. Test suites keep several processors busy for seconds.
    options.takes_turns = true;
    let board = board(flags, images)?;
    if flags.verbose {
        say(format_args!("using board {} with {} CPUs", board.name(), board.cpus()));
    }
    Ok(Guest::boot(&board, options, &[])?)
}

fn board(flags: &Flags, images: &[Image]) -> anyhow::Result<Board> {
    let chip = flags.chip.unwrap_or_else(|| match guess_board(images).map(|guess| guess.board) {
        Some("at697") => Chip::Leon2,
        Some("gr740") => Chip::Gr740,
        _ => Chip::Leon3,
    });
    // RTEMS takes all the RAM that it finds, so it gets as much as in SIS.
    let (name, ram, cpus) = match chip {
        Chip::Leon2 => ("at697", 32 << 20, None),
        Chip::Leon3 => ("leon3", 64 << 20, flags.cpus),
        Chip::Gr740 => ("gr740", 64 << 20, flags.cpus),
    };
    let hz = u64::from(flags.megahertz.unwrap_or(MEGAHERTZ)) * 1_000_000;
    // SIS gives IEEE results on every chip, and the tests that run on it expect them.
    let source = Board::built_in_source(name).context(name)?;
    let source = source.replace(r#"arithmetic = "grfpu""#, r#"arithmetic = "ieee""#);
    let mut board = Board::parse(source.as_bytes())?.with_ram_size(ram)?;
    board = board.with_cpus(cpus.unwrap_or(1)).context("-m")?;
    board = board.with_frequency_hz(hz).context("-freq")?;
    if let Some(line) = flags.extended_interrupt.filter(|_| chip != Chip::Leon2) {
        board = board.with_extended_interrupt(line).context("-extirq")?;
    }
    Ok(if flags.has_no_fpu { board.without_fpu() } else { board })
}

pub fn connections(flags: &Flags, board: &Board) -> SessionArgs {
    let console = if flags.has_no_input { Console::OutputOnly } else { Console::Standard };
    let mut args = SessionArgs { console, links: flags.links.clone(), ..SessionArgs::default() };
    args.serial.pace = if flags.real_time { Pace::Real } else { Pace::Auto };
    let spare = (1..board.uart_count()).map(|uart| Route { uart, target: Target::Nothing });
    args.serial.uart.extend(spare);
    for (uart, path) in flags.uarts.iter().enumerate() {
        match path {
            Some(path) if uart < board.uart_count() => {
                args.serial.uart.push(Route { uart, target: Target::Append(path.clone()) });
            }
            Some(_) => say(format_args!("-uart{} has no effect: there is no such UART", uart + 1)),
            None => {}
        }
    }
    args
}
