//! The figures of each function over all its paths, as a table and as JSON.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::functions::Function;
use super::tally::{CAUSES, Figures};
use super::tree::CallTree;
use super::{Profile, by_task};
use crate::names::short_name;
use crate::os::KernelError;
use crate::text::{percent, printable};

const JSON_VERSION: u32 = 1;
/// So many causes always have a column, and so many have one if they occur. The rest share one.
const FIXED_COLUMNS: usize = 4;
const OWN_COLUMNS: usize = 7;

pub struct Row<'a> {
    pub function: &'a Function,
    pub figures: Figures,
    /// With its callees. A cycle counts once, however deep the recursion.
    pub total: u64,
}

/// The functions that ran, by their own cycles, most first.
pub fn rows(tree: &CallTree) -> Vec<Row<'_>> {
    let row = |function| Row { function, figures: Figures::default(), total: 0 };
    let mut rows: Vec<Row> = tree.functions.all().iter().map(row).collect();
    for (node, total) in tree.nodes.iter().zip(tree.totals()) {
        rows[node.function].figures.add(&node.figures);
        rows[node.function].total += if node.is_repeat { 0 } else { total };
    }
    // A function that was entered before the profile began has no call in it.
    let has_run =
        |row: &Row| row.figures.own.cycles > 0 || (row.total > 0 && row.function.code.is_some());
    rows.retain(|row| row.figures.calls > 0 || has_run(row));
    rows.sort_by_key(|row| std::cmp::Reverse(row.figures.own.cycles));
    rows
}

impl Profile {
    /// Writes the `most` costliest functions as a table, and then the tasks.
    pub fn write_table(&self, out: &mut dyn Write, most: usize) -> io::Result<()> {
        let rows = rows(&self.tree);
        let busy = self.busy_cycles();
        if self.since > 0 {
            write!(out, "From cycle {}: ", self.since)?;
        }
        writeln!(
            out,
            "{} cycles, {} instructions; the processors were awake for {busy}",
            self.cycles, self.instructions
        )?;
        let shown = &rows[..most.min(rows.len())];
        let figure = |heading, of: &dyn Fn(&Row) -> Option<u64>| {
            let cell = |row| of(row).map_or("-".into(), |value: u64| value.to_string());
            Column::new(heading, shown.iter().map(cell))
        };
        let share = |row: &Row| format!("{:.1}", percent(row.figures.own.cycles, busy));
        let mut columns = vec![
            Column::new("own%", shown.iter().map(share)),
            figure("own", &|row| Some(row.figures.own.cycles)),
            figure("total", &|row| Some(row.total)),
            figure("calls", &|row| Some(row.figures.calls)),
            figure("least", &|row| row.figures.durations.least()),
            figure("mean", &|row| row.figures.durations.mean().map(|mean| mean.round() as u64)),
            figure("most", &|row| row.figures.durations.most()),
        ];
        for (index, cause) in CAUSES.iter().enumerate().take(OWN_COLUMNS) {
            if index < FIXED_COLUMNS || rows.iter().any(|row| row.figures.own.stalls[index] > 0) {
                columns.push(figure(cause.heading, &|row| Some(row.figures.own.stalls[index])));
            }
        }
        columns.push(figure("windows", &|row| Some(row.figures.window_cycles)));
        columns
            .push(figure("other", &|row| Some(row.figures.own.stalls[OWN_COLUMNS..].iter().sum())));
        let names = shown.iter().map(|row| printable(&short_name(&row.function.name)));
        for (line, name) in std::iter::once("function".into()).chain(names).enumerate() {
            for Column { cells, width } in &columns {
                write!(out, "{:>width$} ", cells[line])?;
            }
            writeln!(out, " {name}")?;
        }
        let rest = &rows[shown.len()..];
        if !rest.is_empty() {
            let share = percent(rest.iter().map(|row| row.figures.own.cycles).sum(), busy);
            writeln!(out, "{} more functions took {share:.1}%; --top 0 lists all", rest.len())?;
        }
        if self.tree.is_cut {
            writeln!(out, "There were too many call paths to keep: some totals are too low.")?;
        }
        match self.tasks() {
            Ok(tasks) => by_task::write_table(out, tasks, busy)?,
            Err(KernelError::Absent) => {}
            Err(cause) => writeln!(out, "There is no table of tasks: {cause}.")?,
        }
        self.timing_basis.to_string().split("; ").try_for_each(|part| writeln!(out, "{part}"))
    }

    /// Writes every function's figures as JSON.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let functions: Vec<Value> = rows(&self.tree).iter().map(|row| self.to_json(row)).collect();
        let profile = json!({
            "version": JSON_VERSION,
            "since": self.since,
            "cycles": self.cycles,
            "instructions": self.instructions,
            "awake_cycles": self.busy_cycles(),
            "totals_are_exact": !self.tree.is_cut,
            "timing_basis": self.timing_basis,
            "functions": functions,
            "tasks": self.tasks().ok().map(|it| it.iter().map(by_task::to_json).collect::<Vec<_>>()),
        });
        serde_json::to_writer_pretty(&mut *out, &profile)?;
        writeln!(out)
    }

    fn to_json(&self, Row { function, figures, total }: &Row) -> Value {
        let causes = CAUSES.iter().zip(figures.own.stalls);
        let mut stalls: Map<_, _> =
            causes.map(|(cause, cycles)| (cause.key.into(), cycles.into())).collect();
        stalls.insert("window_traps".into(), figures.window_cycles.into());
        let location = function.address().and_then(|address| self.debug_info.location(address));
        json!({
            "name": function.name,
            "address": function.address(),
            "file": location.map(|location| &*location.file),
            "line": location.map(|location| location.line),
            "calls": figures.calls,
            "own": figures.own.cycles,
            "total": total,
            "least": figures.durations.least(),
            "mean": figures.durations.mean(),
            "most": figures.durations.most(),
            "instructions": figures.own.instructions,
            "window_traps": figures.window_traps,
            "stalls": stalls,
        })
    }
}

pub struct Column {
    /// The heading is the first.
    pub cells: Vec<String>,
    pub width: usize,
}

impl Column {
    pub fn new(heading: &str, cells: impl Iterator<Item = String>) -> Self {
        let cells: Vec<String> = std::iter::once(heading.into()).chain(cells).collect();
        Self { width: cells.iter().map(String::len).max().unwrap_or(0), cells }
    }
}
