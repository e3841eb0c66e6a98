//! The commands that only look.

use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::{DeviceRegisters, Machine, RegisterValue, TrapRecord};

use super::{Reply, table};
use crate::debugger::Debugger;

#[derive(Clone, Copy)]
pub struct Stopwatch {
    cycle: u64,
    instructions: u64,
}

impl Stopwatch {
    pub fn at(machine: &Machine) -> Self {
        Self { cycle: machine.cycle(), instructions: machine.instructions() }
    }

    /// It is negative after going backwards.
    fn read(self, machine: &Machine) -> String {
        let cycles = i128::from(machine.cycle()) - i128::from(self.cycle);
        let instructions = i128::from(machine.instructions()) - i128::from(self.instructions);
        let milliseconds = cycles as f64 * 1e3 / machine.board().frequency_hz() as f64;
        format!("{cycles} cycles, {milliseconds:.6} ms, {instructions} instructions")
    }
}

pub fn cycles(debugger: &mut Debugger, _: &str) -> Reply {
    Ok(Stopwatch { cycle: 0, instructions: 0 }.read(debugger.machine()))
}

pub fn stopwatch(debugger: &mut Debugger, _: &str) -> Reply {
    let now = Stopwatch::at(debugger.machine());
    let last = std::mem::replace(&mut debugger.stopwatch, now);
    Ok(format!("{} since cycle {}", last.read(debugger.machine()), last.cycle))
}

pub fn history(debugger: &mut Debugger, _: &str) -> Reply {
    let (cycle, checkpoints, bytes) = debugger.timeline.extent();
    Ok(format!("Back to cycle {cycle}; checkpoints: {checkpoints}, in {} KiB", bytes / 1024))
}

pub fn devices(debugger: &mut Debugger, name: &str) -> Reply {
    let devices = debugger.machine().device_registers();
    let chosen = devices.iter().filter(|device| device.name.starts_with(name));
    let text: String = chosen.map(describe_device).collect();
    if text.is_empty() {
        let names: Vec<_> = devices.iter().map(|device| device.name.as_str()).collect();
        return Err(format!("the board has no `{name}`, but {}", names.join(", ")).into());
    }
    Ok(text)
}

fn describe_device(device: &DeviceRegisters) -> String {
    let row = |register: &RegisterValue| {
        let field = |&(name, value): &(&str, u32)| match value {
            0..10 => format!("{name}={value} "),
            _ => format!("{name}={value:#x} "),
        };
        let (address, value) =
            (format!("  {:#010x}", register.address), format!("{:#010x}", register.value));
        [address, register.name.clone(), value, register.fields.iter().map(field).collect()]
    };
    format!(
        "{} at {:#010x}\n{}",
        device.name,
        device.address,
        table(device.registers.iter().map(row))
    )
}

pub fn traps(debugger: &mut Debugger, _: &str) -> Reply {
    let row = |cpu: usize, record: TrapRecord| {
        let (trap, place) = (record.trap, place(debugger.symbols, record.pc));
        [cpu.to_string(), record.cycle.to_string(), format!("{:#04x} {trap}", trap.number()), place]
    };
    let rows = debugger
        .machine()
        .cpus()
        .flat_map(|cpu| cpu.recent_traps().map(move |it| row(cpu.index(), it)));
    Ok(table([["CPU", "Cycle", "Trap", "At"].map(String::from)].into_iter().chain(rows)))
}

pub fn place(symbols: &DebugInfo, pc: u32) -> String {
    match symbols.function_at(pc) {
        Some((function, offset)) => format!("{pc:#010x} {}+{offset:#x}", function.name()),
        None => format!("{pc:#010x}"),
    }
}
