//! The tasks of a whole run, those that have been deleted too.

use std::collections::HashMap;

use super::Task;
use super::record::MOST_RECORDS;

/// Numbers the tasks in the order in which they are first seen.
#[derive(Default)]
pub struct Roster {
    /// Each as it was last seen.
    pub tasks: Vec<Task>,
    by_identity: HashMap<(u32, u32), usize>,
    latest_by_id: HashMap<u32, usize>,
}

impl Roster {
    /// The task's number, or `None` if there are too many.
    pub fn file(&mut self, mut task: Task) -> Option<usize> {
        let identity = (task.id, task.origin);
        let known = match task.origin {
            0 => self.latest_by_id.get(&task.id),
            _ => self.by_identity.get(&identity),
        };
        let number = known.copied().unwrap_or(self.tasks.len());
        if let Some(known) = self.tasks.get_mut(number) {
            // RTEMS takes a task's name away as it deletes the task.
            if known.origin != task.origin {
                (task.name, task.origin) = (std::mem::take(&mut known.name), known.origin);
            }
            *known = task;
        } else if number < MOST_RECORDS as usize {
            self.tasks.push(task);
            self.by_identity.insert(identity, number);
        } else {
            return None;
        }
        self.latest_by_id.insert(identity.0, number);
        Some(number)
    }
}
