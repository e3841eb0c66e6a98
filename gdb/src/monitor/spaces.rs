//! `monitor asi`: the words of an address space.

use leonid_emu::text::parse_address;

use super::{Reply, STALE, take_cpu};
use crate::debugger::Debugger;

const WORDS_IN_LINE: usize = 4;
const MOST_BYTES: u32 = 64 << 10;

pub fn asi(debugger: &mut Debugger, arguments: &str) -> Reply {
    let mut words: Vec<_> = arguments.split([' ', '\t', '=']).filter(|it| !it.is_empty()).collect();
    let cpu = take_cpu(debugger, &mut words)?;
    let cpu = cpu.unwrap_or_else(|| debugger.threads().cpu_of(debugger.focus));
    let (asi, place, value) = match words[..] {
        [asi, place] => (asi, place, None),
        [asi, place, value] => (asi, place, Some(number(value)?)),
        _ => return Err("give an ASI and an address, and a value to write one".into()),
    };
    let asi = u8::try_from(number(asi)?).map_err(|_| format!("an ASI is 0 to 0xff, not {asi}"))?;
    let (start, size) = place.split_once('+').unwrap_or((place, "4"));
    let symbol = debugger.symbols.symbol(start).map(|symbol| symbol.address());
    let (start, size) = (symbol.map_or_else(|| number(start), Ok)?, number(size)?);
    if !start.is_multiple_of(4) {
        return Err(format!("{start:#x} is not the address of a word").into());
    }
    let last =
        size.checked_sub(1).filter(|&it| it < MOST_BYTES).and_then(|it| start.checked_add(it));
    let last = last.ok_or("the size must be 1 to 65536 bytes, and end within the space")?;
    let addresses: Vec<u32> = (start..=last).step_by(4).collect();

    let mut text = String::new();
    if debugger.machine().cpus().len() > 1 {
        text += &format!("cpu{cpu}:\n");
    }
    if let Some(value) = value {
        // A write that is going to be refused must not count as a change.
        for &address in &addresses {
            debugger.timeline.for_stops().read_space(cpu, asi, address)?;
        }
        for &address in &addresses {
            debugger.edit().write_space(cpu, asi, address, value)?;
        }
        let count = if addresses.len() > 1 { format!(" to {last:#010x}") } else { String::new() };
        return Ok(format!(
            "{text}{value:#010x} is written to ASI {asi:#04x} at {start:#010x}{count}. {STALE}"
        ));
    }
    for line in addresses.chunks(WORDS_IN_LINE) {
        text += &format!("{:#010x}:", line[0]);
        for &address in line {
            text +=
                &format!(" {:#010x}", debugger.timeline.for_stops().read_space(cpu, asi, address)?);
        }
        text += "\n";
    }
    Ok(text)
}

fn number(text: &str) -> Result<u32, String> {
    let advice = |_| format!("`{text}` is no number of 32 bits: write it as 28 or 0x1c");
    let is_plain = text.len() < 8 && !text.starts_with('0');
    text.parse().ok().filter(|_| is_plain).map_or_else(|| parse_address(text).map_err(advice), Ok)
}
