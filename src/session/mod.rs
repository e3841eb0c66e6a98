//! One run of a guest: the loop, its console, its limits, and how it ends.

mod ending;
mod flash;
mod goals;
mod progress;
mod stats;
mod upsets;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use leonid_emu::text::GuestTime;
use leonid_emu::{Input, InputLog, Machine, Stop};
use leonid_tools::Observer;
use leonid_tools::crash::{ControlTransfers, PollWatch, Rerun};
use leonid_tools::verdict::{TextWatch, Verdict};

use crate::guest::Guest;
use crate::links::{LinkArgs, Links};
use crate::messages::{clear_status, say, show, without_logging};
use crate::output::{Lost, OutputFile};
pub use crate::serial::Console;
use crate::serial::{Ports, SerialArgs};
use crate::working_folder::WorkingFolder;
use crate::{signals, status};
pub use ending::Ending;
use flash::{FlashArgs, KeptFlash};
use goals::GoalArgs;
use progress::Progress;

/// The lengths, in cycles, of the first slice and of the longest.
const FIRST_SLICE: u64 = 1 << 12;
const SLICE: u64 = 1 << 19;
/// The cycles between two looks for the texts of `--until` and `--fail-on`.
const TEXT_STEP: u64 = 1 << 12;
/// The bytes of input that are kept, to repeat a run that crashes.
const MOST_INPUT_KEPT: usize = 16 << 20;

/// The end of the slice that `cycle` is in. Input enters there, and so at the same cycles in every
/// run. Slices start short, so that a short program gets its input soon.
pub fn end_of_slice(cycle: u64) -> u64 {
    match cycle {
        ..SLICE => (cycle + 1).next_power_of_two().max(FIRST_SLICE),
        _ => (cycle / SLICE + 1).saturating_mul(SLICE),
    }
}

/// How a run is connected, limited and recorded.
#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Run")]
pub struct SessionArgs {
    /// Stop with status 124 at this guest time: 2s, 500ms, 10us, or cycles as 1000c
    #[arg(long, value_name = "T")]
    pub time_limit: Option<GuestTime>,
    #[command(flatten)]
    pub goals: GoalArgs,
    /// Flip bits at a guest time, in a word of memory, a register or a cache: `counter:3@2ms`,
    /// `0x40001000:0,1@5000c`, `cpu1.l0:31@1s`, `dcache=counter:3@2ms`. Bits from 32 on are check bits
    #[arg(long, value_name = "TARGET:BIT@T")]
    pub upset: Vec<upsets::Upset>,
    /// Write cycles, instructions and how the run ended, as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    #[command(flatten)]
    pub serial: SerialArgs,
    #[command(flatten)]
    pub links: LinkArgs,
    #[command(flatten)]
    pub flash: FlashArgs,
    #[arg(skip)]
    pub console: Console,
    /// A program may be reading the terminal, and expects no line of progress.
    #[arg(skip)]
    pub hides_progress: bool,
}

/// The host's side of a run.
pub struct Session {
    pub ports: Ports,
    pub links: Links,
    flash: KeptFlash,
    /// The cycle of the time limit.
    pub limit: Option<u64>,
    /// Where the present slice ends. A breakpoint on the way does not move it.
    slice_end: u64,
    pub goals: GoalArgs,
    /// One for each UART.
    watches: Vec<TextWatch>,
    /// The first text of the goals that the console has printed.
    pub printed: Option<Verdict>,
    /// Under a GDB server, the guest does not start until GDB has attached.
    pub awaits_gdb: bool,
    polls: Option<PollWatch>,
    has_begun: bool,
    has_upsets: bool,
    rerun: Option<Rerun>,
    stats: Option<OutputFile>,
    progress: Option<Progress>,
    started: Instant,
}

impl Session {
    /// Opens the console and the output files, and catches signals from now on.
    pub fn open(args: &SessionArgs, guest: &mut Guest) -> anyhow::Result<Self> {
        Self::open_with(args, guest, None)
    }

    /// The same with the links of an earlier session, if there was one.
    pub fn open_with(
        args: &SessionArgs,
        guest: &mut Guest,
        links: Option<Links>,
    ) -> anyhow::Result<Self> {
        signals::catch()?;
        args.upset.iter().try_for_each(|upset| upset.plan(guest))?;
        let is_first = links.is_none();
        let mut links = links.map_or_else(|| Links::open(&args.links, &mut guest.machine), Ok)?;
        let flash = KeptFlash::open(&args.flash, &mut guest.machine)?;
        let (machine, board) = (&guest.machine, guest.machine.board());
        let stats = args.stats.as_deref().map(OutputFile::create).transpose()?;
        let limit = args.time_limit.map(|time| time.cycles(board.frequency_hz()));
        let watch = TextWatch::new(&args.goals.until, &args.goals.fail_on);
        let mut ports = Ports::open(&args.serial, args.console, board)?;
        ports.has_live_link = links.are_live();
        if is_first {
            links.await_clients(machine);
        }
        Ok(Self {
            ports,
            links,
            flash,
            limit,
            goals: args.goals.clone(),
            watches: vec![watch; board.uart_count()],
            printed: None,
            awaits_gdb: true,
            polls: limit.map(PollWatch::before),
            has_begun: false,
            has_upsets: !args.upset.is_empty(),
            rerun: None,
            slice_end: end_of_slice(machine.cycle()),
            stats,
            progress: Progress::start(machine).filter(|_| !args.hides_progress),
            started: Instant::now(),
        })
    }

    /// Runs the guest to its end.
    pub fn run(&mut self, machine: &mut Machine) -> anyhow::Result<Ending> {
        self.run_observed(machine, &mut ())
    }

    /// As [`run`](Self::run), under a tool of the library.
    pub fn run_observed(
        &mut self,
        machine: &mut Machine,
        observer: &mut impl Observer,
    ) -> anyhow::Result<Ending> {
        self.run_with(machine, |machine, stop| Ok(observer.observe(machine, stop)))
    }

    /// As [`run`](Self::run), and calls `hook` each time the machine stops, the last time too.
    ///
    /// The hook takes recorded events and serves breakpoints. If it breaks, the run ends as
    /// [`Ending::Stopped`], and a later call goes on from there.
    pub fn run_with(
        &mut self,
        machine: &mut Machine,
        hook: impl FnMut(&mut Machine, &Stop) -> anyhow::Result<ControlFlow<()>>,
    ) -> anyhow::Result<Ending> {
        self.run_until(machine, u64::MAX, hook)
    }

    /// As [`run_with`](Self::run_with), and also ends as [`Ending::Stopped`] at `cycle`.
    pub fn run_until(
        &mut self,
        machine: &mut Machine,
        cycle: u64,
        mut hook: impl FnMut(&mut Machine, &Stop) -> anyhow::Result<ControlFlow<()>>,
    ) -> anyhow::Result<Ending> {
        let limit = self.limit.unwrap_or(u64::MAX);
        self.begin(machine);
        loop {
            if let Some(signal) = signals::received() {
                return Ok(Ending::Signal(signal));
            }
            let stop = self.advance(machine, self.slice_end.min(limit).min(cycle));
            // First, so that the file has all that the guest says it has written.
            self.flash.save_if_due(machine);
            let delivered = (0..self.watches.len())
                .try_for_each(|uart| self.deliver(uart, &machine.take_output(uart)));
            let delivered = delivered.and(self.links.deliver_output(machine));
            let flow = hook(machine, &stop)?;
            if let Err(lost) = delivered {
                return Ok(signals::received().map_or(Ending::OutputLost(lost), Ending::Signal));
            }
            if let Some(verdict) = self.printed.take() {
                return Ok(Ending::Printed(verdict));
            }
            let input = match stop {
                Stop::Exited(code) => return Ok(Ending::Exited(code)),
                Stop::Crashed(crash) => return Ok(Ending::Crashed(crash)),
                _ if flow.is_break() => return Ok(Ending::Stopped),
                Stop::Asleep => match self.await_input(machine) {
                    Ok(input) => input,
                    Err(ending) => return Ok(ending),
                },
                Stop::Paused if machine.cycle() >= limit => return Ok(Ending::TimeLimit),
                Stop::Paused if machine.cycle() >= self.slice_end => {
                    self.slice_end = end_of_slice(machine.cycle());
                    self.collect_input(machine)
                }
                _ => Vec::new(),
            };
            for input in input {
                machine.give_input(input);
            }
            if machine.input_log().size() > MOST_INPUT_KEPT && self.rerun.take().is_some() {
                machine.record_input(false);
                machine.replay_input(InputLog::default());
            }
            if let Some(progress) = &mut self.progress {
                progress.update(machine, self.limit, &self.ports);
            }
            if matches!(stop, Stop::Paused) && machine.cycle() >= cycle {
                return Ok(Ending::Stopped);
            }
        }
    }

    fn begin(&mut self, machine: &mut Machine) {
        if !std::mem::replace(&mut self.has_begun, true) {
            machine.set_on_crash(self.goals.on_crash());
            // Once translated code has run, a copy of the machine must look at all its memory.
            self.rerun = (machine.translated_cycles() == 0).then(|| Rerun::prepare(machine));
        }
    }

    /// Runs until `cycle`, or less far if a text may end the run.
    fn advance(&mut self, machine: &mut Machine, mut cycle: u64) -> Stop {
        if self.goals.has_texts() {
            cycle = cycle.min((machine.cycle() / TEXT_STEP + 1) * TEXT_STEP);
        }
        match &mut self.polls {
            Some(polls) => polls.run_until(machine, cycle),
            None => machine.run_until(cycle),
        }
    }

    /// Passes on what a UART has sent, and looks for the texts in it.
    pub fn deliver(&mut self, uart: usize, bytes: &[u8]) -> Result<(), Lost> {
        if !bytes.is_empty() && self.printed.is_none() && self.ports.is_console(uart) {
            self.printed = self.watches[uart].feed(bytes);
        }
        self.ports.deliver(uart, bytes)
    }

    /// The input that is due at the end of a slice.
    pub fn collect_input(&mut self, machine: &Machine) -> Vec<Input> {
        self.flash.save_if_due(machine);
        let mut input = for_uarts(self.ports.collect_input(machine));
        input.extend(self.links.collect_input(machine));
        input
    }

    /// Waits a moment for input to a guest that sleeps. `None` if there will never be any.
    pub fn await_input_briefly(&mut self, machine: &Machine) -> Option<Vec<Input>> {
        self.flash.save_changes(machine);
        if !self.links.are_live() {
            return self.ports.await_input(machine).map(for_uarts);
        }
        self.links.wait(machine);
        Some(self.collect_input(machine))
    }

    /// Guest time stands still while only input can wake the guest, so what is left of the time
    /// limit runs out on the host's clock.
    fn await_input(&mut self, machine: &Machine) -> Result<Vec<Input>, Ending> {
        const LEAST_WAIT: Duration = Duration::from_secs(1);
        let (began, hz) = (Instant::now(), machine.board().frequency_hz() as f64);
        let seconds_left =
            self.limit.map(|limit| limit.saturating_sub(machine.cycle()) as f64 / hz);
        loop {
            let input = self.await_input_briefly(machine).ok_or(Ending::Asleep)?;
            if !input.is_empty() || signals::received().is_some() {
                return Ok(input);
            }
            clear_status();
            let waited = began.elapsed();
            if waited > LEAST_WAIT && seconds_left.is_some_and(|left| waited.as_secs_f64() > left) {
                return Err(Ending::TimeLimit);
            }
        }
    }

    /// As [`finish`](Self::finish), for a stand-in whose status does not pass the guest's code on.
    pub fn finish_hiding_code(self, guest: &Guest, ending: &Ending) -> anyhow::Result<ExitCode> {
        let &Ending::Exited(code @ 1..) = ending else { return self.finish(guest, ending) };
        show(if self.ports.is_in_mid_line() { "\n" } else { "" });
        say(format_args!("the guest's exit code is {}", code as i32));
        self.finish(guest, &Ending::Exited(0))
    }

    /// Gives the terminal back, says how the run ended, writes the statistics and gives the status.
    pub fn finish(self, guest: &Guest, ending: &Ending) -> anyhow::Result<ExitCode> {
        let (took, is_in_mid_line) = (self.started.elapsed(), self.ports.is_in_mid_line());
        drop((self.progress, self.ports));
        let (kept, captured) = (self.flash.finish(&guest.machine), self.links.finish());
        let transfers = self.rerun.and_then(|rerun| last_transfers(&rerun, guest, ending));
        let here = WorkingFolder::find();
        let reporter =
            here.reporter(guest).with_transfers(transfers.as_ref()).with_polls(self.polls.as_ref());
        let missed = self.goals.missed().filter(|_| ending.may_miss_text());
        let mut verdict = ending.verdict();
        if missed.is_some() && verdict.status == 0 {
            verdict.status = status::FAILED;
        }
        let upsets = self.has_upsets.then(|| upsets::summary(&guest.machine));
        let messages = [missed, ending.explanation(reporter), upsets];
        show(if is_in_mid_line && messages.iter().any(Option::is_some) { "\n" } else { "" });
        messages.into_iter().flatten().for_each(say);
        if let Some(file) = self.stats {
            file.finish_with(stats::to_json(&guest.machine, ending, &verdict, took)?)?;
        }
        kept?;
        if !matches!(ending, Ending::OutputLost(_)) {
            captured?;
        }
        Ok(verdict.status.into())
    }
}

fn last_transfers(rerun: &Rerun, guest: &Guest, ending: &Ending) -> Option<ControlTransfers> {
    let Ending::Crashed(crash) = ending else { return None };
    without_logging(|| rerun.last_transfers(guest, crash, || signals::received().is_some()))
}

fn for_uarts(input: Vec<(usize, Vec<u8>)>) -> Vec<Input> {
    input.into_iter().map(|(uart, bytes)| Input::Uart(uart, bytes)).collect()
}
