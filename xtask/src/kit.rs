//! The kit from which `leonid new` writes an application, with the RTOS's static libraries for C.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use leonid_testkit::sparc_rust::SparcCargo;
use leonid_testkit::{Tool, target_dir, workspace_dir};

pub const ARCHIVE: &str = "images/built/kit.tar";

/// They go into the kit as they are.
pub const SOURCES: &[&str] = &[
    "docs/c/start.S",
    "images/template/.cargo",
    "images/template/Cargo.toml",
    "images/template/build.rs",
    "images/template/src",
    "images/templates",
    "rtos/Cargo.toml",
    "rtos/LICENSE-APACHE",
    "rtos/LICENSE-MIT",
    "rtos/build.rs",
    "rtos/c/Cargo.toml",
    "rtos/c/include",
    "rtos/c/src",
    "rtos/kernel/Cargo.toml",
    "rtos/kernel/src",
    "rtos/leonid.ld",
    "rtos/prom",
    "rtos/src",
];

/// A build of the library.
struct Build {
    /// How its name ends.
    suffix: &'static str,
    /// Another name for it.
    also: Option<&'static str>,
    features: &'static str,
    workarounds: &'static str,
}

const BUILDS: [Build; 3] = [
    // It has no sequence that the AT697F gets wrong.
    Build { suffix: "", also: Some("-at697f"), features: "", workarounds: "" },
    Build {
        suffix: "-gr712rc",
        also: Some("-ut700"),
        features: "leonid-rtos/errata-gr712rc,leonid-rtos/errata-ut700",
        workarounds: "+fix-tn0009,+fix-tn0010,+fix-tn0011,+fix-tn0012,+fix-tn0013",
    },
    Build {
        suffix: "-ut699",
        also: None,
        features: "leonid-rtos/errata-ut699",
        workarounds: "+fix-tn0009,+fix-tn0011,+fix-tn0013,+insertnopload",
    },
];

/// What GCC calls by itself. Debian's `libgcc` has them too, but with instructions that a LEON lacks.
const HELPERS: &str = "memcmp memcpy memmove memset strlen __ashldi3 __ashrdi3 __lshrdi3 __muldi3 \
    __divdi3 __moddi3 __udivdi3 __umoddi3 __fixdfdi __fixsfdi __fixunsdfdi __fixunssfdi __floatdidf \
    __floatdisf __floatundidf __floatundisf __bswapsi2 __bswapdi2 __clzsi2 __clzdi2 __ctzsi2 __ctzdi2";

const AR: Tool = Tool::new("sparc64-linux-gnu-ar", "binutils-sparc64-linux-gnu");

/// `sources` are the files of [`SOURCES`].
pub fn build(sources: &[PathBuf]) -> Result<Vec<u8>> {
    let mut archive = tar::Builder::new(Vec::new());
    let mut add = |path: &Path, bytes: &[u8]| {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        header.set_mode(0o644);
        archive.append_data(&mut header, path, bytes)
    };
    for source in sources {
        add(source.strip_prefix(workspace_dir())?, &fs::read(source)?)?;
    }
    for build in &BUILDS {
        for (name, feature) in [("leonid", "table"), ("leonid-options", "options")] {
            let path = |suffix| PathBuf::from(format!("lib/lib{name}{suffix}.a"));
            add(&path(build.suffix), &trim(&compile(build, feature)?)?)?;
            if let Some(also) = build.also {
                let script =
                    format!("/* One library serves both. */\nINPUT(-l{name}{})\n", build.suffix);
                add(&path(also), script.as_bytes())?;
            }
        }
    }
    Ok(archive.into_inner()?)
}

fn compile(build: &Build, feature: &str) -> Result<PathBuf> {
    const TARGET: &str = "sparc-unknown-none-elf";
    // The flags differ, so each build has its own `core`.
    let target = target_dir().join(format!("sparc-c{}", build.suffix));
    let flags = [
        "--remap-path-prefix=src=rtos/c/src".into(),
        format!("-Ctarget-feature={}", build.workarounds),
    ];
    let mut cargo = SparcCargo::find().command("rustc");
    cargo.env("CARGO_TARGET_DIR", &target);
    cargo.arg("--config").arg(format!("target.{TARGET}.rustflags={flags:?}"));
    cargo.arg("--manifest-path").arg(workspace_dir().join("rtos/c/Cargo.toml"));
    cargo.args(["--crate-type", "staticlib", "--features", feature, "--features", build.features]);
    // Each function has a section, and their names would be a fifth of the file.
    output(cargo.args(["--", "-Zno-unique-section-names"]))?;
    Ok(target.join(TARGET).join("release/libleonid_c.a"))
}

/// Rust's archive holds all of its own helpers. This keeps the kernel, and the helpers that are used.
fn trim(library: &Path) -> Result<Vec<u8>> {
    let scratch = tempfile::tempdir()?;
    let run =
        |tool: Tool, words: &[&str]| output(tool.try_command()?.args(words).current_dir(&scratch));
    let library = library.to_str().context("the path is not UTF-8")?;
    run(AR, &["x", library])?;
    let members = run(AR, &["t", library])?;
    let (kernel, others): (Vec<_>, Vec<_>) =
        members.lines().partition(|it| it.starts_with("leonid_c"));
    ensure!(kernel.len() == 1, "link-time optimisation should leave one object, not {kernel:?}");

    let called = run(Tool::NM, &["--undefined-only", "--format=just-symbols", kernel[0]])?;
    let roots = called.lines().filter(|it| !it.starts_with("leonid_")).chain(HELPERS.split(' '));
    let mut link = vec!["-melf32_sparc", "-r", "--gc-sections", "-o", "helpers.o"];
    link.extend(roots.flat_map(|symbol| ["--require-defined", symbol]).chain(others));
    run(Tool::LD, &link)?;

    let strip = ["--discard-locals", "-R", ".llvmbc", "-R", ".llvmcmd", "-R", ".comment"];
    run(Tool::OBJCOPY, &[&strip[..], &[kernel[0], "kernel.o"]].concat())?;
    // An application may have its own `memcpy`.
    run(Tool::OBJCOPY, &[&strip[..], &["--weaken", "helpers.o"]].concat())?;
    run(AR, &["crsD", "trimmed.a", "kernel.o", "helpers.o"])?;
    Ok(fs::read(scratch.path().join("trimmed.a"))?)
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}
