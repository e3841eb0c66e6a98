//! `reverse-continue`, and the step that GDB builds every other reverse command from.

use std::cell::RefCell;

use gdbstub::common::{Signal, Tid};
use gdbstub::target::ext::base::reverse_exec::ReplayLogPosition;
use leonid_emu::{CpuRegister, Machine, Watch};

use super::Reason;
use super::passed::{Event, Passed};
use crate::debugger::Debugger;
use crate::threads::Threads;
use crate::timeline::{Found, Hit};

type IsInterrupted<'a> = &'a mut dyn FnMut() -> bool;

impl Debugger<'_> {
    pub(super) fn continue_back(&mut self, is_interrupted: IsInterrupted) -> Reason {
        let passed = self.return_to_later().map(Found::Hit);
        let shown = std::mem::take(&mut self.passed.shown_backwards);
        let is_new = |_: &Machine, hit: &Hit| !shown.contains(&hit.key());
        let found =
            passed.unwrap_or_else(|| self.timeline.search_back(None, &is_new, is_interrupted));
        self.forget_course();
        self.passed.shown_backwards = shown;
        self.explain(found)
    }

    /// Undoes one of GDB's steps forwards. Those pass over trap handlers and over other tasks.
    pub(super) fn step_back(&mut self, thread: Tid, is_interrupted: IsInterrupted) -> Reason {
        let (cpu, kernel) = (self.threads().cpu_of(thread), self.kernel.clone().ok());
        let start = self.position(cpu);
        let is_lifted = self.points.breakpoint_at(start.pc).is_none();
        let shown = std::mem::take(&mut self.passed.shown_backwards);
        let later = RefCell::new(std::mem::take(&mut self.passed.later));
        let is_own = |machine: &Machine, hit: &Hit| {
            let event = Event::new(machine, hit.cpu, hit.access);
            let is_own = Threads::new(machine, kernel.as_ref()).on_cpu(hit.cpu) == thread;
            if !is_own && !shown.contains(&hit.key()) {
                Passed::note_later(&mut later.borrow_mut(), event, *hit);
            }
            is_own && !(is_lifted && hit.access.is_none() && event.at.pc == start.pc)
        };
        let mut goal =
            start.progress.checked_sub(1).filter(|_| self.threads().holder_of(thread).is_some());
        let mut found = None;
        while let Some(progress) = goal {
            found = Some(self.timeline.search_back(Some((cpu, progress)), &is_own, is_interrupted));
            let is_plain_step = matches!(found, Some(Found::Hit(Hit { access: None, .. })))
                && self.timeline.progress_of(cpu) == progress;
            goal = is_plain_step.then(|| self.step_before_handler(cpu, start.pc)).flatten();
        }
        let has_left = self.threads().holder_of(thread).is_none();
        if has_left && matches!(found, None | Some(Found::Hit(_))) {
            found = self.back_to_last_turn(thread, is_interrupted).or(found);
        }
        self.forget_course();
        (self.passed.later, self.passed.shown_backwards) = (later.into_inner(), shown);
        self.explain(found.unwrap_or(Found::Beginning))
    }

    /// If the processor is about to return from a trap to `resumed`, the progress of the last
    /// instruction before the handler.
    fn step_before_handler(&self, cpu: usize, resumed: u32) -> Option<u64> {
        const OPCODE: u32 = 0xc1f8_0000;
        const RETT: u32 = 0x81c8_0000;
        let view = self.machine().cpu(cpu)?;
        let returns = self.machine().read_word(cpu, view.pc()).ok()? & OPCODE == RETT
            && view.register(CpuRegister::Npc) == resumed;
        let trap =
            view.recent_traps().find(|trap| returns && [trap.pc, trap.npc].contains(&resumed))?;
        trap.progress.checked_sub((trap.pc == resumed).into())
    }

    /// Goes back to where a task last left the processor, which is when its record was written.
    fn back_to_last_turn(&mut self, thread: Tid, is_interrupted: IsInterrupted) -> Option<Found> {
        let record = self.kernel.as_ref().ok()?.saved_stack_pointer(self.threads().task(thread)?);
        let saves =
            |_: &Machine, hit: &Hit| hit.access.is_some_and(|(address, _)| address == record);
        self.timeline.for_stops().add_watchpoint(record..=record, Watch::Write);
        let mut found = self.timeline.search_back(None, &saves, is_interrupted);
        self.timeline.for_stops().remove_watchpoint(record..=record, Watch::Write);
        if let Found::Hit(hit) = &mut found {
            hit.access = None;
        }
        Some(found)
    }

    fn explain(&mut self, found: Found) -> Reason {
        if let Found::Hit(hit) = &found {
            self.passed.shown_backwards.insert(hit.key());
        }
        match found {
            Found::Hit(Hit { cpu, access: Some((address, kind)), .. }) => {
                self.access(cpu, address, kind)
            }
            Found::Hit(Hit { cpu, .. }) => self.arrival(cpu),
            Found::Interrupted => self.signal(Signal::SIGINT),
            Found::Beginning => {
                // The thread that was stepping may not exist this early.
                self.focus = self.threads().busiest();
                Reason::ReplayLog { tid: Some(self.focus), pos: ReplayLogPosition::Begin }
            }
        }
    }
}
