//! Follows which task the kernel has given each processor, with watchpoints, which cost it nothing.

use leonid_emu::{Machine, Stop, Watch};

use super::{Kernel, Task};

pub struct Dispatches {
    pub kernel: Kernel,
    /// By processor, as each task was when it was dispatched.
    pub running: Vec<Option<Task>>,
    watched: Vec<u32>,
}

impl Dispatches {
    pub fn attach(kernel: Kernel, machine: &mut Machine) -> Self {
        let watched: Vec<u32> = kernel.processors(machine).iter().map(|it| it.running).collect();
        for &word in &watched {
            machine.add_watchpoint(word..=word, Watch::Write);
        }
        let tasks = kernel.tasks(machine).tasks;
        let on = |cpu| tasks.iter().find(|task| task.cpu == Some(cpu)).cloned();
        Self { running: (0..machine.cpus().len()).map(on).collect(), kernel, watched }
    }

    /// Whether any task has been dispatched since the board was last reset.
    pub fn has_started(&self) -> bool {
        self.running.iter().any(Option::is_some)
    }

    /// Says whether [`running`](Self::running) has been read again.
    pub fn notice(&mut self, machine: &Machine, stop: &Stop) -> bool {
        if !matches!(stop, Stop::Watchpoint { address, .. } if self.watched.contains(address)) {
            return false;
        }
        let mut running = vec![None; self.running.len()];
        for processor in self.kernel.processors(machine) {
            let named = machine.read_word(0, processor.running).unwrap_or(0);
            running[processor.cpu] = self.kernel.task_at(machine, named);
        }
        // RTEMS names the idle tasks all through its start-up.
        if self.has_started() || running.iter().flatten().any(|task| !task.is_idle) {
            self.running = running;
        }
        true
    }

    pub fn detach(&self, machine: &mut Machine) {
        for &word in &self.watched {
            machine.remove_watchpoint(word..=word, Watch::Write);
        }
    }
}
