//! From the options that all subcommands share to a machine that is ready to run.

mod board;
mod images;
mod placeholder;
mod storage;

use std::ffi::{OsStr, OsString};

use anyhow::{Context, anyhow};
use clap::ValueEnum;
use leonid_emu::board::Board;
use leonid_emu::loader::Image;
use leonid_emu::text::{parse_frequency, parse_size};
use leonid_emu::{Engine, Options, Timing};
pub use leonid_tools::Guest;
use leonid_tools::GuestError;
use leonid_tools::guess::{self, Guess};

use crate::messages::say;
pub use board::{board_file, built_in_boards};
pub use images::{ImageArgs, read as read_image};
use placeholder::Placeholder;
use storage::Storage;

/// Which machine to emulate, and how.
#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Machine")]
pub struct MachineArgs {
    /// A board of `leonid boards`, or a TOML file [default: guessed from the image, else leon3]
    #[arg(long, value_name = "NAME|FILE")]
    pub board: Option<OsString>,
    /// The number of processors, 1 to 4 [default: the board's]
    #[arg(long, value_name = "N")]
    pub cpus: Option<usize>,
    /// The clock, as 80 or 12.5MHz [default: the board's]
    #[arg(long, value_name = "MHZ", value_parser = parse_frequency)]
    pub freq: Option<u64>,
    /// The size of the main RAM, as 16M or 512KiB [default: the board's]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub ram: Option<u64>,
    /// How cycles are counted [default: exact]
    #[arg(long, value_enum)]
    pub timing: Option<TimingArg>,
    /// What executes the guest; it never changes a result
    #[arg(long, value_enum, default_value_t)]
    pub engine: EngineArg,
    /// With fast timing, --take-turns or --seed: the cycles of each processor's turn. Otherwise, 1 keeps the
    /// processors from running ahead in their caches [default: 1000]
    #[arg(long, value_name = "CYCLES", value_parser = clap::value_parser!(u32).range(1..))]
    pub quantum: Option<u32>,
    /// Take turns of varying length, to hunt a race; the same seed gives the same run
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Let processors take turns by the quantum and not compete for the bus: much quicker while
    /// several are busy, but the counts are too low
    #[arg(long)]
    pub take_turns: bool,
    /// Map I/O that the board lacks: it reads as VALUE or 0, and logs each access
    #[arg(long, value_name = "ADDRESS+SIZE[=VALUE]")]
    pub placeholder: Vec<Placeholder>,
    /// Put a NOR flash on `prom`, `spi0`, `spi0:1` or `spi0:gpio0.5`, as in `spi0=m25p64`
    #[arg(long, value_name = "PLACE[=PART][,instant]")]
    pub flash: Vec<Storage>,
    /// Put an EEPROM on `i2c0` (at 0x50) or `i2c0:0x54`, as in `i2c0=24c256`
    #[arg(long, value_name = "PLACE[=PART][,instant]")]
    pub eeprom: Vec<Storage>,
    /// The GPIO pins that read as 1 while nothing drives them, as 0xffff or 1=0xc
    #[arg(long, value_name = "[PORT=]MASK", value_parser = board::parse_pull_ups)]
    pub pull_ups: Vec<(usize, u32)>,
    /// Leave the watchdog's output unwired: it counts and interrupts, but resets nothing
    #[arg(long)]
    pub no_watchdog_reset: bool,
}

#[derive(ValueEnum, Clone, Copy, Default)]
pub enum TimingArg {
    /// As the hardware counts them
    #[default]
    Exact,
    /// One cycle an instruction
    Fast,
}

#[derive(ValueEnum, Clone, Copy, Default)]
pub enum EngineArg {
    /// Translation to host code, where the host has it
    #[default]
    Jit,
    /// The reference interpreter
    Interp,
}

impl MachineArgs {
    /// Loads images on the board that the options name, or else on the one that they were built for.
    pub fn boot(&self, images: &[Image]) -> anyhow::Result<Guest> {
        let guess = self.board.is_none().then(|| guess::from_contents(images)).flatten();
        let board = match &guess {
            Some(guess) => self.open_board(guess.board.as_ref(), Some(guess))?,
            None => self.board()?,
        };
        let error = match Guest::boot(&board, self.options(), images) {
            Ok(guest) => {
                guess.inspect(|guess| announce(&board, guess.reason));
                return Ok(guest);
            }
            Err(GuestError::OutOfMemory(cause)) => {
                return Err(anyhow!(
                    "{cause}; raise `ulimit -v`, or give the board less with --ram"
                ));
            }
            Err(error) => error,
        };
        if !error.is_outside_memory() {
            return Err(error.into());
        }
        let open = |name: &str| self.open_board(name.as_ref(), None).ok();
        match guess::boot_where_it_fits(images, self.options(), open) {
            Some(guest) if self.board.is_none() => {
                announce(guest.machine.board(), "it has memory where the image lies");
                Ok(guest)
            }
            Some(guest) => Err(anyhow!("{error:#}; try --board {}", guest.machine.board().name())),
            None => Err(anyhow!("{error:#}; give more with --ram, or write a board file")),
        }
    }

    /// The board that the options name, or else the default, as the options change it.
    pub fn board(&self) -> anyhow::Result<Board> {
        self.open_board(self.board.as_deref().unwrap_or(guess::DEFAULT_BOARD.as_ref()), None)
    }

    fn open_board(&self, name: &OsStr, guess: Option<&Guess>) -> anyhow::Result<Board> {
        let additions = [
            ("--placeholder", self.placeholder.iter().map(Placeholder::to_toml).collect()),
            ("--flash", self.flash.iter().map(|it| it.to_toml("flash")).collect()),
            ("--eeprom", self.eeprom.iter().map(|it| it.to_toml("eeprom")).collect()),
        ];
        let mut board = board::open(name, &additions)?;
        if let Some(cpus) = self.cpus.or(guess.and_then(|it| it.cpus)) {
            board = board.with_cpus(cpus).context("--cpus")?;
        }
        if let Some(hz) = self.freq {
            board = board.with_frequency_hz(hz).context("--freq")?;
        }
        if let Some(bytes) = self.ram.or(guess.and_then(|it| it.ram)) {
            board = board.with_ram_size(bytes).context("--ram")?;
        }
        for &(port, pins) in &self.pull_ups {
            board = board.with_pull_ups(port, pins).context("--pull-ups")?;
        }
        if self.no_watchdog_reset {
            board = board.without_watchdog_reset();
        }
        Ok(board)
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.timing = match self.timing.unwrap_or_default() {
            TimingArg::Exact => Timing::Exact,
            TimingArg::Fast => Timing::Fast,
        };
        options.engine = match self.engine {
            EngineArg::Jit => Engine::Translator,
            EngineArg::Interp => Engine::Interpreter,
        };
        options.quantum = self.quantum.unwrap_or(options.quantum);
        (options.seed, options.takes_turns) = (self.seed, self.take_turns);
        options
    }
}

fn announce(board: &Board, reason: &str) {
    let cpus = if board.cpus() > 1 { format!(" with {} CPUs", board.cpus()) } else { "".into() };
    let is_enlarged =
        Board::built_in(board.name()).is_some_and(|it| it.ram_size() < board.ram_size());
    let ram = is_enlarged.then(|| format!(" ({} MiB of RAM)", board.ram_size() >> 20));
    let ram = ram.unwrap_or_default();
    say(format_args!("using board {}{cpus}{ram}, since {reason}", board.name()));
}
