//! What a blocked task waits for, in words.

use leonid_emu::debuginfo::DebugInfo;

use super::objects::{CLASSIC_API, Id};
use super::states::Cause;
use super::tasks::Tasks;
use crate::os::record::{Field, Record, Structure, address_of};
use crate::text::printable;

const CLASSIC_SEMAPHORES: u32 = 3;

/// Every member here is optional: without it the words only say less.
pub struct Waits {
    /// The events that a task has asked for.
    events: Option<Field>,
    /// Before RTEMS 5, a task has the ID of the object, and a mutex its holder.
    id: Option<Field>,
    holder: Option<Field>,
    /// Since then it has only the queue that it stands in, which has an owner and a name.
    queue: Option<Field>,
    owner: Option<Field>,
    name: Option<Field>,
    /// The name of every queue that is part of an object.
    object_mark: Option<u32>,
    /// In a task's record: the queue of those that wait for its end.
    join_queue: Option<Field>,
    debug_info: DebugInfo,
}

impl Waits {
    pub fn find(debug_info: &DebugInfo, task: &Structure) -> Self {
        let member = |of, path| Structure::find(debug_info, of).ok()?.optional(path);
        Self {
            events: task.optional("Wait.count"),
            id: task.optional("Wait.id"),
            holder: member("Semaphore_Control", "Core_control.mutex.holder"),
            queue: task.optional("Wait.queue"),
            owner: member("Thread_queue_Queue", "owner"),
            name: member("Thread_queue_Queue", "name"),
            object_mark: address_of(debug_info, "_Thread_queue_Object_name"),
            join_queue: task.optional("Join_queue.Queue"),
            debug_info: debug_info.clone(),
        }
    }

    pub fn describe(&self, tasks: &Tasks, task: Record, cause: Cause) -> String {
        match cause {
            Cause::Plain(words) => words.into(),
            Cause::Events(kind) => match self.events {
                Some(events) => format!("{kind} {:#x}", task.number(events)),
                None => kind.into(),
            },
            Cause::Join => {
                let other = task.target(self.queue).zip(self.join_queue);
                let other = other.map(|(queue, within)| queue.at(within.offset.wrapping_neg()));
                let name = other.and_then(|other| tasks.label(other));
                format!("the end of {}", name.as_deref().unwrap_or("another task"))
            }
            Cause::Object(kind) => {
                let (name, holder) = match self.id {
                    Some(id) => self.by_id(tasks, task, Id(task.word(id.offset)), kind),
                    None => match task.target(self.queue) {
                        Some(queue) => self.by_queue(tasks, queue),
                        // A task is taken from its queue before its state changes.
                        None => return "its wake-up".into(),
                    },
                };
                let holder = holder.and_then(|holder| tasks.label(holder));
                let holder = holder.map(|name| format!(" held by {name}"));
                format!("{kind} {name}{}", holder.unwrap_or_default())
            }
        }
    }

    fn by_id<'a>(
        &self,
        tasks: &Tasks,
        task: Record<'a>,
        id: Id,
        kind: &str,
    ) -> (String, Option<Record<'a>>) {
        let Some(object) = tasks.objects.get(task.machine, id) else {
            return (format!("{:#010x}", id.0), None);
        };
        let is_mutex =
            kind == "mutex" && (id.api(), id.class()) == (CLASSIC_API, CLASSIC_SEMAPHORES);
        (name_of(tasks, object), object.target(self.holder).filter(|_| is_mutex))
    }

    fn by_queue<'a>(&self, tasks: &Tasks, queue: Record<'a>) -> (String, Option<Record<'a>>) {
        let name = match queue.target(self.name) {
            Some(mark) if Some(mark.address) == self.object_mark => {
                name_of(tasks, queue.at(tasks.objects.head.wrapping_neg()))
            }
            Some(name) => name.string(u32::MAX),
            None => String::new(),
        };
        let name = Some(name).filter(|name| !name.is_empty());
        (name.unwrap_or_else(|| self.place(queue.address)), queue.target(self.owner))
    }

    /// The mutexes and semaphores of POSIX and C11 have no name but that of their variable.
    fn place(&self, address: u32) -> String {
        match self.debug_info.variable_at(address) {
            // The queue comes after at most a word of flags, a lock and their padding.
            Some((variable, ..=16)) => printable(variable.name()),
            Some((variable, offset)) => format!("{}+{offset:#x}", printable(variable.name())),
            None => format!("at {address:#010x}"),
        }
    }
}

fn name_of(tasks: &Tasks, object: Record) -> String {
    let name = Some(tasks.objects.name(object)).filter(|name| !name.is_empty());
    name.unwrap_or_else(|| format!("{:#010x}", tasks.objects.id(object).0))
}
