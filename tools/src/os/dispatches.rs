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
        let mut dispatches =
            Self { kernel, running: vec![None; machine.cpus().len()], watched: Vec::new() };
        dispatches.watch(machine);
        dispatches
    }

    fn watch(&mut self, machine: &mut Machine) {
        self.watched = self.kernel.processors(machine).iter().map(|it| it.running).collect();
        for &word in &self.watched {
            machine.add_watchpoint(word..=word, Watch::Write);
        }
        for task in self.kernel.tasks(machine).tasks {
            if let Some(cpu) = task.cpu {
                self.running[cpu] = Some(task);
            }
        }
    }

    /// Whether any task has been dispatched since the board was last reset.
    pub fn has_started(&self) -> bool {
        self.running.iter().any(Option::is_some)
    }

    /// Says whether [`running`](Self::running) has been read again.
    pub fn notice(&mut self, machine: &mut Machine, stop: &Stop) -> bool {
        // The descriptor of Leonid's RTOS is not there until start-up code has copied it to RAM.
        if self.watched.is_empty() {
            self.watch(machine);
            return self.has_started();
        }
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
