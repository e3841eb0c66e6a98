//! Places in the code, as people name them.

use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::text::{QuantityError, parse_address};

use super::{Guest, lines};
use crate::names::is_called;
use crate::text::printable;

/// Why a name or an address is not the place that a tool needs.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlaceError {
    /// An address or an offset is not a number.
    #[error(transparent)]
    Number(#[from] QuantityError),
    /// No image has the symbol.
    #[error("the image has no symbol `{name}`: {advice}")]
    #[non_exhaustive]
    NoSymbol {
        /// What was asked for.
        name: String,
        /// Similar names, or why there may be none.
        advice: String,
    },
    /// The paths of several functions or source files end in the name.
    #[error("`{name}` may be {choice}: give the whole name")]
    #[non_exhaustive]
    Ambiguous {
        /// What was asked for.
        name: String,
        /// The first few of them.
        choice: String,
    },
    /// No instruction comes from the source line.
    #[error("there is no code at {place}: {advice}")]
    #[non_exhaustive]
    NoLine {
        /// What was asked for.
        place: String,
        /// The nearest lines that have code, or why there are none.
        advice: String,
    },
    /// One instruction is needed, and the compiler has made several copies of the source line.
    #[error("{place} begins at several addresses, so give one of them: {}", hex(addresses))]
    #[non_exhaustive]
    SeveralCopies {
        /// What was asked for.
        place: String,
        /// Where each copy begins.
        addresses: Vec<u32>,
    },
    /// No instruction can lie there.
    #[error("`{text}` is {address:#010x}, but instructions lie at multiples of 4")]
    #[non_exhaustive]
    Misaligned {
        /// What was asked for.
        text: String,
        /// What that comes to.
        address: u32,
    },
    /// A function's start is needed, and this is further in.
    #[error("{address:#010x} is {offset} bytes into {function}, not a function's start")]
    #[non_exhaustive]
    InsideFunction {
        /// The place.
        address: u32,
        /// The function that it is in.
        function: String,
        /// Its distance from the start.
        offset: u32,
    },
}

fn hex(addresses: &[u32]) -> String {
    addresses.iter().map(|address| format!("{address:#010x}")).collect::<Vec<_>>().join(", ")
}

impl Guest {
    /// As [`find_place`](Self::find_place), with an address for each copy of a source line that has
    /// been inlined. There is at least one.
    pub fn find_places(&self, text: &str) -> Result<Vec<u32>, PlaceError> {
        match lines::parse(text) {
            Some((file, line)) => lines::find(&self.debug_info, file, line),
            None => Ok(vec![self.find_address(text)?]),
        }
    }

    /// The address of an instruction, from `SYMBOL`, `SYMBOL+OFFSET`, `FILE:LINE` or a number.
    ///
    /// A source file, or a Rust or C++ function, may be named by the end of its path, if no other
    /// ends so.
    pub fn find_place(&self, text: &str) -> Result<u32, PlaceError> {
        match self.find_places(text)? {
            addresses if addresses.len() == 1 => Ok(addresses[0]),
            addresses => Err(PlaceError::SeveralCopies { place: text.into(), addresses }),
        }
    }

    fn find_address(&self, text: &str) -> Result<u32, PlaceError> {
        let symbol = |name: &str| address_of(name.trim(), &self.debug_info);
        let address = match text.rsplit_once('+') {
            _ if text.starts_with(|first: char| first.is_ascii_digit()) => parse_address(text)?,
            Some((name, offset)) if symbol(text).is_err() => {
                let offset = offset.trim().parse().or_else(|_| parse_address(offset))?;
                symbol(name)?.wrapping_add(offset)
            }
            _ => symbol(text)?,
        };
        match address % 4 {
            0 => Ok(address),
            _ => Err(PlaceError::Misaligned { text: text.into(), address }),
        }
    }

    /// As [`find_place`](Self::find_place), for the start of a function.
    pub fn find_function(&self, text: &str) -> Result<u32, PlaceError> {
        let address = self.find_place(text)?;
        self.check_entry(address).map(|()| address)
    }

    /// Refuses an address that lies further into a function.
    /// Only at a function's first instruction does `%o7` tell where it returns to.
    pub fn check_entry(&self, address: u32) -> Result<(), PlaceError> {
        match self.debug_info.function_at(address) {
            Some((function, offset @ 1..)) => Err(PlaceError::InsideFunction {
                address,
                function: function.name().into(),
                offset,
            }),
            _ => Ok(()),
        }
    }
}

fn address_of(name: &str, debug_info: &DebugInfo) -> Result<u32, PlaceError> {
    if let Some(symbol) = debug_info.symbol(name) {
        return Ok(symbol.address());
    }
    let functions = debug_info.functions().filter(|function| is_called(function.name(), name));
    match &functions.take(5).collect::<Vec<_>>()[..] {
        [] => Err(no_such_symbol(name, debug_info)),
        [function] => Ok(function.address()),
        several => {
            let names: Vec<_> = several.iter().map(|function| function.name()).collect();
            Err(PlaceError::Ambiguous { name: name.into(), choice: printable(&names.join(" or ")) })
        }
    }
}

fn no_such_symbol(name: &str, debug_info: &DebugInfo) -> PlaceError {
    let lower = name.to_lowercase();
    let names = debug_info.functions().map(|function| function.name());
    let similar: Vec<&str> =
        names.filter(|it| it.to_lowercase().contains(&lower)).take(5).collect();
    let advice = match (debug_info.functions().next(), similar.as_slice()) {
        (None, _) => "it has no symbols at all, so give an address such as 0x40001000".into(),
        (_, []) => "a function that was inlined everywhere has none".into(),
        (_, similar) => format!("it has {}", printable(&similar.join(", "))),
    };
    PlaceError::NoSymbol { name: name.into(), advice }
}
