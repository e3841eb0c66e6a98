//! The line tables of all compilation units, as one sorted list.
//!
//! addr2line's own would do, but for the code that `--gc-sections` discards. Its rows stay in the
//! file with address 0, which on a LEON is where the boot ROM or the GR740's RAM begins.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use gimli::Reader as _;
use rustc_hash::FxHashMap;

use super::dwarf::{Dwarf, Reader};
use super::sections::Sections;

/// A line of a source file. It prints as `file:line`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct SourceLocation {
    /// The path on the machine that built the image.
    pub file: Arc<str>,
    /// Counted from 1.
    pub line: u32,
}

impl fmt::Display for SourceLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// A run of instructions that came from one source line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineRow {
    /// Never empty.
    pub addresses: Range<u32>,
    /// The line.
    pub location: SourceLocation,
}

/// The rows of one unbroken piece of code.
struct Sequence {
    addresses: Range<u32>,
    rows: Vec<LineRow>,
    statements: Vec<(u32, SourceLocation)>,
}

pub(super) struct LineTable {
    rows: Vec<LineRow>,
    pub statements: Vec<(u32, SourceLocation)>,
}

impl LineTable {
    pub fn read(dwarf: &Dwarf, sections: &Sections) -> Self {
        let mut sequences = Vec::new();
        let mut headers = dwarf.units();
        while let Ok(Some(header)) = headers.next() {
            let result =
                dwarf.unit(header).and_then(|unit| read_unit(unit.unit_ref(dwarf), &mut sequences));
            if let Err(error) = result {
                log::debug!("a compilation unit's line table is damaged: {error}");
            }
        }
        drop_discarded(&mut sequences, sections);
        let statements = sequences.iter_mut().flat_map(|sequence| {
            let end = sequence.addresses.end;
            sequence.statements.drain(..).filter(move |&(address, _)| address < end)
        });
        let statements = statements.collect();
        let mut rows: Vec<LineRow> =
            sequences.into_iter().flat_map(|sequence| sequence.rows).collect();
        rows.sort_by_key(|row| row.addresses.start);
        // Every unit that has a copy of an inline function describes the one that was kept.
        rows.dedup_by(|row, previous| row.addresses.start < previous.addresses.end);
        Self { rows, statements }
    }

    pub fn rows(&self) -> &[LineRow] {
        &self.rows
    }

    pub fn location(&self, address: u32) -> Option<&SourceLocation> {
        let row =
            self.rows[..self.rows.partition_point(|row| row.addresses.start <= address)].last()?;
        row.addresses.contains(&address).then_some(&row.location)
    }
}

/// Of the sequences at address 0 one at most is real: the longest that runs into no other code.
fn drop_discarded(sequences: &mut Vec<Sequence>, sections: &Sections) {
    let code_at_zero = sections
        .headers()
        .iter()
        .filter(|header| header.is_alloc() && header.is_executable() && header.sh_addr == 0);
    let code_end = code_at_zero.map(|header| header.sh_size as u32).max().unwrap_or(0);
    let at_zero: Vec<Sequence> =
        sequences.extract_if(.., |sequence| sequence.addresses.start == 0).collect();
    let room = sequences.iter().map(|sequence| sequence.addresses.start).fold(code_end, u32::min);
    let fitting = at_zero.into_iter().filter(|sequence| sequence.addresses.end <= room);
    sequences.extend(fitting.max_by_key(|sequence| sequence.addresses.end));
}

fn read_unit(unit: gimli::UnitRef<'_, Reader>, sequences: &mut Vec<Sequence>) -> gimli::Result<()> {
    let Some(program) = unit.line_program.clone() else { return Ok(()) };
    let mut program_rows = program.rows();
    let mut paths: FxHashMap<u64, Option<Arc<str>>> = FxHashMap::default();
    let mut sequence: Option<Sequence> = None;
    let mut location: Option<SourceLocation> = None;
    while let Some((header, row)) = program_rows.next_row()? {
        let address = row.address() as u32;
        let current = sequence.get_or_insert(Sequence {
            addresses: address..address,
            rows: Vec::new(),
            statements: Vec::new(),
        });
        let addresses = std::mem::replace(&mut current.addresses.end, address)..address;
        if let Some(location) = location.take().filter(|_| !addresses.is_empty()) {
            current.rows.push(LineRow { addresses, location });
        }
        if row.end_sequence() {
            sequences.extend(sequence.take());
        } else {
            let path = paths
                .entry(row.file_index())
                .or_insert_with(|| path(unit, header, row.file(header)?));
            location = path
                .clone()
                .zip(row.line())
                .map(|(file, line)| SourceLocation { file, line: line.get() as u32 });
            let statement = location.clone().filter(|_| row.is_stmt());
            current.statements.extend(statement.map(|location| (address, location)));
        }
    }
    Ok(())
}

/// Joins a file's name to its directory and to the unit's. The builder may have been Windows.
fn path(
    unit: gimli::UnitRef<'_, Reader>,
    header: &gimli::LineProgramHeader<Reader>,
    file: &gimli::FileEntry<Reader>,
) -> Option<Arc<str>> {
    let directory = file.directory(header).filter(|_| file.directory_index() != 0);
    let directory = directory.and_then(|directory| unit.attr_string(directory).ok());
    let name = unit.attr_string(file.path_name()).ok()?;
    let is_windows_root = |path: &str| path.starts_with('\\') || path.get(1..3) == Some(":\\");
    let mut path = String::new();
    for part in [unit.comp_dir.clone(), directory, Some(name)].into_iter().flatten() {
        let part = part.to_string_lossy().ok()?;
        let separator = if is_windows_root(&path) { '\\' } else { '/' };
        if part.starts_with('/') || is_windows_root(&part) || part.get(1..3) == Some(":/") {
            path.clear();
        } else if !path.is_empty() && !path.ends_with(separator) {
            path.push(separator);
        }
        path.push_str(&part);
    }
    Some(path.into())
}
