//! Line, function and branch coverage in the tracefile format of lcov.

mod functions;
mod sources;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use leonid_emu::observe::Recording;

use crate::code::{Branch, Code, has_delay_slot};
use crate::guest::Guest;
use crate::text::printable;
use functions::Function;
pub use sources::Sources;

#[derive(Default)]
struct Line {
    /// The most runs of any of its instructions, outside delay slots and in them.
    runs: Option<u64>,
    runs_in_slots: u64,
    /// For each conditional branch, how often it was taken and how often not.
    branches: Vec<[u64; 2]>,
}

impl Line {
    /// A compiler fills a slot with work of a line that may not be reached, so slots count only
    /// for a line that has nothing else.
    fn runs(&self) -> u64 {
        self.runs.unwrap_or(self.runs_in_slots)
    }

    /// Optimised code can run one copy or part of a line, and never reach the branches in another.
    /// lcov refuses such a line, so they are left out.
    fn hides_branches(&self) -> bool {
        self.runs() > 0 && self.branches.iter().all(|ways| *ways == [0, 0])
    }

    fn listed_branches(&self) -> &[[u64; 2]] {
        if self.hides_branches() { &[] } else { &self.branches }
    }
}

#[derive(Default)]
struct SourceFile {
    lines: BTreeMap<u32, Line>,
    functions: BTreeMap<String, Function>,
}

/// How many of some things were reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// Those that ran at least once.
    pub reached: usize,
    /// All that the image has.
    pub all: usize,
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} of {}", self.reached, self.all)
    }
}

impl Share {
    fn of(counts: impl Iterator<Item = u64>) -> Self {
        counts.fold(Self::default(), |share, count| Self {
            reached: share.reached + usize::from(count > 0),
            all: share.all + 1,
        })
    }
}

/// The image has no line table, so there is nothing to cover.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error(
    "the image has no source lines: coverage needs an ELF that was built with -g and not stripped"
)]
#[non_exhaustive]
pub struct NoSourceLines;

/// How often each line, function and branch ran.
pub struct Coverage(BTreeMap<Arc<str>, SourceFile>);

impl Coverage {
    /// Whether [`record`](Self::record) would succeed.
    pub fn check(guest: &Guest) -> Result<(), NoSourceLines> {
        guest.debug_info.line_rows().next().map(drop).ok_or(NoSourceLines)
    }

    /// Starts to record. The run needs no observer.
    pub fn record(guest: &mut Guest) -> Result<(), NoSourceLines> {
        Self::check(guest)?;
        guest.machine.record(Recording::COSTS);
        Ok(())
    }

    /// What has run since [`record`](Self::record).
    pub fn of(guest: &mut Guest) -> Self {
        Self::of_sources(guest, &Sources::default())
    }

    /// The same for some of the source files.
    pub fn of_sources(guest: &mut Guest, sources: &Sources) -> Self {
        let Guest { machine, debug_info } = guest;
        let costs = machine.costs();
        let cost = |pc: u32| costs.get(&pc).copied().unwrap_or_default();
        let code = Code::new(machine, debug_info);
        let word = |pc: u32| code.word(pc);
        let mut files: BTreeMap<Arc<str>, SourceFile> = BTreeMap::new();
        for row in debug_info.line_rows() {
            let file = files.entry(row.location.file.clone()).or_default();
            let line = file.lines.entry(row.location.line).or_default();
            let is_code = |&pc: &u32| costs.contains_key(&pc) || word(pc).is_some();
            for pc in row.addresses.clone().step_by(4).take_while(is_code) {
                let (runs, taken) = (cost(pc).runs(), cost(pc).taken);
                let branches = word(pc).and_then(Branch::of).is_some_and(Branch::is_conditional);
                if !branches && word(pc.wrapping_sub(4)).is_some_and(has_delay_slot) {
                    line.runs_in_slots = line.runs_in_slots.max(runs);
                } else {
                    line.runs = line.runs.max(Some(runs));
                }
                if branches {
                    line.branches.push([taken, runs.saturating_sub(taken)]);
                }
            }
        }
        functions::count(&mut files, debug_info, &costs, &code);
        let mut chosen: BTreeMap<Arc<str>, SourceFile> = BTreeMap::new();
        for (path, file) in files {
            if let Some(path) = sources.path_of(&path) {
                chosen.entry(path.into()).or_default().absorb(file);
            }
        }
        chosen.values_mut().for_each(functions::agree_with_lines);
        Self(chosen)
    }

    /// The source lines that have code.
    pub fn lines(&self) -> Share {
        Share::of(self.0.values().flat_map(SourceFile::line_runs))
    }

    /// The two ways of each conditional branch.
    pub fn branches(&self) -> Share {
        Share::of(self.0.values().flat_map(SourceFile::branch_runs))
    }

    /// The ways that [`branches`](Self::branches) and the tracefile leave out: none of their line's
    /// branches was reached although the line ran, which lcov does not accept.
    pub fn branches_left_out(&self) -> usize {
        let lines = self.0.values().flat_map(|file| file.lines.values());
        lines.filter(|line| line.hides_branches()).map(|line| 2 * line.branches.len()).sum()
    }

    /// Writes a tracefile for lcov.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for (path, file) in &self.0 {
            writeln!(out, "TN:\nSF:{}", printable(path))?;
            file.write(out)?;
            writeln!(out, "end_of_record")?;
        }
        Ok(())
    }
}

impl SourceFile {
    /// Adds what ran of the same file under another path.
    fn absorb(&mut self, other: Self) {
        for (number, more) in other.lines {
            let line = self.lines.entry(number).or_default();
            line.runs = line.runs.max(more.runs);
            line.runs_in_slots = line.runs_in_slots.max(more.runs_in_slots);
            line.branches.extend(more.branches);
        }
        for (name, more) in other.functions {
            let function = self.functions.entry(name).or_insert(Function { calls: 0, ..more });
            function.calls += more.calls;
            function.has_run |= more.has_run;
        }
    }

    fn line_runs(&self) -> impl Iterator<Item = u64> {
        self.lines.values().map(Line::runs)
    }

    fn branch_runs(&self) -> impl Iterator<Item = u64> {
        self.lines.values().flat_map(|line| line.listed_branches().iter().flatten().copied())
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for (name, Function { line, .. }) in &self.functions {
            writeln!(out, "FN:{line},{name}")?;
        }
        for (name, Function { calls, .. }) in &self.functions {
            writeln!(out, "FNDA:{calls},{name}")?;
        }
        write_share(out, "FN", Share::of(self.functions.values().map(|it| it.calls)))?;
        for (number, line) in &self.lines {
            for (block, ways) in line.listed_branches().iter().enumerate() {
                for (way, runs) in ways.iter().enumerate() {
                    let runs = if *ways == [0, 0] { "-".into() } else { runs.to_string() };
                    writeln!(out, "BRDA:{number},{block},{way},{runs}")?;
                }
            }
        }
        write_share(out, "BR", Share::of(self.branch_runs()))?;
        for (number, line) in &self.lines {
            writeln!(out, "DA:{number},{}", line.runs())?;
        }
        write_share(out, "L", Share::of(self.line_runs()))
    }
}

fn write_share(out: &mut dyn Write, kind: &str, share: Share) -> io::Result<()> {
    writeln!(out, "{kind}F:{}\n{kind}H:{}", share.all, share.reached)
}
