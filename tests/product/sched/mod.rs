//! `leonid sched` and `leonid timeline`.

mod boards;
mod bounds;
mod check;
mod compare;
mod extensions;
mod flight;
mod mistakes;
mod model;
mod timeline;

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use leonid_testkit::{output_within, workspace_dir};
use serde_json::Value;
use tempfile::TempDir;

/// A finished run of `leonid`, in a folder of its own.
struct Run {
    folder: TempDir,
    status: i32,
    stdout: String,
    stderr: String,
}

/// Runs `leonid ARGUMENTS FILE` on a file with this name and content.
fn leonid(arguments: &str, name: &str, content: impl AsRef<[u8]>) -> Run {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_leonid"));
    command.args(arguments.split_whitespace()).arg(name).current_dir(&folder);
    let output = output_within(&mut command, Duration::from_secs(120)).unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = output.status.code().unwrap();
    Run { folder, status, stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn sched(arguments: &str, scenario: impl AsRef<[u8]>) -> Run {
    leonid(&format!("sched {arguments}"), "case.toml", scenario)
}

fn example(name: &str) -> String {
    std::fs::read_to_string(workspace_dir().join(format!("docs/scenarios/{name}.toml"))).unwrap()
}

fn fixtures() -> PathBuf {
    workspace_dir().join("tests/product/sched/scenarios")
}

/// A `[[task]]`, with more keys and its steps each separated by semicolons.
fn task(name: &str, priority: u32, keys: &str, steps: &str) -> String {
    let steps: Vec<_> = steps.split(';').map(str::trim).filter(|step| !step.is_empty()).collect();
    let keys = keys.replace(';', "\n");
    format!("[[task]]\nname = {name:?}\npriority = {priority}\nsteps = {steps:?}\n{keys}\n")
}

fn semaphores(kind: &str, names: &str) -> String {
    let entry = |name| format!("[[semaphore]]\nname = {name:?}\nkind = {kind:?}\n");
    names.split(' ').map(entry).collect()
}

const AUTOSTART: &str = "autostart = true";

/// How many seeds a random test takes: `usual`, or what `LEONID_SEEDS` asks for.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("LEONID_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

impl Run {
    #[track_caller]
    fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    /// Checks all of standard output, whose lines are given between semicolons.
    #[track_caller]
    fn prints(self, lines: &str) -> Self {
        assert_eq!(self.stdout.lines().collect::<Vec<_>>().join("; "), lines, "{}", self.stderr);
        self
    }

    #[track_caller]
    fn reports(self, words: &str) -> Self {
        assert!(self.stdout.contains(words), "{words:?} is not in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    fn says(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "{words:?} is not in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).expect(&self.stderr)
    }

    #[track_caller]
    fn file(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).expect(&self.stderr)
    }

    #[track_caller]
    fn json_file(&self, name: &str) -> Value {
        serde_json::from_str(&self.file(name)).unwrap()
    }
}
