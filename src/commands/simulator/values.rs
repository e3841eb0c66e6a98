//! Numbers, times and the names of registers, as SIS and TSIM read them.

use anyhow::{Context, anyhow};
use leonid_emu::CpuRegister;
use leonid_emu::text::GuestTime;

/// An integer as C's `strtoul` takes it: decimal, `0x` hexadecimal, or octal after a zero.
/// A negative one wraps round.
fn integer(text: &str) -> anyhow::Result<u64> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let value = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => u64::from_str_radix(&digits[2..], 16),
        [b'0', ..] => u64::from_str_radix(digits, 8),
        _ => digits.parse(),
    };
    let value = value.map_err(|_| anyhow!("`{text}` is not a whole number"))?;
    Ok(if text.starts_with('-') { value.wrapping_neg() } else { value })
}

pub fn number<T: TryFrom<u64>>(text: &str) -> anyhow::Result<T> {
    T::try_from(integer(text)?).map_err(|_| anyhow!("{text} is out of range"))
}

/// An address or the contents of a word, which may be written as a negative number.
pub fn word(text: &str) -> anyhow::Result<u32> {
    i32::try_from(integer(text)? as i64).map(|value| value as u32).or_else(|_| number(text))
}

/// A time is in microseconds unless it has a unit.
pub fn time(amount: &str, unit: Option<&str>) -> anyhow::Result<GuestTime> {
    let whole = integer(amount).ok().filter(|_| !amount.starts_with('-'));
    let amount = whole.map_or(amount.into(), |whole| whole.to_string());
    Ok(format!("{amount} {}", unit.unwrap_or("us")).parse()?)
}

pub fn register(name: &str) -> anyhow::Result<CpuRegister> {
    use CpuRegister::*;
    let special = [
        ("psr", Psr),
        ("tbr", Tbr),
        ("wim", Wim),
        ("y", Y),
        ("pc", Pc),
        ("npc", Npc),
        ("fsr", Fsr),
    ];
    let integer = |index: u8| {
        let bank = ['g', 'o', 'l', 'i'][usize::from(index / 8)];
        (format!("{bank}{}", index % 8), Integer(index))
    };
    let special = special.map(|(name, register)| (name.to_owned(), register));
    let found = (0..32).map(integer).chain(special).find(|(known, _)| known == name);
    Ok(found.with_context(|| format!("there is no register `{name}`"))?.1)
}
