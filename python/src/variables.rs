//! Variables by name, and their types. `_variables.py` turns their bytes into values.

use leonid_emu::debuginfo::{self, DebugInfo, TypeKind, Variable};
use leonid_emu::text::parse_address;
use pyo3::prelude::*;

use crate::errors::error;

/// An address, a size, a type if the debug information has one, and whether it is code.
pub type Found = (u32, u32, Option<Type>, bool);

/// A global symbol wins, as in C. Two static variables of one name need their addresses.
pub fn find(debug_info: &DebugInfo, variables: &[Variable], name: &str) -> PyResult<Option<Found>> {
    let symbols: Vec<_> = debug_info.symbols_named(name).collect();
    let mut addresses: Vec<_> = match symbols.iter().find(|symbol| symbol.is_global()) {
        Some(global) => vec![global.address()],
        None if name.starts_with("0x") => vec![parse_address(name).map_err(error)?],
        None if symbols.is_empty() => {
            variables.iter().filter(|it| it.name == name).map(|it| it.address).collect()
        }
        None => symbols.iter().map(|symbol| symbol.address()).collect(),
    };
    addresses.sort_unstable();
    addresses.dedup();
    let address = match addresses[..] {
        [] => return Ok(None),
        [address] => address,
        _ => {
            let choice: Vec<_> = addresses.iter().map(|it| format!("{it:#010x}")).collect();
            let choice = choice.join(" or ");
            return Err(error(format!("several symbols are called `{name}`: write {choice}")));
        }
    };
    // A label, or a variable of no size, can share its address with another variable.
    let size = symbols.iter().find(|it| it.address() == address).map(|symbol| symbol.size());
    let here = || variables.iter().filter(|it| it.address == address);
    let has_the_size = |it: &&Variable| match size {
        Some(size) => it.of_type.size() == Some(size),
        None => it.of_type.size() > Some(0),
    };
    let variable = here().find(|it| it.name == name).or_else(|| here().find(has_the_size));
    let of_type = variable.map(|it| Type(it.of_type.clone()));
    let is_code = of_type.is_none() && matches!(debug_info.function_at(address), Some((_, 0)));
    Ok(Some((address, size.unwrap_or(0), of_type, is_code)))
}

#[pyclass(frozen, module = "leonid._core")]
pub struct Type(debuginfo::Type);

#[pymethods]
impl Type {
    fn name(&self) -> String {
        self.0.name().unwrap_or_default()
    }

    fn size(&self) -> u32 {
        self.0.size().unwrap_or(0)
    }

    fn kind(&self) -> &'static str {
        match self.0.kind() {
            TypeKind::Signed => "signed",
            TypeKind::Unsigned | TypeKind::Pointer => "unsigned",
            TypeKind::Bool => "bool",
            TypeKind::Float => "float",
            TypeKind::Array => "array",
            TypeKind::Structure => "structure",
            _ => "other",
        }
    }

    fn enumerators(&self) -> Vec<(String, i128)> {
        self.0.enumerators()
    }

    fn elements(&self) -> Option<(Self, u32)> {
        self.0.elements().map(|(element, count)| (Self(element), count))
    }

    /// Each with its first bit, and with its width if it is a bit field.
    fn members(&self) -> Vec<(String, u64, Option<u32>, Self)> {
        let whole = self.0.members().into_iter();
        let whole = whole.map(|it| (it.name, u64::from(it.offset) * 8, None, Self(it.of_type)));
        let fields = self.0.bit_fields().into_iter();
        let fields = fields.map(|it| (it.name, it.first_bit, Some(it.width), Self(it.of_type)));
        let mut members: Vec<_> = whole.chain(fields).collect();
        members.sort_by_key(|member| member.1);
        members
    }
}
