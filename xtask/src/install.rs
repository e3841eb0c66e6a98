//! `cargo xtask install-check`: installs Leonid as a user does, and runs it outside the checkout.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use leonid_testkit::{Tool, target_dir, workspace_dir};

/// The crates that `leonid` needs, which no registry has before a release.
const LIBRARIES: [&str; 4] = ["leonid-emu", "leonid-gdb", "leonid-scenario-layout", "leonid-tools"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

const SCENARIO: &str = r#"
[[task]]
name = "greeter"
priority = 10
autostart = true
steps = ["say installed"]
"#;

/// Each command, and a part of what it prints.
const RUNS: [(&str, &str); 4] = [
    ("new payload --c", "make run"),
    ("demo", "Attitude"),
    ("bench", "lock_unlock"),
    ("sched run scenario.toml", "greeter installed"),
];

pub fn run() -> Result<()> {
    match check("a git URL", from_git) {
        // Debian 12's Cargo does not match its libgit2, and fails so on any git URL.
        Err(error) if error.to_string().contains("git_proxy_options") => {
            println!("this Cargo cannot clone, so `--git` is NOT checked: git clones in its place");
            check("a git clone", from_clone)?;
        }
        result => result?,
    }
    check("the packaged crates", from_packages)
}

fn check(source: &str, choose_source: fn(&mut Command, &Path) -> Result<()>) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let scratch = scratch.path();
    let mut install = cargo();
    install.args(["install", "--locked", "--debug", "--root"]).arg(scratch);
    // Only our own crates are built again, and they take least time unoptimised.
    install.args(["--config", "profile.dev.package.leonid-emu.opt-level=0"]);
    install.arg("--target-dir").arg(target_dir()).env("CARGO_INCREMENTAL", "0");
    choose_source(&mut install, scratch)?;
    forgetting_our_crates(|| keeping_our_binary(|| succeed(install.current_dir(scratch))))?;

    let home = scratch.join("home");
    fs::create_dir(&home)?;
    fs::write(home.join("scenario.toml"), SCENARIO)?;
    for (words, expected) in RUNS {
        let mut leonid = Command::new(scratch.join("bin/leonid"));
        let printed = succeed(leonid.args(words.split(' ')).current_dir(&home).env_clear())?;
        ensure!(printed.contains(expected), "`leonid {words}` lacks `{expected}`:\n{printed}");
    }
    println!("installed from {source}: new, demo, bench and sched run work");
    Ok(())
}

/// This installs what is committed.
fn from_git(install: &mut Command, _scratch: &Path) -> Result<()> {
    install.arg("--git").arg(format!("file://{}", workspace_dir().display())).arg("leonid");
    Ok(())
}

fn from_clone(install: &mut Command, scratch: &Path) -> Result<()> {
    let clone = scratch.join("clone");
    succeed(Tool::new("git", "git").try_command()?.arg("clone").arg(workspace_dir()).arg(&clone))?;
    install.arg("--path").arg(clone);
    Ok(())
}

fn from_packages(install: &mut Command, scratch: &Path) -> Result<()> {
    let mut package = cargo();
    package.args(["package", "--offline", "--no-verify", "--allow-dirty", "--target-dir"]);
    package.arg(scratch).current_dir(workspace_dir());
    let names = || LIBRARIES.into_iter().chain(["leonid"]);
    succeed(package.args(names().flat_map(|name| ["--package", name])))?;

    let folder = |name: &str| scratch.join(format!("{name}-{VERSION}"));
    for name in names() {
        let archive = format!("package/{name}-{VERSION}.crate");
        let mut tar = Tool::new("tar", "tar").try_command()?;
        succeed(tar.args(["-xzf", &archive]).current_dir(scratch))?;
        for licence in ["LICENSE-MIT", "LICENSE-APACHE"] {
            ensure!(folder(name).join(licence).is_file(), "{archive} lacks {licence}");
        }
    }
    for name in LIBRARIES {
        install.arg("--config").arg(format!("patch.crates-io.{name}.path={:?}", folder(name)));
    }
    let lock = folder("leonid").join("Cargo.lock");
    fs::write(&lock, with_local_libraries(&fs::read_to_string(&lock)?))?;
    install.args(["--offline", "--path"]).arg(folder("leonid"));
    Ok(())
}

/// The packaged lock file expects our libraries in the registry. All else stays locked.
fn with_local_libraries(lock: &str) -> String {
    let mut is_ours = false;
    let keeps = |line: &&str| {
        if let Some(name) = line.strip_prefix("name = ") {
            is_ours = LIBRARIES.contains(&name.trim().trim_matches('"'));
        }
        !(is_ours && (line.starts_with("source = ") || line.starts_with("checksum = ")))
    };
    lock.split_inclusive('\n').filter(keeps).collect()
}

/// An install that shares the target directory would leave its slow binary in place of ours.
fn keeping_our_binary<T>(install: impl FnOnce() -> Result<T>) -> Result<T> {
    let ours = target_dir().join("debug/leonid");
    let aside = ours.with_extension("kept");
    let was_built = fs::rename(&ours, &aside).is_ok();
    let result = install();
    if was_built {
        fs::rename(&aside, &ours)?;
    }
    result
}

/// Cargo takes a crate from git to be unchanged, whatever its commit. So the next check would
/// install this one's libraries, unless their fingerprints go.
fn forgetting_our_crates<T>(install: impl FnOnce() -> Result<T>) -> Result<T> {
    let before = our_fingerprints()?;
    let result = install();
    our_fingerprints()?.difference(&before).try_for_each(fs::remove_dir_all)?;
    result
}

fn our_fingerprints() -> Result<BTreeSet<PathBuf>> {
    let folder = target_dir().join("debug/.fingerprint");
    let mut ours = BTreeSet::new();
    for entry in fs::read_dir(&folder).with_context(|| format!("cannot read {folder:?}"))? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with("leonid-") {
            ours.insert(entry.path());
        }
    }
    Ok(ours)
}

fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// Gives the standard output.
fn succeed(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed:\n{stderr}");
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
