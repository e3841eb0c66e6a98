//! `leonid coverage`: which lines and branches ran.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::ensure;
use clap::builder::NonEmptyStringValueParser;
use leonid_emu::debuginfo::DebugInfo;
use leonid_tools::coverage::{Coverage, Sources};

use super::window::WindowedRunArgs;
use crate::messages::say;
use crate::output::OutputFile;

const EXAMPLES: &str = "\
Examples:
  leonid coverage -o flight.info flight.elf
  leonid coverage --map-path /builds/flight=. --include src --exclude '*_test.c' flight.elf
  leonid coverage --restore booted.snapshot --until 5s flight.elf
  genhtml --branch-coverage -o coverage flight.info";

/// Run an image and write its line and branch coverage for lcov
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The tracefile to write
    #[arg(short, long, value_name = "FILE", default_value = "lcov.info")]
    output: PathBuf,
    #[command(flatten)]
    choice: SourceArgs,
    #[command(flatten)]
    run: WindowedRunArgs,
}

#[derive(clap::Args)]
struct SourceArgs {
    /// Keep to the sources in this folder or file, as in `.`; `*` is any text; repeatable
    #[arg(long, value_name = "PATH", value_parser = NonEmptyStringValueParser::new())]
    include: Vec<String>,
    /// Leave out the sources in this folder or file; repeatable
    #[arg(long, value_name = "PATH", value_parser = NonEmptyStringValueParser::new())]
    exclude: Vec<String>,
    /// List the sources that were built in folder OLD as if they were in NEW; repeatable
    #[arg(long, value_name = "OLD=NEW", value_parser = parse_mapping)]
    map_path: Vec<(String, String)>,
}

fn parse_mapping(text: &str) -> Result<(String, String), &'static str> {
    let (old, new) = text.split_once('=').ok_or("write OLD=NEW, as in /builds/flight=.")?;
    Ok((old.into(), new.into()))
}

/// The patterns that a path stands for. One that exists means that folder or file and no other of its
/// name, whether the compiler saw it through a symbolic link or not.
fn patterns(path: &str) -> Vec<String> {
    let Ok(real) = Path::new(path).canonicalize() else { return vec![path.into()] };
    let logical = Path::new(&std::env::var_os("PWD").unwrap_or_default()).join(path);
    let logical =
        Some(logical).filter(|it| it.is_absolute() && it.canonicalize().ok() == Some(real.clone()));
    [real].into_iter().chain(logical).map(|it| it.to_string_lossy().into()).collect()
}

impl SourceArgs {
    /// A choice that names nothing of the image is a mistake, which would give a wrong share.
    fn sources(&self, debug_info: &DebugInfo) -> anyhow::Result<Sources> {
        let built = Sources::default().files(debug_info);
        let mut mapped = Sources::default();
        for (old, new) in &self.map_path {
            let mut alone = Sources::default();
            alone.map(old, "/moved");
            ensure!(
                alone.files(debug_info) != built,
                "--map-path: no source lies in {old}; {}",
                folders_of(&built)
            );
            let absolute = std::path::absolute(new).ok();
            mapped.map(old, absolute.as_deref().and_then(Path::to_str).unwrap_or(new));
        }
        // The image may name its sources from the folder in which it was built.
        let here = std::env::current_dir().unwrap_or_default();
        let is_here = |file: &&String| Path::new(file).is_relative() && Path::new(file).exists();
        let is_choosing = !(self.include.is_empty() && self.exclude.is_empty());
        for file in mapped.files(debug_info).iter().filter(is_here).filter(|_| is_choosing) {
            mapped.map(file, &here.join(file).to_string_lossy());
        }
        let mut sources = mapped.clone();
        for path in &self.include {
            let mut alone = mapped.clone();
            for pattern in patterns(path) {
                alone.include(&pattern);
                sources.include(&pattern);
            }
            ensure!(
                !alone.files(debug_info).is_empty(),
                "--include: no source lies in {path}; {}",
                folders_of(&mapped.files(debug_info))
            );
        }
        self.exclude.iter().flat_map(|path| patterns(path)).for_each(|it| sources.exclude(&it));
        ensure!(!sources.files(debug_info).is_empty(), "--exclude leaves no source");
        Ok(sources)
    }
}

/// The outermost folders that hold files, for a message.
fn folders_of(files: &BTreeSet<String>) -> String {
    const MOST: usize = 6;
    let all: BTreeSet<_> = files.iter().filter_map(|file| Path::new(file).parent()).collect();
    let mut outermost: Vec<_> = all.into_iter().collect();
    outermost.dedup_by(|inner, outer| inner.starts_with(outer));
    outermost.sort_by_key(|folder| folder.components().count());
    let shown: Vec<_> = outermost.iter().take(MOST).map(|folder| format!("{folder:?}")).collect();
    let more = if outermost.len() > MOST { " and other folders" } else { "" };
    format!("the image has its sources in {}{more}", shown.join(", "))
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let Args { output, choice, run } = args;
    let (mut guest, window) = run.load()?;
    Coverage::check(&guest)?;
    let sources = choice.sources(&guest.debug_info)?;
    let file = OutputFile::create(&output)?;
    let (session, ending, recorded) = window.run(&mut guest, |it| Ok(Coverage::record(it)?))?;
    let status = session.finish(&guest, &ending);
    if recorded.is_none() {
        return Ok(window.missed(&guest, status?));
    }

    let coverage = Coverage::of_sources(&mut guest, &sources);
    file.fill(|out| coverage.write(out))?;
    say(format_args!("covered {} lines and {} branches", coverage.lines(), coverage.branches()));
    if let left_out @ 1.. = coverage.branches_left_out() {
        say(format_args!(
            "{left_out} more branches were never reached, on lines that ran; \
             lcov does not accept that, so they are left out"
        ));
    }
    status
}
