//! Counting semaphores.

use core::cell::Cell;

use crate::wait::WaitQueue;
use crate::{Error, Kernel, Platform, Timeout};

/// A count of units, for which tasks wait while it is 0.
pub struct CountingSemaphore {
    count: Cell<u32>,
    pub(crate) waiters: WaitQueue,
}

impl CountingSemaphore {
    /// A semaphore that starts with `count` units.
    pub const fn new(count: u32) -> Self {
        Self { count: Cell::new(count), waiters: WaitQueue::new() }
    }

    /// Takes a unit if there is one. Returns whether there was.
    pub fn try_acquire(&self) -> bool {
        self.count.get().checked_sub(1).inspect(|&left| self.count.set(left)).is_some()
    }
}

impl<P: Platform> Kernel<P> {
    /// Takes a unit, waiting for one.
    pub fn acquire(
        &'static self,
        semaphore: &'static CountingSemaphore,
        timeout: Timeout,
    ) -> Result<(), Error> {
        if semaphore.try_acquire() {
            self.running().served_at_once(0)
        } else {
            self.wait(Some(&semaphore.waiters), timeout)
        }
    }

    /// Adds a unit, which goes straight to the first waiter.
    pub fn release(&self, semaphore: &CountingSemaphore) {
        match semaphore.waiters.pop() {
            Some(task) => self.wake(task),
            None => semaphore.count.update(|count| count.saturating_add(1)),
        }
    }
}
