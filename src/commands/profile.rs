//! `leonid profile`: where the cycles went.

use std::path::PathBuf;
use std::process::ExitCode;

use leonid_tools::profile::{Profiler, write_listing};

use super::window::WindowedRunArgs;
use crate::output::{self, OutputFile};

const EXAMPLES: &str = "\
Examples:
  leonid profile flight.elf
  leonid profile --time-limit 2s --flame flame.svg --json profile.json flight.elf
  leonid profile --annotate listing.txt flight.elf
  leonid profile --restore booted.snapshot --since 2s --until 3s flight.elf";

/// Run an image and say where its cycles went, exactly, by function and by task
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    run: WindowedRunArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Profile")]
struct Reports {
    /// How many functions the table lists; 0 lists all
    #[arg(long, value_name = "N", default_value_t = 25)]
    top: usize,
    /// Write the table here instead of to standard error
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Write every function's figures as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a flame graph as SVG
    #[arg(long, value_name = "FILE")]
    flame: Option<PathBuf>,
    /// Write the disassembly with source lines and each instruction's cycles
    #[arg(long, value_name = "FILE")]
    annotate: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (mut guest, window) = args.run.load()?;
    let Reports { top, table, json, flame, annotate } = args.reports;
    let create = |path: Option<PathBuf>| path.as_deref().map(OutputFile::create).transpose();
    let (table, json, flame, listing) =
        (create(table)?, create(json)?, create(flame)?, create(annotate)?);

    let attach = if listing.is_some() { Profiler::attach_for_listing } else { Profiler::attach };
    let (session, ending, profiler) = window.run(&mut guest, |guest| Ok(attach(guest)))?;
    let status = session.finish(&guest, &ending);
    let Some(profiler) = profiler else { return Ok(window.missed(&guest, status?)) };

    let profile = profiler.finish(&mut guest);
    let top = if top == 0 { usize::MAX } else { top };
    let mut text = Vec::new();
    profile.write_table(&mut text, top)?;
    // One file's loss is no reason to lose the others.
    let written = [
        Some(table.map_or_else(|| output::report(&text), |file| file.finish_with(&text))),
        json.map(|file| file.fill(|out| profile.write_json(out))),
        flame.map(|file| file.fill(|out| profile.write_flame_graph(out))),
        listing.map(|file| file.fill(|out| write_listing(out, &mut guest))),
    ];
    let mut losses = written.into_iter().flatten().filter_map(Result::err);
    let Some(first) = losses.next() else { return status };
    losses.for_each(crate::messages::say);
    Err(first.into())
}
