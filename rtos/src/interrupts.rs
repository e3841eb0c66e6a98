//! Which code each interrupt line runs.

use core::cell::Cell;

use leonid_kernel::Need;

use crate::board::board;
use crate::port::{self, Kernel, Shared};
use crate::report::{Culprit, blame};
use crate::table::{Table, TaskEntry};
use crate::{Context, Handler, TaskId};

type Handle = fn(&mut Context<Handler>, u8);

const LINES: usize = 32;

/// Both are written only at boot, or by a driver with interrupts masked.
static HANDLERS: Shared<[Cell<Handle>; LINES]> =
    Shared::new([const { Cell::new(ignore as Handle) }; LINES]);
static DEFERRED_TASKS: Shared<[Cell<u8>; LINES]> = Shared::new([const { Cell::new(0) }; LINES]);

/// Runs the handler of a processor level or an extended line.
#[inline(always)]
pub(crate) fn handle(context: &mut Context<Handler>, line: u8) {
    HANDLERS.get()[usize::from(line) % LINES].get()(context, line);
}

#[inline(always)]
pub(crate) fn install(table: &Table) {
    let controller = &board().interrupts;
    controller.reset();
    let tick_line = board().timers.tick_line;
    let kernel_level = port::config().kernel_level;
    assert!(
        kernel_level == 15 || controller.level_of(tick_line) <= kernel_level,
        "the tick's line is above `kernel_level`: raise that level"
    );
    attach(tick_line, "tick", tick);
    for handler in table.handlers {
        attach(handler.line, handler.name, handler.handle);
    }
    if table.defers {
        attach_deferred(table.tasks);
    }
}

fn attach_deferred(tasks: &[TaskEntry]) {
    for (number, task) in tasks.iter().enumerate().filter(|(_, task)| task.spec.line != 0) {
        DEFERRED_TASKS.get()[usize::from(task.spec.line) % LINES].set(number as u8);
        attach(task.spec.line, task.name, defer);
    }
}

pub(crate) fn attach(line: u8, name: &'static str, handler: Handle) {
    let controller = &board().interrupts;
    let level = controller.level_of(line);
    // Which lines exist, and which is the tick's, is known only on the board.
    if level == 0 {
        blame(Culprit::Row(name, line));
        panic!("this board has no extended interrupts: use a line from 1 to 14");
    }
    if controller.is_enabled(line) {
        blame(Culprit::Row(name, line));
        panic!("it is taken, by the tick's timer or an earlier handler: use another line");
    }
    // Entry 0 stands for the line that carries the extended ones, when it is raised itself.
    let entry = if line == controller.extended_level { 0 } else { line };
    HANDLERS.get()[usize::from(entry) % LINES].set(handler);
    if entry != level {
        HANDLERS.get()[usize::from(level) % LINES].set(handle_extended);
    }
    port::name_line(line, name);
    controller.set_enabled(line, true);
}

fn tick(_: &mut Context<Handler>, _: u8) {
    port::call_from_handler(Need::Room, Kernel::tick);
}

/// The name of the handler that is running at this level.
pub(crate) fn name_at(level: u8) -> &'static str {
    let controller = &board().interrupts;
    let is_extended = level == controller.extended_level;
    let extended = is_extended.then(|| controller.acknowledged_extended_line()).flatten();
    port::line_name(extended.unwrap_or(level))
}

fn ignore(_: &mut Context<Handler>, _: u8) {}

fn handle_extended(context: &mut Context<Handler>, level: u8) {
    match board().interrupts.acknowledged_extended_line() {
        Some(line) => handle(context, line),
        None => HANDLERS.get()[0].get()(context, level),
    }
}

/// Deferred handling. While the line is masked, the controller records a further interrupt.
fn defer(context: &mut Context<Handler>, line: u8) {
    let task = DEFERRED_TASKS.get()[usize::from(line) % LINES].get();
    port::inspect(|_| board().interrupts.set_enabled(line, false));
    if context.start(TaskId::new(task.into())).is_err() {
        // Someone else has started the task: keep the interrupt for when that run ends.
        board().interrupts.set_pending(line);
    }
}

/// Lets the line of a task that has ended interrupt again.
pub(crate) fn task_ended(task: &leonid_kernel::Task) {
    if task.spec().line != 0 {
        board().interrupts.set_enabled(task.spec().line, true);
    }
}
