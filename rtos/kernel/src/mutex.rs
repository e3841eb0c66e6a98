//! Plain mutexes, which know nothing of priorities: they allow inversion, and can clinch.

use core::cell::Cell;
use core::ptr;

use crate::wait::WaitQueue;
use crate::{Error, Kernel, Platform, Task, Timeout};

/// A plain mutex. Its first word is its holder's address, or 0.
#[repr(C)]
pub struct Mutex {
    holder: Cell<Option<&'static Task>>,
    /// The next of those that the holder has.
    next: Cell<Option<&'static Mutex>>,
    waiters: WaitQueue,
}

impl Mutex {
    /// A free mutex.
    pub const fn new() -> Self {
        Self { holder: Cell::new(None), next: Cell::new(None), waiters: WaitQueue::new() }
    }

    /// The task that holds it.
    pub fn holder(&self) -> Option<&'static Task> {
        self.holder.get()
    }

    fn give_to(&'static self, task: &'static Task) {
        self.holder.set(Some(task));
        self.next.set(task.mutexes.replace(Some(self)));
    }
}

impl Default for Mutex {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Platform> Kernel<P> {
    /// Takes a mutex, waiting for it, even if the holder is the caller.
    pub fn lock_mutex(&'static self, mutex: &'static Mutex, timeout: Timeout) -> Result<(), Error> {
        if mutex.holder().is_some() {
            return self.wait(Some(&mutex.waiters), timeout);
        }
        mutex.give_to(self.running());
        self.running().served_at_once(0)
    }

    /// Gives a mutex back, in any order. It goes straight to the first waiter.
    pub fn unlock_mutex(&self, mutex: &'static Mutex) -> Result<(), Error> {
        let mut link = &self.running().mutexes;
        while let Some(held) = link.get() {
            if ptr::eq(held, mutex) {
                link.set(mutex.next.get());
                self.pass_on(mutex);
                return Ok(());
            }
            link = &held.next;
        }
        self.forbid(Error::NotHeld)
    }

    fn pass_on(&self, mutex: &'static Mutex) {
        match mutex.waiters.pop() {
            Some(task) => {
                mutex.give_to(task);
                self.wake(task);
            }
            None => mutex.holder.set(None),
        }
    }

    pub(crate) fn give_back_mutexes(&self, task: &Task) {
        while let Some(mutex) = task.mutexes.get() {
            task.mutexes.set(mutex.next.get());
            self.pass_on(mutex);
            self.platform.pause();
        }
    }
}
