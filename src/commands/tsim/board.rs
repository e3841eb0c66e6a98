//! The board that TSIM's flags describe: a built-in one, with keys of its file changed.

use anyhow::{Context, anyhow};
use leonid_emu::board::Board;
use toml::{Table, Value, toml};

const SRAM_ADDRESS: i64 = 0x4000_0000;

pub enum Change {
    /// The value of a key. In a list of tables, such as the UARTs, it is set in each.
    Key(Vec<&'static str>, Value),
    /// The bytes of the memory of that name. With 0 there is none.
    Memory(&'static str, i64),
    NoFpu,
}

impl Change {
    pub fn key(path: &[&'static str], value: impl Into<Value>) -> Self {
        Self::Key(path.into(), value.into())
    }

    fn apply(&self, file: &mut Table) -> Option<()> {
        match self {
            Self::Key(path, value) => set(file, path, value),
            Self::Memory(name, bytes) => {
                resize(file.get_mut("memory")?.as_array_mut()?, name, *bytes)
            }
            Self::NoFpu => file.get_mut("cpu")?.as_table_mut().map(|cpu| drop(cpu.remove("fpu"))),
        }
    }
}

pub fn build(chip: Option<&str>, changes: &[(String, Change)]) -> anyhow::Result<Board> {
    let name = chip.unwrap_or("leon3");
    let mut file: Table = Board::built_in_source(name).context("no such board")?.parse()?;
    if chip.is_none() {
        make_generic(&mut file).context("board leon3 lacks a table")?;
    }
    for (flag, change) in changes {
        change.apply(&mut file).with_context(|| format!("{flag}: {name} has no such part"))?;
    }
    // Some keys are valid only together, so no one flag can be blamed.
    Board::parse(file.to_string().as_bytes()).map_err(|error| {
        let flags: Vec<_> = changes.iter().map(|(flag, _)| flag.as_str()).collect();
        let (message, line) = (error.to_string(), error.line().unwrap_or_default());
        anyhow!("{}: {}", flags.join(", "), message.trim_start_matches(&format!("line {line}: ")))
    })
}

/// Makes `leon3` into the system that TSIM has with no flags.
fn make_generic(file: &mut Table) -> Option<()> {
    file.extend(toml! {
        name = "tsim-leon3"
        cpus = 2
        memory = [
            { name = "PROM", kind = "rom", address = 0, size = "8MiB", bus = "controller" },
            { name = "SRAM", kind = "ram", address = 0x4000_0000, size = "8MiB", bus = "controller" },
            { name = "SDRAM", kind = "ram", address = 0x6000_0000, size = "32MiB", bus = "sdram" },
        ]
        uart = [{ address = 0x8000_0100_i64, irq = 2 }, { address = 0x8000_0900_i64, irq = 3 }]
    });
    let cache = Value::Table(toml! { ways = 1 way_size = "4KiB" line_size = 16 });
    set(file, &["cpu", "icache"], &cache)?;
    set(file, &["cpu", "dcache"], &cache)
}

fn set(table: &mut Table, path: &[&str], value: &Value) -> Option<()> {
    let (&key, inner) = path.split_first()?;
    if inner.is_empty() {
        table.insert(key.into(), value.clone());
        return Some(());
    }
    match table.get_mut(key)? {
        Value::Array(list) => {
            list.iter_mut().try_for_each(|it| set(it.as_table_mut()?, inner, value))
        }
        other => set(other.as_table_mut()?, inner, value),
    }
}

/// Without SRAM, the memory controller puts SDRAM in its place.
fn resize(memories: &mut Vec<Value>, name: &str, bytes: i64) -> Option<()> {
    let find = |memories: &[Value], name: &str| {
        let is_named = |it: &str| it.rsplit(' ').next() == Some(name);
        memories.iter().position(|it| it.get("name").and_then(Value::as_str).is_some_and(is_named))
    };
    let index = find(memories, name)?;
    if bytes > 0 {
        return set(memories[index].as_table_mut()?, &["size"], &bytes.into());
    }
    memories.remove(index);
    match find(memories, "SDRAM").filter(|_| name == "SRAM") {
        Some(sdram) => set(memories[sdram].as_table_mut()?, &["address"], &SRAM_ADDRESS.into()),
        None => Some(()),
    }
}
