//! `leonid measure`: the cycles from one place to another, held to a budget.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, ensure};
use leonid_emu::text::GuestTime;
use leonid_tools::measure::{Measurement, Meter};

use super::window::WindowedRunArgs;
use crate::output::{self, OutputFile};
use crate::session::Ending;

const FAILED: u8 = 1;

const EXAMPLES: &str = "\
Examples:
  leonid measure --from control_step --budget 12000c flight.elf
  leonid measure --from sensor_interrupt --to set_torque --budget 150us --time-limit 10s flight.elf
  leonid measure --from 0x4000_1200 --to filter+0x40 --count 100 flight.elf
  leonid measure --from control.c:120 --to control.c:148 --since 2s --until 3s flight.elf

The status is 1 if the budget was exceeded or nothing was measured. Otherwise it is that of
`leonid run`, except that the time limit is a success.";

/// Count the cycles from one symbol, line or address to another, and fail on a budget
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Where a passage begins: SYMBOL, SYMBOL+OFFSET, FILE:LINE or an address
    #[arg(long, value_name = "PLACE")]
    from: String,
    /// Where it ends [default: where the function at --from returns]
    #[arg(long, value_name = "PLACE")]
    to: Option<String>,
    /// Fail if a passage takes longer: cycles as 1000 or 1000c, or a time as 150us
    #[arg(long, value_name = "T", value_parser = parse_budget)]
    budget: Option<GuestTime>,
    /// End the run after this many passages
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// Write the figures as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    #[command(flatten)]
    run: WindowedRunArgs,
}

fn parse_budget(text: &str) -> Result<GuestTime, leonid_emu::text::QuantityError> {
    text.parse().map(GuestTime::from_cycles).or_else(|_| text.parse())
}

/// Gives `say` the figures, and says whether they pass.
fn judge(
    measurement: &Measurement,
    path: &str,
    has_cpus: bool,
    mut say: impl FnMut(String),
) -> bool {
    let Measurement { durations, over_budget, .. } = measurement;
    let count = durations.count();
    if let Some(cycles) = measurement.unfinished {
        say(format!("a passage had been under way for {cycles} cycles when the run ended"));
    }
    let (Some(least), Some(mean), Some(most), Some(began)) =
        (durations.least(), durations.mean(), durations.most(), measurement.longest_began)
    else {
        say(format!("nothing was measured: the guest never went {path}"));
        return false;
    };
    measurement.timing_basis.iter().for_each(|basis| say(basis.to_string()));
    say(format!("{path}: count {count}, cycles least {least}, mean {mean:.1}, most {most}"));
    let cpu = measurement.longest_cpu.filter(|_| has_cpus).map(|cpu| format!(" on cpu{cpu}"));
    let longest = format!("the longest began at cycle {began}{}", cpu.unwrap_or_default());
    match measurement.budget {
        Some(budget) if most > budget => say(format!(
            "over the budget of {budget} cycles in {over_budget} of {count}; {longest}"
        )),
        Some(budget) => {
            say(format!("within the budget of {budget} cycles by {}; {longest}", budget - most))
        }
        None => say(longest),
    }
    *over_budget == 0
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (mut guest, window) = args.run.load()?;
    let from = guest.find_places(&args.from).context("--from")?;
    let to = args.to.as_ref().map(|to| guest.find_places(to)).transpose().context("--to")?;
    if to.is_none() {
        from.iter().try_for_each(|&it| guest.check_entry(it)).context("--from without --to")?;
    }
    let to = to.unwrap_or_default();
    // The same place for both asks for a period, which two lines of optimised code do not.
    let line = |place: &str| place.rsplit_once(':').and_then(|(_, line)| line.parse::<u32>().ok());
    let lines = line(&args.from).zip(args.to.as_deref().and_then(line));
    ensure!(
        lines.is_none_or(|(first, last)| first == last) || !from.iter().any(|it| to.contains(it)),
        "the compiler has made --from and --to begin at one instruction: choose lines further apart"
    );
    let json = args.json.as_deref().map(OutputFile::create).transpose()?;

    let (session, ending, meter) = window.run(&mut guest, |guest| {
        let mut meter = Meter::attach_to_all(guest, &from, &to)?;
        meter.begin_at(window.cycles.start);
        if let Some(budget) = args.budget {
            meter.set_budget(budget.cycles(guest.machine.board().frequency_hz()));
        }
        if let Some(count) = args.count {
            meter.stop_after(count);
        }
        Ok(meter)
    })?;
    // Flight software never ends, so the time limit is how most measurements do.
    let ending = if matches!(ending, Ending::TimeLimit) { Ending::Stopped } else { ending };
    let status = session.finish(&guest, &ending)?;
    let Some(meter) = meter else { return Ok(window.missed(&guest, status)) };
    let measurement = meter.finish(&guest);

    let mut figures = String::new();
    let passed = judge(
        &measurement,
        &format!("from {} to {}", args.from, args.to.as_deref().unwrap_or("its return")),
        guest.machine.cpus().len() > 1,
        |line| figures += &format!("leonid: {line}\n"),
    );
    let reported = output::report(figures);
    json.map(|file| file.finish_with(measurement.to_json())).transpose()?;
    reported?;
    Ok(if passed || status != ExitCode::SUCCESS { status } else { FAILED.into() })
}
