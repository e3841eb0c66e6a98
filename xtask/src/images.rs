//! Builds the guest programs and the kit, and keeps the committed ones in step with their sources.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use leonid_testkit::sparc_rust::{self, SparcCargo};
use leonid_testkit::{Tool, workspace_dir};
use sha2::{Digest, Sha256};

use crate::kit;

#[derive(clap::Args)]
pub struct Args {
    /// Only this part
    #[arg(value_enum)]
    part: Option<Part>,
    /// Write nothing, and fail if what is committed is stale
    #[arg(long)]
    check: bool,
    /// Instead: run rustfmt, clippy and the kernel's host tests on rtos/ and images/
    #[arg(long, conflicts_with = "check")]
    lint: bool,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Part {
    /// The ELF files
    Programs,
    /// What `leonid new` writes, with the libraries for C
    Kit,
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
    Image { name: "scenario-gr740", debug_information: false },
    Image { name: "scenario-policies-gr740", debug_information: false },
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

pub fn run(args: Args) -> Result<()> {
    if args.lint {
        return lint();
    }
    for part in args.part.map_or(vec![Part::Programs, Part::Kit], |part| vec![part]) {
        let (name, outputs, sources) = match part {
            Part::Programs => ("digest.sha256", IMAGES.iter().map(Image::path).collect(), SOURCES),
            Part::Kit => ("kit.sha256", vec![workspace_dir().join(kit::ARCHIVE)], kit::SOURCES),
        };
        let (record, sources) = (workspace_dir().join(BUILT).join(name), files_of(sources)?);
        if args.check {
            let is_fresh = fs::read_to_string(record).context(name)? == digest(sources, outputs)?;
            ensure!(is_fresh, "{BUILT} is stale ({name}): run `cargo xtask images`");
            continue;
        }
        match part {
            Part::Programs => build_programs()?,
            Part::Kit => fs::write(&outputs[0], kit::build(&sources)?)?,
        }
        outputs.iter().try_for_each(|output| inspect(output))?;
        fs::write(record, digest(sources, outputs)?)?;
    }
    Ok(())
}

impl Image {
    fn path(&self) -> PathBuf {
        workspace_dir().join(BUILT).join(self.name).with_extension("elf")
    }
}

fn build_programs() -> Result<()> {
    let programs = sparc_rust::build_programs(&["--bins"]);
    for image in IMAGES {
        let mut copy = Tool::OBJCOPY.command();
        copy.args((!image.debug_information).then_some("--strip-debug"));
        copy.arg(programs.join(image.name)).arg(image.path());
        ensure!(copy.status()?.success(), "objcopy failed");
    }
    Ok(())
}

fn inspect(output: &Path) -> Result<()> {
    let (root, bytes) = (workspace_dir(), fs::read(output)?);
    let (name, checkout) =
        (output.strip_prefix(root)?.display(), root.as_os_str().as_encoded_bytes());
    let leaks = bytes.windows(checkout.len()).any(|window| window == checkout);
    ensure!(!leaks, "{name} holds the path of this checkout");
    println!("{name}: {} KiB", bytes.len() / 1024);
    Ok(())
}

/// Of the sources together with what they gave. Bytes alone cannot tell staleness, since they change
/// with the compiler and with the checkout's path.
fn digest(sources: Vec<PathBuf>, outputs: Vec<PathBuf>) -> Result<String> {
    let root = workspace_dir();
    let mut files = [sources, outputs].concat();
    files.sort();
    let mut digest = Sha256::new();
    for file in &files {
        digest.update(file.strip_prefix(root)?.as_os_str().as_encoded_bytes());
        digest.update(Sha256::digest(fs::read(file).with_context(|| file.display().to_string())?));
    }
    Ok(format!("{:x}\n", digest.finalize()))
}

fn files_of(sources: &[&str]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for source in sources {
        collect_files(&workspace_dir().join(source), &mut files)?;
    }
    files.sort();
    Ok(files)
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
    /// With the template's profile, its build of `core` serves.
    const AS_TEMPLATE: &str = "--config=profile.release.debug=true";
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
        host("rtos/c", &["fmt", "--check"]),
        host("images/programs", &["fmt", "--check"]),
        host("images/template", &["fmt", "--check"]),
        host("rtos/kernel", &["clippy", "--locked", "--all-targets", DENY[0], DENY[1]]),
        host("rtos/kernel", &["test", "--locked"]),
        sparc_clippy("rtos/Cargo.toml", &["--features", "instruments,prom"]),
        sparc_clippy("rtos/c/Cargo.toml", &[AS_TEMPLATE]),
        sparc_clippy("rtos/c/Cargo.toml", &[AS_TEMPLATE, "--features", "options"]),
        sparc_clippy("images/programs/Cargo.toml", &["--lib", "--bins", "--examples"]),
        sparc_clippy("images/template/Cargo.toml", &[]),
    ];
    for mut command in commands {
        ensure!(command.status()?.success(), "failed: {command:?}");
    }
    Ok(())
}
