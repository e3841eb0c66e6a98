//! The kernel's costs on the flight policy, timed with `%asr23` and printed on the UART.
//!
//! Each line is `NAME TASKS warm CYCLES cold CYCLES at COUNTER`; the counter is the one at which the
//! warm run began. A driver and a partner run every path: first alone, then among 198 other tasks.

mod crowd;
mod measure;
mod paths;

use leonid_rtos::raw::{self, HandlerEntry, LockEntry, Slots, Table, TaskEntry};
use leonid_rtos::{
    AnyTask, Config, Context, Handler, Mailbox, Semaphore, TaskId, TaskSpec, exit, instruments,
    println,
};

type Cx = Context<AnyTask>;

const DRIVER: TaskId = TaskId::new(0);
const PARTNER: TaskId = TaskId::new(1);
/// These two stand in for the others in the rows with an FPU.
const FPU_DRIVER: TaskId = TaskId::new(2);
const FPU_PARTNER: TaskId = TaskId::new(3);
const FIRST_OF_CROWD: usize = 4;

const DRIVER_PRIORITY: u8 = 200;
const URGENT: u8 = 10;
const STACK: usize = 2048;

/// The latency probe takes the place of its handler.
const PROBED_LINE: u8 = 12;
/// Its handler notes the time.
const TIMING_LINE: u8 = 13;
/// Its handler wakes the partner.
const WAKING_LINE: u8 = 14;

static SEMAPHORE: Semaphore<u32, AnyTask> = Semaphore::new(URGENT, 0);
static SLOTS: [Slots<4>; 2] = [const { Slots::new() }; 2];
/// Part of the crowd waits here too.
static BUSY_MAILBOX: Mailbox = SLOTS[0].mailbox();
static QUIET_MAILBOX: Mailbox = SLOTS[1].mailbox();

/// The timer's tick never comes: the rows raise it themselves.
const CONFIG: Config = Config::DEFAULT.tick_us(1 << 30);

static TASKS: [TaskEntry; FIRST_OF_CROWD + crowd::SIZE] = {
    let driver = TaskSpec::priority(DRIVER_PRIORITY).stack(STACK);
    let fpu_driver = TaskSpec::priority(DRIVER_PRIORITY - 1).stack(STACK).fpu();
    let partner = TaskEntry {
        name: "partner",
        spec: TaskSpec::priority(URGENT).stack(STACK),
        run: measure::run_partner,
    };
    let mut tasks = [partner; FIRST_OF_CROWD + crowd::SIZE];
    tasks[DRIVER.number()] = TaskEntry { name: "driver", spec: driver.autostart(), run: drive };
    tasks[FPU_DRIVER.number()] =
        TaskEntry { name: "fpu driver", spec: fpu_driver, run: paths::switches_with_fpu };
    tasks[FPU_PARTNER.number()] =
        TaskEntry { name: "fpu partner", spec: partner.spec.fpu(), ..partner };
    let mut member = 0;
    while member < crowd::SIZE {
        tasks[FIRST_OF_CROWD + member] = crowd::entry(member);
        member += 1;
    }
    tasks
};

static LOCKS: [LockEntry; 1] = [LockEntry::semaphore("semaphore", &SEMAPHORE, &[DRIVER.number()])];

static HANDLERS: [HandlerEntry; 3] = [
    HandlerEntry { name: "probe", line: PROBED_LINE, handle: on_timing_line },
    HandlerEntry { name: "timing", line: TIMING_LINE, handle: on_timing_line },
    HandlerEntry { name: "waking", line: WAKING_LINE, handle: on_waking_line },
];

leonid_rtos::entry! {
    config = &CONFIG;
    memory = raw::memory_needed(&CONFIG, &TASKS, LOCKS.len());
    boot = boot;
}

fn boot(arena: raw::Arena) -> ! {
    raw::start(Table::new(&CONFIG, &TASKS, &LOCKS, &HANDLERS), arena)
}

fn on_timing_line(_: &mut Context<Handler>, _: u8) {
    measure::note_time();
}

fn on_waking_line(cx: &mut Context<Handler>, _: u8) {
    cx.set_flags(paths::WAKE);
}

fn drive(cx: &mut Cx) {
    instruments::start_cycle_counter();
    if !measure::calibrate() {
        println!("this processor has no cycle counter in %asr23: use `leonid bench`");
        exit(1);
    }
    paths::measure_all(cx);
    paths::interrupts_off(cx);
    crowd::start(cx);
    paths::measure_all(cx);
    crowd::gather(cx);
    paths::interrupts_off(cx);
    exit(0)
}
