//! Which fetches of a trace must be checked against the instruction cache.
//!
//! A check covers the rest of its line. Until the trace uses another line of that set, the line stays,
//! and stays the most recently used. So further fetches from it need no code at all.

use super::exact::Cursor;
use super::script::{advance, receive};
use super::{Code, Planner};
use crate::cpu::PAGE_SIZE;
use crate::jit::notes::{FetchNote, FetchTraits, Fill};
use crate::jit::trace::{Action, FetchCheck, Fetching, SiteKind, Step, Unknown, Way};
use crate::timing::{Fetch, StepEnd};

/// What a fetch has found.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Finding {
    line: u32,
    offset: u32,
    is_absent: bool,
}

impl Finding {
    fn shows_hit(&self, line: u32, offset: u32) -> bool {
        self.line == line && !self.is_absent && self.offset <= offset
    }
}

#[derive(Clone, Copy)]
struct Check {
    set: u32,
    finding: Finding,
    action: usize,
}

#[derive(Clone)]
pub(super) struct KnownLines {
    /// Otherwise a line may well be missing after a miss, and only the latest fetch is trusted.
    pub are_filled_whole: bool,
    latest: Option<Finding>,
    /// The latest in each set.
    checks: Vec<Check>,
}

impl KnownLines {
    pub fn new(are_filled_whole: bool) -> Self {
        Self { are_filled_whole, latest: None, checks: Vec::new() }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        let is_shared = |check: &Check| other.checks.iter().any(|it| it.finding == check.finding);
        self.latest == other.latest && self.checks.iter().all(is_shared)
    }

    fn note(&mut self, check: Check) {
        if self.are_filled_whole {
            self.checks.retain(|other| other.set != check.set);
            self.checks.push(check);
        }
    }
}

impl Planner<'_, '_> {
    pub(super) fn fetch(
        &mut self,
        cursor: &mut Cursor,
        request: Fetch,
        Code { at, word }: Code,
        lines: &mut KnownLines,
    ) -> Option<Step> {
        if self.core.system.bus.latency(at.physical).is_local() {
            self.receive(cursor, word, false);
            return None;
        }
        let caches = &self.core.cpu.memory_system;
        let (line, offset) = (caches.icache.number_of(at), at.offset);
        let set = caches.icache.set_of(at.physical) as u32;
        let check = lines.checks.iter().find(|check| check.set == set).copied();
        let held = check.filter(|check| check.finding.shows_hit(line, offset));
        // The target of a branch that is never taken stays out of the cache, and is tried every time.
        let is_absent = request.speculative
            && held.is_none()
            && caches.lacks_instruction(self.core.cpu.cycle, at)
            && !self.store.is_latecomer(offset);
        // The code has run often, so a line that is not there has been replaced since.
        let is_likely_to_miss = !request.speculative
            && self.layout.location_at_home(at.physical).is_some()
            && caches.lacks_instruction(self.core.cpu.cycle, at);
        let finding = Finding { line, offset, is_absent };
        let latest = lines.latest.replace(finding);
        self.receive(cursor, word, is_absent);
        let fetching = if request.speculative { Fetching::Speculatively } else { Fetching::Surely };
        let step = Some(Step { fetching, at, end: StepEnd::default() });
        if !request.speculative && latest.is_some_and(|latest| latest.shows_hit(line, offset)) {
            return step;
        }
        if let Some(known) = held.or(check.filter(|check| check.finding == finding)) {
            if let Action::CheckFetch { note, .. } = &mut self.plan.actions[known.action] {
                note.traits |= FetchTraits::RELIED_ON;
            }
            return step;
        }
        lines.note(Check { set, finding, action: self.plan.actions.len() });
        let exit = request.speculative.then(|| {
            let other = cursor.position(Way::OtherFetch);
            let kind = SiteKind::Exit(StepEnd::default());
            self.add_site_at(self.step, self.step, kind, other, Unknown::Nothing)
        });
        let word = cursor.timed.pipeline.arriving().word;
        let kind = SiteKind::Fetch { word };
        let mut traits = FetchTraits::empty();
        traits.set(FetchTraits::SPECULATIVE, request.speculative);
        traits.set(FetchTraits::ABSENT, is_absent);
        let note = FetchNote {
            site: self.add_site(kind, cursor.here(), Unknown::Nothing),
            address: request.pc,
            physical: at.physical,
            fill: Fill::default(),
            step: self.step,
            uncharged: self.step - self.charged,
            remaining: 0,
            traits,
        };
        // The next step could miss in the same set before the hardware has noted this use.
        let always_calls = is_absent
            && !latest.is_some_and(|latest| latest.line == line && latest.is_absent)
            && self.may_fill_set_next(cursor, request.pc);
        let check = match (always_calls, is_likely_to_miss) {
            (true, _) => FetchCheck::BySession,
            (_, true) => FetchCheck::ByCall,
            _ => FetchCheck::Inline,
        };
        self.plan.actions.push(Action::CheckFetch { note, at, exit, check });
        step
    }

    fn receive(&mut self, cursor: &mut Cursor, word: u32, is_absent: bool) {
        receive(&mut cursor.timed.pipeline, word, is_absent, &self.layout.config);
        let choice = &mut self.plan.choices[usize::from(self.step)];
        (choice.word, choice.is_absent) = (word, is_absent);
    }

    fn may_fill_set_next(&self, cursor: &Cursor, pc: u32) -> bool {
        let (cache, config) = (&self.core.cpu.memory_system.icache, &self.layout.config);
        let set_bits = (cache.way_size().min(PAGE_SIZE) - 1) & !(cache.line_size() - 1);
        [[true, true], [true, false], [false, false]].into_iter().any(|answers| {
            let mut next = cursor.timed.pipeline;
            let (_, script) = advance(&mut next, answers, config);
            let fetch = next.begin(config).filter(|fetch| !fetch.speculative);
            fetch.is_some_and(|fetch| script.jump.is_some() || (fetch.pc ^ pc) & set_bits == 0)
        })
    }
}
