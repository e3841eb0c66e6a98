//! Data that only a lock's holder can reach.

use core::cell::{Cell, UnsafeCell};
use core::marker::PhantomData;

use leonid_kernel::CeilingSemaphore;

use super::{Shared, call_from_task, switch, with_all_masked};
use crate::{Context, Error, Task, Timeout};

/// A ceiling semaphore and the data that it guards. `Name` ties it to its declared users.
pub struct Semaphore<T, Name> {
    pub(crate) raw: Shared<CeilingSemaphore>,
    pub(super) data: UnsafeCell<T>,
    name: PhantomData<fn(Name)>,
}

// SAFETY: the data passes from holder to holder.
unsafe impl<T: Send, Name> Sync for Semaphore<T, Name> {}

impl<T, Name> Semaphore<T, Name> {
    /// A free semaphore. [`system!`](crate::system) calls this with a ceiling that it has checked.
    pub const fn new(ceiling: u8, data: T) -> Self {
        let raw = Shared::new(CeilingSemaphore::new(ceiling));
        Self { raw, data: UnsafeCell::new(data), name: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn with<Who: Task, R>(
        &self,
        context: &mut Context<Who>,
        section: impl FnOnce(&mut Context<Who>, &mut T) -> R,
    ) -> R {
        let held = switch::lock(self.raw.get());
        // SAFETY: `lock` panics if there is a holder, even under a wrong ceiling, so this is the only one.
        let result = section(context, unsafe { &mut *self.data.get() });
        switch::unlock(self.raw.get(), held);
        result
    }
}

/// A plain mutex and the data that it guards. It can clinch; prefer a [`Semaphore`].
pub struct Mutex<T> {
    pub(crate) raw: Shared<leonid_kernel::Mutex>,
    pub(super) data: UnsafeCell<T>,
}

// SAFETY: the data passes from holder to holder.
unsafe impl<T: Send> Sync for Mutex<T> {}

impl<T> Mutex<T> {
    /// A free mutex.
    pub const fn new(data: T) -> Self {
        Self { raw: Shared::new(leonid_kernel::Mutex::new()), data: UnsafeCell::new(data) }
    }

    pub(crate) fn with<Who: Task, R>(
        &'static self,
        context: &mut Context<Who>,
        timeout: Timeout,
        section: impl FnOnce(&mut Context<Who>, &mut T) -> R,
    ) -> Result<R, Error> {
        context.wait(|kernel| kernel.lock_mutex(self.raw.get(), timeout))?;
        // SAFETY: the wait succeeded, so this task is the only holder until the next line.
        let result = section(context, unsafe { &mut *self.data.get() });
        call_from_task(|kernel| kernel.unlock_mutex(self.raw.get())).map(|()| result)
    }
}

/// A small value that tasks and interrupt handlers share. Each access masks all interrupts.
pub struct InterruptCell<T>(Cell<T>);

// SAFETY: there is one processor, and nothing interrupts an access.
unsafe impl<T: Send> Sync for InterruptCell<T> {}

impl<T: Copy> InterruptCell<T> {
    /// A cell that holds `value`.
    pub const fn new(value: T) -> Self {
        Self(Cell::new(value))
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> T {
        with_all_masked(|| self.0.get())
    }

    /// Sets the value.
    #[inline]
    pub fn set(&self, value: T) {
        with_all_masked(|| self.0.set(value));
    }

    /// Changes the value in one step, and gives the former one. A fault in `change` halts the system.
    #[inline]
    pub fn update(&self, change: impl FnOnce(T) -> T) -> T {
        with_all_masked(|| self.0.replace(change(self.0.get())))
    }
}
