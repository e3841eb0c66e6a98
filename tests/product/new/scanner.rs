//! Finds the sequences of instructions that the flight chips get wrong, in the order of execution.

/// The rules are those that GCC's `-mfix-` flags and RTEMS work around.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Erratum {
    /// A store, one instruction that is no access, and a store; or a double store and a store.
    Tn0009,
    /// An atomic straight after a load.
    Tn0010,
    /// An atomic that is not at a multiple of 16.
    Tn0011,
    /// An integer branch to a floating-point operation or branch.
    Tn0012,
    /// Two divides or roots with two or three instructions between, two of them floating-point ones.
    Tn0013,
    /// A `rett` that is fetched through the instruction cache.
    Tn0018,
    /// A power-down that no load follows in the same line of the cache.
    PowerDown,
    /// A load of at most a word, and then an integer access that does not depend on it.
    Ut699Load,
    /// A load into an odd floating-point register, and then a double operation on that pair.
    At697f,
}

#[derive(Clone, Copy)]
struct Word(u32);

impl Word {
    fn field(self, low: u32, bits: u32) -> u32 {
        self.0 >> low & ((1 << bits) - 1)
    }

    fn op3(self, op: u32) -> Option<u32> {
        (self.0 >> 30 == op).then(|| self.field(19, 6))
    }

    fn rd(self) -> u32 {
        self.field(25, 5)
    }

    /// The operation of an access, whatever its address space.
    fn access(self) -> Option<u32> {
        self.op3(3).map(|op3| if op3 < 0x20 { op3 & 0xf } else { op3 })
    }

    fn is_store(self) -> bool {
        matches!(self.access(), Some(4..=7 | 0x24..=0x27))
    }

    fn is_double_store(self) -> bool {
        matches!(self.access(), Some(7 | 0x26 | 0x27))
    }

    fn is_atomic(self) -> bool {
        matches!(self.access(), Some(0xd | 0xf | 0x3c))
    }

    fn is_load(self) -> bool {
        self.access().is_some() && !self.is_store() && !self.is_atomic()
    }

    fn is_address_from(self, register: u32) -> bool {
        self.field(14, 5) == register || (self.field(13, 1) == 0 && self.field(0, 5) == register)
    }

    fn writes_cache_control(self) -> bool {
        self.op3(3) == Some(0x14) && self.field(5, 8) == 2
    }

    fn float_operation(self) -> Option<u32> {
        matches!(self.op3(2), Some(0x34 | 0x35)).then(|| self.field(5, 9))
    }

    fn is_divide_or_root(self) -> bool {
        matches!(self.float_operation(), Some(0x29 | 0x2a | 0x4d | 0x4e))
    }

    /// 2 for an integer branch, and 6 for a floating-point one.
    fn branch(self) -> Option<u32> {
        Some(self.field(22, 3)).filter(|op2| self.0 >> 30 == 0 && matches!(op2, 2 | 6))
    }

    /// In words, for a branch or a call.
    fn displacement(self) -> Option<isize> {
        let unused = if self.0 >> 30 == 1 { 2 } else { self.branch().map(|_| 10)? };
        Some(((self.0 << unused) as i32 >> unused) as isize)
    }

    fn is_computed_jump(self) -> bool {
        matches!(self.op3(2), Some(0x38 | 0x39))
    }

    fn is_always(self) -> bool {
        self.0 >> 30 == 1 || self.field(25, 4) == 8
    }

    fn annuls(self) -> bool {
        self.branch().is_some() && self.field(29, 1) == 1
    }

    fn has_delay_slot(self) -> bool {
        let transfers = self.displacement().is_some() || self.is_computed_jump();
        transfers && !(self.annuls() && self.is_always())
    }
}

/// Instructions as they execute. `None` is one after a computed jump, which may be any.
type Path = Vec<Option<Word>>;

struct Code(Vec<Word>);

impl Code {
    fn get(&self, index: Option<usize>) -> Option<Word> {
        self.0.get(index?).copied()
    }

    /// Every way to execute `length` instructions from this pair of program counters.
    fn paths(&self, pc: Option<usize>, npc: Option<usize>, length: usize) -> Vec<Path> {
        let Some(word) = self.get(pc).filter(|_| length > 0) else {
            return vec![vec![None; length]];
        };
        let after = |index: Option<usize>| index.map(|it| it + 1);
        let onward = match word.displacement().map(|words| pc.unwrap().checked_add_signed(words)) {
            None if word.is_computed_jump() => vec![(npc, None)],
            None => vec![(npc, after(npc))],
            Some(target) if word.is_always() && word.annuls() => vec![(target, after(target))],
            Some(target) if word.is_always() => vec![(npc, target)],
            Some(target) if word.annuls() => vec![(npc, target), (after(npc), after(after(npc)))],
            Some(target) => vec![(npc, target), (npc, after(npc))],
        };
        let rests = onward.into_iter().flat_map(|(pc, npc)| self.paths(pc, npc, length - 1));
        rests.map(|rest| [vec![Some(word)], rest].concat()).collect()
    }

    /// What depends on where the instruction lies.
    fn in_place(&self, index: usize, address: u32) -> Option<Erratum> {
        let word = self.0[index];
        let before = |distance| self.get(index.checked_sub(distance));
        if word.is_atomic() && !address.is_multiple_of(16) {
            Some(Erratum::Tn0011)
        } else if word.op3(2) == Some(0x39) {
            // The cache goes off, and on again too late for the pair.
            let is_uncached =
                [7, 3].map(before).iter().all(|it| it.is_some_and(Word::writes_cache_control));
            (!is_uncached).then_some(Erratum::Tn0018)
        } else if word.op3(2) == Some(0x30) && word.rd() == 19 {
            let has_load =
                self.get(Some(index + 1)).is_some_and(Word::is_load) && address % 32 != 28;
            (!has_load).then_some(Erratum::PowerDown)
        } else if word.branch() == Some(2) {
            let target = self.get(index.checked_add_signed(word.displacement()?))?;
            (target.float_operation().is_some() || target.branch() == Some(6))
                .then_some(Erratum::Tn0012)
        } else {
            None
        }
    }
}

/// The errata of the sequence that begins with the path's first instruction.
fn at_start_of(path: &[Option<Word>]) -> Vec<Erratum> {
    let Some(first) = path[0] else { return Vec::new() };
    let may_be = |at: usize, test: &dyn Fn(Word) -> bool| path[at].is_none_or(test);
    let is = |at: usize, test: &dyn Fn(Word) -> bool| path[at].is_some_and(test);

    let stores_are_close = match first.is_double_store() {
        true => may_be(1, &Word::is_store),
        false => may_be(1, &|it| it.access().is_none()) && may_be(2, &Word::is_store),
    };
    let is_float =
        |it: Word| it.float_operation().is_some() || matches!(it.access(), Some(0x20 | 0x23));
    let divides_again = |at: usize| {
        is(at, &Word::is_divide_or_root) && (1..at).filter(|&it| is(it, &is_float)).count() >= 2
    };
    let is_independent = |it: Word| match it.access() {
        Some(0..=3 | 9 | 0xa) => !it.is_address_from(first.rd()),
        Some(4..=6) => !it.is_address_from(first.rd()) && it.rd() != first.rd(),
        _ => false,
    };
    let uses_pair = |it: Word| {
        let is_double = matches!(it.float_operation(), Some(0x2a | 0x42 | 0x46 | 0x4a | 0x4e));
        is_double && [it.field(14, 5), it.field(0, 5)].contains(&(first.rd() & !1))
    };
    [
        (Erratum::Tn0009, first.is_store() && stores_are_close),
        (Erratum::Tn0010, first.is_load() && is(1, &Word::is_atomic)),
        (Erratum::Tn0013, first.is_divide_or_root() && (divides_again(3) || divides_again(4))),
        (
            Erratum::Ut699Load,
            matches!(first.access(), Some(0..=2 | 9 | 0xa)) && may_be(1, &is_independent),
        ),
        (
            Erratum::At697f,
            first.access() == Some(0x20) && first.rd() % 2 == 1 && may_be(1, &uses_pair),
        ),
    ]
    .into_iter()
    .filter_map(|(erratum, applies)| applies.then_some(erratum))
    .collect()
}

/// Each erratum in the code that lies at `start`, with the address where its sequence begins.
pub fn scan(start: u32, bytes: &[u8]) -> Vec<(Erratum, u32)> {
    let code = Code(bytes.as_chunks().0.iter().map(|&it| Word(u32::from_be_bytes(it))).collect());
    let targets =
        code.0.iter().enumerate().filter_map(|(at, it)| at.checked_add_signed(it.displacement()?));
    let targets: std::collections::HashSet<_> = targets.collect();
    let mut found = Vec::new();
    for (index, word) in code.0.iter().enumerate() {
        let address = start + 4 * index as u32;
        found.extend(code.in_place(index, address).map(|erratum| (erratum, address)));
        let is_delay_slot = code.get(index.checked_sub(1)).is_some_and(Word::has_delay_slot);
        if is_delay_slot && !targets.contains(&index) {
            continue;
        }
        for path in code.paths(Some(index), Some(index + 1), 6) {
            // A delay slot is seen from its branch, which decides what follows it.
            let slot = usize::from(word.has_delay_slot());
            found.extend(
                at_start_of(&path[slot..]).into_iter().map(|it| (it, address + 4 * slot as u32)),
            );
        }
    }
    found.sort();
    found.dedup();
    found
}
