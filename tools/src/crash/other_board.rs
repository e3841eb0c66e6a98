//! The board that a guest seems to be written for, by the addresses of devices in its code.
//!
//! A constant may look like an address by chance. So this is only advice, and never chooses a board.

use std::collections::BTreeSet;
use std::ops::Range;

use leonid_emu::board::Board;

use crate::guest::Guest;

/// The APB bridges of every built-in board that has its RAM where the default has.
const BRIDGES: Range<u32> = 0x8000_0000..0x8050_0000;
/// How many instructions after a `sethi` may complete its constant.
const REACH: usize = 8;
const MOST_ADDRESSES: usize = 512;
const LEAST_DEVICES: usize = 2;

/// A paragraph, unless one of `report` names that board already.
pub fn describe(guest: &Guest, report: &[String]) -> Option<String> {
    let (own, text) = (guest.machine.board(), guest.debug_info.section(".text")?);
    let addresses = constants(text.bytes).into_iter().take(MOST_ADDRESSES);
    let (known, unknown): (Vec<_>, Vec<_>) =
        addresses.partition(|&address| own.describe_address(address).is_some());
    if unknown.len() < LEAST_DEVICES {
        return None;
    }
    let suits = |other: &Board| {
        other.has_memory_at(text.address)
            && known.iter().all(|&address| other.describe_address(address).is_some())
    };
    let devices_of = |other: &Board| {
        let modelled = unknown.iter().filter(|&&address| !other.has_placeholder_at(address));
        let mut devices: Vec<_> = modelled.filter_map(|&it| other.describe_address(it)).collect();
        devices.dedup();
        devices
    };
    let others = Board::built_in_names().filter_map(Board::built_in).filter(suits);
    let (devices, other) =
        others.map(|other| (devices_of(&other), other)).max_by_key(|(devices, _)| devices.len())?;
    let option = format!("--board {} has", other.name());
    if devices.len() < LEAST_DEVICES || report.iter().any(|part| part.contains(&option)) {
        return None;
    }
    let heading = format!("The code holds addresses at which board {} has nothing:", own.name());
    Some(devices.iter().fold(heading, |text, device| format!("{text}\n  {option} {device}")))
}

/// Those in [`BRIDGES`] that a `sethi` and a later `or`, `add`, load or store make.
fn constants(code: &[u8]) -> BTreeSet<u32> {
    let words = code.as_chunks().0;
    let made_at = |index: usize| {
        let sethi = Some(u32::from_be_bytes(words[index])).filter(|&word| is_sethi(word))?;
        let mut later = words[index + 1..].iter().take(REACH).map(|&it| u32::from_be_bytes(it));
        let low = later.find(|&word| adds_immediate_to(word, sethi >> 25 & 31))?;
        Some((sethi << 10).wrapping_add_signed((low << 19) as i32 >> 19))
    };
    (0..words.len()).filter_map(made_at).filter(|address| BRIDGES.contains(address)).collect()
}

/// Not a `nop`.
fn is_sethi(word: u32) -> bool {
    word >> 30 == 0 && word >> 22 & 7 == 4 && word >> 25 != 0
}

fn adds_immediate_to(word: u32, register: u32) -> bool {
    const ADD: u32 = 0;
    const OR: u32 = 2;
    let adds = word >> 30 == 3 || word >> 30 == 2 && matches!(word >> 19 & 63, ADD | OR);
    adds && word >> 13 & 1 != 0 && word >> 14 & 31 == register
}
