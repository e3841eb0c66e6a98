//! `leonid timeline`: draws what the tasks of an image did.

use std::path::PathBuf;
use std::process::ExitCode;

use leonid_tools::timeline::Names;

use crate::guest::{ImageArgs, MachineArgs};
use crate::session::{Session, SessionArgs};
use crate::timeline::{TimelineFile, WindowArgs, WindowRecorder};

const EXAMPLES: &str = "\
Examples:
  leonid image demo -o demo.elf
  leonid timeline demo.elf -o demo.svg --from 1s --to 1.1s
  leonid timeline demo.elf -o demo.json      For ui.perfetto.dev

The run ends at --to. The exit statuses are those of `leonid run`.";

/// Run an image on Leonid's RTOS, RTEMS or Zephyr, and draw its tasks and interrupts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    images: ImageArgs,
    /// A picture if it ends in .svg, a trace for Perfetto if in .json; may be repeated
    #[arg(short, long, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
    #[command(flatten)]
    window: WindowArgs,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    session: SessionArgs,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let mut guest = args.images.load(&args.machine)?;
    let mut recorder = WindowRecorder::attach(&mut guest, args.window, Names::default())?;
    let files = TimelineFile::create_all(&args.output)?;
    let mut session = Session::open(&args.session, &mut guest)?;
    let ending = session.run_observed(&mut guest.machine, &mut recorder)?;
    let status = session.finish(&guest, &ending)?;
    TimelineFile::write_all(files, &recorder.finish(&guest)?, &args.images.images[0])?;
    Ok(status)
}
