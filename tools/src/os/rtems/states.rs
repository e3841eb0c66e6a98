//! The bits of a task's `current_state`, which RTEMS 5 numbered anew.

/// What a blocked task waits for.
#[derive(Clone, Copy)]
pub enum Cause {
    /// One of this kind, which the task's record leads to.
    Object(&'static str),
    Events(&'static str),
    /// The end of another task.
    Join,
    Plain(&'static str),
}

pub struct States {
    /// Not started, or ended.
    pub dormant: u32,
    pub suspended: u32,
    /// The bits that the kernel sets for a moment, or that only qualify another.
    pub passing: u32,
    /// Where several are set, the first counts.
    pub causes: &'static [(u32, Cause)],
}

use Cause::{Events, Join, Object, Plain};

pub const RTEMS_4: States = States {
    dormant: 0x20_0001,
    suspended: 0x2,
    passing: 0x10c0_0004,
    causes: &[
        (0x20, Object("a buffer of")),
        (0x40, Object("a segment of region")),
        (0x80, Object("message queue")),
        (0x100, Events("events")),
        (0x200, Object("semaphore")),
        (0x400, Object("mutex")),
        (0x800, Object("condition variable")),
        (0x1000, Plain("a join")),
        (0x2000, Plain("another node's reply")),
        (0x4000, Plain("its next period")),
        (0x8000, Plain("a signal")),
        (0x1_0000, Object("barrier")),
        (0x2_0000, Object("read-write lock")),
        (0x4_0000, Events("system events")),
        (0x8_0000, Plain("a wakeup")),
        (0x110_0000, Join),
        (0x18, Plain("the end of a delay")),
    ],
};

pub const RTEMS_5: States = States {
    dormant: 0xc000_0000,
    suspended: 0x0800_8000,
    passing: 0x1002_0000,
    causes: &[
        (0x1, Object("mutex")),
        (0x2, Object("semaphore")),
        (0x4, Events("events")),
        (0x8, Events("system events")),
        (0x10, Object("message queue")),
        (0x20, Object("condition variable")),
        (0x40, Object("futex")),
        (0x80, Plain("a wakeup")),
        (0x200, Plain("its next period")),
        (0x400, Plain("a signal")),
        (0x800, Object("barrier")),
        (0x1000, Object("read-write lock")),
        (0x2000, Plain("a join")),
        (0x4000, Join),
        (0x1_0000, Object("a segment of region")),
        (0x2000_0000, Plain("another node's reply")),
        (0x100, Plain("the end of a delay")),
    ],
};
