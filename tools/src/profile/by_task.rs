//! The figures of each task, as a table and as JSON.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::{Value, json};

use super::functions::FunctionId;
use super::ledger::Account;
use super::summary::Column;
use super::tree::CallTree;
use crate::code::{self, Code, Fields, STACK_POINTER};
use crate::names::short_name;
use crate::os::Task;
use crate::text::{percent, printable};

const MOST_ROWS: usize = 64;
const FUNCTIONS_SHOWN: usize = 3;
const FUNCTIONS_WIDTH: usize = 90;

/// What one task cost. The interrupts, and the time before the first task, have such a row too.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TaskCost {
    /// Its name, or `[interrupts]` or `[no task]`.
    pub name: String,
    /// As it was last seen, but with the priority that it had at first.
    pub task: Option<Task>,
    /// The cycles in which it had a processor that was awake and served no interrupt.
    pub cycles: u64,
    /// How often it was given a processor.
    pub turns: u64,
    /// The greatest depth of its stack in bytes, if it ran and its stack is known.
    pub stack_used: Option<u32>,
    /// The own cycles of each function in it, most first.
    pub functions: Vec<(String, u64)>,
}

/// By their cycles, most first. They add up to the cycles awake.
pub fn costs(accounts: Vec<Account>, tree: &CallTree, code: &Code) -> Vec<TaskCost> {
    let mut in_interrupt = vec![false; tree.nodes.len()];
    for (id, node) in tree.nodes.iter().enumerate() {
        in_interrupt[id] = in_interrupt[node.parent] || tree.function_of(id).is_interrupt();
    }
    let row = |name: String, by_function: BTreeMap<FunctionId, u64>| {
        let named = by_function.into_iter().map(|(id, own)| (tree.functions[id].name.clone(), own));
        let mut functions: Vec<_> = named.filter(|&(_, own)| own > 0).collect();
        functions.sort_by_key(|&(_, own)| Reverse(own));
        let cycles = functions.iter().map(|(_, own)| own).sum();
        TaskCost { name, task: None, cycles, turns: 0, stack_used: None, functions }
    };
    let mut names = Task::distinct_labels(accounts.iter().flat_map(|it| &it.task)).into_iter();
    let (mut rows, mut interrupts) = (Vec::new(), BTreeMap::new());
    for account in accounts {
        let mut own = BTreeMap::new();
        for (&node, cycles) in &account.cycles {
            let payer = if in_interrupt[node] { &mut interrupts } else { &mut own };
            *payer.entry(tree.nodes[node].function).or_default() += cycles;
        }
        // A function that calls no other shows its frame at no event.
        let entries = account.depth_at_entries.iter();
        let depths = entries.map(|(&entry, depth)| depth.saturating_add(frame_size(code, entry)));
        let deepest = depths.fold(account.depth_at_traps, u32::max);
        let name = account.task.as_ref().and_then(|_| names.next());
        rows.push(TaskCost {
            task: account.task,
            turns: account.turns,
            stack_used: (deepest > 0).then_some(deepest),
            ..row(name.unwrap_or("[no task]".into()), own)
        });
    }
    rows.push(row("[interrupts]".into(), interrupts));
    rows.retain(|row| row.task.is_some() || row.cycles > 0);
    rows.sort_by_key(|row| Reverse(row.cycles));
    rows
}

/// By how much the code at `entry` lowers `%sp` before it first branches.
fn frame_size(code: &Code, entry: u32) -> u32 {
    const LONGEST_PROLOGUE: u32 = 64;
    const OR: u32 = 2;
    const XOR: u32 = 3;
    let words = (0..LONGEST_PROLOGUE).map_while(|index| code.word(entry.wrapping_add(4 * index)));
    // The size of a large frame is first put together in a register.
    let (mut size, mut constants) = (0u32, [None; 32]);
    for word in words.take_while(|&word| !code::has_delay_slot(word)) {
        let fields = Fields(word);
        let constant =
            |number: u8| if number == 0 { Some(0) } else { constants[usize::from(number)] };
        let (first, operand) =
            (constant(fields.rs1()), fields.immediate().or(constant(fields.rs2())));
        constants[usize::from(fields.rd())] = match code::op3(word) {
            Some(code::ADD | code::SAVE) if [fields.rd(), fields.rs1()] == [STACK_POINTER; 2] => {
                let lowering = operand.filter(|&it| (it as i32) < 0).map_or(0, u32::wrapping_neg);
                size = size.saturating_add(lowering);
                None
            }
            Some(OR) => first.zip(operand).map(|(a, b)| a | b),
            Some(XOR) => first.zip(operand).map(|(a, b)| a ^ b),
            _ => fields.high_bits(),
        };
    }
    size
}

pub fn write_table(out: &mut dyn Write, all: &[TaskCost], busy: u64) -> io::Result<()> {
    let (rows, rest) = all.split_at(all.len().min(MOST_ROWS));
    let column = |heading, cell: &dyn Fn(&TaskCost, &Task) -> String| {
        let cell = |row: &TaskCost| row.task.as_ref().map_or("-".into(), |task| cell(row, task));
        Column::new(heading, rows.iter().map(cell))
    };
    let columns = [
        Column::new("own%", rows.iter().map(|row| format!("{:.1}", percent(row.cycles, busy)))),
        Column::new("own", rows.iter().map(|row| row.cycles.to_string())),
        column("turns", &|row, _| row.turns.to_string()),
        column("priority", &|_, task| task.priority.to_string()),
        column("stack", &|row, task| task.describe_stack(row.stack_used)),
    ];
    let names = Column::new("task", rows.iter().map(|row| row.name.clone()));
    let costliest = |row: &TaskCost| {
        let share = |(name, own): &(String, u64)| {
            format!("{} {:.0}%", printable(&short_name(name)), percent(*own, row.cycles))
        };
        let counts = |(_, own): &&(String, u64)| percent(*own, row.cycles) >= 1.0;
        let mut shares: Vec<_> =
            row.functions.iter().take(FUNCTIONS_SHOWN).filter(counts).map(share).collect();
        while shares.len() > 1 && shares.join(", ").len() > FUNCTIONS_WIDTH {
            shares.pop();
        }
        shares.join(", ")
    };
    let functions = std::iter::once("mostly in".into()).chain(rows.iter().map(costliest));
    writeln!(out)?;
    for (line, functions) in functions.enumerate() {
        for Column { cells, width } in &columns {
            write!(out, "{:>width$} ", cells[line])?;
        }
        let rest = format!(" {:1$}  {functions}", names.cells[line], names.width);
        writeln!(out, "{}", rest.trim_end())?;
    }
    if !rest.is_empty() {
        let share = percent(rest.iter().map(|row| row.cycles).sum(), busy);
        writeln!(out, "{} more tasks took {share:.1}%; --json has all", rest.len())?;
    }
    writeln!(out)
}

pub fn to_json(row: &TaskCost) -> Value {
    let functions = row.functions.iter().map(|(name, own)| json!({ "name": name, "own": own }));
    json!({
        "name": row.name,
        "id": row.task.as_ref().map(|task| task.id),
        "priority": row.task.as_ref().map(|task| task.priority),
        "own": row.cycles,
        "turns": row.turns,
        "stack_used": row.stack_used,
        "stack_size": row.task.as_ref().and_then(Task::stack_size),
        "functions": functions.collect::<Vec<_>>(),
    })
}
