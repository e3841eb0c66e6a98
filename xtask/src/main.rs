//! The project's own tasks: `cargo xtask --help`.

mod aarch64;
mod compare;
mod images;
mod install;
mod kit;
mod torture;

use clap::Parser;

#[derive(Parser)]
enum Task {
    /// Check that Leonid compiles for an AArch64 host
    Aarch64Check,
    /// Time the workloads on Leonid, QEMU and the host
    Compare(compare::Args),
    /// Build the guest images and the kit of `leonid new` into images/built, or check them
    Images(images::Args),
    /// Install Leonid from git and from its packages, and run it
    InstallCheck,
    /// Run GCC's execution tests on both engines
    Torture(torture::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Aarch64Check => aarch64::run(),
        Task::Compare(args) => compare::run(args),
        Task::Images(args) => images::run(args),
        Task::InstallCheck => install::run(),
        Task::Torture(args) => torture::run(args),
    }
}
