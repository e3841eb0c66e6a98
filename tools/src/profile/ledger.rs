//! Charges cycles and stack to the tasks of a kernel that is known.

use leonid_emu::observe::{Event, EventKind};
use leonid_emu::{Machine, Stop};
use rustc_hash::FxHashMap;

use super::tree::NodeId;
use crate::code::Transfer;
use crate::os::{Dispatches, Kernel, Roster, Task};

/// A `%sp` that is further than this below a stack is on another stack.
const LARGEST_OVERFLOW: u32 = 1 << 20;

#[derive(Default)]
pub struct Account {
    /// As it was last seen, but with its first priority. `None` for the time before the first task.
    pub task: Option<Task>,
    pub turns: u64,
    pub cycles: FxHashMap<NodeId, u64>,
    /// The greatest depth of its stack at a trap, with what an interrupt stores there.
    pub depth_at_traps: u32,
    /// The same as each function was entered, by the function's address.
    pub depth_at_entries: FxHashMap<u32, u32>,
}

#[derive(Clone, Copy, Default)]
struct Turn {
    account: usize,
    /// Until the switch is over, the processor is on this one's stack.
    former: usize,
    /// It has been seen on the task's stack, and no handler has begun since.
    is_in_task: bool,
}

pub struct Ledger {
    dispatches: Dispatches,
    roster: Roster,
    /// That of no task, and then one for each task in the roster.
    accounts: Vec<Account>,
    /// By processor.
    turns: Vec<Turn>,
    interrupt_frame: u32,
}

impl Ledger {
    pub fn attach(kernel: Kernel, machine: &mut Machine) -> Self {
        let mut ledger = Self {
            interrupt_frame: kernel.landmarks().interrupt_frame,
            dispatches: Dispatches::attach(kernel, machine),
            accounts: vec![Account::default()],
            roster: Roster::default(),
            turns: vec![Turn::default(); machine.cpus().len()],
        };
        ledger.follow_dispatches();
        ledger
    }

    /// The events up to the stop must have been charged.
    pub fn notice(&mut self, machine: &mut Machine, stop: &Stop) {
        if self.dispatches.notice(machine, stop) {
            self.follow_dispatches();
        }
    }

    fn follow_dispatches(&mut self) {
        for cpu in 0..self.turns.len() {
            let account = self.dispatches.running[cpu].clone().map_or(0, |task| self.open(task));
            let former = self.turns[cpu].account;
            if account != former {
                self.turns[cpu] = Turn { account, former, is_in_task: false };
                self.accounts[account].turns += 1;
            }
        }
    }

    fn open(&mut self, task: Task) -> usize {
        let Some(number) = self.roster.file(task) else { return 0 };
        self.accounts.resize_with(self.roster.tasks.len() + 1, Account::default);
        let (latest, known) =
            (self.roster.tasks[number].clone(), &mut self.accounts[number + 1].task);
        let priority = known.as_ref().unwrap_or(&latest).priority;
        *known = Some(Task { priority, ..latest });
        number + 1
    }

    #[inline]
    pub fn charge(&mut self, cpu: usize, node: NodeId, cycles: u64) {
        *self.accounts[self.turns[cpu].account].cycles.entry(node).or_default() += cycles;
    }

    /// A stack grows only as a function begins or a trap comes, so returns can be passed over.
    #[inline]
    pub fn follow_stack(&mut self, event: &Event) {
        let (is_call, trap) = match event.kind {
            EventKind::Jump { word, .. } => match Transfer::of(word) {
                Transfer::Return => return,
                transfer => (transfer == Transfer::Call, None),
            },
            EventKind::Trap(trap) => (false, Some(trap)),
            _ => return,
        };
        let (turn, pointer) = (&mut self.turns[usize::from(event.cpu)], event.stack_pointer);
        let stack = |account: usize| {
            self.accounts[account].task.as_ref().map_or(0..0, |it| it.stack.clone())
        };
        let (own, former) = (stack(turn.account), stack(turn.former));
        // At other jumps the processor may be in a trap window, whose `%sp` means nothing.
        let is_sure = is_call || trap.is_some();
        let has_overflowed =
            turn.is_in_task && is_sure && own.start.wrapping_sub(pointer) < LARGEST_OVERFLOW;
        let (account, depth) = if own.contains(&pointer) || has_overflowed {
            if is_sure {
                (turn.is_in_task, turn.former) = (true, 0);
            }
            (&mut self.accounts[turn.account], own.end.wrapping_sub(pointer))
        } else if former.contains(&pointer) {
            (&mut self.accounts[turn.former], former.end - pointer)
        } else {
            return;
        };
        let Some(trap) = trap else {
            let deepest = account.depth_at_entries.entry(event.pc).or_default();
            *deepest = depth.max(*deepest);
            return;
        };
        let stored = if trap.interrupt_level().is_some() { self.interrupt_frame } else { 0 };
        account.depth_at_traps = account.depth_at_traps.max(depth.saturating_add(stored));
        turn.is_in_task &= trap.is_window_trap();
    }

    /// Also has the tasks that never ran.
    pub fn finish(mut self, machine: &mut Machine) -> Vec<Account> {
        self.dispatches.detach(machine);
        for task in self.dispatches.kernel.tasks(machine).tasks {
            self.open(task);
        }
        self.accounts
    }
}
