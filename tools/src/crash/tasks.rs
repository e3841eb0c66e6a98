//! What each task was doing, as text.

use leonid_emu::CpuView;

use crate::calls::Walk;
use crate::code::STACK_POINTER;
use crate::guest::Guest;
use crate::handlers::Handlers;
use crate::names::short_name;
use crate::os::{Kernel, KernelError, Task, TaskList};
use crate::text::printable;

const MOST_TASKS: usize = 64;
const MOST_CALLS: usize = 12;

/// A guest's tasks at the end of its run.
pub struct Tasks<'a> {
    guest: &'a Guest,
    found: Result<(Kernel, TaskList), KernelError>,
}

impl<'a> Tasks<'a> {
    pub fn of(guest: &'a Guest) -> Self {
        let found = Kernel::find(&guest.debug_info).map(|kernel| {
            let list = kernel.tasks(&guest.machine);
            (kernel, list)
        });
        Self { guest, found }
    }

    /// The name of the task that a processor holds.
    pub fn on(&self, cpu: usize) -> Option<String> {
        let (_, list) = self.found.as_ref().ok()?;
        list.tasks.iter().find(|task| task.cpu == Some(cpu)).map(Task::label)
    }

    /// `faulted` is a processor as it was at its fault, which stands for what it is now.
    pub fn describe(&self, faulted: Option<CpuView>) -> Option<String> {
        let (kernel, list) = match &self.found {
            Ok((_, list)) if list.tasks.is_empty() && list.damage.is_none() => return None,
            Ok(found) => found,
            Err(cause @ KernelError::NoDebugInfo { .. }) if faulted.is_some() => {
                return Some(format!("Tasks: {cause}."));
            }
            Err(_) => return None,
        };
        let mut named: Vec<_> =
            Task::distinct_labels(list.tasks.iter()).into_iter().zip(&list.tasks).collect();
        named.sort_by_key(|(_, task)| task.cpu.unwrap_or(usize::MAX));
        let processors = list.tasks.iter().filter(|task| task.cpu.is_some()).count();
        let mut lines = vec![format!("Tasks of {}:", kernel.name())];
        let handlers = Handlers::find(&self.guest.machine, &self.guest.debug_info);
        for (name, task) in named.iter().take(MOST_TASKS) {
            let (stack_pointer, walk) = self.frames(kernel, task, faulted).unzip();
            let stack_pointer = stack_pointer.flatten();
            let stack = task.describe_stack(task.stack_use(&self.guest.machine, stack_pointer));
            let (state, priority) = (task.condition(processors), task.priority);
            lines.push(format!("  {name}: {state}, priority {priority}, stack {stack}"));
            lines.extend(walk.map(|walk| format!("      {}", self.chain(walk.through(&handlers)))));
        }
        if named.len() > MOST_TASKS {
            lines.push(format!("  ... and {} more tasks", named.len() - MOST_TASKS));
        }
        lines.extend(list.damage.as_ref().map(|damage| format!("  {damage}.")));
        Some(lines.join("\n"))
    }

    /// Its `%sp` and its frames, unless it has none.
    fn frames(
        &self,
        kernel: &Kernel,
        task: &Task,
        faulted: Option<CpuView>,
    ) -> Option<(Option<u32>, Walk<'a>)> {
        let Guest { machine, debug_info } = self.guest;
        let faulted = faulted.filter(|cpu| Some(cpu.index()) == task.cpu);
        if let Some(cpu) = faulted.or_else(|| machine.cpu(task.cpu?)) {
            return Some((task.stack_pointer_on(cpu), Walk::of_cpu(machine, debug_info, cpu)));
        }
        let saved = kernel.saved_registers(machine, task)?;
        let walk = Walk::of_task(machine, debug_info, saved.pc, saved.integer);
        Some((Some(saved.integer[usize::from(STACK_POINTER)]), walk))
    }

    fn chain(&self, walk: Walk) -> String {
        let places = walk.map(|frame| frame.place).take(MOST_CALLS + 1);
        let name = |(depth, place)| match self.guest.debug_info.function_at(place) {
            _ if depth == MOST_CALLS => "...".into(),
            Some((function, _)) => printable(&short_name(function.name())),
            None => format!("{place:#010x}"),
        };
        places.enumerate().map(name).collect::<Vec<_>>().join(" < ")
    }
}
