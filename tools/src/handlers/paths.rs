//! The shortest way from each instruction of a handler to its `rett`.

use std::ops::Range;

use leonid_emu::Machine;
use leonid_emu::debuginfo::{DebugInfo, Symbol};
use rustc_hash::FxHashMap;

use crate::code::{self, Branch, Code, Fields, LINK, op3};

/// Bounds for an image that is no program.
const MOST_WORDS: usize = 1 << 24;
const MOST_STEPS: usize = 1 << 14;

/// One instruction, with its delay slot if that runs.
#[derive(Clone, Copy)]
pub struct Step {
    pub words: [Option<u32>; 2],
    pub calls: bool,
    /// `None` after `jmp` and `rett`.
    pub next: Option<u32>,
}

struct Way {
    step: Step,
    /// A `restore` lies ahead.
    restores: bool,
    /// The other side of a branch, if only that has a `restore` ahead.
    detour: Option<Step>,
}

pub struct Paths {
    ways: FxHashMap<u32, Way>,
    /// By their distance from a `rett`.
    order: Vec<u32>,
}

impl Paths {
    /// Searches backwards from each `rett`.
    pub fn find(machine: &Machine, debug_info: &DebugInfo) -> Self {
        let program = Program { code: Code::new(machine, debug_info), debug_info };
        let mut paths = Self { ways: FxHashMap::default(), order: Vec::new() };
        let mut sources: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        for (pc, word) in program.words() {
            if let Some(target) = program.target(pc, word) {
                sources.entry(target).or_default().push(pc);
            } else if op3(word) == Some(code::RETT) {
                paths.add(&program, pc.wrapping_sub(4), None);
            }
        }
        for done in 0..MOST_STEPS {
            let Some(&next) = paths.order.get(done) else { break };
            let in_line = [4, 8].map(|back| next.wrapping_sub(back));
            for &pc in in_line.iter().chain(sources.get(&next).into_iter().flatten()) {
                if sources.contains_key(&pc) || !program.is_delay_slot(pc) {
                    paths.add(&program, pc, Some(next));
                }
            }
        }
        paths.find_detours(&program);
        paths
    }

    fn add(&mut self, program: &Program, pc: u32, next: Option<u32>) {
        let step = program.steps(pc).into_iter().flatten().find(|step| step.next == next);
        let is_new = self.order.len() < MOST_STEPS && !self.ways.contains_key(&pc);
        if let Some(step) = step.filter(|_| is_new) {
            let restores =
                step.words.into_iter().flatten().any(|it| op3(it) == Some(code::RESTORE))
                    || next.is_some_and(|next| self.ways[&next].restores);
            self.ways.insert(pc, Way { step, restores, detour: None });
            self.order.push(pc);
        }
    }

    fn find_detours(&mut self, program: &Program) {
        for &pc in &self.order {
            let restores = |step: &Step| {
                step.next.and_then(|next| self.ways.get(&next)).is_some_and(|way| way.restores)
            };
            let detour = program.steps(pc).into_iter().flatten().find(restores);
            self.ways.entry(pc).and_modify(|way| way.detour = detour.filter(|_| !way.restores));
        }
    }

    pub fn nearest_first(&self) -> impl Iterator<Item = (u32, Step)> {
        self.order.iter().map(|&pc| (pc, self.step(pc)))
    }

    /// `pc` is where another step leads.
    pub fn step(&self, pc: u32) -> Step {
        self.ways[&pc].step
    }

    pub fn detour(&self, pc: u32) -> Option<Step> {
        self.ways[&pc].detour
    }

    /// Whether the way from a trap vector is on another page after the vector's four instructions.
    pub fn leaves_page(&self, vector: u32) -> bool {
        let mut way =
            std::iter::successors(Some(vector), |pc| self.ways.get(pc)?.step.next).take(5);
        way.find(|pc| pc.wrapping_sub(vector) >= 16).is_some_and(|pc| pc >> 12 != vector >> 12)
    }

    pub fn follows_call(&self, pc: u32) -> bool {
        self.ways.get(&pc.wrapping_sub(8)).is_some_and(|way| way.step.calls)
    }
}

struct Program<'a> {
    code: Code<'a>,
    debug_info: &'a DebugInfo,
}

impl Program<'_> {
    fn words(&self) -> impl Iterator<Item = (u32, u32)> {
        let text = self.debug_info.section(".text").map_or(0..0, |text| {
            text.address..text.address.saturating_add(text.bytes.len() as u32)
        });
        let functions = self.debug_info.functions().map(Symbol::range);
        let others: Vec<_> = functions.filter(|it| !text.contains(&it.start)).collect();
        let words =
            |range: Range<u32>| range.step_by(4).map_while(|pc| Some((pc, self.code.word(pc)?)));
        [text].into_iter().chain(others).flat_map(words).take(MOST_WORDS)
    }

    /// Where a branch goes, or a jump whose address a `sethi` has just made, as in a trap table.
    fn target(&self, pc: u32, word: u32) -> Option<u32> {
        if op3(word) != Some(code::JMPL) {
            return Branch::of(word).map(|branch| branch.target(pc));
        }
        let jump = Some(Fields(word)).filter(|jump| jump.rd() == 0)?;
        let before = Fields(self.code.word(pc.wrapping_sub(4))?);
        let high = before.high_bits().filter(|_| before.rd() == jump.rs1())?;
        Some(high.wrapping_add(jump.immediate()?))
    }

    fn is_delay_slot(&self, pc: u32) -> bool {
        self.code.word(pc.wrapping_sub(4)).is_some_and(runs_delay_slot)
    }

    /// The ways on from an instruction that stay in the handler.
    fn steps(&self, pc: u32) -> [Option<Step>; 2] {
        let Some(word) = self.code.word(pc) else { return [None; 2] };
        let (slot, after) = (self.code.word(pc.wrapping_add(4)), Some(pc.wrapping_add(8)));
        let step = |slot, next| Step { words: [Some(word), slot], calls: false, next };
        let target = self.target(pc, word);
        if let Some(branch) = Branch::of(word) {
            let unless_annulled = slot.filter(|_| !branch.annuls());
            let taken = step(if branch.is_always() { unless_annulled } else { slot }, target);
            return [
                (branch.is_always() || branch.is_conditional()).then_some(taken),
                (!branch.is_always()).then_some(step(unless_annulled, after)),
            ];
        }
        let only = match slot {
            Some(slot) if code::is_call(word) => {
                self.comes_back(pc, slot).then_some(Step { calls: true, ..step(Some(slot), after) })
            }
            _ if code::has_delay_slot(word) => (slot.and_then(op3) == Some(code::RETT)
                || target.is_some())
            .then_some(step(slot, target)),
            _ if ends_the_way(word, self.code.word(pc.wrapping_sub(4))) => None,
            _ => Some(step(None, Some(pc.wrapping_add(4)))),
        };
        [only, None]
    }

    /// A tail call does not, nor does one that is the end of its function.
    fn comes_back(&self, call: u32, slot: u32) -> bool {
        let is_tail_call =
            op3(slot).is_some_and(|it| it == code::RESTORE || Fields(slot).rd() == LINK);
        // In assembly, a local label after the call looks like another function.
        let is_followed = self.debug_info.function_at(call.wrapping_add(8));
        let is_last = self.debug_info.function_at(call).is_some_and(|(function, offset)| {
            function.size() - offset <= 8
                && (is_followed.is_none_or(|(next, _)| next.is_global())
                    || self.code.word(function.address()).is_some_and(code::is_save))
        });
        !is_tail_call && !is_last
    }
}

/// Whether the next word ever runs as this one's delay slot.
pub fn runs_delay_slot(word: u32) -> bool {
    code::has_delay_slot(word) && !Branch::of(word).is_some_and(|it| it.is_always() && it.annuls())
}

/// `ta 5` is a failed check. `ta 0` halts, unless `%g1` asks for another system call than the exit.
fn ends_the_way(word: u32, before: Option<u32>) -> bool {
    const TA: u32 = 0x91d0_2000;
    const MOV_TO_G1: u32 = 0x8210_2000;
    let is_system_call = before.is_some_and(|it| (MOV_TO_G1 + 2..MOV_TO_G1 + 0x1000).contains(&it));
    code::is_unimp(word)
        || op3(word) == Some(code::RETT)
        || word == TA | 5
        || (word == TA && !is_system_call)
}
