//! The interpreter of steps.

use leonid_rtos::raw::Held;
use leonid_rtos::{AnyTask, Caller, Context, Error, Handler, TaskId, Timeout, instruments};
use leonid_scenario_layout::{self as layout, HANDLER, MAX_NESTING, Step, event, op, refusal};

use super::{Object, SCENARIO, results, work};

/// What a step leaves in the log: an event and its value.
type Outcome = Option<(u32, u32)>;

const UNSUPPORTED: Outcome = Some((event::REFUSED, refusal::UNSUPPORTED));

/// What it takes to give back each ceiling semaphore that a task holds, the innermost last.
struct Locks {
    held: [Option<Held>; MAX_NESTING as usize],
    count: usize,
}

pub fn run_task(cx: &mut Context<AnyTask>) {
    let scenario = SCENARIO.get();
    let number = cx.running().number();
    let layout::Task { first_step, steps, .. } = scenario.table.task(number);
    let mut locks = Locks { held: [None; MAX_NESTING as usize], count: 0 };
    for index in first_step..first_step + steps {
        scenario.cursors[number].set(index);
        if let Some((event, value)) = task_step(cx, scenario.table.step(index), &mut locks) {
            results::log(event, number as u32, index, value);
        }
    }
}

pub fn run_handler(cx: &mut Context<Handler>, line: u8) {
    let table = &SCENARIO.get().table;
    let interrupts =
        (0..table.header.interrupts).map(|index| (index, table.interrupt(index as usize)));
    for (actor, interrupt) in
        interrupts.filter(|(_, interrupt)| interrupt.line == line.into()).take(1)
    {
        for index in interrupt.first_step..interrupt.first_step + interrupt.steps {
            if let Some((event, value)) = common_step(cx, table.step(index)) {
                results::log(event, HANDLER + actor, index, value);
            }
        }
    }
}

fn object(step: Step) -> Option<&'static Object> {
    SCENARIO.get().objects.get(step.a as usize)
}

#[inline(always)]
fn task_step(cx: &mut Context<AnyTask>, step: Step, locks: &mut Locks) -> Outcome {
    let timeout = Timeout::ticks(step.timeout);
    outcome(match (step.op, object(step)) {
        (op::LOCK, Some(Object::Ceiling(_))) if locks.count == locks.held.len() => {
            return UNSUPPORTED;
        }
        (op::LOCK, Some(Object::Ceiling(semaphore))) => cx.take(semaphore).map(|held| {
            locks.held[locks.count] = Some(held);
            locks.count += 1;
        }),
        (op::UNLOCK, Some(Object::Ceiling(semaphore))) => {
            let innermost = locks.count.checked_sub(1).and_then(|index| locks.held[index]);
            cx.give(semaphore, innermost).map(|()| locks.count -= 1)
        }
        (op::LOCK, Some(Object::Mutex(mutex))) => cx.take_mutex(mutex, timeout),
        (op::UNLOCK, Some(Object::Mutex(mutex))) => cx.give_mutex(mutex),
        (op::LOCK, Some(Object::Counting(semaphore))) => cx.acquire(semaphore, timeout),
        (op::SEND, Some(Object::Mailbox(mailbox))) => cx.send(mailbox, step.b, timeout),
        (op::RECEIVE, Some(Object::Mailbox(mailbox))) => match cx.receive(mailbox, timeout) {
            Ok(message) => return Some((event::GOT, message)),
            Err(error) => Err(error),
        },
        (op::DELAY, _) => cx.delay(step.a),
        (op::WAIT_ANY, _) => cx.wait_any(step.a, timeout).map(drop),
        (op::WAIT_ALL, _) => cx.wait_all(step.a, timeout).map(drop),
        (op::YIELD, _) => cx.give_way(),
        (op::FAULT, _) => instruments::illegal_instruction(),
        (op::TRESPASS, _) => {
            instruments::trespass(TaskId::new(step.a as usize));
            Ok(())
        }
        _ => return common_step(cx, step),
    })
}

/// The steps that never wait, which handlers can take too.
#[inline(always)]
fn common_step<Who: Caller>(cx: &mut Context<Who>, step: Step) -> Outcome {
    let task = TaskId::new(step.a as usize);
    let priority = u8::try_from(step.b).unwrap_or(u8::MAX);
    match (step.op, object(step)) {
        (op::SAY, _) => return Some((event::SAID, 0)),
        (op::WORK, _) => {
            work::work(step.a, SCENARIO.get().cycles_of_a_turn);
            results::count_work(step.a);
        }
        (op::SET, _) => cx.set_flags(step.a),
        (op::CLEAR, _) => cx.clear_flags(step.a),
        (op::RAISE, _) => cx.raise(step.a as u8),
        (op::UNLOCK, Some(Object::Counting(semaphore))) => cx.release(semaphore),
        (op::SEND, Some(Object::Mailbox(mailbox))) => return outcome(cx.try_send(mailbox, step.b)),
        (op::START, _) => return outcome(cx.start(task)),
        (op::PRIORITY, _) => return outcome(cx.set_priority(task, priority)),
        (op::TABLE_PRIORITY, _) => return outcome(cx.set_table_priority(task, priority)),
        (op::SUSPEND, _) => return outcome(cx.suspend(task)),
        (op::RESUME, _) => return outcome(cx.resume(task)),
        _ => return UNSUPPORTED,
    }
    None
}

fn outcome(result: Result<(), Error>) -> Outcome {
    let reason = match result.err()? {
        Error::TimedOut => return Some((event::TIMED_OUT, 0)),
        Error::Holding => refusal::HOLDING,
        Error::AboveCeiling => refusal::ABOVE_CEILING,
        Error::ReservedPriority => refusal::RESERVED_PRIORITY,
        Error::NotHeld => refusal::NOT_HELD,
        Error::AlreadyHeld => refusal::ALREADY_HELD,
        Error::NotDormant => refusal::NOT_DORMANT,
        Error::Dormant => refusal::DORMANT,
        Error::AlreadySuspended => refusal::ALREADY_SUSPENDED,
        Error::NotSuspended => refusal::NOT_SUSPENDED,
        _ => refusal::UNSUPPORTED,
    };
    Some((event::REFUSED, reason))
}
