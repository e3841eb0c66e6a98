//! Follows Leonid's RTOS, through its descriptor.

use std::collections::BTreeMap;

use leonid_emu::{CpuRegister, Machine, Stop, Watch};

use super::track::{Tape, Track};
use super::{Activity, Names, Section};
use crate::os::leonid::{Descriptor, Lock};
use crate::os::{Task, TaskState};

/// `%o0`, which holds the level as a handler begins.
const LEVEL: CpuRegister = CpuRegister::Integer(8);

pub struct Follower {
    kernel: Descriptor,
    names: Names,
    tasks: Vec<(Task, Track)>,
    locks: Vec<(Lock, Track)>,
    lines: BTreeMap<u8, Track>,
    /// The levels of the handlers that have begun and not ended, the innermost last.
    handlers: Vec<u8>,
}

impl Follower {
    pub fn attach(kernel: Descriptor, machine: &mut Machine, names: Names) -> Self {
        machine.add_breakpoint(kernel.started);
        Self {
            kernel,
            names,
            tasks: Vec::new(),
            locks: Vec::new(),
            lines: BTreeMap::new(),
            handlers: Vec::new(),
        }
    }

    pub fn notice(&mut self, machine: &mut Machine, stop: &Stop, tape: &mut Tape) {
        match *stop {
            Stop::Breakpoint { cpu, .. } => self.pass_breakpoint(machine, cpu, tape),
            Stop::Watchpoint { address, .. } => self.notice_write(machine, address, tape),
            _ => {}
        }
    }

    fn pass_breakpoint(&mut self, machine: &mut Machine, cpu: usize, tape: &mut Tape) {
        let Some((pc, level)) = machine.cpu(cpu).map(|it| (it.pc(), it.register(LEVEL))) else {
            return;
        };
        if pc == self.kernel.started {
            self.begin(machine, tape);
        } else if pc == self.kernel.handler_begins {
            self.handlers.push(level as u8);
            self.lines.entry(level as u8).or_insert_with_key(|&line| {
                let name = self.names.lines.remove(&line).or(self.kernel.line_name(machine, line));
                Track::new(Section::Interrupts, name.unwrap_or_default(), format!("line {line}"))
            });
        } else if pc == self.kernel.handler_ends {
            self.handlers.pop();
        } else if self.handlers.is_empty() {
            return;
        } else {
            self.handlers.clear();
        }
        let now = machine.cycle();
        for (line, track) in &mut self.lines {
            let is_handling = self.handlers.last() == Some(line);
            track.show(is_handling.then_some(Activity::Handling), now, tape);
        }
        (0..self.tasks.len()).for_each(|number| self.show_task(number, now, tape));
    }

    /// The kernel's tables are final. After a reset of the board they are the same again.
    fn begin(&mut self, machine: &mut Machine, tape: &mut Tape) {
        self.handlers.clear();
        if !self.tasks.is_empty() {
            return;
        }
        tape.window.start = tape.window.start.max(machine.cycle());
        for address in [self.kernel.handler_begins, self.kernel.handler_ends, self.kernel.switched]
        {
            machine.add_breakpoint(address);
        }
        let name = |given: Option<&String>, own: &str, what, number| match given {
            Some(given) => given.clone(),
            None if own.is_empty() => format!("{what} {number}"),
            None => own.to_owned(),
        };
        for (number, task) in self.kernel.tasks(machine).into_iter().enumerate() {
            machine.add_watchpoint(self.kernel.state_bytes(&task), Watch::Write);
            let name = name(self.names.tasks.get(number), &task.name, "task", number);
            self.tasks.push((task, Track::new(Section::Tasks, name, String::new())));
        }
        for (number, lock) in self.kernel.locks(machine).into_iter().enumerate() {
            machine.add_watchpoint(lock.holder_word..=lock.holder_word, Watch::Write);
            let name = name(self.names.locks.get(number), &lock.name, "semaphore", number);
            let detail = lock.ceiling.map_or("mutex".into(), |it| format!("ceiling {it}"));
            self.locks.push((lock, Track::new(Section::Semaphores, name, detail)));
        }
    }

    fn notice_write(&mut self, machine: &Machine, address: u32, tape: &mut Tape) {
        let now = machine.cycle();
        let is_written = |(task, _): &(Task, _)| self.kernel.state_bytes(task).contains(&address);
        if let Some(number) = self.tasks.iter().position(is_written) {
            let (task, track) = &mut self.tasks[number];
            *task = self.kernel.reread(machine, task);
            if track.lane.detail.is_empty() && task.state == TaskState::Running {
                track.lane.detail = format!("priority {}", task.priority);
            }
            self.show_task(number, now, tape);
        } else if let Some((_, track)) =
            self.locks.iter_mut().find(|(lock, _)| lock.holder_word == address)
        {
            let holder = machine.read_word(0, address).unwrap_or(0);
            let holder = self.tasks.iter().position(|(task, _)| task.address == holder);
            track.show(holder.map(Activity::Held), now, tape);
        }
    }

    fn show_task(&mut self, number: usize, now: u64, tape: &mut Tape) {
        let is_background = number + 1 == self.tasks.len();
        let (task, track) = &mut self.tasks[number];
        let has_processor = task.state == TaskState::Running && self.handlers.is_empty();
        let activity = match task.state {
            _ if is_background => has_processor.then_some(Activity::Idle),
            _ if task.suspended => Some(Activity::Suspended),
            _ if has_processor => Some(Activity::Running),
            TaskState::Running | TaskState::Ready | TaskState::Interrupted => Some(Activity::Ready),
            TaskState::Waiting => Some(Activity::Waiting),
            _ => None,
        };
        track.show(activity, now, tape);
    }

    /// None if the kernel has not started.
    pub fn into_tracks(self) -> Vec<Track> {
        let tasks = self.tasks.into_iter().map(|(_, track)| track);
        let locks = self.locks.into_iter().map(|(_, track)| track);
        tasks.chain(self.lines.into_values().rev()).chain(locks).collect()
    }
}
