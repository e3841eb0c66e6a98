//! All that a debugging session knows, whoever is attached.

use std::cell::OnceCell;

use gdbstub::common::Tid;
use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::{CpuRegister, Machine};
use leonid_tools::calls::Frame;
use leonid_tools::os::{Kernel, KernelError};

use crate::frames::RegisterWriter;
use crate::monitor::Stopwatch;
use crate::motion::{BreakpointTrap, Motion, Passed, Position, Stale};
use crate::points::Points;
use crate::restart::Restart;
use crate::stub::Plan;
use crate::threads::{self, TaskCache, Threads};
use crate::timeline::Timeline;
use crate::unwinder::Unwinder;
use crate::{Ending, Host};

pub struct Debugger<'a> {
    pub timeline: Timeline<'a>,
    pub symbols: &'a DebugInfo,
    pub kernel: Result<Kernel, KernelError>,
    task_cache: TaskCache,
    pub points: Points,
    pub restart: Restart,
    pub register_writer: RegisterWriter,
    pub stopwatch: Stopwatch,
    /// What the guest is doing, unless it is stopped.
    pub motion: Option<Motion>,
    /// What the actions of a `vCont` have asked for so far.
    pub plan: Plan,
    /// The thread of the latest stop.
    pub focus: Tid,
    /// Where GDB was last told that the guest stands. A breakpoint there does not hold it again.
    pub reported_at: Option<Position>,
    /// The same as the present run began, with the address of the next instruction.
    pub departure: Option<(Position, u32)>,
    /// The present run has not moved yet.
    pub is_setting_out: bool,
    pub passed: Passed,
    pub trap: BreakpointTrap,
    /// A `monitor` command has moved the guest since GDB read the registers.
    pub stale: Option<Stale>,
    /// The next run of all threads is to stop before it has moved.
    pub is_held: bool,
    /// The interrupted frame that the present run is to stop in.
    pub awaited: Option<Frame>,
    unwinder: OnceCell<Unwinder>,
    /// GDB is loading the unwinder's file.
    pub shows_vdso: bool,
    /// Lines for GDB's console.
    pub notes: Vec<String>,
    /// GDB has been shown why the guest cannot go on, and nothing has changed since.
    pub is_doomed: bool,
    pub interrupt_is_due: bool,
    /// GDB has connected with `target extended-remote`.
    pub is_extended: bool,
    /// How the run has ended, unless GDB starts it again.
    pub ending: Option<Ending>,
}

impl<'a> Debugger<'a> {
    pub fn new(machine: &'a mut Machine, symbols: &'a DebugInfo, host: &'a mut dyn Host) -> Self {
        let mut debugger = Self {
            restart: Restart::new(machine),
            stopwatch: Stopwatch::at(machine),
            timeline: Timeline::new(machine, host),
            symbols,
            kernel: Kernel::find(symbols),
            task_cache: TaskCache::default(),
            points: Points::default(),
            register_writer: RegisterWriter::default(),
            motion: None,
            plan: Plan::default(),
            focus: threads::FIRST,
            reported_at: None,
            departure: None,
            is_setting_out: false,
            passed: Passed::default(),
            trap: BreakpointTrap::new(true),
            stale: None,
            is_held: false,
            awaited: None,
            unwinder: OnceCell::new(),
            shows_vdso: false,
            notes: Vec::new(),
            is_doomed: false,
            interrupt_is_due: false,
            is_extended: false,
            ending: None,
        };
        debugger.focus = debugger.threads().busiest();
        debugger
    }

    pub fn machine(&self) -> &Machine {
        self.timeline.machine()
    }

    /// The machine, for a change that the guest can see.
    pub fn edit(&mut self) -> &mut Machine {
        self.is_doomed = false;
        self.passed.later.clear();
        self.task_cache = TaskCache::default();
        self.timeline.edit()
    }

    pub fn unwinder(&self) -> &Unwinder {
        self.unwinder.get_or_init(|| Unwinder::new(self.machine(), self.symbols))
    }

    /// The run will not go on from where it is, so what was noted on the way here is void.
    pub fn forget_course(&mut self) {
        self.passed = Passed::default();
        self.trap = BreakpointTrap::new(self.trap.stops);
    }

    pub fn threads(&self) -> Threads<'_> {
        self.task_cache.threads(self.machine(), self.kernel.as_ref().ok())
    }

    /// Makes a thread go on at an address. `None` if it is on no processor, or the address is unaligned.
    pub fn jump(&mut self, thread: Tid, address: u32) -> Option<()> {
        let cpu = self.threads().holder_of(thread).filter(|_| address.is_multiple_of(4))?;
        let machine = self.edit();
        machine.write_register(cpu, CpuRegister::Pc, address).ok()?;
        machine.write_register(cpu, CpuRegister::Npc, address.wrapping_add(4)).ok()
    }

    pub fn is_moving(&self) -> bool {
        self.motion.is_some()
    }

    pub fn halt(&mut self) {
        self.motion = None;
        self.timeline.set_goal(None);
        self.points.end_run(&mut self.timeline);
    }

    /// One that crosses a stop reply is kept for the next run, so that it is not lost among the
    /// many stops of a conditional breakpoint.
    pub fn request_interrupt(&mut self) {
        self.interrupt_is_due = self.motion != Some(Motion::Detached);
    }

    /// Stops a guest that runs with no debugger.
    pub fn attach(&mut self) {
        if self.motion == Some(Motion::Detached) {
            self.halt();
            self.focus = self.threads().busiest();
        }
    }

    pub fn detach(&mut self) {
        self.points.clear(&mut self.timeline);
        self.start(Motion::Detached);
    }

    pub fn kill(&mut self) {
        self.halt();
        self.ending.get_or_insert(Ending::Killed);
    }

    pub fn forget_client(&mut self) {
        self.points.clear(&mut self.timeline);
        (self.is_doomed, self.interrupt_is_due, self.is_extended) = (false, false, false);
        match self.motion {
            Some(Motion::Continue) => self.detach(),
            Some(Motion::Detached) => {}
            _ => self.halt(),
        }
        (self.passed, self.stale) = (Passed::default(), None);
        (self.is_held, self.shows_vdso) = (false, false);
    }

    /// Goes back to the start of the program, and forgets the run.
    pub fn start_again(&mut self) {
        self.halt();
        self.restart.notice_load(self.timeline.machine());
        self.timeline.begin_again(|machine| self.restart.apply(machine));
        self.task_cache = TaskCache::default();
        self.stopwatch = Stopwatch::at(self.machine());
        self.forget_course();
        self.focus = self.threads().busiest();
        (self.reported_at, self.is_doomed, self.ending) = (None, false, None);
    }
}
