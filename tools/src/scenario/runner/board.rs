//! What the runner needs of a board, and what it adds to one.

use std::error::Error;

use leonid_emu::board::Board;
use leonid_scenario_layout::{RAM_ADDRESS, RAM_BYTES, TICK_LINE};
use toml::{Table, Value};

use crate::scenario::Scenario;

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// Where the board has the RAM in which the runner lives.
pub fn ram_address(board: &Board) -> Result<u32> {
    let address = if board.describe_address(RAM_ADDRESS).is_some() { RAM_ADDRESS } else { 0 };
    let is_ram = |offset| board.has_memory_at(address + offset);
    match is_ram(0) && is_ram(RAM_BYTES - 1) {
        true => Ok(address),
        false => Err(lacks(board, "2 MiB of RAM at 0x40000000 or at 0")),
    }
}

/// The board as a scenario runs on it: at the scenario's clock, with the cycle counter `%asr23`, and
/// with its first timers on lines that scenarios leave free. None of that changes an instruction's cycles.
pub fn fitted_board(board: &Board, scenario: &Scenario) -> Result<Board> {
    ram_address(board)?;
    // A board is stored as the text of its file, beside the changes that the options have made.
    let mut stored = Table::try_from(board)?;
    let source = stored.get_mut("source").ok_or("the board has no file")?;
    let mut file: Table = source.as_str().unwrap_or_default().parse()?;

    let cpu = file.entry("cpu").or_insert_with(|| Table::new().into()).as_table_mut();
    let cpu = cpu.ok_or("the board's `cpu` is not a table")?;
    if scenario.protects_memory() && cpu.get("mmu") != Some(&true.into()) {
        return Err(lacks(board, "an MMU for `protect_memory`"));
    }
    cpu.insert("up_counter".into(), true.into());
    let is_leon2 = cpu.get("family") == Some(&"leon2".into());

    let timer = file.get_mut("timer").and_then(|timers| timers.get_mut(0)?.as_table_mut());
    let timer = timer.ok_or_else(|| lacks(board, "a timer"))?;
    for key in ["shared_irq", "bits", "watchdog", "watchdog_input"] {
        timer.remove(key);
    }
    timer.insert("irq".into(), TICK_LINE.into());
    timer.insert("timers".into(), if is_leon2 { 2 } else { 3 }.into());

    *source = Value::String(file.to_string());
    let board: Board = stored.try_into()?;
    Ok(board.with_frequency_hz(u64::from(scenario.clock_mhz()) * 1_000_000)?)
}

fn lacks(board: &Board, what: &str) -> Box<dyn Error + Send + Sync> {
    format!("the scenario needs {what}, which the board {} lacks", board.name()).into()
}
