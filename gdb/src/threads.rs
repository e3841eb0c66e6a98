//! GDB's threads: the tasks of the guest's kernel, and the processors that hold no task.
//!
//! A thread's ID follows from the machine alone, so it is the same after going backwards. Processor
//! N is N + 1. A task of RTEMS or Zephyr has its own ID, which is far larger.

use std::cell::RefCell;
use std::rc::Rc;

use gdbstub::common::Tid;
use leonid_emu::{CpuRegister, CpuState, Machine};
use leonid_tools::os::{Kernel, SavedFloats, Task, TaskList};

use crate::arch::RegisterSet;

/// Processor 0. On Leonid's RTOS it is the start-up code and then the background task, so that one
/// thread lives from the first instruction to the last.
pub const FIRST: Tid = Tid::MIN;

/// The tasks of the latest moment that was asked for. GDB asks about each thread in turn, and
/// each answer needs them all.
#[derive(Default)]
pub struct TaskCache(RefCell<Option<(Moment, Rc<TaskList>)>>);

/// The cycle, and the progress of all processors.
type Moment = (u64, u64);

impl TaskCache {
    pub fn threads<'a>(&self, machine: &'a Machine, kernel: Option<&'a Kernel>) -> Threads<'a> {
        let now = (machine.cycle(), machine.cpus().map(|cpu| cpu.progress()).sum());
        let mut cached = self.0.borrow_mut();
        cached.take_if(|(moment, _)| *moment != now);
        let (_, list) = cached.get_or_insert_with(|| (now, Threads::new(machine, kernel).list));
        Threads { machine, kernel, list: Rc::clone(list) }
    }
}

/// The threads at one moment.
pub struct Threads<'a> {
    machine: &'a Machine,
    kernel: Option<&'a Kernel>,
    list: Rc<TaskList>,
}

fn of_processor(cpu: usize) -> Tid {
    FIRST.saturating_add(cpu)
}

impl<'a> Threads<'a> {
    pub fn new(machine: &'a Machine, kernel: Option<&'a Kernel>) -> Self {
        let list = kernel.map(|kernel| kernel.tasks(machine)).unwrap_or_default();
        Self { machine, kernel, list: Rc::new(list) }
    }

    fn is_on_leonids_rtos(&self) -> bool {
        self.kernel.is_some_and(Kernel::is_leonids)
    }

    fn of_task(&self, task: &Task) -> Tid {
        match self.is_on_leonids_rtos() {
            true if task.is_idle => FIRST,
            true => FIRST.saturating_add(task.id as usize + 1),
            false => Tid::new(task.id as usize).unwrap_or(FIRST),
        }
    }

    /// The processors that are threads themselves. Beside a kernel that runs, those that were never
    /// started are of no interest.
    fn free_processors(&self) -> Vec<usize> {
        if self.is_on_leonids_rtos() {
            return if self.list.tasks.is_empty() { vec![0] } else { Vec::new() };
        }
        let held: Vec<usize> = self.list.tasks.iter().filter_map(|task| task.cpu).collect();
        let shown = self.machine.cpus().filter(|cpu| {
            !held.contains(&cpu.index()) && (held.is_empty() || cpu.state() != CpuState::NotStarted)
        });
        shown.map(|cpu| cpu.index()).collect()
    }

    pub fn all(&self) -> impl Iterator<Item = Tid> + use<> {
        let processors = self.free_processors().into_iter().map(of_processor);
        let tasks = self.list.tasks.iter().map(|task| self.of_task(task));
        let mut all: Vec<Tid> = processors.chain(tasks).collect();
        all.sort();
        all.into_iter()
    }

    pub fn task(&self, thread: Tid) -> Option<&Task> {
        self.list.tasks.iter().find(|task| self.of_task(task) == thread)
    }

    /// Why some tasks may be missing.
    pub fn damage(&self) -> Option<&str> {
        self.list.damage.as_deref()
    }

    /// The processor that a thread runs on, or through which it sees memory.
    pub fn cpu_of(&self, thread: Tid) -> usize {
        let first_held = || self.list.tasks.iter().filter_map(|task| task.cpu).min();
        self.holder_of(thread).or_else(first_held).unwrap_or(0)
    }

    /// The thread whose registers a processor holds.
    pub fn on_cpu(&self, cpu: usize) -> Tid {
        match self.list.tasks.iter().find(|task| task.cpu == Some(cpu)) {
            Some(task) => self.of_task(task),
            None if self.is_on_leonids_rtos() => FIRST,
            None => of_processor(cpu),
        }
    }

    /// The processor that holds a thread's registers, if one does.
    pub fn holder_of(&self, thread: Tid) -> Option<usize> {
        let count = if self.is_on_leonids_rtos() { 1 } else { self.machine.cpus().len() };
        (0..count).find(|&cpu| self.on_cpu(cpu) == thread)
    }

    /// The thread to show when no event has chosen one.
    pub fn busiest(&self) -> Tid {
        let running = self.machine.cpus().position(|cpu| cpu.state() == CpuState::Running);
        self.on_cpu(running.unwrap_or_else(|| self.cpu_of(FIRST)))
    }

    pub fn registers(&self, thread: Tid) -> Option<RegisterSet> {
        let task = self.kernel.zip(self.task(thread));
        if let Some(cpu) = self.holder_of(thread).and_then(|cpu| self.machine.cpu(cpu)) {
            let floats =
                task.and_then(|(kernel, task)| kernel.floats_set_aside(self.machine, task));
            return Some(RegisterSet::from_fn(|register| {
                Some(float(floats.as_ref(), register).unwrap_or(cpu.register(register)))
            }));
        }
        let (kernel, task) = task?;
        let saved = kernel.saved_registers(self.machine, task).unwrap_or_default();
        Some(RegisterSet::from_fn(|register| match register {
            CpuRegister::Integer(number) => Some(saved.integer[usize::from(number)]),
            CpuRegister::Y => Some(saved.y),
            CpuRegister::Psr => Some(saved.psr),
            CpuRegister::Pc => Some(saved.pc),
            CpuRegister::Npc => Some(saved.npc),
            _ => float(saved.floats.as_ref(), register),
        }))
    }

    /// What `info threads` shows in brackets.
    pub fn describe(&self, thread: Tid) -> String {
        if let Some(task) = self.task(thread) {
            return format!(
                "{}, {}, priority {}",
                task.label(),
                self.state_of(task),
                task.priority
            );
        }
        let cpu = self.cpu_of(thread);
        let state = match self.machine.cpu(cpu).map(|cpu| cpu.state()) {
            Some(CpuState::Sleeping) => "sleeping",
            Some(CpuState::NotStarted) => "not started",
            Some(CpuState::ErrorMode) => "error mode",
            _ => "running",
        };
        format!("CPU {cpu}, {state}")
    }

    pub fn state_of(&self, task: &Task) -> String {
        task.condition(self.list.tasks.iter().filter(|task| task.cpu.is_some()).count())
    }
}

fn float(floats: Option<&SavedFloats>, register: CpuRegister) -> Option<u32> {
    match register {
        CpuRegister::Float(number) => floats?.registers.get(usize::from(number)).copied(),
        CpuRegister::Fsr => Some(floats?.fsr),
        _ => None,
    }
}
