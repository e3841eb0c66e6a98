//! Builds the guest programs, and keeps the committed ones in step with their sources.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use leonid_testkit::sparc_rust::{self, SparcCargo};
use leonid_testkit::{Tool, workspace_dir};
use sha2::{Digest, Sha256};

#[derive(clap::Args)]
pub struct Args {
    /// Rebuild, write nothing, and fail if the committed images are stale
    #[arg(long)]
    check: bool,
    /// Instead: run rustfmt, clippy and the kernel's host tests on rtos/ and images/
    #[arg(long, conflicts_with = "check")]
    lint: bool,
}

/// An image in images/built.
struct Image {
    name: &'static str,
    /// Without it, the image still has its symbols.
    debug_information: bool,
}

const IMAGES: &[Image] = &[
    Image { name: "demo", debug_information: true },
    Image { name: "demo-gr740", debug_information: true },
    Image { name: "bench", debug_information: true },
    Image { name: "bench-gr740", debug_information: true },
    Image { name: "pus", debug_information: true },
    Image { name: "pus-gr740", debug_information: true },
    Image { name: "scenario", debug_information: false },
    Image { name: "scenario-policies", debug_information: false },
    Image { name: "switching", debug_information: false },
];

/// What the images are built from. Tests and examples are not.
const SOURCES: &[&str] = &[
    "images/programs/.cargo",
    "images/programs/Cargo.toml",
    "images/programs/build.rs",
    "images/programs/src",
    "images/scenario-layout/src",
    "rtos/Cargo.toml",
    "rtos/build.rs",
    "rtos/kernel/src",
    "rtos/leonid.ld",
    "rtos/src",
];

const BUILT: &str = "images/built";
/// The digest of the sources together with the images that they gave. Bytes alone cannot tell
/// staleness, since they change with the compiler and with the checkout's path.
const DIGEST: &str = "images/built/digest.sha256";

pub fn run(args: Args) -> Result<()> {
    if args.lint {
        return lint();
    }
    let root = workspace_dir();
    let programs = sparc_rust::build_programs(&["--bins"]);
    if args.check {
        let recorded = fs::read_to_string(root.join(DIGEST)).context(DIGEST)?;
        ensure!(recorded == digest()?, "the images in {BUILT} are stale: run `cargo xtask images`");
        return Ok(());
    }
    for image in IMAGES {
        let path = root.join(BUILT).join(image.name).with_extension("elf");
        let mut copy = Tool::OBJCOPY.command();
        copy.args((!image.debug_information).then_some("--strip-debug"));
        ensure!(
            copy.arg(programs.join(image.name)).arg(&path).status()?.success(),
            "objcopy failed"
        );
        let bytes = fs::read(&path)?;
        let checkout = root.as_os_str().as_encoded_bytes();
        let leaks = bytes.windows(checkout.len()).any(|window| window == checkout);
        ensure!(!leaks, "{} holds the path of this checkout", image.name);
        println!("{BUILT}/{}.elf: {} KiB", image.name, bytes.len() / 1024);
    }
    Ok(fs::write(root.join(DIGEST), digest()?)?)
}

fn digest() -> Result<String> {
    let root = workspace_dir();
    let mut files = Vec::new();
    for source in SOURCES {
        collect_files(&root.join(source), &mut files)?;
    }
    files
        .extend(IMAGES.iter().map(|image| root.join(BUILT).join(image.name).with_extension("elf")));
    files.sort();
    let mut digest = Sha256::new();
    for file in &files {
        digest.update(file.strip_prefix(root)?.as_os_str().as_encoded_bytes());
        digest.update(Sha256::digest(fs::read(file).with_context(|| file.display().to_string())?));
    }
    Ok(format!("{:x}\n", digest.finalize()))
}

fn collect_files(path: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    fs::read_dir(path)?.try_for_each(|entry| collect_files(&entry?.path(), files))
}

/// These packages are outside the host's workspace, so its checks do not reach them.
fn lint() -> Result<()> {
    const DENY: [&str; 2] = ["--", "-Dwarnings"];
    let root = workspace_dir();
    let host = |directory: &str, arguments: &[&str]| {
        let mut command = std::process::Command::new(env!("CARGO"));
        command.current_dir(root.join(directory)).args(arguments);
        command.env("CARGO_TARGET_DIR", leonid_testkit::target_dir().join("rtos-host"));
        command
    };
    let sparc_clippy = |manifest: &str, targets: &[&str]| {
        let mut command = SparcCargo::find().command("clippy");
        command.arg("--manifest-path").arg(root.join(manifest)).args(targets).args(DENY);
        command
    };
    let commands = [
        host("rtos", &["fmt", "--all", "--check"]),
        host("images/programs", &["fmt", "--check"]),
        host("images/template", &["fmt", "--check"]),
        host("rtos/kernel", &["clippy", "--locked", "--all-targets", DENY[0], DENY[1]]),
        host("rtos/kernel", &["test", "--locked"]),
        sparc_clippy("rtos/Cargo.toml", &["--features", "instruments,prom"]),
        sparc_clippy("images/programs/Cargo.toml", &["--lib", "--bins", "--examples"]),
        sparc_clippy("images/template/Cargo.toml", &[]),
    ];
    for mut command in commands {
        ensure!(command.status()?.success(), "failed: {command:?}");
    }
    Ok(())
}
