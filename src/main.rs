//! The `leonid` command line. The emulation is in `leonid-emu`, and the tools are in `leonid-tools`.
//!
//! A subcommand loads a [`guest::Guest`], runs it in a [`session::Session`], and writes its files
//! through [`output::OutputFile`].

mod built_in;
mod claims;
mod commands;
mod debug;
mod guest;
mod links;
mod messages;
mod output;
mod serial;
mod session;
mod signals;
mod status;
mod timeline;
mod working_folder;

use std::process::ExitCode;

fn main() -> ExitCode {
    messages::start_logging();
    run().unwrap_or_else(|error| status::report(&error))
}

fn run() -> anyhow::Result<ExitCode> {
    signals::survive_file_size_limit()?;
    commands::Cli::from_environment().run()
}
