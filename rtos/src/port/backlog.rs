//! Taking the steps of the kernel's backlog, with interrupts in between.
//!
//! Whoever is about to dispatch takes them: the task that made a call, or the outermost interrupt
//! after its handler. An interrupt that comes in on a task's stack takes the rest over.

use leonid_kernel::{Need, Task};

use super::{KERNEL, config, cpu, switch};
use crate::{Event, Report, TaskId};

/// Lets in every interrupt that the running task allows, and leaves no backlog. `further_step`
/// is asked whenever there is none, and returns whether it has done anything.
#[inline(always)]
pub(super) fn work_off_with(further_step: impl Fn() -> bool) {
    loop {
        cpu::let_interrupts_in(switch::task_level());
        if KERNEL.get().has_backlog() {
            step(switch::task_level());
        } else if !further_step() {
            break;
        }
    }
}

/// The same on the kernel's stack, which has room for one more frame.
#[inline(never)]
pub(super) fn work_off() {
    work_off_with(|| false);
}

/// Takes the steps that a handler's call needs. Only interrupts above `level` come in meanwhile.
#[inline(always)]
pub(super) fn make_way(need: Need<'_>, level: u32) {
    while KERNEL.get().needs_step(need) {
        step_for_handler(level);
    }
}

#[inline(never)]
fn step_for_handler(level: u32) {
    step(level);
    cpu::let_interrupts_in(level);
}

#[inline(never)]
fn step(level: u32) {
    if let Some((task, event)) = KERNEL.get().step() {
        report(task, event, level);
    }
}

/// Printing takes long, so interrupts above `level` come in meanwhile.
#[inline(never)]
pub(super) fn report(task: &Task, event: &Event<'_>, level: u32) {
    cpu::unmask_to(level);
    (config().on_report)(Report { task: Some(TaskId::new(task.number())), event: *event });
    cpu::mask();
}
