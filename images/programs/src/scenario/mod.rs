//! The scenario runner: it builds a system from the table that the host has placed in memory, and
//! interprets each task's steps. `leonid-scenario-layout` describes the memory.

mod alarms;
mod memory;
mod policy;
mod results;
mod steps;
mod work;

use leonid_rtos::raw::{self, Arena, HandlerEntry, LockEntry, SetOnce, Table, TaskEntry};
use leonid_rtos::{
    Accounting, AnyTask, Config, CountingSemaphore, InterruptCell, Mailbox, Mutex, Ranking,
    Semaphore, instruments,
};
use leonid_scenario_layout::{self as layout, NONE, object, op};

use memory::HostTable;
pub use policy::requested_config;

/// The arena, which with the image must end before the host's table.
pub const MEMORY: usize = 888 * 1024;

/// The runner's own needs, on the flight policy.
pub const FLIGHT: Config = Config::DEFAULT
    .accounting(Accounting::Cycles)
    .on_start(alarms::ring)
    .background(results::end_if_quiet)
    .on_report(results::log_report);

enum Object {
    Ceiling(Semaphore<(), AnyTask>),
    Mutex(Mutex<()>),
    Counting(CountingSemaphore),
    Mailbox(Mailbox),
}

struct Scenario {
    table: HostTable,
    objects: &'static [Object],
    /// The step that each task is at.
    cursors: &'static [InterruptCell<u32>],
    cycles_of_a_turn: u32,
}

static SCENARIO: SetOnce<Scenario> = SetOnce::new(Scenario {
    table: HostTable::EMPTY,
    objects: &[],
    cursors: &[],
    cycles_of_a_turn: 0,
});

/// Builds the system and starts it.
pub fn boot(mut arena: Arena) -> ! {
    instruments::start_cycle_counter();
    let table = HostTable::read();
    let header = table.header;
    let tasks: &[TaskEntry] = arena.fill(header.tasks as usize, |number| TaskEntry {
        name: "",
        spec: policy::task_spec(table.task(number)),
        run: steps::run_task,
    });
    let users = users_of_objects(&table, &mut arena);
    let objects = build_objects(&table, tasks, users, &mut arena);
    let locks = objects.iter().zip(users).filter_map(|(object, users)| match object {
        Object::Ceiling(semaphore) => Some(LockEntry::semaphore("", semaphore, users)),
        Object::Mutex(mutex) => Some(LockEntry::mutex("", mutex)),
        Object::Counting(_) | Object::Mailbox(_) => None,
    });
    let locks = arena.collect(objects.len(), locks);

    let handlers = (0..header.interrupts as usize)
        .map(|index| table.interrupt(index).line as u8)
        .filter(|&line| tasks.iter().all(|task| task.spec.line != line))
        .map(|line| HandlerEntry { name: "", line, handle: steps::run_handler })
        .chain([
            HandlerEntry {
                name: "alarm",
                line: instruments::alarm_line(),
                handle: |cx, _| alarms::ring(cx),
            },
            HandlerEntry {
                name: "end",
                line: alarms::end_line(),
                handle: |cx, _| results::finish(cx, layout::end::DURATION),
            },
        ]);
    let handlers = arena.collect(header.interrupts as usize + 2, handlers);

    alarms::load(&table, &mut arena);
    results::clear();
    SCENARIO.set(Scenario {
        table,
        objects,
        cursors: arena.fill(tasks.len(), |_| InterruptCell::new(NONE)),
        cycles_of_a_turn: work::cycles_of_a_turn(),
    });
    let config = FLIGHT.tick_us(header.tick_us).clock_mhz(header.clock_mhz);
    raw::start(Table::new(&config, tasks, locks, handlers), arena)
}

/// For each object, the tasks that lock it.
fn users_of_objects(table: &HostTable, arena: &mut Arena) -> &'static [&'static [usize]] {
    let for_each_use = |visit: &mut dyn FnMut(usize, usize)| {
        for number in 0..table.header.tasks as usize {
            let task = table.task(number);
            let steps =
                (task.first_step..task.first_step + task.steps).map(|index| table.step(index));
            steps
                .filter(|step| step.op == op::LOCK)
                .for_each(|step| visit(step.a as usize, number));
        }
    };
    // Each object's count of users so far, and the last of them.
    let seen = arena.fill(table.header.objects as usize, |_| (0, None));
    for_each_use(&mut |object, task| {
        let (count, last) = &mut seen[object];
        *count += usize::from(last.replace(task) != Some(task));
    });
    let lists: &mut [&mut [usize]] = arena.fill(seen.len(), |_| Default::default());
    for (list, seen) in lists.iter_mut().zip(seen.iter_mut()) {
        *list = arena.fill(core::mem::take(seen).0, |_| 0);
    }
    for_each_use(&mut |object, task| {
        let (count, last) = &mut seen[object];
        if last.replace(task) != Some(task) {
            lists[object][*count] = task;
            *count += 1;
        }
    });
    arena.collect(lists.len(), lists.iter().map(|list| &**list))
}

fn build_objects(
    table: &HostTable,
    tasks: &[TaskEntry],
    users: &[&[usize]],
    arena: &mut Arena,
) -> &'static [Object] {
    let policy = policy::requested_policy(&table.header);
    let explicit_ceilings_apply = matches!(policy.ranking, Ranking::Task | Ranking::Queue { .. });
    let objects = arena.fill(users.len(), |_| Object::Mutex(Mutex::new(())));
    for (index, (slot, users)) in objects.iter_mut().zip(users).enumerate() {
        let layout::Object { kind, value } = table.object(index);
        match kind {
            object::CEILING => {
                let default = users.iter().map(|&user| policy.rank(&tasks[user].spec)).min();
                let explicit = (value != NONE && explicit_ceilings_apply).then_some(value as u8);
                *slot =
                    Object::Ceiling(Semaphore::new(explicit.or(default).unwrap_or(u8::MAX), ()));
            }
            object::COUNTING => *slot = Object::Counting(CountingSemaphore::new(value)),
            object::MAILBOX => *slot = Object::Mailbox(Mailbox::in_arena(arena, value as usize)),
            _ => {}
        }
    }
    objects
}
