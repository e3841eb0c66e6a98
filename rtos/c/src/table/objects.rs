//! Makes the kernel's side of each object that C has declared.

use core::slice;

use leonid_rtos::raw::{self, AnyMailbox, Blocks, HandlerEntry, LockEntry, TaskEntry, rules};
use leonid_rtos::{AnyTask, CountingSemaphore, Mutex, Policy, Semaphore};

use super::ram::Ram;
use super::rows::check_line;
use super::{halt, require};
use crate::locks::{CeilingLock, PlainLock};
use crate::object::{Object, kind};

// The linker script puts the pointers of the section `.leonid_objects` between these.
unsafe extern "C" {
    static leonid_objects: usize;
    static leonid_objects_end: usize;
}

fn declared() -> &'static [&'static Object] {
    let (start, end) = (&raw const leonid_objects, &raw const leonid_objects_end);
    // SAFETY: the header's macros put nothing else into the section.
    unsafe { slice::from_raw_parts(start.cast(), (end.addr() - start.addr()) / size_of::<usize>()) }
}

pub fn build(
    tasks: &[TaskEntry],
    policy: &Policy,
    ram: &mut Ram,
) -> (&'static [LockEntry], &'static [HandlerEntry]) {
    let objects = declared();
    let priorities = ram.collect(tasks.len(), tasks.iter().map(|task| policy.rank(&task.spec)));
    let locks = ram.collect(objects.len(), objects.iter().map(|_| None));
    for (object, lock) in objects.iter().zip(locks.iter_mut()) {
        *lock = make(object, tasks, priorities, ram);
    }
    let handlers = objects.iter().filter(|it| it.kind.get() == kind::HANDLER).map(|it| handler(it));
    (
        ram.collect(objects.len(), locks.iter().copied().flatten()),
        ram.collect(objects.len(), handlers),
    )
}

/// Gives the row of a lock.
fn make(
    object: &Object,
    tasks: &[TaskEntry],
    priorities: &[u8],
    ram: &mut Ram,
) -> Option<LockEntry> {
    let value = object.value as usize;
    match object.kind.get() {
        kind::SEMAPHORE | kind::CEILING => {
            // SAFETY: the header's macro takes both from one constant array.
            let users = unsafe { slice::from_raw_parts(object.users, object.size) };
            let ceiling = ceiling(object, users, tasks, priorities);
            let semaphore = ram.keep(Semaphore::<(), AnyTask>::new(ceiling, ()));
            object.bind(ram.keep(CeilingLock::new(semaphore, users)));
            return Some(LockEntry::semaphore(object.name(), semaphore, users));
        }
        kind::MUTEX => {
            let mutex = ram.keep(Mutex::new(()));
            object.bind(ram.keep(PlainLock::new(mutex)));
            return Some(LockEntry::mutex(object.name(), mutex));
        }
        kind::COUNTING => object.bind(ram.keep(CountingSemaphore::new(object.value))),
        kind::MAILBOX => {
            require!(
                value != 0 || object.size == size_of::<u32>(),
                "mailbox `{}` has no room for a message: give it a capacity of 1 or more",
                object.name()
            );
            ram.reserve(AnyMailbox::memory_needed(value, object.size));
            let mailbox = AnyMailbox::in_arena(&mut ram.arena, value, object.size);
            object.bind(ram.keep(mailbox));
        }
        kind::POOL => {
            ram.reserve(Blocks::memory_needed(value, object.size));
            let blocks = Blocks::in_arena(&mut ram.arena, value, object.size);
            object.bind(ram.keep(blocks));
        }
        _ => {}
    }
    None
}

fn handler(object: &Object) -> HandlerEntry {
    let name = object.name();
    check_line("handler", name, object.value);
    let Some(function) = object.function else {
        halt(format_args!("handler `{name}` is no function"))
    };
    // SAFETY: a C function does not notice the context's address or the line.
    let handle = unsafe { raw::in_table(function as *const ()) };
    HandlerEntry { name, line: object.value as u8, handle }
}

/// The declared ceiling, or else the most urgent user's priority.
fn ceiling(object: &Object, users: &[usize], tasks: &[TaskEntry], priorities: &[u8]) -> u8 {
    let name = object.name();
    require!(!users.is_empty(), "semaphore `{name}` has no user: list the tasks that lock it");
    for &user in users {
        require!(
            user < tasks.len(),
            "semaphore `{name}` lists task {}, which the table lacks",
            user as isize
        );
    }
    let rules::Ceilings { most_urgent, least_urgent } = rules::ceilings(priorities, users);
    let ceiling =
        if object.kind.get() == kind::CEILING { object.value } else { least_urgent.into() };
    let (relation, task) = if ceiling > least_urgent.into() {
        let user = users.iter().copied().find(|&user| priorities[user] == least_urgent);
        ("is less urgent than its user", user)
    } else if ceiling < most_urgent.into() {
        let other = priorities.iter().position(|&priority| priority == most_urgent - 1);
        ("would block the more urgent non-user", other)
    } else {
        return ceiling as u8;
    };
    halt(format_args!(
        "semaphore `{name}` has ceiling {ceiling}, which {relation} `{}`: use a ceiling from \
         {most_urgent} to {least_urgent}, or leave it out",
        task.map_or("", |task| tasks[task].name)
    ))
}
