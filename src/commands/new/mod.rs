//! `leonid new`: writes an application that builds and runs as it stands.

mod hardware;
mod kit;
mod linker_script;
mod project;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use anyhow::{Context, bail, ensure};
use clap::ValueEnum;
use leonid_emu::board::Board;
use leonid_tools::guess::DEFAULT_BOARD;

use self::hardware::Hardware;
use self::kit::Files;
use self::project::{BOARD_FILE, Kind, Project};
use crate::guest::board_file;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  leonid new my-satellite && cd my-satellite && cargo run
  leonid new my-satellite --c --board gr712rc && cd my-satellite && make run";

/// Write an application for the RTOS, in Rust or C, that builds and runs as it stands
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder to write, which must be new or empty
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// In C, which needs only the cross gcc and make [default: in Rust]
    #[arg(long)]
    c: bool,
    /// With tasks in both Rust and C
    #[arg(long, conflicts_with_all = ["c", "no_rtos"])]
    mixed: bool,
    /// In plain C, with start-up code in the place of the RTOS
    #[arg(long)]
    no_rtos: bool,
    /// A board of `leonid boards`, or a TOML file [default: leon3]
    #[arg(long, value_name = "NAME|FILE")]
    board: Option<OsString>,
    /// The chip whose errata the code keeps clear of [default: the board's]
    #[arg(long, value_enum, value_name = "CHIP")]
    errata: Option<Errata>,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
enum Errata {
    None,
    At697f,
    Gr712rc,
    Ut699,
    Ut700,
}

impl Errata {
    /// As GCC's flags and the kernel's features have it.
    fn chip(self) -> Option<String> {
        let value = self.to_possible_value().filter(|_| self != Self::None)?;
        Some(value.get_name().into())
    }
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let board = args.board.unwrap_or(DEFAULT_BOARD.into());
    let file = board_file(&board)?;
    let hardware = Hardware::read(&file).with_context(|| board.display().to_string())?;
    let built_in = board.to_str().map(str::to_lowercase).filter(|it| Board::built_in(it).is_some());
    let kind = match args {
        Args { no_rtos: true, .. } => Kind::NoRtos,
        Args { c: true, .. } => Kind::C,
        Args { mixed: true, .. } => Kind::Mixed,
        _ => Kind::Rust,
    };
    let project = Project {
        kind,
        name: name_of(&args.folder),
        board: built_in.clone().unwrap_or(BOARD_FILE.into()),
        errata: args.errata.unwrap_or(hardware.errata),
        hardware,
    };
    let mut files = project.files()?;
    if built_in.is_none() {
        files.insert(BOARD_FILE.into(), file);
    }
    write(&args.folder, &files)?;
    output::print(project.next_steps(&args.folder))?;
    Ok(ExitCode::SUCCESS)
}

/// The folder's name, as far as Cargo and make accept it.
fn name_of(folder: &Path) -> String {
    /// Cargo keeps these for itself, or the project has a crate of that name.
    const TAKEN: [&str; 8] = [
        "build",
        "deps",
        "examples",
        "incremental",
        "core",
        "leonid-c",
        "leonid-kernel",
        "leonid-rtos",
    ];
    let folder = folder.canonicalize().unwrap_or(folder.into());
    let name = folder.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    let is_usable =
        name.starts_with(char::is_alphabetic) && !TAKEN.contains(&&*name.replace('_', "-"));
    if is_usable { name } else { format!("app-{name}").trim_end_matches('-').into() }
}

/// Writes all of the files, or none.
fn write(folder: &Path, files: &Files) -> anyhow::Result<()> {
    ensure!(!folder.as_os_str().is_empty(), "the folder needs a name");
    let shown = folder.display();
    let existed = match fs::read_dir(folder).map(|mut entries| entries.next().is_none()) {
        Ok(true) => true,
        Ok(false) => bail!("{shown} is not empty: name a new folder, so that nothing is lost"),
        Err(error) if error.kind() == io::ErrorKind::NotFound => false,
        Err(error) => return Err(error).context(format!("cannot use {shown} as a folder")),
    };
    let written = files.iter().try_for_each(|(name, bytes)| {
        let path = folder.join(name);
        let result = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| io::Write::write_all(&mut fs::File::create_new(&path)?, bytes));
        result.with_context(|| format!("cannot write {}", path.display()))
    });
    if written.is_err() {
        // The first error is the one to tell, and what was never written cannot be removed.
        for name in files.keys() {
            let _ = fs::remove_file(folder.join(name));
            let parents = Path::new(name).ancestors().filter(|it| !it.as_os_str().is_empty());
            parents.for_each(|parent| drop(fs::remove_dir(folder.join(parent))));
        }
        if !existed {
            let _ = fs::remove_dir(folder);
        }
    }
    written
}
