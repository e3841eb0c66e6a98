//! Starting, changing and inspecting tasks, and time.

use leonid_rtos::TaskId;

use crate::caller::{ask, from_anyone, from_task, reader};
use crate::status::Status;

pub const NO_TASK: usize = usize::MAX;

/// What is too large becomes the background task's priority, which is refused.
fn narrow(priority: u32) -> u8 {
    u8::try_from(priority).unwrap_or(u8::MAX)
}

#[unsafe(no_mangle)]
extern "C" fn leonid_start_task(task: usize) -> Status {
    from_anyone!(|cx| cx.start(TaskId::new(task)))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_suspend_task(task: usize) -> Status {
    from_anyone!(|cx| cx.suspend(TaskId::new(task)))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_resume_task(task: usize) -> Status {
    from_anyone!(|cx| cx.resume(TaskId::new(task)))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_set_priority(task: usize, priority: u32) -> Status {
    from_anyone!(|cx| cx.set_priority(TaskId::new(task), narrow(priority)))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_set_table_priority(task: usize, priority: u32) -> Status {
    from_anyone!(|cx| cx.set_table_priority(TaskId::new(task), narrow(priority)))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_delay(ticks: u32) -> Status {
    from_task(|cx| cx.delay(ticks))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_delay_until(tick: u32) -> Status {
    from_task(|cx| cx.delay_until(tick))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_give_way() -> Status {
    from_task(|cx| cx.give_way())
}

#[unsafe(no_mangle)]
extern "C" fn leonid_ticks() -> u32 {
    reader().ticks()
}

#[unsafe(no_mangle)]
extern "C" fn leonid_running() -> usize {
    reader().running().number()
}

#[unsafe(no_mangle)]
extern "C" fn leonid_state(task: usize) -> u32 {
    ask!(|cx| cx.state(TaskId::new(task))) as u32
}

#[unsafe(no_mangle)]
extern "C" fn leonid_priority(task: usize) -> u32 {
    ask!(|cx| cx.priority(TaskId::new(task))).into()
}

#[unsafe(no_mangle)]
extern "C" fn leonid_table_priority(task: usize) -> u32 {
    ask!(|cx| cx.table_priority(TaskId::new(task))).into()
}

#[unsafe(no_mangle)]
extern "C" fn leonid_awaits_tick(task: usize) -> bool {
    ask!(|cx| cx.awaits_tick(TaskId::new(task)))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_stack_high_water(task: usize) -> usize {
    reader().stack_high_water(TaskId::new(task))
}

#[repr(C)]
struct Statistics {
    counts: [u32; 6],
    times: [u64; 3],
}

#[unsafe(no_mangle)]
extern "C" fn leonid_statistics(task: usize, place: &mut Statistics) {
    let it = ask!(|cx| cx.statistics(TaskId::new(task)));
    place.counts =
        [it.runs, it.missed_deadlines, it.skipped_releases, it.overruns, it.faults, it.dispatches];
    place.times = [it.processor_time, it.worst_response, it.total_response];
}

#[repr(C)]
struct Totals {
    elapsed: u64,
    interrupt_time: u64,
    switches: u32,
}

#[unsafe(no_mangle)]
extern "C" fn leonid_totals(place: &mut Totals) {
    let leonid_rtos::Totals { elapsed, interrupt_time, switches, .. } = reader().totals();
    *place = Totals { elapsed, interrupt_time, switches };
}
