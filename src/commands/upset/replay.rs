//! `leonid upset replay`: one run of a campaign again, perhaps under GDB.

use std::ops::ControlFlow;
use std::path::{self, Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, bail, ensure};
use leonid_emu::text::GuestTime;
use leonid_tools::upset::{Outcome, Record, Replay, find_run};

use super::setup::Setup;
use super::{arguments, open_results};
use crate::debug::Symbols;
use crate::debug::gdb::{self, Endpoint};
use crate::links::Links;
use crate::messages::{say, show, without_logging};
use crate::session::{Console, Session, SessionArgs};
use crate::working_folder::WorkingFolder;
use crate::{output, signals, status};

const EXAMPLES: &str = "\
Examples:
  leonid upset replay runs.jsonl 17
  leonid upset replay runs.jsonl 17 --gdb 1234

The status is 0 if the run has the outcome that the file gives it, and 1 if not.";

/// Make one run of a campaign again, and show what went wrong
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Results that have the run
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// The run's number
    #[arg(value_name = "RUN")]
    run: u64,
    /// Wait for GDB just after the first upset: on a port of 127.0.0.1 or of HOST (0 picks one),
    /// or on `stdio`
    #[arg(long, value_name = "[HOST:]PORT", value_parser = Endpoint::parse)]
    gdb: Option<Endpoint>,
    /// The campaign's image, if it has moved; repeatable
    #[arg(long, value_name = "IMAGE")]
    image: Vec<PathBuf>,
    /// The campaign's input, if it has moved or came from standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (run, name) = (args.run, args.file.display());
    let find = || anyhow::Ok(find_run(open_results(&args.file)?, run)?);
    let stored = find().with_context(|| name.to_string())?;
    let stored = stored.with_context(|| format!("{name} has no run {run}"))?;
    let failure = || format!("cannot replay run {run} of {name}");

    let setup = setup_for(&stored, &args).with_context(failure)?;
    let is_piped = setup.input.is_none();
    let goals = setup.session.goals.clone();
    let mut loaded = setup.load().with_context(failure)?;
    loaded.known_end = Some(stored.campaign.last_cycle);
    let symbols = loaded.symbols();
    let prepared = loaded.prepare(false).and_then(|prepared| match &prepared {
        ControlFlow::Continue(campaign)
            if let Some(difference) = stored.campaign.difference_from(campaign.identity()) =>
        {
            bail!("it is a result of {difference}")
        }
        _ => Ok(prepared),
    });
    if is_piped && !matches!(prepared, Ok(ControlFlow::Continue(_))) {
        say("the campaign had standard input: give the same again, or name it with --input");
    }
    let campaign = match prepared.with_context(failure)? {
        ControlFlow::Continue(campaign) => campaign,
        ControlFlow::Break(status) => return Ok(status),
    };
    signals::release();

    let replay = without_logging(|| campaign.replay(run))?;
    let flips = |it: &Record| (it.cycle, it.target.clone(), it.bit, it.more.clone());
    let is_same =
        (flips(&replay.record), replay.record.outcome) == (flips(&stored), stored.outcome);
    tell_flips(&replay.record);
    let verdict = verdict(&replay.record);
    match &args.gdb {
        Some(endpoint) => {
            say(verdict);
            let mut session = SessionArgs { goals, ..SessionArgs::default() };
            session.goals.until.clear();
            debug(replay, endpoint, session, symbols)?;
        }
        None => tell_end(&replay, &verdict)?,
    }
    if !is_same {
        say(format_args!("{name} gives run {run} other upsets, or the outcome {}", stored.outcome));
    }
    Ok(if is_same { ExitCode::SUCCESS } else { status::FAILED.into() })
}

fn setup_for(stored: &Record, args: &Args) -> anyhow::Result<Setup> {
    let mut setup = arguments::parse(&stored.campaign.arguments)?;
    let input = args.input.as_ref().map(path::absolute).transpose()?;
    if !args.image.is_empty() {
        setup.images.images.clone_from(&args.image);
    } else if let (Some(image), Some(folder)) = (setup.images.images.first(), args.file.parent())
        && !image.exists()
        && folder.join(image).exists()
    {
        // The campaign's paths are from where it was started, which is often where its results are.
        std::env::set_current_dir(folder)?;
    }
    let nothing = (!stored.campaign.has_input()).then(|| Path::new("/dev/null").to_owned());
    setup.input = input.or(nothing).or(setup.input);
    ensure!(
        setup.input.is_some() || args.gdb != Some(Endpoint::Stdio),
        "GDB has standard input, so name the campaign's input with --input"
    );
    setup.session.serial.wait_for_input = true;
    Ok(setup)
}

/// With nothing from an image that could drive a terminal.
fn plain(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

fn tell_flips(record: &Record) {
    let Record { run, cycle, target, bit, .. } = record;
    let names = [
        ("variable", &record.variable),
        ("stack of", &record.stack),
        ("code of", &record.code),
        ("in function", &record.function),
        ("in task", &record.task),
    ];
    let names =
        names.into_iter().filter_map(|(what, name)| Some(format!(", {what} {}", name.as_ref()?)));
    let names = plain(&names.collect::<String>());
    say(format_args!("run {run} flips bit {bit} of {target} in cycle {cycle}{names}"));
    for flip in &record.more {
        say(format_args!("and bit {} of {} in cycle {}", flip.bit, flip.target, flip.cycle));
    }
}

fn verdict(record: &Record) -> String {
    let detail = record.detail.as_ref().map(|detail| format!(": {}", plain(detail)));
    format!("the outcome is {}{}", record.outcome, detail.unwrap_or_default())
}

fn tell_end(replay: &Replay, verdict: &str) -> anyhow::Result<()> {
    output::print(&replay.console)?;
    show(if replay.console.last().is_some_and(|&last| last != b'\n') { "\n" } else { "" });
    let here = WorkingFolder::find();
    let reporter = here.reporter(&replay.guest);
    let report = match replay.record.outcome {
        Outcome::Hang => {
            Some(format!("it is stuck {}\n{}", reporter.moment(), reporter.whereabouts()))
        }
        _ => reporter.report(&replay.stop),
    };
    report.into_iter().for_each(say);
    say(verdict);
    Ok(())
}

fn debug(
    replay: Replay,
    endpoint: &Endpoint,
    mut args: SessionArgs,
    symbols: Symbols,
) -> anyhow::Result<()> {
    let Replay { mut guest, after_first_strike, stop, .. } = replay;
    // A run that would go on for ever stops where its outcome was clear.
    let is_endless = matches!(stop, leonid_emu::Stop::Paused);
    args.time_limit = is_endless.then(|| GuestTime::from_cycles(guest.machine.cycle()));
    args.console = if *endpoint == Endpoint::Stdio { Console::Stderr } else { Console::OutputOnly };
    guest.machine.restore(&after_first_strike)?;
    let mut session = Session::open_with(&args, &mut guest, Some(Links::default()))?;
    let ending = gdb::serve(endpoint, &mut guest, &mut session, symbols)?;
    session.finish(&guest, &ending).map(drop)
}
