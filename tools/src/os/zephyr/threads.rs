//! Zephyr's threads.

use std::collections::BTreeSet;
use std::ops::Range;

use leonid_emu::Machine;
use leonid_emu::debuginfo::DebugInfo;

use super::objects::{Kind, Objects};
use super::registers::Registers;
use crate::os::kernel::{Landmarks, Processor, Reader, TaskList};
use crate::os::record::{Field, MOST_RECORDS, Missing, Record, Structure, address_of};
use crate::os::{SavedRegisters, Task, TaskState};
use crate::text::printable;

const MOST_PROCESSORS: u32 = 32;

// The bits of `thread_state`.
const DUMMY: u64 = 1;
const PENDING: u64 = 2;
/// Older versions set it until a thread is started. Newer ones also set it while a thread sleeps.
const HELD: u64 = 4;
const DEAD: u64 = 8;
/// Older versions also set it while a thread sleeps, and the thread then has a timeout.
const SUSPENDED: u64 = 16;

pub struct Threads {
    objects: Objects,
    processors: Vec<Processor>,
    /// The words that point to the idle threads.
    idle_threads: Vec<u32>,
    /// With `CONFIG_THREAD_MONITOR`: the word that begins the list of all threads, and its link.
    list: Option<(u32, Field)>,
    size: u32,
    state: Field,
    priority: Field,
    wait_queue: Field,
    /// It is not null while the thread has a timeout.
    timeout: Option<Field>,
    name: Option<Field>,
    entry: Option<Field>,
    /// The stack's start and size, with `CONFIG_THREAD_STACK_INFO`.
    stack: Option<(Field, Field)>,
    mutex_owner: Option<Field>,
    registers: Registers,
    /// Where a thread goes on that has never run.
    first_instruction: Option<u32>,
    creation: Option<u32>,
    debug_info: DebugInfo,
}

impl Threads {
    /// `kernel` is the address of `_kernel`.
    pub fn find(debug_info: &DebugInfo, kernel: u32) -> Result<Self, Missing> {
        let find = |name| Structure::find(debug_info, name);
        let (thread, whole, cpu) = (find("k_thread")?, find("z_kernel")?, find("_cpu")?);
        let cpus = whole.field("cpus")?;
        let count = (cpus.size / cpu.size.max(1)).min(MOST_PROCESSORS);
        let address = |index: u32, field: Field| {
            let offset = cpus.offset.wrapping_add(index.wrapping_mul(cpu.size));
            kernel.wrapping_add(offset).wrapping_add(field.offset)
        };
        let (running, nesting, idle) =
            (cpu.field("current")?, cpu.optional("nested"), cpu.field("idle_thread")?);
        let processor = |index| Processor {
            cpu: index as usize,
            running: address(index, running),
            nesting: nesting.map(|nesting| address(index, nesting)),
        };
        let head = whole.optional("threads").map(|head| kernel.wrapping_add(head.offset));
        Ok(Self {
            objects: Objects::find(debug_info),
            processors: (0..count).map(processor).collect(),
            idle_threads: (0..count).map(|index| address(index, idle)).collect(),
            list: head.zip(thread.optional("next_thread")),
            size: thread.size,
            state: thread.field("base.thread_state")?,
            priority: thread.field("base.prio")?,
            wait_queue: thread.field("base.pended_on")?,
            timeout: thread.optional("base.timeout.node.next"),
            name: thread.optional("name"),
            entry: thread.optional("entry.pEntry"),
            stack: thread.optional("stack_info.start").zip(thread.optional("stack_info.size")),
            mutex_owner: find("k_mutex").ok().and_then(|mutex| mutex.optional("owner")),
            registers: Registers::find(debug_info, &thread)?,
            first_instruction: address_of(debug_info, "z_thread_entry_wrapper"),
            creation: address_of(debug_info, "arch_new_thread"),
            debug_info: debug_info.clone(),
        })
    }

    fn stack_pointer(&self, thread: Record) -> u32 {
        thread.word(self.registers.context.stack_pointer)
    }

    /// A thread that has not been made yet is all zeros. The dummy stands for the start-up code.
    fn is_thread(&self, thread: Record) -> bool {
        thread.can_hold(self.size)
            && self.stack_pointer(thread) != 0
            && thread.number(self.state) & DUMMY == 0
    }

    /// The name that it was given, or else that of its variable or of its function.
    fn label(&self, thread: Record) -> String {
        let given = self.name.map(|name| thread.at(name.offset).string(name.size));
        let variable = || {
            let object =
                self.objects.around(thread.address).filter(|it| it.kind == Kind::Thread)?;
            Some(match object.name.as_str() {
                "z_main_thread" => "main".into(),
                "z_idle_threads[0]" => "idle".into(),
                name => name.trim_start_matches("_k_thread_obj_").into(),
            })
        };
        let function = || {
            let (function, _) = self.debug_info.function_at(thread.target(self.entry)?.address)?;
            Some(printable(function.name()))
        };
        let name = given.filter(|name| !name.is_empty()).or_else(variable).or_else(function);
        name.unwrap_or_else(|| format!("{:#010x}", thread.address))
    }

    fn stack(&self, thread: Record) -> Range<u32> {
        if let Some((start, size)) = self.stack {
            let start = thread.word(start.offset);
            return start..start.saturating_add(thread.word(size.offset));
        }
        let around = self.objects.around(self.stack_pointer(thread));
        around.filter(|it| it.kind == Kind::Stack).map_or(0..0, |it| it.addresses.clone())
    }

    fn describe_wait(&self, thread: Record) -> String {
        let queue = thread.word(self.wait_queue.offset);
        let Some(object) = self.objects.around(queue).filter(|it| it.kind != Kind::Stack) else {
            return match self.debug_info.variable_at(queue) {
                // A static variable of `k_poll`, to whose name the compiler adds a number.
                Some((variable, _)) if variable.name().starts_with("wait_q.") => {
                    "an event of k_poll".into()
                }
                Some((variable, _)) => printable(variable.name()),
                None => format!("an object at {queue:#010x}"),
            };
        };
        let (name, record) = (&object.name, Record { address: object.addresses.start, ..thread });
        match (object.kind, record.target(self.mutex_owner).filter(|&it| self.is_thread(it))) {
            (Kind::Other(kind), _) => format!("{kind} {name}"),
            (Kind::Mutex, Some(owner)) => format!("mutex {name} held by {}", self.label(owner)),
            (Kind::Mutex, None) => format!("mutex {name}"),
            (Kind::Thread | Kind::Stack, _) => format!("the end of {}", self.label(record)),
        }
    }

    /// Adds the threads of the kernel's list, and says what is wrong with it.
    fn follow_list(&self, machine: &Machine, found: &mut BTreeSet<u32>) -> Option<String> {
        let (head, link) = self.list?;
        let mut thread = Record { machine, address: head }.follow(0);
        while thread.address != 0 {
            let fault = match thread.address {
                _ if !self.is_thread(thread) => "which is no thread",
                _ if found.len() == MOST_RECORDS as usize => "after too many threads",
                address if !found.insert(address) => "for the second time",
                _ => {
                    thread = thread.follow(link.offset);
                    continue;
                }
            };
            let address = thread.address;
            return Some(format!(
                "Zephyr's list of threads is damaged: it leads to {address:#010x}, {fault}"
            ));
        }
        None
    }
}

impl Reader for Threads {
    fn processors(&self, _: &Machine) -> Vec<Processor> {
        self.processors.clone()
    }

    fn list(&self, machine: &Machine) -> TaskList {
        let mut found = BTreeSet::new();
        let damage = self.follow_list(machine, &mut found);
        if self.list.is_none() || damage.is_some() {
            found.extend(self.objects.threads().map(|object| object.addresses.start));
        }
        let records = found.into_iter().map(|address| Record { machine, address });
        let living = records.filter(|thread| thread.number(self.state) & DEAD == 0);
        TaskList { tasks: living.filter_map(|thread| self.task_at(thread)).collect(), damage }
    }

    fn task_at(&self, thread: Record) -> Option<Task> {
        if !self.is_thread(thread) {
            return None;
        }
        let has = |bit| thread.number(self.state) & bit != 0;
        let is_new = Some(self.registers.context.pc(thread)) == self.first_instruction;
        let has_timeout = thread.target(self.timeout).is_some();
        let is_older_sleep = has(SUSPENDED) && has_timeout && !has(HELD | PENDING);
        let (state, waits_for) = match () {
            () if has(DEAD) || has(HELD) && is_new && !has_timeout => (TaskState::Dormant, None),
            () if has(PENDING) => (TaskState::Waiting, Some(self.describe_wait(thread))),
            () if has(HELD) || is_older_sleep => {
                (TaskState::Waiting, Some("the end of a delay".into()))
            }
            () => (TaskState::Ready, None),
        };
        let points_here = |&address: &u32| Record { address, ..thread }.word(0) == thread.address;
        Some(Task {
            address: thread.address,
            id: thread.address,
            origin: thread.target(self.entry).map_or(0, |entry| entry.address),
            has_ended: has(DEAD),
            name: self.label(thread),
            state,
            waits_for,
            suspended: has(SUSPENDED) && !is_older_sleep,
            cpu: None,
            is_idle: self.idle_threads.iter().any(points_here),
            priority: (thread.number(self.priority) as i8).into(),
            stack: self.stack(thread),
        })
    }

    fn saved_registers(&self, machine: &Machine, task: &Task) -> Option<SavedRegisters> {
        let has_frames = task.state != TaskState::Dormant;
        has_frames.then(|| self.registers.read(Record { machine, address: task.address }))
    }

    fn landmarks(&self) -> Landmarks {
        Landmarks {
            state: self.state,
            stack_pointer: self.registers.context.stack_pointer,
            creation: self.creation,
            interrupt_frame: 0,
        }
    }
}
