//! Mail: words, first in first out.

use core::cell::Cell;

use crate::wait::WaitQueue;
use crate::{Error, Kernel, Platform, Timeout};

/// A queue of messages. With no slots, sender and receiver meet.
pub struct Mailbox {
    pub(crate) receivers: WaitQueue,
    senders: WaitQueue,
    slots: &'static [Cell<u32>],
    oldest: Cell<usize>,
    length: Cell<usize>,
}

impl Mailbox {
    /// An empty mailbox that keeps its messages in `slots`.
    pub const fn new(slots: &'static [Cell<u32>]) -> Self {
        Self {
            receivers: WaitQueue::new(),
            senders: WaitQueue::new(),
            slots,
            oldest: Cell::new(0),
            length: Cell::new(0),
        }
    }

    /// The index of the slot `distance` after the oldest, without a division.
    fn index(&self, distance: usize) -> usize {
        let index = self.oldest.get() + distance;
        index.checked_sub(self.slots.len()).unwrap_or(index)
    }

    #[inline(never)]
    fn push(&self, message: u32) -> bool {
        let length = self.length.get();
        let slot = self.slots.get(self.index(length)).filter(|_| length < self.slots.len());
        slot.inspect(|slot| {
            slot.set(message);
            self.length.set(length + 1);
        })
        .is_some()
    }

    fn pop(&self) -> Option<u32> {
        self.length.set(self.length.get().checked_sub(1)?);
        self.slots.get(self.oldest.replace(self.index(1))).map(Cell::get)
    }
}

impl<P: Platform> Kernel<P> {
    /// Hands a message to the first waiting receiver or queues it. Returns whether there was room.
    #[inline(never)]
    pub fn try_send(&self, mailbox: &Mailbox, message: u32) -> bool {
        let Some(receiver) = mailbox.receivers.pop() else { return mailbox.push(message) };
        receiver.word.set(message);
        if !self.wake_as_heir(receiver, 0) {
            self.wake(receiver);
        }
        true
    }

    /// Sends a message, waiting for room.
    #[inline(always)]
    pub fn send(
        &'static self,
        mailbox: &'static Mailbox,
        message: u32,
        timeout: Timeout,
    ) -> Result<(), Error> {
        if self.try_send(mailbox, message) {
            self.running().timed_out.set(false);
            return Ok(());
        }
        self.running().word.set(message);
        self.wait(Some(&mailbox.senders), timeout)
    }

    /// Receives a message, waiting for one. It is the task's outcome.
    pub fn receive(
        &'static self,
        mailbox: &'static Mailbox,
        timeout: Timeout,
    ) -> Result<(), Error> {
        let mut message = mailbox.pop();
        if let Some(sender) = mailbox.senders.pop() {
            if message.is_some() {
                mailbox.push(sender.word.get());
            }
            message = message.or(Some(sender.word.get()));
            self.wake(sender);
        }
        match message {
            Some(message) => self.running().served_at_once(message),
            None => self.wait(Some(&mailbox.receivers), timeout),
        }
    }
}
