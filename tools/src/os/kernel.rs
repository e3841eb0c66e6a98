//! The tasks of whichever kernel a guest has.

use std::collections::HashSet;
use std::sync::Arc;

use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::{CpuState, Machine};

use super::record::{Field, Missing, Record};
use super::{SYSTEMS, SavedFloats, SavedRegisters, Task, TaskState, stacks};

/// Why an image's tasks cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KernelError {
    /// No symbol tells of a kernel.
    #[error("the image is stripped, or not built on Leonid's RTOS, RTEMS or Zephyr")]
    Absent,
    /// The kernel is known, but not the layout of its structures.
    #[error(
        "the image is built on {kernel}, but has no debug information for `{missing}`, so its \
         tasks cannot be read: build it with -g, and do not strip it"
    )]
    #[non_exhaustive]
    NoDebugInfo {
        /// The kernel's name.
        kernel: &'static str,
        /// The first structure or member that was not found.
        missing: String,
    },
}

/// How one kernel keeps its tasks. Whatever the guest's memory holds, each answer takes bounded time.
pub(super) trait Reader: Send + Sync {
    fn processors(&self, machine: &Machine) -> Vec<Processor>;

    /// The tasks that the kernel's own lists have. No processor holds any of them yet.
    fn list(&self, machine: &Machine) -> TaskList;

    /// `None` unless the record is a task's.
    fn task_at(&self, record: Record) -> Option<Task>;

    fn saved_registers(&self, machine: &Machine, task: &Task) -> Option<SavedRegisters>;

    /// The values of a task that runs, and has yet to get the FPU back.
    fn floats_set_aside(&self, _record: Record) -> Option<SavedFloats> {
        None
    }

    fn landmarks(&self) -> Landmarks;
}

/// The kernel's words for one processor, by their addresses.
#[derive(Clone, Copy)]
pub(crate) struct Processor {
    pub cpu: usize,
    /// It points to the task that runs, or is about to.
    pub running: u32,
    /// It counts the interrupt handlers that have begun and not ended.
    pub nesting: Option<u32>,
}

/// What the tools that follow a run must know of a kernel.
#[derive(Clone, Copy)]
pub(crate) struct Landmarks {
    /// In a task's record.
    pub state: Field,
    /// The offset of `%sp` in a task's record.
    pub stack_pointer: u32,
    /// A function that is called with a task's record before that task can become ready.
    pub creation: Option<u32>,
    /// The bytes that an interrupt puts on the task's stack before it changes to another stack.
    pub interrupt_frame: u32,
}

/// The tasks at one moment.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TaskList {
    /// Empty until the kernel has made the first.
    pub tasks: Vec<Task>,
    /// What is wrong with the kernel's lists, if some tasks may be missing for it.
    pub damage: Option<String>,
}

/// The kernel of a guest. Finding it reads the debug information, so keep it for the whole run.
#[derive(Clone)]
pub struct Kernel {
    name: &'static str,
    reader: Arc<dyn Reader>,
}

impl Kernel {
    /// The first kernel that the images are built on.
    pub fn find(debug_info: &DebugInfo) -> Result<Self, KernelError> {
        let found = SYSTEMS.iter().find_map(|system| system.kernel(debug_info));
        found.unwrap_or(Err(KernelError::Absent))
    }

    pub(super) fn new(
        name: &'static str,
        reader: Result<impl Reader + 'static, Missing>,
    ) -> Result<Self, KernelError> {
        match reader {
            Ok(reader) => Ok(Self { name, reader: Arc::new(reader) }),
            Err(Missing(missing)) => Err(KernelError::NoDebugInfo { kernel: name, missing }),
        }
    }

    /// `RTEMS`, `Zephyr` or `Leonid's RTOS`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether it is Leonid's RTOS, whose tasks are fixed and have a [descriptor](super::leonid).
    #[doc(hidden)]
    pub fn is_leonids(&self) -> bool {
        self.name == super::leonid::NAME
    }

    /// The tasks as they are now.
    pub fn tasks(&self, machine: &Machine) -> TaskList {
        let mut list = self.reader.list(machine);
        let mut ids = HashSet::new();
        list.tasks.retain(|task| ids.insert(task.id));
        let mut claims = Vec::new();
        for Processor { cpu, running, .. } in self.processors(machine) {
            let Some(view) = machine.cpu(cpu).filter(|it| it.state() != CpuState::NotStarted)
            else {
                continue;
            };
            // A task that deletes itself leaves the lists before it leaves the processor.
            let named = machine.read_word(0, running).unwrap_or(0);
            list.tasks.extend(self.task_at(machine, named).filter(|task| ids.insert(task.id)));
            claims.push((view, list.tasks.iter().position(|task| task.address == named)));
        }
        stacks::give_processors(machine, &claims, &mut list.tasks);
        // Leonid's RTOS keeps this state itself.
        for task in list.tasks.iter_mut().filter(|_| !self.is_leonids()) {
            if task.cpu.is_some() && task.state == TaskState::Ready {
                task.state = TaskState::Running;
            }
        }
        list
    }

    /// The registers that a task had when it last left the processor, unless it has no frames.
    /// Those of a task that an interrupt preempted are of the interrupted instruction.
    pub fn saved_registers(&self, machine: &Machine, task: &Task) -> Option<SavedRegisters> {
        self.reader.saved_registers(machine, task)
    }

    /// For a task that is on a processor: its floating-point registers, if the FPU does not have
    /// them. A kernel may put off loading them until the task uses one.
    pub fn floats_set_aside(&self, machine: &Machine, task: &Task) -> Option<SavedFloats> {
        self.reader.floats_set_aside(Record { machine, address: task.address })
    }

    /// The address of the word that is written each time that the task leaves a processor.
    pub fn saved_stack_pointer(&self, task: &Task) -> u32 {
        task.address.wrapping_add(self.landmarks().stack_pointer)
    }

    pub(crate) fn processors(&self, machine: &Machine) -> Vec<Processor> {
        let mut processors = self.reader.processors(machine);
        processors.retain(|it| it.cpu < machine.cpus().len());
        processors
    }

    /// One task, with no word on whether a processor holds it.
    pub(crate) fn task_at(&self, machine: &Machine, address: u32) -> Option<Task> {
        self.reader.task_at(Record { machine, address })
    }

    pub(crate) fn landmarks(&self) -> Landmarks {
        self.reader.landmarks()
    }
}
