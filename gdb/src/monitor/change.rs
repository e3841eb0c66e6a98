//! The commands that change the guest, or write a file.

use std::path::Path;

use leonid_emu::DebugError;
use leonid_emu::text::parse_address;

use super::{Reply, STALE};
use crate::arch::register_named;
use crate::debugger::Debugger;
use crate::frames;

pub fn sync(debugger: &mut Debugger, _: &str) -> Reply {
    debugger.is_held = true;
    Ok(String::new())
}

pub fn ta1(debugger: &mut Debugger, choice: &str) -> Reply {
    debugger.trap.stops = match choice {
        "" => debugger.trap.stops,
        "stop" => true,
        "pass" => false,
        _ => return Err(format!("write `stop` or `pass`, not `{choice}`").into()),
    };
    Ok(if debugger.trap.stops {
        "`ta 1` stops the guest."
    } else {
        "The guest takes `ta 1` as a trap."
    }
    .into())
}

pub fn interrupt(debugger: &mut Debugger, line: &str) -> Reply {
    match line.parse() {
        Ok(line) if debugger.edit().raise_interrupt(line) => {
            Ok(format!("Interrupt {line} is raised."))
        }
        _ => Err(format!("the board has no interrupt line `{line}`").into()),
    }
}

pub fn flip(debugger: &mut Debugger, arguments: &str) -> Reply {
    let (place, bit) =
        arguments.rsplit_once(char::is_whitespace).ok_or("name a place and a bit")?;
    let mask = bit.parse().ok().and_then(|bit| 1_u32.checked_shl(bit));
    let mask = mask.ok_or_else(|| format!("a word has bits 0 to 31, not `{bit}`"))?;
    let (place, cpu) = (place.trim(), debugger.threads().cpu_of(debugger.focus));
    let symbol = debugger.symbols.symbol(place).map(|symbol| symbol.address());
    let (before, after, hint) = match register_named(place).filter(|_| symbol.is_none()) {
        Some(register) => {
            let read =
                |it: &Debugger| it.machine().cpu(cpu).map_or(0, |cpu| cpu.register(register));
            let before = read(debugger);
            debugger.edit().write_register(cpu, register, before ^ mask)?;
            (before, read(debugger), STALE)
        }
        None => {
            let address = symbol.or_else(|| parse_address(place).ok());
            let address =
                address.ok_or_else(|| format!("`{place}` is no address, symbol or register"))?;
            let before = flip_in_memory(debugger, cpu, address, mask)?;
            (before, before ^ mask, "")
        }
    };
    Ok(format!("{place}: {before:#010x} becomes {after:#010x}. {hint}"))
}

fn flip_in_memory(
    debugger: &mut Debugger,
    cpu: usize,
    address: u32,
    mask: u32,
) -> Result<u32, DebugError> {
    let mut bytes = [0; 4];
    frames::read_memory(debugger.machine(), cpu, address, &mut bytes)?;
    let before = u32::from_be_bytes(bytes);
    frames::write_memory(debugger.edit(), cpu, address, &(before ^ mask).to_be_bytes())?;
    Ok(before)
}

pub fn reset(debugger: &mut Debugger, _: &str) -> Reply {
    debugger.move_unseen();
    debugger.edit().reset();
    debugger.focus = debugger.threads().busiest();
    Ok(format!("The board is reset. {STALE}"))
}

pub fn restart(debugger: &mut Debugger, _: &str) -> Reply {
    debugger.move_unseen();
    debugger.start_again();
    Ok(format!("The program is at its start. {STALE}"))
}

pub fn snapshot(debugger: &mut Debugger, file: &str) -> Reply {
    let contents = debugger.machine().to_snapshot()?;
    debugger.timeline.host.save_snapshot(Path::new(file), &contents)?;
    Ok(format!("Cycle {} is saved in {file}.", debugger.machine().cycle()))
}
