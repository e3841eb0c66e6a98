//! RTEMS's tasks. No version number is read: the members that the structures have tell the version.

use leonid_emu::Machine;
use leonid_emu::debuginfo::DebugInfo;

use super::objects::{INTERNAL_API, Objects, POSIX_API};
use super::registers::{INTERRUPT_FRAME, Registers};
use super::states::{RTEMS_4, RTEMS_5, States};
use super::waits::Waits;
use crate::os::kernel::{Landmarks, Processor, Reader, TaskList};
use crate::os::record::{Field, Missing, Record, Structure, address_of};
use crate::os::{SavedFloats, SavedRegisters, Task, TaskState};
use crate::text::printable;

const MOST_PROCESSORS: u32 = 32;

pub struct Tasks {
    pub objects: Objects,
    processors: Vec<Processor>,
    /// In a kernel for one processor, the variable that says which of the board's that is.
    own_processor: Option<u32>,
    size: u32,
    state: Field,
    states: &'static States,
    priority: Priority,
    stack: Field,
    stack_size: Field,
    /// The name of `pthread_setname_np`.
    given_name: Option<Field>,
    entry: Option<Field>,
    registers: Registers,
    waits: Waits,
    start_function: Option<u32>,
    debug_info: DebugInfo,
}

/// Where a task has its present priority, with what it has inherited.
enum Priority {
    InTask(Field),
    /// Since RTEMS 5: in the node that the task has in its own scheduler.
    InNode {
        link: Field,
        link_in_node: u32,
        value: Field,
        real: Field,
    },
}

impl Priority {
    fn find(debug_info: &DebugInfo, task: &Structure) -> Result<Self, Missing> {
        let older = ["current_priority", "Priority_node.current_priority"];
        if let Some(field) = older.into_iter().find_map(|path| task.optional(path)) {
            return Ok(Self::InTask(field));
        }
        let node = Structure::find(debug_info, "Scheduler_Node")?;
        // With several schedulers, its own is the first of a chain.
        let (link, link_in_node) = match task.optional("Scheduler.Wait_nodes") {
            Some(chain) => (chain, node.field("Thread.Wait_node")?.offset),
            None => (task.field("Scheduler.nodes")?, 0),
        };
        let value = node.field("Wait.Priority.Node.priority")?;
        Ok(Self::InNode { link, link_in_node, value, real: task.field("Real_priority.priority")? })
    }

    fn of(&self, task: Record) -> i32 {
        /// The EDF schedulers set this in a priority, to put it after every deadline.
        const NO_DEADLINE: u64 = 1 << 63;
        match *self {
            Self::InTask(field) => task.number(field) as i32,
            Self::InNode { link, link_in_node, value, real } => {
                let present =
                    task.follow(link.offset).at(link_in_node.wrapping_neg()).number(value);
                let real = task.number(real);
                let shown = if real & !present & NO_DEADLINE != 0 { real } else { present };
                // The lowest bit says at which end of a queue the task goes.
                ((shown & !NO_DEADLINE) >> 1).try_into().unwrap_or(i32::MAX)
            }
        }
    }
}

/// The processors, and the word that names the owner of the FPU, if that is kept with them.
fn find_processors(debug_info: &DebugInfo) -> Result<(Vec<Processor>, Option<u32>), Missing> {
    if let Some(running) = address_of(debug_info, "_Thread_Executing") {
        let nesting = address_of(debug_info, "_ISR_Nest_level");
        return Ok((vec![Processor { cpu: 0, running, nesting }], None));
    }
    let name = "_Per_CPU_Information";
    let table = debug_info.symbol(name).ok_or(Missing(name.into()))?;
    // Each entry is padded to a cache line. A program that alone has debug information knows of
    // that only if it is for several processors.
    let entry = Structure::find(debug_info, "Per_CPU_Control_envelope");
    let (stride, entry, within) = match entry {
        Ok(envelope) => (envelope.size, envelope, "per_cpu."),
        Err(_) => (table.size(), Structure::find(debug_info, "Per_CPU_Control")?, ""),
    };
    let optional = |path| entry.optional(&format!("{within}{path}"));
    let (running, nesting) =
        (entry.field(&format!("{within}executing"))?, optional("isr_nest_level"));
    let address = |cpu: u32, field: Field| {
        table.address().wrapping_add(cpu.wrapping_mul(stride)).wrapping_add(field.offset)
    };
    let count = (table.size() / stride.max(1)).clamp(1, MOST_PROCESSORS);
    let processors = (0..count).map(|cpu| Processor {
        cpu: cpu as usize,
        running: address(cpu, running),
        nesting: nesting.map(|nesting| address(cpu, nesting)),
    });
    let float_owner = optional("cpu_per_cpu.fp_owner").map(|it| address(0, it));
    Ok((processors.collect(), float_owner))
}

impl Tasks {
    pub fn find(debug_info: &DebugInfo) -> Result<Self, Missing> {
        let task = Structure::find(debug_info, "Thread_Control")?;
        let (processors, float_owner) = find_processors(debug_info)?;
        let priority = Priority::find(debug_info, &task)?;
        let entries = ["Start.Entry.Kinds.Pointer.entry", "Start.entry_point"];
        let is_smp = task.optional("Registers.is_executing").is_some();
        Ok(Self {
            objects: Objects::find(debug_info, &task)?,
            processors,
            own_processor: address_of(debug_info, "LEON3_Cpu_Index").filter(|_| !is_smp),
            size: task.size,
            state: task.field("current_state")?,
            states: if matches!(priority, Priority::InTask(_)) { &RTEMS_4 } else { &RTEMS_5 },
            priority,
            stack: task.field("Start.Initial_stack.area")?,
            stack_size: task.field("Start.Initial_stack.size")?,
            given_name: task.optional("Join_queue.Queue.name"),
            entry: entries.into_iter().find_map(|path| task.optional(path)),
            registers: Registers::find(debug_info, &task, float_owner)?,
            waits: Waits::find(debug_info, &task),
            start_function: address_of(debug_info, "_Thread_Start"),
            debug_info: debug_info.clone(),
        })
    }

    /// The name of a task, or else of its function, or else its ID. `None` for what is no task.
    pub fn label(&self, task: Record) -> Option<String> {
        let id = self.objects.id(task);
        if !task.can_hold(self.size) || !self.objects.is_task(id) {
            return None;
        }
        let given = task.target(self.given_name).map(|name| name.string(u32::MAX));
        let name = given.filter(|it| !it.is_empty()).unwrap_or_else(|| self.objects.name(task));
        if !name.is_empty() {
            return Some(name);
        }
        let function =
            task.target(self.entry).and_then(|it| self.debug_info.function_at(it.address));
        Some(function.map_or(format!("{:#010x}", id.0), |(it, _)| printable(it.name())))
    }

    fn first_processor(&self, machine: &Machine) -> usize {
        let index = self.own_processor.map_or(0, |address| Record { machine, address }.word(0));
        Some(index as usize).filter(|&index| index < machine.cpus().len()).unwrap_or(0)
    }
}

impl Reader for Tasks {
    fn processors(&self, machine: &Machine) -> Vec<Processor> {
        let first = self.first_processor(machine);
        self.processors.iter().map(|it| Processor { cpu: first + it.cpu, ..*it }).collect()
    }

    fn list(&self, machine: &Machine) -> TaskList {
        let (records, mut damaged) = self.objects.tasks(machine);
        let tasks: Vec<Task> = records.iter().filter_map(|&task| self.task_at(task)).collect();
        damaged += records.len() - tasks.len();
        let places = if damaged == 1 { "place" } else { "places" };
        let damage = format!("RTEMS's tables of tasks are damaged in {damaged} {places}");
        TaskList { tasks, damage: (damaged > 0).then_some(damage) }
    }

    fn task_at(&self, task: Record) -> Option<Task> {
        let (name, id, states) = (self.label(task)?, self.objects.id(task), self.states);
        let bits = task.number(self.state) as u32;
        let cause = states.causes.iter().find(|(mask, _)| bits & mask != 0);
        let state = match cause {
            _ if bits & states.dormant != 0 => TaskState::Dormant,
            Some(_) => TaskState::Waiting,
            None if bits & !(states.suspended | states.passing) == 0 => TaskState::Ready,
            None => TaskState::Unknown,
        };
        let cause = cause.filter(|_| state == TaskState::Waiting);
        let stack = task.word(self.stack.offset);
        // A task that comes after a deleted one gets its ID. POSIX threads have no object name.
        let origin = match id.api() {
            POSIX_API => task.target(self.entry).map_or(0, |entry| entry.address),
            _ => self.objects.raw_name(task),
        };
        Some(Task {
            address: task.address,
            id: id.0,
            origin,
            has_ended: state == TaskState::Dormant,
            is_idle: id.api() == INTERNAL_API && name == "IDLE",
            name,
            state,
            waits_for: cause.map(|&(_, cause)| self.waits.describe(self, task, cause)),
            suspended: bits & states.suspended != 0,
            cpu: None,
            priority: self.priority.of(task),
            stack: stack..stack.saturating_add(task.number(self.stack_size) as u32),
        })
    }

    fn saved_registers(&self, machine: &Machine, task: &Task) -> Option<SavedRegisters> {
        let record = Record { machine, address: task.address };
        let has_frames = task.state != TaskState::Dormant;
        has_frames.then(|| self.registers.read(record, self.first_processor(machine)))
    }

    fn floats_set_aside(&self, task: Record) -> Option<SavedFloats> {
        self.registers.floats_set_aside(task)
    }

    fn landmarks(&self) -> Landmarks {
        Landmarks {
            state: self.state,
            stack_pointer: self.registers.context.stack_pointer,
            creation: self.start_function,
            interrupt_frame: INTERRUPT_FRAME,
        }
    }
}
