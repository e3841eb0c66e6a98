//! The calls that are under way when a profile begins in the middle of a run.

use leonid_emu::TrapRecord;

use super::stack::{Entry, Place, Stack};
use super::tree::CallTree;
use crate::calls::{Frame, Walk};
use crate::guest::Guest;
use crate::handlers::Handlers;
use crate::os::Kernel;

#[derive(Default)]
pub struct Begun {
    /// By processor, for those that have run.
    pub running: Vec<Option<Stack>>,
    pub waiting: Vec<Stack>,
}

impl Begun {
    /// Reads the backtrace of each processor, and of each task if the kernel is known.
    pub fn find(guest: &Guest, tree: &mut CallTree) -> Self {
        let Guest { machine, debug_info } = guest;
        let mut begun = Self::default();
        if machine.instructions() == 0 {
            return begun;
        }
        let handlers = Handlers::find(machine, debug_info);
        for cpu in machine.cpus() {
            let traps: Vec<_> = cpu.recent_traps().collect();
            let walk = Walk::of_cpu(machine, debug_info, cpu).through(&handlers);
            let stack = (cpu.progress() > 0).then(|| begun.stack_of(walk, &traps, tree));
            begun.running.push(stack.flatten());
        }
        let Ok(kernel) = Kernel::find(debug_info) else { return begun };
        for task in kernel.tasks(machine).tasks.iter().filter(|task| task.cpu.is_none()) {
            let Some(saved) = kernel.saved_registers(machine, task) else { continue };
            let walk = Walk::of_task(machine, debug_info, saved.pc, saved.integer);
            let stack = begun.stack_of(walk.through(&handlers), &[], tree);
            begun.waiting.extend(stack);
        }
        begun
    }

    /// Code that was interrupted by a trap that is not among `traps` waits as a task of its own.
    fn stack_of(&mut self, walk: Walk, traps: &[TrapRecord], tree: &mut CallTree) -> Option<Stack> {
        let place = |it: &Frame| Place { pc: it.place, stack_pointer: it.stack_pointer };
        let mut frames: Vec<_> = walk.collect();
        frames.reverse();
        let mut stack = Stack::under_way_at(place(frames.first()?), tree);
        for (caller, callee) in frames.iter().zip(&frames[1..]) {
            let entered = Place { stack_pointer: caller.stack_pointer, ..place(callee) };
            if !caller.is_trapped {
                stack.adopt(Entry::Call(caller.place), entered, tree);
            } else if let Some(it) = traps.iter().find(|it| [it.pc, it.npc].contains(&caller.place))
            {
                stack.adopt_trap(it.trap, caller.stack_pointer, tree);
                stack.adopt(Entry::Jump, entered, tree);
            } else {
                self.waiting
                    .push(std::mem::replace(&mut stack, Stack::under_way_at(entered, tree)));
            }
        }
        Some(stack)
    }
}
