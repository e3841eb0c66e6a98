//! The files of an application: a template, changed for its name and its board.

use std::path::Path;

use anyhow::{Context, ensure};
use leonid_tools::guess::DEFAULT_BOARD;

use super::hardware::Hardware;
use super::kit::{self, Files};
use super::{Errata, linker_script};

/// The copy of a board that is not built in.
pub const BOARD_FILE: &str = "board.toml";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Rust,
    Mixed,
    C,
    NoRtos,
}

pub struct Project {
    pub kind: Kind,
    pub name: String,
    /// What `--board` is given.
    pub board: String,
    pub errata: Errata,
    pub hardware: Hardware,
}

const RUST: [(&str, &str); 2] = [("images/template/", ""), ("rtos/", "leonid/")];
const LIBRARIES: [(&str, &str); 2] = [("lib/", "leonid/"), ("rtos/LICENSE", "leonid/LICENSE")];

fn edit(files: &mut Files, name: &str, from: &str, to: &str) -> anyhow::Result<()> {
    let file = files.get_mut(name).with_context(|| format!("the template lacks {name}"))?;
    let text = String::from_utf8_lossy(file);
    ensure!(text.contains(from), "the template's {name} lacks `{from}`");
    *file = text.replacen(from, to, 1).into_bytes();
    Ok(())
}

impl Project {
    pub fn files(&self) -> anyhow::Result<Files> {
        let places: &[&[_]] = match self.kind {
            Kind::Rust => &[&RUST],
            Kind::Mixed => &[&RUST, &[("images/templates/mixed/", "")]],
            Kind::C => &[
                &LIBRARIES,
                &[("images/templates/c/", ""), ("rtos/c/include/", "leonid/")],
                &[("rtos/leonid.ld", "leonid/leonid.ld"), ("rtos/prom/", "leonid/prom/")],
            ],
            Kind::NoRtos => &[
                &LIBRARIES,
                &[("images/templates/no-rtos/", ""), ("docs/c/start.S", "src/start.S")],
            ],
        };
        let mut files = kit::unpack(&places.concat())?;
        if self.kind != Kind::NoRtos {
            let Hardware { name, timers, windows, .. } = &self.hardware;
            ensure!(
                timers.is_some(),
                "board {name} has no [[timer]], which the RTOS needs for its tick"
            );
            ensure!(*windows >= 3, "board {name} has {windows} windows, and the RTOS needs 3");
            files.insert("board.ld".into(), linker_script::describe(&self.hardware).into_bytes());
        }
        if self.uses_cargo() {
            self.fit_cargo(&mut files)?
        } else {
            self.fit_make(&mut files)?
        }
        files.insert(
            ".gitignore".into(),
            if self.uses_cargo() { "/target\n" } else { "/*.elf\n" }.into(),
        );
        Ok(files)
    }

    fn uses_cargo(&self) -> bool {
        matches!(self.kind, Kind::Rust | Kind::Mixed)
    }

    fn gcc_cpu(&self) -> &'static str {
        if self.hardware.is_leon2 { "leon" } else { "leon3" }
    }

    fn fit_cargo(&self, files: &mut Files) -> anyhow::Result<()> {
        const CONFIG: &str = ".cargo/config.toml";
        const CPU: &str = "\"-Ctarget-cpu=leon3\",";
        let chip = self.errata.chip();
        let mut dependencies = match &chip {
            Some(chip) => format!("{{ path = \"leonid\", features = [\"errata-{chip}\"] }}"),
            None => "{ path = \"leonid\" }".into(),
        };
        if self.kind == Kind::Mixed {
            dependencies += "\nleonid-c = { path = \"leonid/c\" }";
            let fix = chip.as_ref().map(|chip| format!(" -mfix-{chip}")).unwrap_or_default();
            edit(files, "build.rs", "-mcpu=leon3", &format!("-mcpu={}{fix}", self.gcc_cpu()))?;
        }
        edit(files, "Cargo.toml", "{ path = \"../../rtos\" }", &dependencies)?;
        edit(files, "Cargo.toml", "my-satellite", &self.name)?;
        edit(files, "Cargo.toml", "[workspace]\n", "[workspace]\nexclude = [\"leonid\"]\n")?;
        // Without a board in the runner, `cargo run -- --board NAME` can try the others.
        if self.board != DEFAULT_BOARD {
            edit(files, CONFIG, "leonid run", &format!("leonid run --board {}", self.board))?;
        }
        if let Some(chip) = chip {
            // The kernel's build script knows the flags, since it insists on them.
            let script = String::from_utf8_lossy(&files["leonid/build.rs"]).into_owned();
            let after = script.split_once(&format!("(\"{chip}\", \"")).map(|(_, after)| after);
            let (features, _) =
                after.and_then(|it| it.split_once('"')).context("unknown errata")?;
            let flags = format!(
                "{CPU}\n    # For the errata of the {}. Rust warns of each, since it is an option of LLVM.\n    \
                 \"-Ctarget-feature={features}\",",
                chip.to_uppercase()
            );
            edit(files, CONFIG, CPU, &flags)?;
        }
        Ok(())
    }

    fn fit_make(&self, files: &mut Files) -> anyhow::Result<()> {
        let Hardware { ram: (ram, _), uart, windows, .. } = self.hardware;
        let mut settings = vec![
            ("NAME = my-satellite", self.name.clone()),
            ("BOARD = leon3", self.board.clone()),
            ("CPU = leon3", self.gcc_cpu().into()),
        ];
        settings.extend(self.errata.chip().map(|chip| ("ERRATA =", chip)));
        if self.kind == Kind::NoRtos {
            settings.push(("RAM = 0x40000000", format!("{ram:#010x}")));
            settings.push(("UART = 0x80000100", format!("{uart:#010x}")));
            edit(files, "src/start.S", "with 8 register", &format!("with {windows} register"))?;
            edit(files, "src/start.S", "WINDOWS 8", &format!("WINDOWS {windows}"))?;
            files.retain(|name, _| !name.contains("libleonid-options"));
        }
        settings.into_iter().try_for_each(|(line, value)| {
            let variable = line.split(' ').next().unwrap_or_default();
            edit(files, "Makefile", line, &format!("{variable} = {value}"))
        })
    }

    pub fn next_steps(&self, folder: &Path) -> String {
        let language = match self.kind {
            Kind::Rust => "an application in Rust",
            Kind::Mixed => "an application in Rust and C",
            Kind::C => "an application in C",
            Kind::NoRtos => "a plain C program",
        };
        let chip = self.errata.chip().map(|chip| chip.to_uppercase());
        let errata = chip.map(|it| format!(", with workarounds for the {it}")).unwrap_or_default();
        let (command, tools) = match self.kind {
            Kind::Rust => ("cargo run", RUST_TOOLS.replace("COMPILER", "binutils")),
            Kind::Mixed => ("cargo run", RUST_TOOLS.replace("COMPILER", "gcc")),
            Kind::C | Kind::NoRtos => ("make run", C_TOOLS.into()),
        };
        format!(
            "Wrote {language} for board {}{errata}.\nBuild and run it with `{command}` in {}. {tools}",
            self.hardware.name,
            folder.display()
        )
    }
}

const C_TOOLS: &str = "On Debian 12, that needs:
  sudo apt install gcc-sparc64-linux-gnu make
";

const RUST_TOOLS: &str = "On Debian 12, that needs:
  sudo apt install rustc-web cargo-web rust-web-src COMPILER-sparc64-linux-gnu
  export PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1
";
