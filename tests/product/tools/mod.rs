//! `profile`, `measure`, `trace` and `coverage`.

mod attribution;
mod coverage;
mod measure;
mod reports;
mod trace;
mod windows;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use leonid_testkit::{Guest, output_within, workspace_dir};
use serde_json::Value;
use tempfile::TempDir;

fn guest(name: &str) -> Guest {
    Guest::file(workspace_dir().join("tests/product/tools/guests").join(name))
}

/// A finished run of `leonid`, in a folder of its own.
struct Run {
    folder: TempDir,
    status: i32,
    stdout: String,
    stderr: String,
}

impl Run {
    fn of(arguments: &str, image: &Path) -> Self {
        let folder = TempDir::new().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_leonid"));
        command.args(arguments.split_whitespace()).arg(image).current_dir(&folder);
        let output = output_within(&mut command, Duration::from_secs(120)).unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().unwrap();
        Self { folder, status, stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}", self.stderr);
        self
    }

    #[track_caller]
    fn says(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "{words:?} is not in {:?}", self.stderr);
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }
}

#[test]
fn no_tool_changes_a_cycle() {
    let programs = [
        (guest("cores.c").build(), "--cpus 2", "deep"),
        (guest("tasks.c").define("SWITCH", "IN_TRAP").build(), "", "spin"),
    ];
    for (image, options, function) in programs {
        let outcome = |tool: &str| {
            let run = Run::of(&format!("{tool} {options} --stats stats.json"), &image).expect(0);
            let stats = run.json("stats.json");
            (stats["cycles"].as_u64().unwrap(), stats["instructions"].as_u64().unwrap(), run.stdout)
        };
        let plain = outcome("run");
        for tool in [
            "profile",
            "profile --annotate listing",
            "coverage",
            &format!("measure --from {function}"),
            "trace --since 100000c -o trace",
            &format!("trace --function {function} -o trace"),
        ] {
            assert_eq!(outcome(tool), plain, "{tool} {options}");
        }
    }
}

#[test]
fn an_output_that_cannot_be_made_is_refused_before_the_run_and_a_full_disk_is_reported() {
    let image = guest("cores.c").build();
    for tool in ["profile --flame", "measure --from deep --json", "trace -o", "coverage -o"] {
        let run = Run::of(&format!("{tool} missing/file"), &image).expect(2).says("missing/file");
        assert_eq!(run.stdout, "");
        Run::of(&format!("{tool} /dev/full"), &image).expect(74).says("/dev/full is lost");
    }
}
