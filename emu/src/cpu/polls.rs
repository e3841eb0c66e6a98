//! The device registers that translated code is polling. They are forgotten before it returns.

use crate::devices::Steady;

/// One place in translated code that reads a steady register.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Poll {
    /// The complement of its site, so that zero matches none.
    pub key: u32,
    pub cwp: u32,
    pub supervisor: bool,
    /// Indices in the register file, and the sum that the operands must have.
    pub operands: [u32; 2],
    pub result: u32,
    pub sum: u32,
    pub steady: Steady,
    /// The cycles from `steady.origin` on in which translated code may make the read itself.
    pub span: u64,
    /// The steps before the site that the budget has not been charged for, and those from it on.
    pub uncharged: u64,
    pub remaining: u64,
    /// Of a device: the cycles from the request to the word, and the stalls after it.
    pub latency: u64,
    pub recovery: u64,
    /// The reads that the device has not been told of, and the cycles from the origin to the latest.
    pub reads: u64,
    pub latest: u64,
    /// `None` for the up-counter.
    pub register: Option<PolledRegister>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PolledRegister {
    pub device: usize,
    pub physical: u32,
}

#[repr(C)]
#[derive(Clone, Debug, Default)]
pub(crate) struct Polls {
    pub slots: [Poll; Polls::SLOTS],
    /// The slots in use, a bit each.
    pub open: u8,
    /// The slot of the site whose instruction the interpreter is executing, if it has one.
    pub asking: Option<usize>,
    /// The cycle and the physical address of the latest read that went to the bus.
    pub bus_read: Option<(u64, u32)>,
}

impl Polls {
    pub const SLOTS: usize = 8;

    /// The read of a site that is polling, where translated code could not make it.
    #[inline]
    pub fn read_again(&mut self, cycle: u64, physical: u32) -> Option<u32> {
        let poll = &mut self.slots[self.asking.take()?];
        let is_same = poll.register.is_some_and(|it| it.physical == physical);
        (is_same && poll.steady.covers(cycle)).then(|| {
            (poll.reads, poll.latest) = (poll.reads + 1, cycle - poll.steady.origin);
            poll.steady.at(cycle)
        })
    }
}
