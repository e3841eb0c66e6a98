//! Every command in the README and in docs/ runs here, or in the check that [`ELSEWHERE`] names.
//!
//! A command is a line of an `sh` block, or a line that starts with `$ ` in any other block. What
//! follows the latter is a part of its output, line by line, where `...` stands for anything.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use leonid_testkit::{output_within, workspace_dir};

/// Pages whose commands depend on each other's edits: the page, and the test that follows it.
const FOLLOWED_WHOLE: &[(&str, &str)] = &[
    ("docs/first-task.md", "tests/product/new/guide.rs"),
    ("docs/first-command.md", "tests/product/cli/first_command.rs"),
];

/// Commands that build or install: how each starts, the file that checks it, and a part of that.
const ELSEWHERE: &[(&str, &str, &str)] = &[
    ("tests/run", "tests/run", "cargo test"),
    ("./tests/run", "tests/run", "cargo test"),
    ("cargo install --locked", "xtask/src/install.rs", r#""install", "--locked""#),
    ("cargo run -p leonid-emu --example console", "emu/examples/console.rs", "#[test]"),
    ("cargo run -p leonid-emu --example device", "emu/examples/device.rs", "#[test]"),
    ("cargo run -p leonid-emu --example dma", "emu/examples/dma.rs", "#[test]"),
    ("cargo run -p leonid-emu --example network", "emu/examples/network.rs", "#[test]"),
    ("cargo run -p leonid-tools --example diagnose", "tools/examples/diagnose.rs", "#[test]"),
    ("pip install ./python", "tests/python-package", "pip wheel ./python"),
    ("pip wheel ./python", "tests/python-package", "pip wheel ./python"),
    ("pytest python/examples", "tests/python-package", "pytest --quiet examples"),
    ("cargo xtask compare", "tests/run", "cargo xtask compare"),
    ("LOCKSTEP_SEED=", "emu/tests/emulator/lockstep/mod.rs", "fn for_a_long_time"),
    ("tests/fuzz/run ", "tests/product/fuzz.rs", "fuzz/src/targets"),
];

/// The binary under test stands in for a release build.
const FROM_SOURCE: &str = "cargo run --release -- ";
const SHELLS: [&str; 3] = ["sh", "bash", "shell"];

#[derive(Debug, PartialEq)]
pub struct Example {
    pub command: String,
    pub output: Vec<String>,
}

pub fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        assert!(!language.is_empty(), "this block must name its language:\n{text}");
        let (is_script, before) = (SHELLS.contains(&language), examples.len());
        for line in text.replace("\\\n", "").lines().map(str::trim).filter(|it| !it.is_empty()) {
            if let Some(command) = line.strip_prefix("$ ").or(is_script.then_some(line)) {
                examples.push(Example { command: command.into(), output: Vec::new() });
            } else if let Some(example) = examples[before..].last_mut() {
                example.output.push(line.into());
            }
        }
    }
    examples
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(workspace_dir().join(path)).unwrap()
}

fn is_checked_elsewhere(command: &str) -> bool {
    let found = ELSEWHERE.iter().find(|(start, ..)| command.starts_with(start));
    found.is_some_and(|(_, file, part)| read(file).contains(part))
}

pub fn first_missing<'a>(expected: &'a [String], mut printed: &str) -> Option<&'a str> {
    expected
        .iter()
        .flat_map(|line| line.split("..."))
        .map(str::trim)
        .find(|part| printed.split_once(part).inspect(|(_, rest)| printed = rest).is_none())
}

/// Runs a page's commands in order, in a folder that has only the checkout's docs/.
/// Gives how many there were.
fn follow(page: &Path) -> usize {
    let home = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(workspace_dir().join("docs"), home.path().join("docs")).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_leonid")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());

    let mut examples = examples(&read(page));
    examples.retain(|example| !is_checked_elsewhere(&example.command));
    for Example { command, output } in &examples {
        let place = format!("{}: `{command}`", page.display());
        let command = command.replace(FROM_SOURCE, "leonid ");
        assert!(
            !command.starts_with("cargo ") && !command.starts_with("sudo "),
            "{place} is not run"
        );
        let mut shell = Command::new("bash");
        shell.args(["-e", "-o", "pipefail", "-c", &format!("exec 2>&1; {command}")]);
        shell.current_dir(&home).env("HOME", home.path()).env("PATH", &path);
        let result = output_within(&mut shell, Duration::from_secs(120)).unwrap();
        let printed = String::from_utf8_lossy(&result.stdout);
        assert!(result.status.success(), "{place} ends with {}:\n{printed}", result.status);
        if let Some(missing) = first_missing(output, &printed) {
            panic!("{place} does not print `{missing}`:\n{printed}");
        }
    }
    examples.len()
}

#[test]
fn every_command_in_the_manual_works() {
    let root = workspace_dir();
    let entries =
        [".", "docs", "docs/links"].map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let mut pages: Vec<PathBuf> =
        entries.into_iter().flatten().map(|it| it.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|it| it == "md"));
    pages.retain(|path| path.ends_with("README.md") || path.starts_with(root.join("docs")));
    for (page, test) in FOLLOWED_WHOLE {
        assert!(read(test).contains(page), "{test} no longer follows {page}");
        pages.retain(|path| !path.ends_with(page));
    }
    let commands: usize = pages.iter().map(|page| follow(page)).sum();
    assert!(commands >= 15, "only {commands} commands were found");
}

#[test]
fn commands_and_their_output_are_found_and_held_to() {
    let page =
        "a\n```sh\none \\\ntwo\n```\n```text\nprose\n```\n```console\n$ three\nx ... z\n```\n";
    let found = examples(page);
    assert_eq!(found.iter().map(|it| &it.command).collect::<Vec<_>>(), ["one two", "three"]);
    assert_eq!(first_missing(&found[1].output, "x y z"), None);
    assert_eq!(first_missing(&found[1].output, "z y x"), Some("z"));
}
