//! Follows RTEMS and Zephyr, whose tasks come and go, on any number of processors.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use leonid_emu::{CpuRegister, CpuView, Machine, Stop, Watch};

use super::track::{Tape, Track};
use super::{Activity, Section};
use crate::os::{Dispatches, Kernel, Roster, Task, TaskState};

/// `%o0`, a function's first argument.
const ARGUMENT: CpuRegister = CpuRegister::Integer(8);
const MOST_WATCHED: usize = 4096;
const DEEPEST_NESTING: u32 = 64;

struct Processor {
    /// The lane of the task that it has been given.
    task: Option<usize>,
    /// The handlers that have begun and not ended, the innermost last: each one's interrupt line,
    /// unless it serves another kind of trap.
    handlers: Vec<Option<u8>>,
    /// Traps before this progress have been accounted for.
    progress: u64,
    track: Track,
}

pub struct Follower {
    dispatches: Dispatches,
    has_begun: bool,
    roster: Roster,
    /// The lane of each task in the roster.
    tracks: Vec<Track>,
    /// The records whose state is watched, with the lane of the task that was last found in each.
    watched: HashMap<u32, Option<usize>>,
    processors: Vec<Processor>,
    /// By line and processor.
    lines: BTreeMap<(Reverse<u8>, usize), Track>,
}

impl Follower {
    pub fn attach(kernel: Kernel, machine: &mut Machine, tape: &mut Tape) -> Self {
        let processor = |cpu: CpuView| Processor {
            task: None,
            handlers: Vec::new(),
            progress: cpu.progress(),
            track: Track::new(Section::Processors, format!("CPU {}", cpu.index()), String::new()),
        };
        let mut follower = Self {
            dispatches: Dispatches::attach(kernel, machine),
            has_begun: false,
            roster: Roster::default(),
            tracks: Vec::new(),
            watched: HashMap::new(),
            processors: machine.cpus().map(processor).collect(),
            lines: BTreeMap::new(),
        };
        follower.follow_dispatches(machine, machine.cycle(), tape);
        follower
    }

    pub fn notice(&mut self, machine: &mut Machine, stop: &Stop, tape: &mut Tape) {
        let (Stop::Breakpoint { cpu, .. } | Stop::Watchpoint { cpu, .. }) = *stop else { return };
        let Some(view) = machine.cpu(cpu) else { return };
        let (now, pc, argument) = (view.counters().cycles, view.pc(), view.register(ARGUMENT));
        let landmarks = self.dispatches.kernel.landmarks();
        if self.dispatches.notice(machine, stop) {
            self.follow_dispatches(machine, now, tape);
        } else if let Stop::Watchpoint { address, .. } = *stop {
            let record = address.wrapping_sub(landmarks.state.offset);
            match self.watched.contains_key(&record) {
                true => _ = self.read_task(machine, record, now, tape),
                false => self.follow_handlers(machine, address, now, tape),
            }
        } else if Some(pc) == landmarks.creation {
            self.watch(machine, argument);
        }
    }

    /// The kernel's first dispatch.
    fn begin(&mut self, machine: &mut Machine, now: u64, tape: &mut Tape) {
        self.has_begun = true;
        tape.window.start = tape.window.start.max(now);
        let kernel = self.dispatches.kernel.clone();
        for word in kernel.processors(machine).iter().filter_map(|it| it.nesting) {
            machine.add_watchpoint(word..=word, Watch::Write);
        }
        if let Some(creation) = kernel.landmarks().creation {
            machine.add_breakpoint(creation);
        }
        for task in kernel.tasks(machine).tasks {
            self.read_task(machine, task.address, now, tape);
        }
    }

    fn follow_dispatches(&mut self, machine: &mut Machine, now: u64, tape: &mut Tape) {
        if !self.has_begun && self.dispatches.has_started() {
            self.begin(machine, now, tape);
        }
        for cpu in 0..self.processors.len() {
            let record = self.dispatches.running[cpu].as_ref().map(|task| task.address);
            let next = record.and_then(|record| self.read_task(machine, record, now, tape));
            let former = std::mem::replace(&mut self.processors[cpu].task, next);
            // Only now is all that the former task waits for in its record.
            if let Some(former) = former.filter(|&former| Some(former) != next) {
                self.read_task(machine, self.roster.tasks[former].address, now, tape);
                self.show_task(former, now, tape);
            }
            self.show_processor(cpu, now, tape);
        }
    }

    fn state_bytes(&self, record: u32) -> RangeInclusive<u32> {
        let first = record.wrapping_add(self.dispatches.kernel.landmarks().state.offset);
        first..=first
    }

    fn watch(&mut self, machine: &mut Machine, record: u32) {
        if self.watched.len() < MOST_WATCHED && !self.watched.contains_key(&record) {
            self.watched.insert(record, None);
            machine.add_watchpoint(self.state_bytes(record), Watch::Write);
        }
    }

    /// Shows what a record now holds, and gives its task's lane.
    fn read_task(
        &mut self,
        machine: &mut Machine,
        record: u32,
        now: u64,
        tape: &mut Tape,
    ) -> Option<usize> {
        let task = self.dispatches.kernel.task_at(machine, record);
        let former = self.watched.get(&record).copied().flatten();
        let was_alive = former.is_some_and(|lane| !self.roster.tasks[lane].has_ended);
        let is_alive = task.as_ref().is_some_and(|task| !task.has_ended);
        let lane = task.and_then(|task| self.file(task));
        if let Some(ended) = former.filter(|&former| Some(former) != lane) {
            self.roster.tasks[ended].state = TaskState::Dormant;
            self.show_task(ended, now, tape);
        }
        if is_alive {
            self.watch(machine, record);
        } else if was_alive {
            // Its memory may now be put to any use.
            self.watched.remove(&record);
            machine.remove_watchpoint(self.state_bytes(record), Watch::Write);
        }
        self.watched.entry(record).and_modify(|known| *known = lane);
        lane.inspect(|&lane| self.show_task(lane, now, tape))
    }

    fn file(&mut self, task: Task) -> Option<usize> {
        let lane = self.roster.file(task)?;
        if lane == self.tracks.len() {
            let task = &self.roster.tasks[lane];
            let detail = (!task.is_idle).then(|| format!("priority {}", task.priority));
            self.tracks.push(Track::new(Section::Tasks, String::new(), detail.unwrap_or_default()));
        }
        Some(lane)
    }

    /// The kernel counts the handlers, and the processor knows which trap came last.
    fn follow_handlers(&mut self, machine: &Machine, word: u32, mut now: u64, tape: &mut Tape) {
        let processors = self.dispatches.kernel.processors(machine);
        let written = processors.iter().find(|it| it.nesting == Some(word));
        let Some(cpu) = written.and_then(|it| machine.cpu(it.cpu)) else { return };
        let depth = machine.read_word(0, word).unwrap_or(0).min(DEEPEST_NESTING) as usize;
        let processor = &mut self.processors[cpu.index()];
        if depth > processor.handlers.len() {
            let mut new = cpu.recent_traps().take_while(|it| it.progress >= processor.progress);
            let interrupt = new.find_map(|it| Some((it.trap.interrupt_level()?, it.cycle)));
            processor.handlers.resize(depth, interrupt.map(|(line, _)| line));
            now = interrupt.map_or(now, |(_, cycle)| cycle);
        }
        processor.handlers.truncate(depth);
        processor.progress = cpu.progress();
        let innermost = processor.handlers.last().copied().flatten();
        if let Some(line) = innermost {
            self.lines.entry((Reverse(line), cpu.index())).or_insert_with(|| {
                let detail = (processors.len() > 1).then(|| format!("CPU {}", cpu.index()));
                let name = format!("interrupt {line}");
                Track::new(Section::Interrupts, name, detail.unwrap_or_default())
            });
        }
        for (&(Reverse(line), owner), track) in &mut self.lines {
            if owner == cpu.index() {
                track.show((innermost == Some(line)).then_some(Activity::Handling), now, tape);
            }
        }
        self.show_processor(cpu.index(), now, tape);
    }

    fn show_processor(&mut self, cpu: usize, now: u64, tape: &mut Tape) {
        let Processor { task, handlers, track, .. } = &mut self.processors[cpu];
        let activity = match *task {
            _ if handlers.iter().any(Option::is_some) => Some(Activity::Handling),
            Some(lane) if self.roster.tasks[lane].is_idle => None,
            lane => lane.map(Activity::Runs),
        };
        track.show(activity, now, tape);
        if let Some(lane) = *task {
            self.show_task(lane, now, tape);
        }
    }

    fn show_task(&mut self, lane: usize, now: u64, tape: &mut Tape) {
        let (task, track) = (&self.roster.tasks[lane], &mut self.tracks[lane]);
        let holder = self.processors.iter().find(|it| it.task == Some(lane));
        let has_processor = holder.is_some_and(|it| it.handlers.iter().all(Option::is_none));
        let activity = match task.state {
            _ if task.is_idle => has_processor.then_some(Activity::Idle),
            _ if has_processor => Some(Activity::Running),
            TaskState::Dormant | TaskState::Unknown => None,
            _ if task.suspended => Some(Activity::Suspended),
            TaskState::Waiting => Some(Activity::Waiting),
            _ => Some(Activity::Ready),
        };
        let cause = task.waits_for.as_ref().filter(|_| activity == Some(Activity::Waiting));
        let note = cause.map(|cause| tape.note(format!("for {cause}")));
        track.show_noted(activity.map(|activity| (activity, note)), now, tape);
    }

    /// None if the kernel has not started.
    pub fn into_tracks(self) -> Vec<Track> {
        let names = Task::distinct_labels(self.roster.tasks.iter());
        let tasks = self.tracks.into_iter().zip(names).map(|(mut track, name)| {
            track.lane.name = name;
            track
        });
        let mut processors = self.processors;
        processors.retain(|processor| processor.task.is_some());
        if processors.len() == 1 {
            processors.clear();
        }
        let processors = processors.into_iter().map(|processor| processor.track);
        tasks.chain(self.lines.into_values()).chain(processors).collect()
    }
}
