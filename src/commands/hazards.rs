//! `leonid hazards`: what ran, and is unsafe on the board's chip.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, ensure};
use leonid_tools::hazards::{Accepted, Watcher};

use super::window::WindowedRunArgs;
use crate::messages::say;
use crate::output::{self, OutputFile};
use crate::session::Ending;
use crate::working_folder::WorkingFolder;
use crate::{claims, status};

const LONGEST_LIST: u64 = 16 << 20;

const EXAMPLES: &str = "\
Examples:
  leonid hazards --board gr712rc tests.elf
  leonid hazards --board ut700 --until 10s --write-accepted hazards.txt flight.elf
  leonid hazards --board ut700 --until 10s --accept hazards.txt --json hazards.json flight.elf

The status is 1 if a hazard ran that is not accepted. Otherwise it is that of `leonid run`. For a
guest that never ends, give a time to --until: that is a success, and the time limit is not.";

/// Run an image, and list what ran that is unsafe on the chip: errata, stale caches and more
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Do not count the findings in this file, a kind and a function on each line; repeatable
    #[arg(long, value_name = "FILE")]
    accept: Vec<PathBuf>,
    /// Write a file for --accept that has every finding of this run
    #[arg(long, value_name = "FILE")]
    write_accepted: Option<PathBuf>,
    /// Write the findings as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    #[command(flatten)]
    run: WindowedRunArgs,
}

fn read_list(path: &Path) -> anyhow::Result<Accepted> {
    let mut bytes = Vec::new();
    let length = File::open(path)?.take(LONGEST_LIST + 1).read_to_end(&mut bytes)?;
    ensure!(length as u64 <= LONGEST_LIST, "it is longer than 16 MiB");
    claims::note_input(path);
    Ok(Accepted::parse(&leonid_emu::text::decode(&bytes)?)?)
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let read =
        |path: &PathBuf| read_list(path).with_context(|| format!("--accept {}", path.display()));
    let lists = args.accept.iter().map(read).collect::<anyhow::Result<Vec<_>>>()?;
    let (mut guest, mut window) = args.run.load()?;
    let json = args.json.as_deref().map(OutputFile::create).transpose()?;
    let new_list = args.write_accepted.as_deref().map(OutputFile::create).transpose()?;

    // What is safe after --since depends on what was written and flushed before.
    let since = std::mem::take(&mut window.cycles.start);
    let (session, ending, watcher) =
        window.run(&mut guest, |guest| Ok(Watcher::attach_since(guest, since)))?;
    let mut report = watcher.map(|it| it.finish(&mut guest)).unwrap_or_default();
    let status = session.finish(&guest, &ending)?;
    if guest.machine.cycle() < since {
        window.cycles.start = since;
        return Ok(window.missed(&guest, status));
    }

    let unused: Vec<_> = lists.iter().map(|list| report.accept(list)).collect();
    let here = WorkingFolder::find();
    let reporter = here.reporter(&guest);
    let reported = output::report(report.to_text(&reporter));
    for (path, lines) in args.accept.iter().zip(unused).filter(|(_, lines)| !lines.is_empty()) {
        let lines: Vec<_> = lines.iter().map(usize::to_string).collect();
        say(format_args!("{}: nothing ran that is on line {}", path.display(), lines.join(", ")));
    }
    report.unchecked.iter().for_each(|what| say(format_args!("not checked: {what}")));
    say(report.summary());
    json.map(|file| file.finish_with(report.to_json(&guest))).transpose()?;
    new_list.map(|file| file.finish_with(report.to_accepted())).transpose()?;
    reported?;

    // A hazard is often why the guest has failed, so it comes before the guest's own status.
    let was_cut_off = matches!(ending, Ending::Signal(_) | Ending::OutputLost(_));
    Ok(if report.is_clean() || was_cut_off { status } else { status::FAILED.into() })
}
