//! `leonid qemu`: stands in for `qemu-system-sparc -machine leon3_generic`.

mod chardev;
mod flags;
mod list;
mod machine;
mod pid_file;

use std::ffi::OsString;
use std::process::ExitCode;

use signal_hook::consts::{SIGABRT, SIGHUP, SIGINT, SIGTERM};

use crate::debug::gdb::{self, Endpoint, Symbols};
use crate::messages::{say, show};
use crate::serial::{Manners, Pace, Route, SerialArgs, escape};
use crate::session::{Console, Ending, Session, SessionArgs};
use crate::{output, signals, status};
use chardev::Chardev;
use flags::Flags;
use pid_file::PidFile;

/// Run with QEMU's flags for leon3_generic; `leonid qemu -help` lists them
#[derive(clap::Args)]
#[command(disable_help_flag = true, after_help = flags::USAGE)]
pub struct Args {
    /// QEMU's flags
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    pub words: Vec<OsString>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let flags = Flags::parse(args.words)?;
    if let Some(answer) = &flags.answer {
        output::print(format!("{answer}\n"))?;
        return Ok(ExitCode::SUCCESS);
    }
    let uart = flags.ports.choose()?;
    let (mut guest, images) = machine::boot(&flags)?;
    let symbols = Symbols::of(&images);
    drop(images);
    // Whoever has read the file may send a signal at once.
    signals::catch()?;
    let _pid_file = flags.pid_file.as_deref().map(PidFile::create).transpose()?;
    let mut session = Session::open(&connections(&flags, &uart), &mut guest)?;
    if let Some(path) = session.ports.pty_path(0) {
        let line = format!("char device redirected to {} (label {})\n", path.display(), uart.label);
        match flags.gdb {
            Some(Endpoint::Stdio) => show(line),
            _ => output::print(line)?,
        }
    }
    session.awaits_gdb = flags.starts_stopped;
    let ending = match &flags.gdb {
        Some(endpoint) => gdb::serve(endpoint, &mut guest, &mut session, symbols)?,
        None => session.run(&mut guest.machine)?,
    };
    if let Ending::Signal(signal @ (SIGINT | SIGTERM | SIGHUP)) = ending {
        session.finish(&guest, &Ending::Stopped)?;
        // QEMU's words, which scripts filter out.
        match escape::has_ended_run() {
            true => say("Terminated"),
            false => say(format_args!("terminating on signal {signal}")),
        }
        return Ok(ExitCode::SUCCESS);
    }
    let usual = session.finish_hiding_code(&guest, &ending)?;
    // QEMU takes `ta 0` with traps disabled as a wish to shut down, and aborts at any other trap.
    Ok(match ending {
        Ending::Crashed(crash) if crash.last.record().trap.software_number() != Some(0) => {
            status::of_signal(SIGABRT).into()
        }
        Ending::Crashed(_) => ExitCode::SUCCESS,
        _ => usual,
    })
}

fn connections(flags: &Flags, uart: &Chardev) -> SessionArgs {
    let serial = SerialArgs {
        uart: vec![Route { uart: 0, target: uart.target.clone() }],
        pace: if flags.keeps_real_time { Pace::Real } else { Pace::Auto },
        forward_ctrl_c: uart.forwards_ctrl_c,
        manners: Manners {
            keeps_carriage_return: true,
            has_escape_key: uart.is_multiplexed,
            starts_without_client: !uart.awaits_client,
            sleeps_in_real_time: !flags.skips_sleep,
            outlasts_guest: true,
        },
        ..SerialArgs::default()
    };
    let is_taken = flags.gdb == Some(Endpoint::Stdio);
    let console = if is_taken { Console::Stderr } else { Console::Standard };
    SessionArgs { serial, console, hides_progress: true, ..SessionArgs::default() }
}
