//! `cargo xtask compare`: times the workloads of `benches/` on Leonid, QEMU and the host.

mod measure;
mod report;
mod workloads;

use anyhow::{Context, Result, ensure};
use leonid_testkit::{qemu, target_dir, workspace_dir};
use measure::Sample;
use report::Results;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};
use workloads::{WORKLOADS, Workload};

#[derive(clap::Args)]
pub struct Args {
    /// Only these workloads; `six` stands for the six kinds, and `polling` for the loops that poll
    workloads: Vec<String>,
    /// Only these modes
    #[arg(long, value_delimiter = ',', default_value = "host,qemu,sis,fast,exact,interp,profile")]
    mode: Vec<Mode>,
    /// Take the best of this many runs
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The length of each run, in percent of the usual
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    work: u32,
    /// Time this binary instead of a release build
    #[arg(long, value_name = "FILE")]
    leonid: Option<PathBuf>,
    /// Also time this binary, such as that of an earlier commit, and give the ratios to it
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Also time this SIS, on the polling loops and the tiny image
    #[arg(long, value_name = "FILE")]
    sis: Option<PathBuf>,
    /// Also copy the images to this folder
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
}

/// What runs a workload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
enum Mode {
    /// The same C, built for the host
    Host,
    Qemu,
    /// The program that `--sis` names
    Sis,
    /// `leonid run --timing fast`
    Fast,
    /// `leonid run --timing exact`
    Exact,
    /// `leonid run --engine interp --timing fast`
    Interp,
    /// `leonid profile`
    Profile,
}

impl Mode {
    fn leonid_arguments(self) -> Option<&'static [&'static str]> {
        match self {
            Self::Host | Self::Qemu | Self::Sis => None,
            Self::Fast => Some(&["run", "--timing", "fast"]),
            Self::Exact => Some(&["run", "--timing", "exact"]),
            Self::Interp => Some(&["run", "--timing", "fast", "--engine", "interp"]),
            Self::Profile => Some(&["profile"]),
        }
    }
}

/// Builds `leonid` for release, and returns its path.
pub fn release_binary() -> Result<PathBuf> {
    let status = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["build", "--release", "--package", "leonid"])
        .current_dir(workspace_dir())
        .status()?;
    ensure!(status.success(), "the release build failed");
    Ok(target_dir().join("release/leonid"))
}

pub fn run(args: Args) -> Result<()> {
    let chosen = choose(&args.workloads)?;
    let leonid = match &args.leonid {
        Some(path) => path.clone(),
        None if args.mode.iter().any(|mode| mode.leonid_arguments().is_some()) => release_binary()?,
        None => PathBuf::new(),
    };
    let (mut results, mut baseline) = (Results::default(), Results::default());
    let mut failed = Vec::new();
    for workload in chosen {
        eprintln!("{}", workload.name);
        match time_workload(workload, &args, &leonid) {
            Ok([samples, of_baseline]) => {
                results.add(workload.name, samples);
                baseline.add(workload.name, of_baseline);
            }
            Err(error) => {
                eprintln!("  FAILED: {error:#}");
                failed.push(workload.name);
            }
        }
    }
    println!("Whole processes, best of {}, on {}.\n", args.runs, measure::host_name());
    print!("{}", results.markdown());
    if args.baseline.is_some() {
        print!("\n{}", results.against(&baseline));
    }
    ensure!(failed.is_empty(), "failed: {}", failed.join(", "));
    Ok(())
}

fn choose(names: &[String]) -> Result<Vec<&'static Workload>> {
    let means = |name: &str, workload: &Workload| {
        name == workload.name
            || (name == "six" && workloads::SIX.contains(&workload.name))
            || (name == "polling" && workload.name.starts_with("poll-"))
    };
    for name in names {
        let known = WORKLOADS.iter().any(|workload| means(name, workload));
        ensure!(known, "no workload {name}; there are {}", WORKLOADS.map(|w| w.name).join(", "));
    }
    let wanted = |w: &&Workload| names.is_empty() || names.iter().any(|name| means(name, w));
    Ok(WORKLOADS.iter().filter(wanted).collect())
}

/// Runs the modes in turn, round after round, so that a busy spell on the host slows all alike.
/// Gives the samples, and those of the baseline.
fn time_workload(
    workload: &Workload,
    args: &Args,
    leonid: &Path,
) -> Result<[Vec<(Mode, Sample)>; 2]> {
    let image = workload.image(args.work)?;
    if let Some(folder) = &args.export {
        fs::create_dir_all(folder)?;
        fs::copy(&image, folder.join(format!("{}.elf", workload.name)))?;
    }
    let stats = tempfile::NamedTempFile::new()?;
    let mut commands = Vec::new();
    for &mode in workload.modes.iter().filter(|mode| args.mode.contains(mode)) {
        let command = match mode.leonid_arguments() {
            Some(arguments) => {
                let with = |binary: &Path| {
                    let mut command = Command::new(binary);
                    command.args(arguments).args(["--board", workload.board.name]);
                    command.arg("--stats").arg(stats.path());
                    command.args(workload.leonid_options).arg(&image);
                    command
                };
                commands.extend(args.baseline.as_deref().map(|it| (mode, true, with(it), None)));
                with(leonid)
            }
            None if mode == Mode::Qemu => qemu(&image)?,
            None if mode == Mode::Sis => {
                let Some(sis) = &args.sis else { continue };
                let mut command = Command::new(sis);
                command.args(["-leon3", "-dumbio", "-nouartrx", "-r"]).arg(&image);
                command
            }
            None => Command::new(workload.host_program(args.work)?),
        };
        commands.push((mode, false, command, None::<Sample>));
    }

    let mut expected: Option<(Mode, String)> = None;
    for _ in 0..workload.runs(args.runs) {
        for (mode, _, command, best) in &mut commands {
            let (mut sample, output) =
                measure::run(command).with_context(|| format!("{command:?}"))?;
            if mode.leonid_arguments().is_some() {
                sample.guest = Some(serde_json::from_slice(&fs::read(stats.path())?)?);
            }
            let (first, expected) = expected.get_or_insert_with(|| (*mode, output.clone()));
            ensure!(
                same_console(*mode, &output, expected),
                "{mode:?} printed {output:?}, but {first:?} printed {expected:?}"
            );
            *best = Some(best.map_or(sample, |best| best.best_with(sample)));
        }
    }
    Ok([false, true].map(|wanted| {
        let chosen = commands.iter().filter(|(_, is_baseline, ..)| *is_baseline == wanted);
        chosen.filter_map(|&(mode, _, _, best)| Some((mode, best?))).collect()
    }))
}

/// SIS and the profiler print words of their own beside the guest's.
fn same_console(mode: Mode, output: &str, expected: &str) -> bool {
    !expected.is_empty()
        && match mode {
            Mode::Profile => output.starts_with(expected),
            Mode::Sis => output.contains(expected),
            _ => output == expected,
        }
}
