//! The kernel's services, as tasks and interrupt handlers see them.

use core::marker::PhantomData;

use leonid_kernel::{Held, Mailbox as Words, Need};

use crate::board::board;
use crate::port::{self, Kernel};
use crate::{
    Buffer, CountingSemaphore, Error, Mailbox, Mutex, Pool, Semaphore, State, Statistics, Timeout,
    Totals,
};

/// A task's number. Each task of a [`system!`](crate::system) converts into its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TaskId(usize);

impl TaskId {
    /// The task at this place in the table. The background task comes after the last.
    /// A call panics if it is given a number beyond that.
    pub const fn new(number: usize) -> Self {
        Self(number)
    }

    /// Its place in the table.
    pub const fn number(self) -> usize {
        self.0
    }

    /// Its name in the table.
    pub fn name(self) -> &'static str {
        crate::boot::entry_of(self.0).name
    }

    fn block(self) -> &'static leonid_kernel::Task {
        port::task(self.0)
    }
}

/// Code that may call the kernel: a [`Task`] or a [`Handler`].
pub trait Caller: sealed::Caller {}

/// The type of a task.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a task, so it cannot wait or lock",
    note = "in a handler, set a flag or start a task, and do the rest there"
)]
pub trait Task {}

/// The table lists `Task` among the users of the semaphore with this name.
#[diagnostic::on_unimplemented(
    message = "task `{Task}` is not a declared user of the semaphore `{Self}`",
    label = "add `{Task}` to the `users` of `{Self}` in the table"
)]
pub trait UsedBy<Task> {}

/// A task that is known only by its number.
pub struct AnyTask;

/// An interrupt handler.
pub struct Handler;

impl Task for AnyTask {}
impl UsedBy<AnyTask> for AnyTask {}
impl<T: Task> Caller for T {}
impl Caller for Handler {}

mod sealed {
    pub trait Caller {
        const IS_TASK: bool;
    }

    impl<T: super::Task> Caller for T {
        const IS_TASK: bool = true;
    }

    impl Caller for super::Handler {
        const IS_TASK: bool = false;
    }
}

/// The right to call the kernel, which each task and handler receives. It takes no space.
pub struct Context<Who>(PhantomData<*const Who>);

impl<Who> Context<Who> {
    pub(crate) const fn new() -> Self {
        Self(PhantomData)
    }
}

/// Services for tasks and handlers. What a handler wakes runs when the outermost handler has ended.
impl<Who: Caller> Context<Who> {
    /// Only a handler can find a backlog, so only it has a `need`.
    #[inline(always)]
    fn call<R>(&mut self, need: Need<'_>, service: impl FnOnce(&'static Kernel) -> R) -> R {
        if Who::IS_TASK {
            port::call_from_task(service)
        } else {
            port::call_from_handler(need, service)
        }
    }

    #[inline(always)]
    fn call_compactly<R>(&mut self, service: impl FnOnce(&'static Kernel) -> R) -> R {
        if Who::IS_TASK {
            port::call_compactly(service)
        } else {
            port::call_from_handler(Need::Everything, service)
        }
    }

    /// Reads what the backlog may still change.
    #[inline(always)]
    fn read<R>(&self, reading: impl FnOnce(&'static Kernel) -> R) -> R {
        if Who::IS_TASK {
            port::inspect(reading)
        } else {
            port::call_from_handler(Need::Everything, reading)
        }
    }

    /// Makes a dormant task ready for one run.
    #[inline]
    pub fn start(&mut self, task: impl Into<TaskId>) -> Result<(), Error> {
        let task = task.into().block();
        self.call(Need::Start(task), |kernel| kernel.start(task))
    }

    /// Keeps a task from running. A wait goes on meanwhile, and may end.
    pub fn suspend(&mut self, task: impl Into<TaskId>) -> Result<(), Error> {
        let task = task.into().block();
        self.call_compactly(|kernel| kernel.suspend(task))
    }

    /// Lets a suspended task run again.
    pub fn resume(&mut self, task: impl Into<TaskId>) -> Result<(), Error> {
        let task = task.into().block();
        self.call_compactly(|kernel| kernel.resume(task))
    }

    /// Changes a task's priority now, until it ends. A holder's changes when it has given all back.
    pub fn set_priority(&mut self, task: impl Into<TaskId>, priority: u8) -> Result<(), Error> {
        let task = task.into().block();
        self.call_compactly(|kernel| kernel.set_priority(task, priority))
    }

    /// Changes a task's priority in the table, from its next start.
    pub fn set_table_priority(
        &mut self,
        task: impl Into<TaskId>,
        priority: u8,
    ) -> Result<(), Error> {
        let task = task.into().block();
        self.call_compactly(|kernel| kernel.set_table_priority(task, priority))
    }

    /// Sets some of the 32 shared flags.
    #[inline(always)]
    pub fn set_flags(&mut self, mask: u32) {
        self.call(Need::Room, |kernel| kernel.set_flags(mask));
    }

    /// Clears flags.
    pub fn clear_flags(&mut self, mask: u32) {
        port::inspect(|kernel| kernel.clear_flags(mask));
    }

    /// Sends a message if there is room, and otherwise gives [`Error::TimedOut`].
    #[inline(always)]
    pub fn try_send<M: Send + 'static>(
        &mut self,
        mailbox: &Mailbox<M>,
        message: M,
    ) -> Result<(), Error> {
        mailbox.try_send(self, message)
    }

    #[inline(always)]
    pub(crate) fn try_send_word(&mut self, mailbox: &Words, word: u32) -> Result<(), Error> {
        let sent = self.call(Need::Receiver(mailbox), |kernel| kernel.try_send(mailbox, word));
        if sent { Ok(()) } else { Err(Error::TimedOut) }
    }

    /// Takes a buffer of a pool if one is free, and otherwise gives [`Error::TimedOut`].
    pub fn try_take_buffer<B: Send>(&mut self, pool: &'static Pool<B>) -> Result<Buffer<B>, Error> {
        pool.try_take()
    }

    /// Adds a unit to a counting semaphore.
    #[inline]
    pub fn release(&mut self, semaphore: &CountingSemaphore) {
        let semaphore = semaphore.0.get();
        self.call(Need::Waiter(semaphore), |kernel| kernel.release(semaphore));
    }

    /// Raises an interrupt line from 1 to 14, as a device would.
    #[inline]
    pub fn raise(&mut self, line: u8) {
        board().interrupts.force(line);
    }

    /// The flags that are set.
    pub fn flags(&self) -> u32 {
        port::inspect(Kernel::flags)
    }

    /// The ticks since boot. The count wraps.
    pub fn ticks(&self) -> u32 {
        port::inspect(Kernel::ticks)
    }

    /// The running task; in a handler, the one that was interrupted.
    pub fn running(&self) -> TaskId {
        TaskId(port::running_number())
    }

    /// A task's state.
    pub fn state(&self, task: impl Into<TaskId>) -> State {
        let task = task.into().block();
        self.read(|_| task.state())
    }

    /// A task's present priority, with the ceilings that it holds.
    pub fn priority(&self, task: impl Into<TaskId>) -> u8 {
        let task = task.into().block();
        self.read(|_| task.priority())
    }

    /// The priority of a task's next start.
    pub fn table_priority(&self, task: impl Into<TaskId>) -> u8 {
        let task = task.into().block();
        self.read(|_| task.table_priority())
    }

    /// Whether the passing of time alone will let a task run.
    pub fn awaits_tick(&self, task: impl Into<TaskId>) -> bool {
        let task = task.into().block();
        self.read(|_| task.awaits_tick())
    }

    /// The task that holds a plain mutex.
    pub fn holder<T>(&self, mutex: &Mutex<T>) -> Option<TaskId> {
        port::inspect(|_| mutex.raw.get().holder().map(|task| TaskId(task.number())))
    }

    /// What a task has done since boot. Times need [`Config::accounting`](crate::Config::accounting).
    pub fn statistics(&self, task: impl Into<TaskId>) -> Statistics {
        let task = task.into().block();
        self.read(|kernel| kernel.statistics(task))
    }

    /// What the system has done since boot, with accounting.
    pub fn totals(&self) -> Totals {
        port::inspect(Kernel::totals)
    }

    /// The most bytes of its stack that a task, and the kernel on its behalf, has ever written.
    pub fn stack_high_water(&self, task: impl Into<TaskId>) -> usize {
        port::stack_high_water(task.into().block())
    }
}

/// Services for tasks alone. A wait is refused while the task holds a ceiling semaphore.
impl<T: Task> Context<T> {
    /// Makes a call that can wait, and tells how it ended.
    #[inline(always)]
    pub(crate) fn wait(
        &mut self,
        service: impl FnOnce(&'static Kernel) -> Result<(), Error>,
    ) -> Result<u32, Error> {
        port::call_from_task(service)?;
        port::outcome()
    }

    /// Runs `section` with the semaphore's data, at the semaphore's ceiling. It never waits.
    ///
    /// # Panics
    /// If the task already holds this semaphore.
    #[inline(always)]
    pub fn lock<D, Name, R>(
        &mut self,
        semaphore: &Semaphore<D, Name>,
        section: impl FnOnce(&mut Self, &mut D) -> R,
    ) -> R
    where
        Name: UsedBy<T>,
    {
        semaphore.with(self, section)
    }

    /// Runs `section` with a plain mutex's data, after waiting for it.
    pub fn lock_mutex<D, R>(
        &mut self,
        mutex: &'static Mutex<D>,
        timeout: Timeout,
        section: impl FnOnce(&mut Self, &mut D) -> R,
    ) -> Result<R, Error> {
        mutex.with(self, timeout, section)
    }

    /// Runs `section` at priority 0, so with interrupts disabled. It counts as holding a semaphore.
    pub fn without_interrupts<R>(&mut self, section: impl FnOnce(&mut Self) -> R) -> R {
        let before = self.call_compactly(|kernel| kernel.raise(0));
        let result = section(self);
        self.call_compactly(|kernel| kernel.lower(before));
        result
    }

    /// Waits until the `ticks`th tick from now.
    #[inline]
    pub fn delay(&mut self, ticks: u32) -> Result<(), Error> {
        port::call_from_task(|kernel| kernel.delay(ticks))
    }

    /// Waits until [`ticks`](Self::ticks) is `tick`, unless that has passed. A loop on it does not drift.
    pub fn delay_until(&mut self, tick: u32) -> Result<(), Error> {
        port::call_from_task(|kernel| kernel.delay_until(tick))
    }

    /// Goes last among the ready tasks of its priority.
    pub fn give_way(&mut self) -> Result<(), Error> {
        port::call_from_task(Kernel::give_way)
    }

    /// Waits until any flag of `mask` is set, and gives all flags as they were then. It clears none.
    #[inline(always)]
    pub fn wait_any(&mut self, mask: u32, timeout: Timeout) -> Result<u32, Error> {
        self.wait(|kernel| kernel.wait_any(mask, timeout))
    }

    /// Waits until every flag of `mask` is set, and gives all flags as they were then. It clears none.
    #[inline(always)]
    pub fn wait_all(&mut self, mask: u32, timeout: Timeout) -> Result<u32, Error> {
        self.wait(|kernel| kernel.wait_all(mask, timeout))
    }

    /// Sends a message, waiting for room.
    #[inline(always)]
    pub fn send<M: Send>(
        &mut self,
        mailbox: &'static Mailbox<M>,
        message: M,
        timeout: Timeout,
    ) -> Result<(), Error> {
        mailbox.send(self, message, timeout)
    }

    #[inline(always)]
    pub(crate) fn send_word(
        &mut self,
        mailbox: &'static Words,
        word: u32,
        timeout: Timeout,
    ) -> Result<(), Error> {
        self.wait(|kernel| kernel.send(mailbox, word, timeout)).map(drop)
    }

    /// Receives a message, waiting for one.
    #[inline(always)]
    pub fn receive<M: Send>(
        &mut self,
        mailbox: &'static Mailbox<M>,
        timeout: Timeout,
    ) -> Result<M, Error> {
        mailbox.receive(self, timeout)
    }

    #[inline(always)]
    pub(crate) fn receive_word(
        &mut self,
        mailbox: &'static Words,
        timeout: Timeout,
    ) -> Result<u32, Error> {
        self.wait(|kernel| kernel.receive(mailbox, timeout))
    }

    /// Takes a buffer of a pool, waiting for one. It goes back when it is dropped.
    pub fn take_buffer<B: Send>(
        &mut self,
        pool: &'static Pool<B>,
        timeout: Timeout,
    ) -> Result<Buffer<B>, Error> {
        pool.take(self, timeout)
    }

    /// Takes a unit of a counting semaphore, waiting for one.
    #[inline]
    pub fn acquire(
        &mut self,
        semaphore: &'static CountingSemaphore,
        timeout: Timeout,
    ) -> Result<(), Error> {
        self.wait(|kernel| kernel.acquire(semaphore.0.get(), timeout)).map(drop)
    }

    /// Stops the processor until the next interrupt, without giving way. For the background task.
    pub fn power_down(&mut self) {
        board().power_down();
    }
}

/// Locks without closures, for interpreters, whose locks do not nest by construction.
impl Context<AnyTask> {
    #[doc(hidden)]
    pub fn of_task<T: Task>(&mut self) -> Context<T> {
        Context::new()
    }

    /// Takes a ceiling semaphore that guards no data.
    pub fn take(&mut self, semaphore: &Semaphore<(), AnyTask>) -> Result<Held, Error> {
        self.call_compactly(|kernel| kernel.lock(semaphore.raw.get()))
    }

    /// Gives it back, with what the task's last [`take`](Self::take) returned.
    pub fn give(
        &mut self,
        semaphore: &Semaphore<(), AnyTask>,
        last: Option<Held>,
    ) -> Result<(), Error> {
        self.call_compactly(|kernel| kernel.unlock_checked(semaphore.raw.get(), last))
    }

    /// Takes a plain mutex that guards no data, waiting for it.
    pub fn take_mutex(&mut self, mutex: &'static Mutex<()>, timeout: Timeout) -> Result<(), Error> {
        self.wait(|kernel| kernel.lock_mutex(mutex.raw.get(), timeout)).map(drop)
    }

    /// Gives it back.
    pub fn give_mutex(&mut self, mutex: &'static Mutex<()>) -> Result<(), Error> {
        self.call_compactly(|kernel| kernel.unlock_mutex(mutex.raw.get()))
    }
}
