//! `leonid trace`: every instruction in a window of time, or in a function.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use leonid_tools::trace::{Scope, Tracer};

use super::window::WindowedRunArgs;
use crate::messages::say;
use crate::output::OutputFile;

const EXAMPLES: &str = "\
Examples:
  leonid trace --since 1.5s --until 1.501s -o trace.txt flight.elf
  leonid trace --function control_step --count 1 flight.elf
  leonid trace --restore slewing.snapshot --until 60.001s flight.elf";

/// List each instruction with its cycle, in a window of time or in a function
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Trace only from the calls of this symbol or address to their returns
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// End the run after this many calls of the function
    #[arg(long, value_name = "N", requires = "function", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// Where to write the trace
    #[arg(short, long, value_name = "FILE", default_value = "/dev/stderr")]
    output: PathBuf,
    #[command(flatten)]
    run: WindowedRunArgs,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (mut guest, mut window) = args.run.load()?;
    let function = args.function.as_ref().map(|name| guest.find_function(name));
    let mut scope = Scope::default();
    scope.window = window.cycles;
    scope.function = function.transpose().context("--function")?;
    scope.calls = args.count;
    let mut file = OutputFile::create(&args.output)?;

    window.cycles = scope.cycles_to_observe(&guest.machine);
    let (session, ending, tracer) =
        window.run(&mut guest, |guest| Ok(Tracer::attach(guest, scope, &mut file)))?;
    let lines = tracer.map_or(Ok(0), Tracer::finish).map_err(|cause| file.lost(cause))?;
    // The trace comes before a crash report that shares its stream.
    let flushed = file.flush().map_err(|cause| file.lost(cause));
    let status = session.finish(&guest, &ending);
    flushed.and_then(|()| file.finish())?;
    if lines == 0 {
        say(format_args!(
            "the trace is empty: nothing that it asks for ran by cycle {}",
            guest.machine.cycle()
        ));
    }
    status
}
