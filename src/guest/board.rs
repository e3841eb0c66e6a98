//! Finding the board that the user names.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, bail};
use leonid_emu::board::Board;
use leonid_emu::text;

/// The default first. Each is parsed only when it is reached.
pub fn built_in_boards() -> impl Iterator<Item = Board> {
    Board::built_in_names().filter_map(Board::built_in)
}

/// The built-in board of that name, or else the board in that file, with the tables that each
/// option adds.
pub fn open(name: &OsStr, additions: &[(&str, String)]) -> anyhow::Result<Board> {
    let file = board_file(name)?;
    let mut board = Board::parse(&file).with_context(|| name.display().to_string())?;
    // As part of the board's text, a table is checked with the rest and goes into snapshots.
    let mut source = text::decode(&file)?;
    for (option, tables) in additions.iter().filter(|(_, tables)| !tables.is_empty()) {
        source = format!("{source}\n{tables}");
        board = Board::parse(source.as_bytes()).or_else(|error| {
            let (message, line) = (error.to_string(), error.line().unwrap_or_default());
            bail!("{option}: {}", message.trim_start_matches(&format!("line {line}: ")))
        })?;
    }
    Ok(board)
}

/// The text of the built-in board of that name, or else of that file.
pub fn board_file(name: &OsStr) -> anyhow::Result<Vec<u8>> {
    match name.to_str().and_then(|name| Board::built_in_source(&name.to_lowercase())) {
        Some(source) => Ok(source.into()),
        None => read(Path::new(name)),
    }
}

/// `[PORT=]MASK`, where the port is 0 if it is left out.
pub fn parse_pull_ups(text: &str) -> anyhow::Result<(usize, u32)> {
    let (port, pins) = text.split_once('=').unwrap_or(("0", text));
    let parsed = port.trim().parse().ok().zip(text::parse_address(pins).ok());
    parsed.context("write a mask of 32 bits like 0xffff, or a port's number and a mask like 1=0xc")
}

fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    // One byte more than a board file may have is enough to have it refused.
    let limit = Board::MAX_FILE_SIZE as u64 + 1;
    crate::claims::note_input(path);
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)) {
        Ok(_) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let names = Board::built_in_names().collect::<Vec<_>>().join(", ");
            bail!("`{}` is neither a board file nor one of {names}", path.display())
        }
        Err(error) => Err(error).context(format!("cannot read board {}", path.display())),
    }
}
