//! `leonid sis`: stands in for SIS, the simulator that RTEMS's tools drive.

mod dialect;
mod flags;
mod machine;

use std::ffi::OsString;
use std::process::ExitCode;

use super::simulator::{Command, Simulator};
use crate::guest::read_image;
use crate::output;
use dialect::Sis;
use flags::Flags;

/// Run with SIS's flags, as rtems-test does; `leonid sis -help` lists them
#[derive(clap::Args)]
#[command(disable_help_flag = true, after_help = flags::USAGE)]
pub struct Args {
    /// SIS's flags, and the image
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    pub words: Vec<OsString>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let flags = Flags::parse(args.words)?;
    if flags.help {
        output::print(format!("{}\n", flags::USAGE))?;
        return Ok(ExitCode::SUCCESS);
    }
    let image = flags.image.as_deref().map(read_image).transpose()?;
    let guest = machine::build(&flags, image.as_slice())?;
    let connections = machine::connections(&flags, guest.machine.board());
    let mut simulator = Simulator::new(guest, connections, flags.port);
    image.map(|image| simulator.load(image)).transpose()?;
    if flags.coverage {
        simulator.record_coverage();
    }
    let obeyed = obey(&mut simulator, &flags);
    let status = simulator.finish()?;
    obeyed.map(|()| status)
}

/// In SIS's order: the batch file, the time limit, and then GDB, the run or the prompt.
fn obey(simulator: &mut Simulator<Sis>, flags: &Flags) -> anyhow::Result<()> {
    if let Some(path) = &flags.batch {
        simulator.execute(Command::Batch(path.clone()))?;
    }
    if let Some(time) = flags.time_limit {
        simulator.execute(Command::Limit(Some(time)))?;
    }
    if flags.gdb {
        simulator.execute(Command::Gdb(None))
    } else if flags.runs {
        simulator.execute(Command::RUN)
    } else {
        simulator.prompt()
    }
}
