//! Turns the machine's transfers into a call tree. This runs for every call and return.

use leonid_emu::debuginfo::{DebugInfo, Symbol};
use leonid_emu::observe::{Event, EventKind, Recording};
use leonid_emu::{CpuRegister, CpuView, Machine, Trap};

use super::begun::Begun;
use super::functions::Functions;
use super::ledger::Ledger;
use super::stack::{Place, Stack};
use super::tally::Tally;
use super::tasks::{Arrival, Waiting};
use super::tree::CallTree;
use crate::code::{self, Transfer};
use crate::guest::Guest;

struct Processor {
    stack: Stack,
    /// Its counters at the latest event.
    charged: Tally,
    /// The window trap that it is serving, and where that was taken.
    window_trap: Option<(Trap, Place)>,
}

pub struct Tracker {
    tree: CallTree,
    /// `None` until one has run.
    processors: Vec<Option<Processor>>,
    starts: Vec<(Place, Tally)>,
    waiting: Waiting,
    /// If the guest's tasks are known.
    pub ledger: Option<Ledger>,
}

impl Tracker {
    /// Switches recording on.
    pub fn attach(machine: &mut Machine, debug_info: &DebugInfo, also: Recording) -> Self {
        machine.report_branches(code::tail_branches(machine, debug_info));
        machine.omit_jumps_within(debug_info.functions().map(Symbol::range));
        machine.record(Recording::TRANSFERS | also);
        let start = |cpu: CpuView| {
            let stack_pointer = cpu.register(CpuRegister::Integer(code::STACK_POINTER));
            (Place { pc: cpu.pc(), stack_pointer }, Tally::of(&cpu.counters()))
        };
        Self {
            tree: CallTree::new(Functions::new(debug_info)),
            processors: machine.cpus().map(|_| None).collect(),
            starts: machine.cpus().map(start).collect(),
            waiting: Waiting::default(),
            ledger: None,
        }
    }

    /// Takes over the calls that are under way, if the guest has run already.
    pub fn adopt_calls(&mut self, guest: &Guest) {
        let Begun { running, waiting } = Begun::find(guest, &mut self.tree);
        for ((processor, stack), &(_, charged)) in
            self.processors.iter_mut().zip(running).zip(&self.starts)
        {
            *processor = stack.map(|stack| Processor { stack, charged, window_trap: None });
        }
        waiting.into_iter().for_each(|stack| self.waiting.set_aside(stack));
    }

    pub fn take_events(&mut self, machine: &mut Machine) {
        if let Some(ledger) = &mut self.ledger {
            ledger.prepare(machine);
        }
        for event in machine.take_events() {
            let index = usize::from(event.cpu);
            let processor = self.processors[index]
                .get_or_insert_with(|| Processor::new(self.starts[index], &mut self.tree));
            let now = Tally::of(&event.counters);
            if let Some(ledger) = &mut self.ledger {
                processor.charge_task(index, &now, ledger);
                ledger.follow_stack(&event);
            }
            processor.charge(now, &mut self.tree);
            processor.follow(&event, &mut self.waiting, &mut self.tree);
        }
    }

    pub fn finish(mut self, machine: &mut Machine) -> (CallTree, Option<Ledger>) {
        self.take_events(machine);
        for ((cpu, processor), start) in machine.cpus().zip(self.processors).zip(self.starts) {
            let now = Tally::of(&cpu.counters());
            if now.cycles > start.1.cycles {
                let mut processor =
                    processor.unwrap_or_else(|| Processor::new(start, &mut self.tree));
                if let Some(ledger) = &mut self.ledger {
                    processor.charge_task(cpu.index(), &now, ledger);
                }
                processor.charge(now, &mut self.tree);
            }
        }
        (self.tree, self.ledger)
    }
}

impl Processor {
    #[cold]
    fn new((place, charged): (Place, Tally), tree: &mut CallTree) -> Self {
        Self { stack: Stack::starting_at(place, tree), charged, window_trap: None }
    }

    #[inline]
    fn charge_task(&self, cpu: usize, now: &Tally, ledger: &mut Ledger) {
        ledger.charge(cpu, self.stack.running(), now.cycles - self.charged.cycles);
    }

    #[inline(always)]
    fn charge(&mut self, now: Tally, tree: &mut CallTree) {
        let figures = &mut tree.nodes[self.stack.running()].figures;
        let cycles = now.cycles - self.charged.cycles;
        if self.window_trap.is_some() {
            figures.own.cycles += cycles;
            figures.window_cycles += cycles;
        } else {
            figures.own.add_between(&self.charged, &now);
        }
        self.stack.clock += cycles;
        self.charged = now;
    }

    #[inline]
    fn follow(&mut self, event: &Event, waiting: &mut Waiting, tree: &mut CallTree) {
        let place = Place { pc: event.pc, stack_pointer: event.stack_pointer };
        if self.window_trap.is_some() && self.is_part_of_window_trap(event.kind, place, tree) {
            return;
        }
        let stack = &mut self.stack;
        let arrival = match event.kind {
            EventKind::Jump { from, word, .. } => match Transfer::of(word) {
                // `call .+8` only reads the program counter.
                Transfer::Call
                    if place.pc == from.wrapping_add(8) && !tree.functions.is_entry(place.pc) =>
                {
                    return;
                }
                Transfer::Call => return stack.call(from, place, tree),
                Transfer::Branch => return stack.tail_call(place.pc, tree),
                _ if stack.try_return(place, tree) => return,
                Transfer::Return => Arrival::Return,
                Transfer::Indirect if tree.functions.is_entry(place.pc) => {
                    if stack.can_tail_call(place.stack_pointer) {
                        return stack.tail_call(place.pc, tree);
                    }
                    Arrival::Start
                }
                Transfer::Indirect if tree.function_of(stack.running()).contains(from) => {
                    Arrival::Jump
                }
                // Without symbols it cannot be told from the jump of a `switch`.
                Transfer::Indirect => return,
            },
            EventKind::Trap(trap) if trap.is_window_trap() => {
                tree.nodes[stack.running()].figures.window_traps += 1;
                self.window_trap = Some((trap, place));
                return;
            }
            EventKind::Trap(trap) => return stack.trap(trap, place.stack_pointer, tree),
            EventKind::TrapReturn => Arrival::Rett,
            _ => return,
        };
        waiting.follow(stack, place, arrival, tree);
    }

    /// A handler that does more than move a window and go back becomes a trap like any other.
    fn is_part_of_window_trap(
        &mut self,
        kind: EventKind,
        place: Place,
        tree: &mut CallTree,
    ) -> bool {
        if matches!(kind, EventKind::Jump { word, .. } if Transfer::of(word) != Transfer::Call) {
            return true;
        }
        match self.window_trap.take() {
            Some((trap, taken_at)) if kind != EventKind::TrapReturn || place != taken_at => {
                self.stack.trap(trap, taken_at.stack_pointer, tree);
                false
            }
            _ => true,
        }
    }
}
