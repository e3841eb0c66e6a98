//! The things that cycles are charged to: functions, and traps.

use std::ops::Range;

use leonid_emu::Trap;
use leonid_emu::debuginfo::DebugInfo;
use rustc_hash::FxHashMap;

/// Code without symbols gets a function for each address that is called, up to this many.
const MOST_NAMELESS: usize = 1 << 16;

pub type FunctionId = usize;

pub struct Function {
    pub name: String,
    /// `None` for a trap. Empty for code that has no symbol.
    pub code: Option<Range<u32>>,
}

impl Function {
    #[inline]
    pub fn contains(&self, address: u32) -> bool {
        self.code.as_ref().is_some_and(|code| code.contains(&address))
    }

    pub fn is_interrupt(&self) -> bool {
        self.code.is_none() && self.name.starts_with("[interrupt ")
    }

    pub fn address(&self) -> Option<u32> {
        self.code.as_ref().map(|code| code.start)
    }
}

pub struct Functions {
    all: Vec<Function>,
    by_entry: FxHashMap<u32, FunctionId>,
    traps: [Option<FunctionId>; 256],
    nameless: usize,
    debug_info: DebugInfo,
}

impl Functions {
    /// Stands for the whole run, and for whatever does not fit.
    pub const OTHER: FunctionId = 0;

    pub fn new(debug_info: &DebugInfo) -> Self {
        let mut functions = Self {
            all: vec![Function { name: "[other]".into(), code: None }],
            by_entry: FxHashMap::default(),
            traps: [None; 256],
            nameless: 0,
            debug_info: debug_info.clone(),
        };
        for symbol in debug_info.functions() {
            if !functions.is_entry(symbol.address()) {
                functions.add(symbol.name().into(), symbol.range());
            }
        }
        functions
    }

    fn add(&mut self, name: String, code: Range<u32>) -> FunctionId {
        self.by_entry.insert(code.start, self.all.len());
        self.all.push(Function { name, code: Some(code) });
        self.all.len() - 1
    }

    #[inline]
    pub fn is_entry(&self, address: u32) -> bool {
        self.by_entry.contains_key(&address)
    }

    /// The function that control enters by coming to `address`.
    pub fn entered_at(&mut self, address: u32) -> FunctionId {
        let entry = self.debug_info.function_at(address).map_or(address, |(it, _)| it.address());
        match self.by_entry.get(&entry) {
            Some(&known) => known,
            None if self.nameless == MOST_NAMELESS => Self::OTHER,
            None => {
                self.nameless += 1;
                self.add(format!("{entry:#010x}"), entry..entry)
            }
        }
    }

    pub fn of_trap(&mut self, trap: Trap) -> FunctionId {
        *self.traps[usize::from(trap.number())].get_or_insert_with(|| {
            let name = match (trap.interrupt_level(), trap.software_number()) {
                (Some(level), _) => format!("[interrupt {level}]"),
                (_, Some(number)) => format!("[ta {number}]"),
                _ => format!("[{trap}]"),
            };
            self.all.push(Function { name, code: None });
            self.all.len() - 1
        })
    }

    pub fn all(&self) -> &[Function] {
        &self.all
    }
}

impl std::ops::Index<FunctionId> for Functions {
    type Output = Function;

    #[inline]
    fn index(&self, id: FunctionId) -> &Function {
        &self.all[id]
    }
}
