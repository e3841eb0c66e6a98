//! The ELF symbol table, and the functions that it divides code into.

use std::ops::Range;
use std::sync::OnceLock;

use goblin::container::{Container, Ctx, Endian};
use goblin::elf::SectionHeader;
use goblin::elf::section_header::{SHN_UNDEF, SHT_SYMTAB};
use goblin::elf::sym::{STB_LOCAL, STT_FUNC, STT_NOTYPE, STT_OBJECT, Sym, Symtab};

use super::sections::Sections;

/// A function, an assembly label or a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    raw_name: Box<str>,
    demangled: Option<Box<str>>,
    address: u32,
    size: u32,
    kind: Kind,
    global: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Function,
    /// A symbol in a code section that does not say what it is.
    Label,
    Data,
}

impl Symbol {
    /// The name as in the source: Rust and C++ names are demangled, Rust's without their hash.
    pub fn name(&self) -> &str {
        self.demangled.as_deref().unwrap_or(&self.raw_name)
    }

    /// The name as the linker knows it.
    pub fn raw_name(&self) -> &str {
        &self.raw_name
    }

    /// The run address.
    pub fn address(&self) -> u32 {
        self.address
    }

    /// The size in bytes; 0 if it is not known.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// The addresses that the symbol covers.
    pub fn range(&self) -> Range<u32> {
        self.address..self.address.saturating_add(self.size)
    }

    /// Whether other files of the program can refer to it.
    pub fn is_global(&self) -> bool {
        self.global
    }

    fn new(name: &str, sym: &Sym, section: Option<&SectionHeader>) -> Option<Self> {
        let kind = match sym.st_type() {
            _ if name.is_empty() || sym.st_shndx == SHN_UNDEF as usize => return None,
            STT_FUNC => Kind::Function,
            STT_NOTYPE if section.is_some_and(SectionHeader::is_executable) => Kind::Label,
            STT_NOTYPE | STT_OBJECT => Kind::Data,
            _ => return None,
        };
        Some(Self {
            raw_name: name.into(),
            demangled: demangle(name).map(String::into_boxed_str),
            address: sym.st_value as u32,
            size: sym.st_size as u32,
            kind,
            global: sym.st_bind() != STB_LOCAL,
        })
    }

    /// Among the names of one address, the least is the one that a programmer would use.
    fn obscurity(&self) -> impl Ord + use<> {
        let underscores = self.name().bytes().take_while(|&byte| byte == b'_').count();
        (self.size == 0, self.kind, !self.global, underscores, self.name().len())
    }

    fn is_named(&self, name: &str) -> bool {
        let has_only_parameters_left = |rest: &str| rest.is_empty() || rest.starts_with('(');
        *self.raw_name == *name
            || self.name().strip_prefix(name).is_some_and(has_only_parameters_left)
    }
}

pub(super) fn demangle(name: &str) -> Option<String> {
    // Most names are C's. Rust's and C++'s start with `Z` or `R`, behind any underscores.
    name.trim_start_matches('_').strip_prefix(['Z', 'R'])?;
    match rustc_demangle::try_demangle(name) {
        Ok(rust) => Some(format!("{rust:#}")),
        Err(_) if name.starts_with("_Z") => cpp_demangle::Symbol::new(name).ok()?.demangle().ok(),
        Err(_) => None,
    }
}

pub(super) struct SymbolTable {
    symbols: Vec<Symbol>,
    /// Sorted and disjoint.
    functions: OnceLock<Vec<Symbol>>,
}

impl SymbolTable {
    pub fn read(sections: &Sections) -> Self {
        let mut placed = read_symbols(sections).unwrap_or_default();
        placed.sort_by_cached_key(|(symbol, _)| symbol.address);
        for aliases in placed.chunk_by_mut(|(one, _), (other, _)| one.address == other.address) {
            aliases.sort_by_key(|(symbol, _)| symbol.obscurity());
        }
        size_labels(&mut placed);
        let symbols: Vec<Symbol> = placed.into_iter().map(|(symbol, _)| symbol).collect();
        Self { functions: OnceLock::new(), symbols }
    }

    pub fn functions(&self) -> &[Symbol] {
        self.functions.get_or_init(|| divide_into_functions(&self.symbols))
    }

    pub fn function_at(&self, address: u32) -> Option<&Symbol> {
        let functions = self.functions();
        let after = functions.partition_point(|function| function.address <= address);
        functions[..after].last().filter(|function| function.range().contains(&address))
    }

    pub fn variable_at(&self, address: u32) -> Option<&Symbol> {
        let after = self.symbols.partition_point(|symbol| symbol.address <= address);
        let nearest = self.symbols[..after].iter().rfind(|symbol| symbol.size != 0);
        nearest.filter(|symbol| symbol.kind == Kind::Data && symbol.range().contains(&address))
    }

    pub fn variables(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(|symbol| symbol.kind == Kind::Data && symbol.size != 0)
    }

    pub fn named(&self, name: &str) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(move |symbol| symbol.is_named(name))
    }
}

/// A plain identifier is spelled out in a name that it stands for, also in a mangled one.
pub(super) fn may_be_in(sections: &Sections, name: &str) -> bool {
    let table = sections.headers().iter().find(|header| header.sh_type == SHT_SYMTAB);
    let names = table.and_then(|table| sections.headers().get(table.sh_link as usize));
    let names = str::from_utf8(names.map_or(&[], |names| sections.bytes(names)));
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    !is_plain || names.ok().is_none_or(|names| names.contains(name))
}

/// Each symbol, with the number of bytes from it to the end of its section.
fn read_symbols(sections: &Sections) -> Option<Vec<(Symbol, u32)>> {
    let context = Ctx::new(Container::Little, Endian::Big);
    let table = sections.headers().iter().find(|header| header.sh_type == SHT_SYMTAB)?;
    let bytes = sections.bytes(table);
    let entries =
        Symtab::parse(bytes, 0, bytes.len() / Sym::size(context.container), context).ok()?;
    let symbols = entries.iter().filter_map(|sym| {
        let name = String::from_utf8_lossy(sections.string(table.sh_link as usize, sym.st_name)?);
        let section = sections.headers().get(sym.st_shndx);
        let room = section
            .filter(|section| section.sh_addr <= sym.st_value)
            .map_or(0, |section| (section.sh_addr + section.sh_size).saturating_sub(sym.st_value));
        Some((Symbol::new(&name, &sym, section)?, room as u32))
    });
    let mut all = Vec::with_capacity(entries.len());
    all.extend(symbols);
    Some(all)
}

/// Lets code without a size reach to the next symbol, unless something with a size covers it.
fn size_labels(sorted: &mut [(Symbol, u32)]) {
    let mut covered_until = 0;
    for index in 0..sorted.len() {
        let (symbol, room) = &sorted[index];
        let address = symbol.address;
        if symbol.size == 0 && symbol.kind != Kind::Data && address >= covered_until {
            let mut later = sorted[index..].iter().map(|(next, _)| next);
            // Data without a size may be a linker script's constant, which is no address at all.
            let next = later
                .find(|next| next.address > address && (next.kind != Kind::Data || next.size != 0));
            sorted[index].0.size = next.map_or(*room, |next| (next.address - address).min(*room));
        }
        covered_until = covered_until.max(sorted[index].0.range().end);
    }
}

fn divide_into_functions(sorted: &[Symbol]) -> Vec<Symbol> {
    let mut functions: Vec<Symbol> = Vec::new();
    for symbol in sorted.iter().filter(|symbol| symbol.kind != Kind::Data && symbol.size != 0) {
        if let Some(previous) = functions.last_mut() {
            if previous.address == symbol.address || previous.range().end > symbol.range().end {
                continue;
            }
            // A second entry point takes over the rest of the function.
            previous.size = previous.size.min(symbol.address - previous.address);
        }
        functions.push(symbol.clone());
    }
    functions
}
