//! Where DWARF describes each named type and each variable that has a fixed address.

use gimli::{AttributeValue, DebuggingInformationEntry, Reader as _, Unit, UnitOffset};
use rustc_hash::FxHashMap;
use std::sync::Arc;

use super::dwarf::{Dwarf, Reader};

pub(super) type Entry = DebuggingInformationEntry<Reader>;

/// The place of an entry.
#[derive(Clone, Copy)]
pub(super) struct At {
    pub unit: usize,
    pub offset: UnitOffset,
}

pub(super) struct TypeIndex {
    dwarf: Arc<Dwarf>,
    /// In the order of the file.
    pub units: Vec<Unit<Reader>>,
    /// Structures, unions and typedefs. Each unit that uses one describes it again.
    pub named: FxHashMap<String, Vec<At>>,
    pub variables: Vec<(u32, At)>,
}

impl TypeIndex {
    pub fn read(dwarf: Arc<Dwarf>) -> Self {
        let mut headers = dwarf.units();
        let headers = std::iter::from_fn(|| headers.next().ok().flatten());
        let units: Vec<_> = headers.filter_map(|header| dwarf.unit(header).ok()).collect();
        let mut index = Self { dwarf, units, named: FxHashMap::default(), variables: Vec::new() };
        for unit in 0..index.units.len() {
            if let Err(error) = index.add_unit(unit) {
                log::debug!("a compilation unit's types are damaged: {error}");
            }
        }
        index
    }

    fn add_unit(&mut self, number: usize) -> gimli::Result<()> {
        let unit = self.units[number].unit_ref(&self.dwarf);
        let mut entries = unit.entries_raw(None)?;
        while !entries.is_empty() {
            let at = At { unit: number, offset: entries.next_offset() };
            let Some(abbreviation) = entries.read_abbreviation()? else { continue };
            let wanted = match abbreviation.tag() {
                gimli::DW_TAG_structure_type | gimli::DW_TAG_union_type | gimli::DW_TAG_typedef => {
                    Some(gimli::DW_AT_name)
                }
                gimli::DW_TAG_variable => Some(gimli::DW_AT_location),
                _ => None,
            };
            let mut rest = abbreviation.attributes();
            if let Some(place) = rest.iter().position(|it| Some(it.name()) == wanted) {
                entries.skip_attributes(&rest[..place])?;
                let value = entries.read_attribute(rest[place])?.value();
                rest = &rest[place + 1..];
                if wanted == Some(gimli::DW_AT_location) {
                    self.variables.extend(fixed_address(unit, value).map(|address| (address, at)));
                } else if let Ok(name) = unit.attr_string(value) {
                    self.named.entry(name.to_string_lossy()?.into_owned()).or_default().push(at);
                }
            }
            entries.skip_attributes(rest)?;
        }
        Ok(())
    }

    pub fn entry(&self, at: At) -> Option<Entry> {
        self.units[at.unit].entry(at.offset).ok()
    }

    /// The entries that lie directly under one.
    pub fn children(&self, at: At) -> Vec<Entry> {
        let mut found = Vec::new();
        let Ok(mut tree) = self.units[at.unit].entries_tree(Some(at.offset)) else { return found };
        let Ok(mut children) = tree.root().map(|root| root.children()) else { return found };
        while let Ok(Some(child)) = children.next() {
            found.push(child.entry().clone());
        }
        found
    }

    pub fn name(&self, unit: usize, entry: &Entry) -> Option<String> {
        let name = self.dwarf.attr_string(&self.units[unit], entry.attr_value(gimli::DW_AT_name)?);
        Some(name.ok()?.to_string_lossy().ok()?.into_owned())
    }

    /// The entry that an attribute refers to. After link-time optimisation it is in another unit.
    pub fn follow(&self, unit: usize, entry: &Entry, attribute: gimli::DwAt) -> Option<At> {
        match entry.attr_value(attribute)? {
            AttributeValue::UnitRef(offset) => Some(At { unit, offset }),
            AttributeValue::DebugInfoRef(offset) => {
                let after = self.units.partition_point(|it| it.header.offset().0 <= offset.0);
                let unit = after.checked_sub(1)?;
                Some(At { unit, offset: offset.to_unit_offset(&self.units[unit].header)? })
            }
            _ => None,
        }
    }
}

/// A variable that the linker has discarded is left with address 0.
fn fixed_address(unit: gimli::UnitRef<Reader>, location: AttributeValue<Reader>) -> Option<u32> {
    let mut operations = location.exprloc_value()?.operations(unit.encoding());
    let address = match operations.next().ok()?? {
        gimli::Operation::Address { address } => address,
        gimli::Operation::AddressIndex { index } => unit.address(index).ok()?,
        _ => return None,
    };
    (address != 0 && operations.next().ok()?.is_none()).then_some(address as u32)
}
