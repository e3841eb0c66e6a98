//! The layouts of a program's types, as DWARF gives them.

mod values;

use std::fmt;
use std::sync::Arc;

use gimli::{AttributeValue, Operation};

use super::type_index::{At, Entry, TypeIndex};
pub use values::{BitField, TypeKind};

/// Damaged entries can refer to each other in a circle, so every walk has a bound.
const LONGEST_CHAIN: usize = 64;
const MOST_MEMBERS: usize = 1 << 14;

/// A type of the guest's program. Typedefs, `const` and `volatile` are seen through.
#[derive(Clone)]
pub struct Type {
    index: Arc<TypeIndex>,
    at: At,
    /// Of an array's dimensions, how many have been taken off.
    dimension: usize,
}

/// A part of a structure or union.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Member {
    /// As in the source.
    pub name: String,
    /// In bytes from the start of the whole.
    pub offset: u32,
    /// Its type.
    pub of_type: Type,
}

/// A variable that has a fixed address.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// As in the source, without the function or namespace around it.
    pub name: String,
    /// Its run address.
    pub address: u32,
    /// Its type.
    pub of_type: Type,
}

impl Variable {
    pub(super) fn all(index: &Arc<TypeIndex>) -> impl Iterator<Item = Self> {
        index.variables.iter().filter_map(|&(address, at)| {
            // A definition leaves out what its declaration has said.
            let declaration = |(at, entry): &(At, Entry)| {
                let links = [gimli::DW_AT_specification, gimli::DW_AT_abstract_origin];
                let next = links.into_iter().find_map(|it| index.follow(at.unit, entry, it))?;
                Some((next, index.entry(next)?))
            };
            let chain = std::iter::successors(Some((at, index.entry(at)?)), declaration);
            let chain: Vec<_> = chain.take(LONGEST_CHAIN).collect();
            Some(Self {
                name: chain.iter().find_map(|(at, entry)| index.name(at.unit, entry))?,
                address,
                of_type: chain.iter().find_map(|(at, entry)| Type::of(index, at.unit, entry))?,
            })
        })
    }
}

impl Type {
    /// Units that only declare a structure are passed over.
    pub(super) fn named(index: &Arc<TypeIndex>, name: &str) -> Option<Self> {
        let mut found = index.named.get(name)?.iter().filter_map(|&at| Self::at(index, at));
        found.find(|it| it.size().is_some())
    }

    fn at(index: &Arc<TypeIndex>, mut at: At) -> Option<Self> {
        for _ in 0..LONGEST_CHAIN {
            let entry = index.entry(at)?;
            match entry.tag() {
                gimli::DW_TAG_typedef
                | gimli::DW_TAG_const_type
                | gimli::DW_TAG_volatile_type
                | gimli::DW_TAG_restrict_type
                | gimli::DW_TAG_atomic_type => {
                    at = index.follow(at.unit, &entry, gimli::DW_AT_type)?;
                }
                _ => return Some(Self { index: Arc::clone(index), at, dimension: 0 }),
            }
        }
        None
    }

    fn of(index: &Arc<TypeIndex>, unit: usize, entry: &Entry) -> Option<Self> {
        Self::at(index, index.follow(unit, entry, gimli::DW_AT_type)?)
    }

    /// The tag of a structure, union or enumeration, or the name of a basic type.
    pub fn name(&self) -> Option<String> {
        self.index.name(self.at.unit, &self.index.entry(self.at)?)
    }

    /// In bytes. `None` for a type that is only declared.
    pub fn size(&self) -> Option<u32> {
        let (mut inner, mut count) = (self.clone(), 1u32);
        for _ in 0..LONGEST_CHAIN {
            let Some((element, length)) = inner.elements() else {
                let entry = inner.index.entry(inner.at)?;
                let pointer = (entry.tag() == gimli::DW_TAG_pointer_type).then_some(4);
                return number(&entry, gimli::DW_AT_byte_size).or(pointer)?.checked_mul(count);
            };
            (inner, count) = (element, count.checked_mul(length)?);
        }
        None
    }

    /// For an array, the type of its elements and their number, which is 0 if it is left open.
    pub fn elements(&self) -> Option<(Type, u32)> {
        let entry = self.index.entry(self.at).filter(|it| it.tag() == gimli::DW_TAG_array_type)?;
        let dimensions = self.index.children(self.at);
        let range = dimensions.get(self.dimension)?;
        let last = number(range, gimli::DW_AT_upper_bound);
        let count = number(range, gimli::DW_AT_count).or(last.map(|last| last.wrapping_add(1)));
        let element = match self.dimension + 1 {
            dimension if dimension < dimensions.len() => Self { dimension, ..self.clone() },
            _ => Self::of(&self.index, self.at.unit, &entry)?,
        };
        Some((element, count.unwrap_or(0)))
    }

    /// The members of a structure or union, other than bit fields. Those of a member without a
    /// name count as its own, as they do in C.
    pub fn members(&self) -> Vec<Member> {
        let parts = self.parts().into_iter();
        parts.filter(|(entry, _)| !entry.has_attr(gimli::DW_AT_bit_size)).map(|it| it.1).collect()
    }

    fn parts(&self) -> Vec<(Entry, Member)> {
        let (mut found, mut open, mut seen) = (Vec::new(), vec![(0u32, self.clone())], 0);
        while let Some((start, Self { index, at, .. })) = open.pop().filter(|_| seen < MOST_MEMBERS)
        {
            for entry in index.children(at) {
                seen += 1;
                let Some(offset) = self.offset_of(&entry) else { continue };
                let Some(of_type) = Self::of(&index, at.unit, &entry) else { continue };
                let offset = start.wrapping_add(offset);
                match index.name(at.unit, &entry) {
                    Some(name) => found.push((entry, Member { name, offset, of_type })),
                    None => open.push((offset, of_type)),
                }
            }
        }
        found.sort_by_key(|(_, member)| member.offset);
        found
    }

    /// The member at a path such as `base.timeout.node`, with its offset in this type.
    pub fn member(&self, path: &str) -> Option<Member> {
        let whole = Member { name: String::new(), offset: 0, of_type: self.clone() };
        path.split('.').try_fold(whole, |outer, name| {
            let inner = outer.of_type.members().into_iter().find(|it| it.name == name)?;
            Some(Member { offset: outer.offset.wrapping_add(inner.offset), ..inner })
        })
    }

    fn offset_of(&self, entry: &Entry) -> Option<u32> {
        let is_plain = matches!(entry.tag(), gimli::DW_TAG_member | gimli::DW_TAG_inheritance)
            && !entry.has_attr(gimli::DW_AT_declaration);
        match entry.attr_value(gimli::DW_AT_data_member_location) {
            _ if !is_plain => None,
            None => Some(0),
            // DWARF 2 has no other form.
            Some(AttributeValue::Exprloc(sum)) => {
                match sum.operations(self.index.units[self.at.unit].encoding()).next().ok()?? {
                    Operation::PlusConstant { value } => value.try_into().ok(),
                    _ => None,
                }
            }
            Some(_) => number(entry, gimli::DW_AT_data_member_location),
        }
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Type").field("name", &self.name()).field("size", &self.size()).finish()
    }
}

fn number(entry: &Entry, attribute: gimli::DwAt) -> Option<u32> {
    entry.attr_value_raw(attribute)?.udata_value()?.try_into().ok()
}
