//! The cost of one whole process.

use anyhow::{Result, ensure};
use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{fs, thread};
use wait4::Wait4;

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub wall_seconds: f64,
    /// User and system time of all threads, which other load on the host disturbs less.
    pub cpu_seconds: f64,
    /// Linux counts the parent's size at the spawn, so a few MiB is the least that this shows.
    pub peak_mib: f64,
    /// Only Leonid tells it.
    pub guest: Option<GuestWork>,
}

/// The part of `--stats` that the ratios need.
#[derive(Clone, Copy, Debug, serde::Deserialize)]
pub struct GuestWork {
    pub guest_seconds: f64,
    pub instructions: f64,
}

impl Sample {
    pub fn best_with(self, other: Self) -> Self {
        Self {
            wall_seconds: self.wall_seconds.min(other.wall_seconds),
            cpu_seconds: self.cpu_seconds.min(other.cpu_seconds),
            peak_mib: self.peak_mib.min(other.peak_mib),
            guest: self.guest,
        }
    }
}

/// Runs `command`, which must succeed, and returns its cost and standard output.
pub fn run(command: &mut Command) -> Result<(Sample, String)> {
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let start = Instant::now();
    let ended = command.spawn()?.wait4()?;
    let sample = Sample {
        wall_seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
        peak_mib: ended.rusage.maxrss as f64 / f64::from(1 << 20),
        guest: None,
    };
    ensure!(ended.status.success(), "{}\n{}", ended.status, text(stderr)?);
    Ok((sample, text(stdout)?))
}

fn text(mut file: fs::File) -> Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub fn host_name() -> String {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpuinfo.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let cores = thread::available_parallelism().map_or(1, usize::from);
    format!("{cores} cores of {}", model.map_or(std::env::consts::ARCH, |(_, name)| name.trim()))
}
