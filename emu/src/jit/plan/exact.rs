//! Traces with exact timing. The planner runs the interpreter's own pipeline ahead of time, and
//! writes down what each step must do and check.

use super::fetches::KnownLines;
use super::script::advance;
use super::{HARD_LIMIT, Planner, always_traps};
use crate::cpu::PAGE_SIZE;
use crate::execute::after_branch;
use crate::isa::{Instruction, Op};
use crate::jit::trace::{
    Action, Choice, Moment, Position, SiteKind, Step, StepCost, Timed, Unknown, Way,
};
use crate::observe::{Recording, transfer_ended_by};
use crate::timing::StepEnd;

/// A loop up to this length gets a second pass, which need not check its lines and pages again.
const LONGEST_REPEATED: u8 = HARD_LIMIT / 2;

/// A point while the planner works on it.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pc: u32,
    npc: u32,
    pub timed: Timed,
}

impl Cursor {
    pub fn position(&self, way: Way) -> Position {
        let Timed { ref pipeline, owner, transfer } = self.timed;
        let moment = Moment { has_begun: pipeline.has_begun(), way, owner, transfer };
        Position { pc: self.pc, npc: self.npc, moment }
    }

    pub fn here(&self) -> Position {
        self.position(Way::AsPlanned)
    }
}

/// What a loop's second pass takes for granted.
struct SecondPass {
    from: u8,
    lines: KnownLines,
    pages: Vec<u32>,
}

impl Planner<'_, '_> {
    pub(super) fn follow_pipeline(&mut self, timed: Timed) {
        let start = Cursor { pc: self.start.pc, npc: self.start.npc, timed };
        let caches = &self.core.cpu.memory_system;
        let (mut cursor, mut lines) = (start, KnownLines::new(caches.fills_whole_lines()));
        let (mut end, mut unknown) = (StepEnd::default(), Unknown::Nothing);
        let (mut is_over, mut loops, mut has_passed_target) = (false, false, true);
        let mut second: Option<SecondPass> = None;
        while !is_over && self.step < HARD_LIMIT {
            let is_back = self.step > 0
                && (cursor.pc, cursor.npc) == (start.pc, start.npc)
                && cursor.timed == start.timed;
            if is_back && (second.is_some() || self.step >= LONGEST_REPEATED || !self.may_loop()) {
                let knows_as_much =
                    |it: &SecondPass| it.lines.is_like(&lines) && it.pages == self.checked_pages;
                loops = self.may_loop() && second.as_ref().is_none_or(knows_as_much);
                break;
            }
            if is_back {
                let pages = self.checked_pages.clone();
                second = Some(SecondPass { from: self.step, lines: lines.clone(), pages });
                self.plan.actions.push(Action::Repeat(self.step));
                self.charged = self.step;
            }
            let beat = *cursor.timed.pipeline.arriving();
            has_passed_target |= beat.is_target();
            if has_passed_target && cursor.timed.pipeline.is_at_joint(&self.layout.config) {
                let repeats = second.as_ref().is_some_and(|second| self.step < 2 * second.from);
                if !repeats && self.ends_at_target(cursor.pc, cursor.npc, Some(&cursor.timed)) {
                    break;
                }
                has_passed_target = false;
            }
            has_passed_target &= self.step > 0 || beat.is_target();
            let Some(step) = self.begin_step(&mut cursor, &mut lines) else { break };
            let mut takes_branch = false;
            if beat.is_instruction() {
                let instruction = Instruction::decode(beat.word);
                takes_branch = matches!(instruction.op, Op::Bicc | Op::Fbfcc) && beat.is_taken();
                self.take_effect(&mut cursor, instruction, beat.is_taken());
                is_over = always_traps(instruction);
            }
            let owner = cursor.timed.owner;
            self.plan.add_cost(StepCost { owner, stall: beat.stall(), takes_branch });
            (end, unknown) = self.end_step(&mut cursor);
            is_over |= unknown != Unknown::Nothing;
            self.plan.steps.push(Step { end, ..step });
        }
        self.finish(cursor.here(), unknown, end, loops);
        let write = self.core.system.bus.latency(self.layout.home.base).write_of(4);
        self.plan.write_cycles = write.saturating_add(1).try_into().unwrap_or(u8::MAX);
        if lines.are_filled_whole && !self.plan.is_twin {
            self.foresee_fills();
        }
    }

    /// Plans the first half of a step and gives its fetch, or `None` if the interpreter must take it.
    fn begin_step(&mut self, cursor: &mut Cursor, lines: &mut KnownLines) -> Option<Step> {
        let mut pipeline = cursor.timed.pipeline;
        let beat = *pipeline.arriving();
        let next = Some(pipeline.following()).filter(|next| next.is_instruction());
        let next = next.map(|next| Instruction::decode(next.word));
        if next.is_some_and(|next| next.op == Op::Flush) {
            return None;
        }
        let mut pages = [None; 2];
        if beat.is_instruction() {
            let jumps_askew = matches!(Instruction::decode(beat.word).op, Op::Jmpl | Op::Rett)
                && pipeline.fetch_pc() & 3 != 0;
            if beat.pc != cursor.pc
                || beat.fetch_failed()
                || jumps_askew
                || self.has_breakpoint(beat.pc)
            {
                return None;
            }
            self.depend_on_word_before(beat.pc)?;
            pages[0] = Some((
                beat.pc,
                self.core.known_code_place(beat.pc, self.core.cpu.psr.supervisor)?.physical,
            ));
        }
        let request = if pipeline.has_begun() { None } else { pipeline.begin(&self.layout.config) };
        let fetch = match request {
            Some(request) => Some((request, self.read_code(request.pc)?)),
            None => None,
        };
        pages[1] = fetch.map(|(request, code)| (request.pc, code.at.physical));
        if self.has_alias_among(pages) {
            return None;
        }
        self.offer_pause(cursor.here(), Unknown::Nothing);
        for (address, physical) in pages.into_iter().flatten() {
            if self.needs_page_check(address) {
                self.check_page(address, physical, cursor.here(), Unknown::Nothing);
            }
        }
        if beat.is_instruction() {
            self.arrive(cursor);
        }
        cursor.timed.pipeline = pipeline;
        self.plan.choices.push(Choice::default());
        let timed_fetch =
            fetch.and_then(|(request, code)| self.fetch(cursor, request, code, lines));
        if next.is_some_and(Instruction::reads_up_counter) {
            let reads_too = Instruction::decode(beat.word).reads_up_counter();
            let site =
                self.add_site(SiteKind::Sample { reads_too }, cursor.here(), Unknown::Nothing);
            self.plan.actions.push(Action::Call(site));
        }
        Some(timed_fetch.unwrap_or_default())
    }

    /// Transfers are read off that word, which the trace may never fetch. Gives `None` if the guest
    /// keeps rewriting it.
    fn depend_on_word_before(&mut self, pc: u32) -> Option<()> {
        if self.layout.recording.contains(Recording::TRANSFERS)
            && let Some(offset) = self.core.inspect_offset(pc.wrapping_sub(4))
        {
            (!self.store.is_volatile(offset / 4)).then_some(())?;
            self.plan.words.push(offset as u32 / 4);
        }
        Some(())
    }

    /// The instruction cache shows one virtual page of a physical page at a time, and a trace
    /// checks each page once.
    fn has_alias_among(&mut self, pages: [Option<(u32, u32)>; 2]) -> bool {
        pages.into_iter().flatten().any(|(address, physical)| {
            let (page, frame) = (address / PAGE_SIZE, physical / PAGE_SIZE);
            let known = self.pages_of_frames.iter().find(|known| known.1 == frame).copied();
            self.pages_of_frames.extend(known.is_none().then_some((page, frame)));
            known.is_some_and(|known| known.0 != page)
        })
    }

    fn arrive(&mut self, cursor: &mut Cursor) {
        if cursor.timed.transfer.is_some() {
            let site = self.add_site(SiteKind::Report, cursor.here(), Unknown::Nothing);
            self.plan.actions.push(Action::Call(site));
        }
        if !self.layout.recording.is_empty() {
            (cursor.timed.owner, cursor.timed.transfer) = (cursor.pc, None);
        }
    }

    fn take_effect(&mut self, cursor: &mut Cursor, instruction: Instruction, taken: bool) {
        let (pc, npc) = (cursor.pc, cursor.npc);
        if instruction.op != Op::Bicc {
            let wim_is_settling = cursor.timed.pipeline.wim_is_settling();
            self.execute(instruction, cursor.here(), Unknown::Nothing, wim_is_settling);
        }
        (cursor.pc, cursor.npc) = match instruction.op {
            Op::Bicc | Op::Fbfcc => after_branch(instruction, pc, npc, taken),
            Op::Call => (npc, pc.wrapping_add(instruction.imm)),
            Op::Jmpl | Op::Rett => (npc, cursor.timed.pipeline.fetch_pc()),
            _ => (npc, npc.wrapping_add(4)),
        };
        if self.layout.recording.contains(Recording::TRANSFERS) {
            let before = || self.core.inspect_word(pc.wrapping_sub(4));
            let selection = &self.core.hooks.recorder.selection;
            cursor.timed.transfer =
                transfer_ended_by(instruction, pc, cursor.pc, selection, before);
        }
    }

    /// Plans the second half of a step, with an exit for each branch or jump that it settles.
    fn end_step(&mut self, cursor: &mut Cursor) -> (StepEnd, Unknown) {
        let (config, before) = (&self.layout.config, cursor.timed.pipeline);
        let choice = usize::from(self.step);
        self.step += 1;
        // A second question comes only after a prediction was right, so the trace goes that way.
        let mut answers = [true; 2];
        let (mut end, script) = advance(&mut cursor.timed.pipeline, answers, config);
        for (question, &(branch, pc)) in script.branches.iter().flatten().enumerate() {
            let taken =
                (question == 0 && script.branches[1].is_some()) || self.expects_taken(branch, pc);
            let (mut not_taken, mut its_answers) = (before, answers);
            its_answers[question] = false;
            let (mut other_end, _) = advance(&mut not_taken, its_answers, config);
            if !taken {
                cursor.timed.pipeline = not_taken;
                std::mem::swap(&mut end, &mut other_end);
                std::mem::swap(&mut answers, &mut its_answers);
            }
            let other = cursor.position(Way::OtherBranch(its_answers));
            let exit = self.add_exit(other, Unknown::Nothing, self.step, other_end);
            self.plan.actions.push(Action::ExpectBranch { branch, taken, exit });
        }
        self.plan.choices[choice].answers = answers;
        let Some(jump) = script.jump else { return (end, Unknown::Nothing) };
        let Some(target) = self.expected_target(jump, before.following().pc) else {
            self.plan.actions.push(Action::Aim { jump, is_second: false, site: None });
            return (end, Unknown::FetchPc);
        };
        let exit = self.add_exit(cursor.here(), Unknown::FetchPc, self.step, end);
        self.plan.actions.push(Action::ExpectTarget { jump, target, site: None, exit });
        cursor.timed.pipeline.set_fetch_pc(target);
        self.plan.choices[choice].target = target;
        (end, Unknown::Nothing)
    }
}
