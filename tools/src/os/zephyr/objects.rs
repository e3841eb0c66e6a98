//! The kernel objects in a program's variables.
//!
//! Zephyr's objects have no names, and by default it keeps no list of its threads or their stacks.
//! But nearly all of them are variables or parts of variables, and the debug information has those.

use std::ops::Range;

use leonid_emu::debuginfo::{DebugInfo, Type};

use crate::os::record::MOST_RECORDS;
use crate::text::printable;

const DEEPEST: usize = 8;
/// How many types are looked into, in all.
const MOST_STEPS: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Thread,
    Stack,
    Mutex,
    /// Anything else that threads wait for, by what it is called.
    Other(&'static str),
}

const KINDS: [(&str, Kind); 16] = [
    ("k_thread", Kind::Thread),
    ("k_mutex", Kind::Mutex),
    ("k_sem", Kind::Other("semaphore")),
    ("k_condvar", Kind::Other("condition variable")),
    ("k_msgq", Kind::Other("message queue")),
    ("k_queue", Kind::Other("queue")),
    ("k_fifo", Kind::Other("FIFO")),
    ("k_lifo", Kind::Other("LIFO")),
    ("k_stack", Kind::Other("stack")),
    ("k_mbox", Kind::Other("mailbox")),
    ("k_pipe", Kind::Other("pipe")),
    ("k_event", Kind::Other("event")),
    ("k_timer", Kind::Other("timer")),
    ("k_mem_slab", Kind::Other("memory slab")),
    ("k_heap", Kind::Other("heap")),
    ("z_futex_data", Kind::Other("futex")),
];
const STACK_ELEMENT: &str = "z_thread_stack_element";

#[derive(Clone)]
pub struct Object {
    pub kind: Kind,
    /// As C would name it: `sensors[2].lock`.
    pub name: String,
    pub addresses: Range<u32>,
}

/// By address.
pub struct Objects(Vec<Object>);

impl Objects {
    pub fn find(debug_info: &DebugInfo) -> Self {
        let (mut all, mut steps) = (Vec::new(), 0);
        for variable in debug_info.variables() {
            let parts = objects_in(&variable.of_type, 0, &mut steps);
            add(&mut all, &parts, &printable(&variable.name), variable.address);
        }
        all.sort_by_key(|object| object.addresses.start);
        all.dedup_by_key(|object| object.addresses.start);
        Self(all)
    }

    pub fn threads(&self) -> impl Iterator<Item = &Object> {
        self.0.iter().filter(|object| object.kind == Kind::Thread)
    }

    /// The object that an address lies in.
    pub fn around(&self, address: u32) -> Option<&Object> {
        let after = self.0.partition_point(|object| object.addresses.start <= address);
        self.0[..after].last().filter(|object| object.addresses.contains(&address))
    }
}

/// With their names and addresses counted from a variable of this type.
fn objects_in(of_type: &Type, depth: usize, steps: &mut usize) -> Vec<Object> {
    *steps += 1;
    let whole = |kind| {
        vec![Object { kind, name: String::new(), addresses: 0..of_type.size().unwrap_or(0) }]
    };
    let mut found = Vec::new();
    if depth == DEEPEST || *steps > MOST_STEPS {
        return found;
    }
    if let Some((element, count)) = of_type.elements() {
        if element.name().is_some_and(|name| name == STACK_ELEMENT) {
            return whole(Kind::Stack);
        }
        let (parts, size) = (objects_in(&element, depth + 1, steps), element.size().unwrap_or(0));
        for index in (0..count.min(MOST_RECORDS)).take_while(|_| !parts.is_empty()) {
            add(&mut found, &parts, &format!("[{index}]"), index.wrapping_mul(size));
        }
        *steps += found.len();
        return found;
    }
    let name = of_type.name();
    if let Some(&(_, kind)) = KINDS.iter().find(|(tag, _)| name.as_deref() == Some(tag)) {
        return whole(kind);
    }
    for member in of_type.members() {
        let parts = objects_in(&member.of_type, depth + 1, steps);
        add(&mut found, &parts, &format!(".{}", printable(&member.name)), member.offset);
    }
    found
}

fn add(all: &mut Vec<Object>, parts: &[Object], outer_name: &str, start: u32) {
    let room = (4 * MOST_RECORDS as usize).saturating_sub(all.len());
    all.extend(parts.iter().take(room).map(|part| Object {
        kind: part.kind,
        name: format!("{outer_name}{}", part.name),
        addresses: start.wrapping_add(part.addresses.start)..start.wrapping_add(part.addresses.end),
    }));
}
