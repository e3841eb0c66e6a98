//! The functions of a tracefile, as the source has them.
//!
//! lcov 1 cannot read a function's last line, so none is written. lcov 2 then takes a function to
//! reach to the next one, and requires that it was called if, and only if, one of those lines ran.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use leonid_emu::debuginfo::{DebugInfo, SourceLocation, Symbol};
use leonid_emu::observe::Cost;

use super::SourceFile;
use crate::code::{Branch, Code};
use crate::text::printable;

type Files = BTreeMap<Arc<str>, SourceFile>;

pub struct Function {
    /// The first of its lines that has code.
    pub line: u32,
    /// With the runs of its inlined copies.
    pub calls: u64,
    /// Some of its code ran, even if it was called before the recording began.
    pub has_run: bool,
}

/// Lists the functions in `files`, whose lines are complete.
pub fn count(files: &mut Files, debug_info: &DebugInfo, costs: &BTreeMap<u32, Cost>, code: &Code) {
    for symbol in debug_info.functions() {
        let frames = debug_info.frames(symbol.address());
        if let Some(place) = frames.last().and_then(|frame| frame.location.as_ref()) {
            let is_piece = [".part", ".cold"].iter().any(|it| symbol.raw_name().contains(it));
            let calls = if is_piece { 0 } else { calls(symbol, costs, code) };
            let function = function_at(files, place, symbol.name());
            function.calls += calls;
            function.has_run |= costs.range(symbol.range()).any(|(_, cost)| cost.runs() > 0);
        }
    }
    // An inlined copy is known by its function's symbol and the calls that lead to it from there.
    let mut entered = HashSet::new();
    for row in debug_info.line_rows() {
        let pc = row.addresses.start;
        let runs = costs.get(&pc).map_or(0, Cost::runs);
        let line_ran = files[&row.location.file].lines[&row.location.line].runs() > 0;
        let mut copy = (debug_info.function_at(pc).map(|(symbol, _)| symbol.address()), Vec::new());
        for frame in debug_info.frames(pc).into_iter().rev() {
            let (Some(name), Some(place)) = (frame.function, frame.location) else { break };
            let is_inlined = !copy.1.is_empty();
            let is_listed = |file: &SourceFile| file.functions.contains_key(&source_name(&name));
            // Without a record of inlining, a symbol also has lines of other functions' files.
            if is_inlined || files.get(&place.file).is_some_and(is_listed) {
                let function = function_at(files, &place, &name);
                function.line = function.line.min(place.line);
                if is_inlined && runs > 0 && line_ran && entered.insert((copy.clone(), name)) {
                    function.calls += runs;
                }
            }
            copy.1.push(place);
        }
    }
}

fn function_at<'a>(files: &'a mut Files, place: &SourceLocation, name: &str) -> &'a mut Function {
    let functions = &mut files.entry(place.file.clone()).or_default().functions;
    functions.entry(source_name(name)).or_insert(Function {
        line: place.line,
        calls: 0,
        has_run: false,
    })
}

/// Without the suffix of a compiler's copy, as in `f.constprop.0` and `f() [clone .isra.0]`.
fn source_name(name: &str) -> String {
    let suffixes = [" [clone ", ".constprop", ".isra", ".part", ".cold", ".lto_priv", ".llvm."];
    let end = suffixes.iter().filter_map(|suffix| name.find(suffix)).min().unwrap_or(name.len());
    // lcov 1 ends a name at a comma.
    printable(&name[..end]).replace(',', ";")
}

/// The runs of a function's first instruction, less the turns of loops that begin there.
fn calls(function: &Symbol, costs: &BTreeMap<u32, Cost>, code: &Code) -> u64 {
    let entry = function.address();
    let loops =
        |pc: u32| code.word(pc).and_then(Branch::of).is_some_and(|it| it.target(pc) == entry);
    let turns =
        costs.range(function.range()).filter(|&(&pc, _)| loops(pc)).map(|(_, cost)| cost.taken);
    costs.get(&entry).map_or(0, |cost| cost.runs().saturating_sub(turns.sum()))
}

/// Makes a file keep lcov's rule, without changing how often any function was called. One that was
/// under way when the recording began counts as called once.
pub fn agree_with_lines(file: &mut SourceFile) {
    for function in file.functions.values() {
        // A function's first line runs when it is called, even if its code has been moved away.
        let line = file.lines.entry(function.line).or_default();
        if line.runs() == 0 {
            line.runs = Some(function.calls);
        }
    }
    let mut starts: BTreeMap<u32, Vec<String>> = BTreeMap::new();
    // To lcov, the lines of a C++ lambda are those of the function before it.
    for (name, function) in &file.functions {
        if !name.contains("{lambda(") {
            starts.entry(function.line).or_default().push(name.clone());
        }
    }
    // A function that was not called may stand before lines that ran: those of a function around
    // it, for one. It is then listed on the line of the nearest earlier function that was called.
    let (mut end, mut displaced) = (u32::MAX, Vec::new());
    for (start, names) in starts.into_iter().rev() {
        let has_lines_that_ran = file.lines.range(start..end).any(|(_, line)| line.runs() > 0);
        for name in names.iter().filter(|_| has_lines_that_ran) {
            let function = file.functions.entry(name.clone());
            function.and_modify(|it| it.calls = it.calls.max(it.has_run.into()));
        }
        if names.iter().any(|name| file.functions[name].calls > 0) {
            for name in displaced.drain(..) {
                file.functions.entry(name).and_modify(|function| function.line = start);
            }
        } else if has_lines_that_ran {
            displaced.extend(names);
            continue;
        }
        end = start;
    }
    file.functions.retain(|name, _| !displaced.contains(name));
}
