//! A task, in terms that every kernel shares.

use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

use leonid_emu::{CpuRegister, CpuView};

use super::record::Record;

/// What a task is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TaskState {
    /// Not started, or ended.
    Dormant,
    /// It could run. On Leonid's RTOS it is started, and yet to run.
    Ready,
    /// On Leonid's RTOS: ready to go on from where it was.
    Interrupted,
    /// On the processor.
    Running,
    /// Blocked.
    Waiting,
    /// The record holds no known state.
    Unknown,
}

impl fmt::Display for TaskState {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Dormant => "dormant",
            Self::Ready => "ready",
            Self::Interrupted => "interrupted",
            Self::Running => "running",
            Self::Waiting => "waiting",
            Self::Unknown => "unknown",
        })
    }
}

/// A task at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Task {
    /// Where the kernel has its record. This tells it from the other tasks.
    pub address: u32,
    /// Its number on Leonid's RTOS, its object ID on RTEMS, and its address on Zephyr.
    pub id: u32,
    /// With the ID, this tells it from a task that had the same ID before it. 0 if nothing does.
    pub(crate) origin: u32,
    /// Its record may be given up from now on.
    pub(crate) has_ended: bool,
    /// Empty if it is known only by its number.
    pub name: String,
    /// What it is doing.
    pub state: TaskState,
    /// What blocks it, in words, if its kernel tells: `mutex BUS held by Attitude`.
    pub waits_for: Option<String>,
    /// Whether it is suspended, whatever its state.
    pub suspended: bool,
    /// The processor that holds its registers. A task that blocks keeps it until the switch.
    pub cpu: Option<usize>,
    /// Whether it is the kernel's own task for when no other is ready.
    pub is_idle: bool,
    /// Its present priority as its kernel counts it, with the ceilings that it holds.
    pub priority: i32,
    /// The addresses of its stack. Empty if they are not known.
    pub stack: Range<u32>,
}

impl Task {
    /// Its name, or words for one that has none, with nothing that could drive a terminal.
    pub fn label(&self) -> String {
        match self.name.as_str() {
            "" if self.is_idle => "background".into(),
            "" => format!("task {}", self.id),
            name => crate::text::printable(name),
        }
    }

    /// The label of each, with its ID where several have the same.
    pub(crate) fn distinct_labels<'a>(
        tasks: impl Iterator<Item = &'a Self> + Clone,
    ) -> Vec<String> {
        let mut counts = HashMap::<String, usize>::new();
        tasks.clone().for_each(|task| *counts.entry(task.label()).or_default() += 1);
        let label = |task: &Self| match task.label() {
            shared if counts[&shared] > 1 => format!("{shared} {:#010x}", task.id),
            own => own,
        };
        tasks.map(label).collect()
    }

    /// Its state, what it waits for, and whether it is suspended. With several processors, also
    /// which of them holds it.
    pub fn condition(&self, processors: usize) -> String {
        let mut words = match (&self.waits_for, self.state) {
            (Some(cause), state) => format!("{state} for {cause}"),
            (None, TaskState::Ready) if self.suspended => return "suspended".into(),
            (None, state) => state.to_string(),
        };
        if self.suspended {
            words += " and suspended";
        }
        match self.cpu.filter(|_| processors > 1) {
            Some(cpu) if self.state == TaskState::Running => format!("{words} on CPU {cpu}"),
            Some(cpu) => format!("{words}, still on CPU {cpu}"),
            None => words,
        }
    }

    /// In bytes, if it is known.
    pub fn stack_size(&self) -> Option<u32> {
        self.stack.end.checked_sub(self.stack.start).filter(|&size| size != 0)
    }
}

/// The registers of a task that is not running. Those that are dead read as zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SavedRegisters {
    /// `%g0` to `%i7`.
    pub integer: [u32; 32],
    /// `%y`.
    pub y: u32,
    /// `%psr`.
    pub psr: u32,
    /// Where it goes on.
    pub pc: u32,
    /// The instruction after that.
    pub npc: u32,
    /// `None` if the kernel keeps none for it: it may not use the FPU, or none of its values are live.
    pub floats: Option<SavedFloats>,
}

/// A task's floating-point registers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SavedFloats {
    /// `%f0` to `%f31`.
    pub registers: [u32; 32],
    /// `%fsr`.
    pub fsr: u32,
}

impl SavedFloats {
    pub(super) const BYTES: u32 = 132;

    /// Every kernel stores them in this order.
    pub(super) fn in_memory(area: Record) -> Self {
        Self { registers: area.words(), fsr: area.word(128) }
    }

    /// Kernels leave them there until another task needs the FPU.
    pub(super) fn in_fpu(cpu: CpuView) -> Self {
        let registers =
            std::array::from_fn(|number| cpu.register(CpuRegister::Float(number as u8)));
        Self { registers, fsr: cpu.register(CpuRegister::Fsr) }
    }
}
