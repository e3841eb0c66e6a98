//! Symbols, source lines, types and raw sections of the loaded ELF files.
//!
//! Every address here is a run address. Nothing is parsed until it is asked for, and what is
//! damaged reads as absent.

mod dwarf;
mod lines;
mod sections;
mod symbols;
mod type_index;
mod types;

use std::fmt;
use std::sync::{Arc, OnceLock};

use goblin::elf::SectionHeader;

pub use dwarf::Frame;
use dwarf::Inlining;
use lines::LineTable;
pub use lines::{LineRow, SourceLocation};
pub use sections::Section;
use sections::Sections;
pub use symbols::Symbol;
use symbols::SymbolTable;
use type_index::TypeIndex;
pub use types::{BitField, Member, Type, TypeKind, Variable};

/// The debug information of any number of images. Clones share what has been parsed.
#[derive(Clone, Default)]
pub struct DebugInfo {
    files: Arc<[Arc<ElfFile>]>,
}

struct ElfFile {
    sections: Sections,
    symbols: OnceLock<SymbolTable>,
    dwarf: OnceLock<Arc<dwarf::Dwarf>>,
    lines: OnceLock<LineTable>,
    inlining: OnceLock<Option<Inlining>>,
    types: OnceLock<Arc<TypeIndex>>,
}

impl DebugInfo {
    pub(crate) fn of_elf(
        file: Arc<Vec<u8>>,
        headers: Vec<SectionHeader>,
        names_index: usize,
    ) -> Self {
        let file = ElfFile {
            sections: Sections::new(file, headers, names_index),
            symbols: OnceLock::new(),
            dwarf: OnceLock::new(),
            lines: OnceLock::new(),
            inlining: OnceLock::new(),
            types: OnceLock::new(),
        };
        Self { files: Arc::new([Arc::new(file)]) }
    }

    /// Joins the information of several images. Where two have an answer, the earlier gives it.
    pub fn merge<'a>(parts: impl IntoIterator<Item = &'a DebugInfo>) -> Self {
        Self { files: parts.into_iter().flat_map(|part| part.files.iter().cloned()).collect() }
    }

    /// The function or assembly label that `address` lies in, and how many bytes into it.
    pub fn function_at(&self, address: u32) -> Option<(&Symbol, u32)> {
        let function = self.files.iter().find_map(|file| file.symbols().function_at(address))?;
        Some((function, address - function.address()))
    }

    /// The variable that `address` lies in, and how many bytes into it.
    pub fn variable_at(&self, address: u32) -> Option<(&Symbol, u32)> {
        let variable = self.files.iter().find_map(|file| file.symbols().variable_at(address))?;
        Some((variable, address - variable.address()))
    }

    /// The function, label or variable with this name, demangled or raw.
    ///
    /// A global symbol wins over a local one. A C++ function may be named without its parameters.
    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.symbols_named(name).min_by_key(|symbol| !symbol.is_global())
    }

    /// Every symbol that [`symbol`](Self::symbol) chooses from.
    pub fn symbols_named(&self, name: &str) -> impl Iterator<Item = &Symbol> {
        let files = self.files.iter().filter(move |file| file.may_have_symbol(name));
        files.flat_map(move |file| file.symbols().named(name))
    }

    /// Every function, image by image and by address. Those of one image never overlap.
    ///
    /// An assembly label without a size counts as a function that reaches to the next symbol.
    pub fn functions(&self) -> impl Iterator<Item = &Symbol> {
        self.files.iter().flat_map(|file| file.symbols().functions())
    }

    /// Every symbol that [`variable_at`](Self::variable_at) chooses from, image by image and by address.
    pub fn variable_symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.files.iter().flat_map(|file| file.symbols().variables())
    }

    /// The source line of the instruction at `address`; of the innermost function, if inlined.
    pub fn location(&self, address: u32) -> Option<&SourceLocation> {
        self.files.iter().find_map(|file| file.lines().location(address))
    }

    /// The functions that the instruction at `address` belongs to, from the innermost inlined one
    /// to the one that was called. Empty if nothing is known of the address.
    pub fn frames(&self, address: u32) -> Vec<Frame> {
        self.files.iter().find_map(|file| file.frames(address)).unwrap_or_default()
    }

    /// Every run of instructions that has a source line, image by image and by address.
    pub fn line_rows(&self) -> impl Iterator<Item = &LineRow> {
        self.files.iter().flat_map(|file| file.lines().rows())
    }

    /// The structure, union or typedef with this name, from the first unit that defines it.
    pub fn type_named(&self, name: &str) -> Option<Type> {
        self.files.iter().find_map(|file| Type::named(file.types(), name))
    }

    /// Every variable that has a fixed address and a type, those inside functions too.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.files.iter().flat_map(|file| Variable::all(file.types()))
    }

    /// The addresses at which the compiler says that a statement begins. Several may share one.
    pub fn statements(&self) -> impl Iterator<Item = (u32, &SourceLocation)> {
        let all = self.files.iter().flat_map(|file| &file.lines().statements);
        all.map(|(address, location)| (*address, location))
    }

    /// The ELF section with this name, as it is in the file.
    pub fn section(&self, name: &str) -> Option<Section<'_>> {
        self.files.iter().find_map(|file| file.sections.named(name))
    }
}

impl fmt::Debug for DebugInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DebugInfo").field("files", &self.files.len()).finish()
    }
}

impl ElfFile {
    /// The end of each run asks for a few names that most images lack. That need not parse the table.
    fn may_have_symbol(&self, name: &str) -> bool {
        self.symbols.get().is_some() || symbols::may_be_in(&self.sections, name)
    }

    fn symbols(&self) -> &SymbolTable {
        self.symbols.get_or_init(|| SymbolTable::read(&self.sections))
    }

    fn dwarf(&self) -> &Arc<dwarf::Dwarf> {
        self.dwarf.get_or_init(|| Arc::new(dwarf::load(&self.sections)))
    }

    fn lines(&self) -> &LineTable {
        self.lines.get_or_init(|| LineTable::read(self.dwarf(), &self.sections))
    }

    fn types(&self) -> &Arc<TypeIndex> {
        self.types.get_or_init(|| Arc::new(TypeIndex::read(Arc::clone(self.dwarf()))))
    }

    fn frames(&self, address: u32) -> Option<Vec<Frame>> {
        let function = self.symbols().function_at(address).map(|symbol| symbol.name().to_owned());
        let location = self.lines().location(address).cloned();
        let inlining = self.inlining.get_or_init(|| Inlining::new(Arc::clone(self.dwarf())));
        let mut frames =
            inlining.as_ref().and_then(|inlining| inlining.frames(address)).unwrap_or_default();
        // Functions that the linker discarded still claim address 0, and only our line table knows.
        if frames
            .first()
            .is_none_or(|innermost| innermost.line() != location.as_ref().map(|place| place.line))
        {
            frames = vec![Frame { function: None, location }];
        }
        let outermost = frames.last_mut()?;
        outermost.function = function.or(outermost.function.take());
        let is_known = |frame: &Frame| frame.function.is_some() || frame.location.is_some();
        frames.iter().any(is_known).then_some(frames)
    }
}
