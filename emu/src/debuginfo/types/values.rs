//! How the bytes of a type are read as a value.

use gimli::AttributeValue;

use super::{Entry, Type, number};

/// What sort of value a [`Type`] has. An enumeration counts as its integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TypeKind {
    /// An integer or a character in two's complement.
    Signed,
    /// An integer or a character with no sign.
    Unsigned,
    /// False if it is zero.
    Bool,
    /// A number of IEEE 754.
    Float,
    /// An address, also as a reference.
    Pointer,
    /// It has [`elements`](Type::elements).
    Array,
    /// A structure, class or union, with [`members`](Type::members) and [`bit_fields`](Type::bit_fields).
    Structure,
    /// Anything else, such as a Rust enum with data.
    Other,
}

/// A member that takes some bits of a structure or union.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BitField {
    /// As in the source.
    pub name: String,
    /// Counted from the highest bit of the first byte of the whole.
    pub first_bit: u64,
    /// In bits.
    pub width: u32,
    /// Its type.
    pub of_type: Type,
}

impl Type {
    /// What sort of value it has.
    pub fn kind(&self) -> TypeKind {
        let Some(entry) = self.index.entry(self.at) else { return TypeKind::Other };
        match entry.tag() {
            gimli::DW_TAG_base_type => encoding(&entry).unwrap_or(TypeKind::Other),
            gimli::DW_TAG_enumeration_type => self.kind_of_enumeration(&entry),
            gimli::DW_TAG_pointer_type | gimli::DW_TAG_reference_type => TypeKind::Pointer,
            gimli::DW_TAG_array_type if self.elements().is_some() => TypeKind::Array,
            gimli::DW_TAG_structure_type | gimli::DW_TAG_class_type | gimli::DW_TAG_union_type => {
                let children = self.index.children(self.at);
                let has_variants = children.iter().any(|it| it.tag() == gimli::DW_TAG_variant_part);
                if has_variants { TypeKind::Other } else { TypeKind::Structure }
            }
            _ => TypeKind::Other,
        }
    }

    /// DWARF 2 does not name the integer, so there only a negative value shows a sign.
    fn kind_of_enumeration(&self, entry: &Entry) -> TypeKind {
        let integer = Self::of(&self.index, self.at.unit, entry);
        let named = integer.and_then(|it| encoding(&it.index.entry(it.at)?)).or(encoding(entry));
        named.unwrap_or_else(|| match self.enumerators().iter().any(|(_, value)| *value < 0) {
            true => TypeKind::Signed,
            false => TypeKind::Unsigned,
        })
    }

    /// The names and values of an enumeration.
    pub fn enumerators(&self) -> Vec<(String, i128)> {
        let children = self.index.children(self.at);
        let enumerators = children.iter().filter(|it| it.tag() == gimli::DW_TAG_enumerator);
        let read = |it| {
            Some((self.index.name(self.at.unit, it)?, constant(it, gimli::DW_AT_const_value)?))
        };
        enumerators.filter_map(read).collect()
    }

    /// The bit fields that [`members`](Self::members) leaves out.
    pub fn bit_fields(&self) -> Vec<BitField> {
        let field = |(entry, member): (Entry, super::Member)| {
            let within = [gimli::DW_AT_data_bit_offset, gimli::DW_AT_bit_offset];
            let within = within.into_iter().find_map(|it| constant(&entry, it)).unwrap_or(0);
            Some(BitField {
                first_bit: (i128::from(member.offset) * 8 + within).try_into().ok()?,
                width: number(&entry, gimli::DW_AT_bit_size)?,
                name: member.name,
                of_type: member.of_type,
            })
        };
        self.parts().into_iter().filter_map(field).collect()
    }
}

fn encoding(entry: &Entry) -> Option<TypeKind> {
    let AttributeValue::Encoding(encoding) = entry.attr_value(gimli::DW_AT_encoding)? else {
        return None;
    };
    Some(match encoding {
        gimli::DW_ATE_signed | gimli::DW_ATE_signed_char => TypeKind::Signed,
        gimli::DW_ATE_unsigned | gimli::DW_ATE_unsigned_char | gimli::DW_ATE_UTF => {
            TypeKind::Unsigned
        }
        gimli::DW_ATE_boolean => TypeKind::Bool,
        gimli::DW_ATE_float => TypeKind::Float,
        _ => TypeKind::Other,
    })
}

/// Compilers give a negative number in the signed form, and in no other.
fn constant(entry: &Entry, attribute: gimli::DwAt) -> Option<i128> {
    match entry.attr_value_raw(attribute)? {
        AttributeValue::Sdata(value) => Some(value.into()),
        value => value.udata_value().map(Into::into),
    }
}
