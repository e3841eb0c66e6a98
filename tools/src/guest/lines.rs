//! The instructions at which a source line begins.

use std::collections::{BTreeMap, BTreeSet};

use leonid_emu::debuginfo::{DebugInfo, SourceLocation};

use super::PlaceError;
use crate::paths::normalise;
use crate::text::printable;

/// Splits `FILE:LINE`.
pub fn parse(text: &str) -> Option<(&str, u32)> {
    let (file, line) = text.rsplit_once(':')?;
    Some((file.trim(), line.trim().parse().ok()?)).filter(|_| !file.ends_with(':'))
}

/// The first instruction of the line in each function that has it, and in each inlined copy.
pub fn find(debug_info: &DebugInfo, file: &str, line: u32) -> Result<Vec<u32>, PlaceError> {
    let no_line = |advice| PlaceError::NoLine { place: format!("{file}:{line}"), advice };
    let spellings = spellings_of(debug_info, file)?;
    if spellings.is_empty() {
        return Err(no_line(match debug_info.statements().next() {
            Some(_) => "no source file of the image has that name".into(),
            None => "the image has no source lines, so build it with -g".into(),
        }));
    }
    let in_file = || debug_info.statements().filter(|(_, it)| spellings.contains(&*it.file));
    let starts: Vec<_> = in_file().filter(|(_, it)| it.line == line).collect();
    if starts.is_empty() {
        let lines = || in_file().map(|(_, it)| it.line);
        let near = [lines().filter(|&it| it < line).max(), lines().filter(|&it| it > line).min()];
        let near: Vec<_> = near.into_iter().flatten().map(|line| format!("line {line}")).collect();
        return Err(no_line(format!("the nearest code is on {}", near.join(" and "))));
    }
    Ok(first_of_each_copy(debug_info, &starts))
}

/// The ways in which the image spells the one file whose path ends in `typed`.
fn spellings_of<'a>(
    debug_info: &'a DebugInfo,
    typed: &str,
) -> Result<BTreeSet<&'a str>, PlaceError> {
    let wanted = normalise(typed);
    let ends_in = |path: &str, end: &str| {
        path.strip_suffix(end).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
    };
    let all: BTreeSet<&str> = debug_info.statements().map(|(_, it)| &*it.file).collect();
    let mut files: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
    for spelling in all {
        let path = normalise(spelling);
        if ends_in(&path, wanted.trim_start_matches("../")) || ends_in(&wanted, &path) {
            files.entry(path).or_default().insert(spelling);
        }
    }
    if files.len() > 1 && !files.contains_key(&wanted) {
        let paths: Vec<_> = files.into_keys().take(5).collect();
        let choice = printable(&paths.join(" or "));
        return Err(PlaceError::Ambiguous { name: typed.into(), choice });
    }
    Ok(files.remove(&wanted).or_else(|| files.into_values().next()).unwrap_or_default())
}

fn first_of_each_copy(debug_info: &DebugInfo, starts: &[(u32, &SourceLocation)]) -> Vec<u32> {
    // Several lines may start at one address, and its frames are those of the last of them.
    let own_rows =
        debug_info.line_rows().filter(|row| starts.iter().any(|it| *it.1 == row.location));
    let innermost = |address| debug_info.frames(address).into_iter().next()?.function;
    let owners: BTreeSet<_> = own_rows.filter_map(|row| innermost(row.addresses.start)).collect();
    let mut copies = BTreeMap::new();
    for &(address, _) in starts {
        let frames = debug_info.frames(address).into_iter().rev();
        let callers = frames.take_while(|frame| {
            !owners.is_empty() && frame.function.as_ref().is_none_or(|it| !owners.contains(it))
        });
        let function = debug_info.function_at(address).map(|(function, _)| function.address());
        let copy = (function, callers.map(|frame| frame.location).collect::<Vec<_>>());
        copies.entry(copy).and_modify(|first| *first = address.min(*first)).or_insert(address);
    }
    copies.into_values().collect::<BTreeSet<u32>>().into_iter().collect()
}
