//! Pools of buffers of one size.

use core::cell::{Cell, UnsafeCell};
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;

use super::{Arena, Shared, cpu, inspect, traps};
use crate::{AnyTask, Caller, Context, CountingSemaphore, Error, Handler, Task, Timeout};

/// In the place of a block's link: it is taken.
const TAKEN: usize = usize::MAX;
/// Enough for every type of C.
const ALIGNMENT: usize = 8;

/// A pool whose buffers are known only by their size and address.
pub struct Blocks {
    /// A unit for each free block that no caller has been promised.
    available: CountingSemaphore,
    start: NonNull<u8>,
    bytes: usize,
    stride: usize,
    /// The free blocks form a list. Each link counts from the next block, so zeros are a full pool.
    links: &'static [Cell<usize>],
    first_free: Cell<usize>,
}

// SAFETY: the list is touched with interrupts masked, and a block only by whoever has taken it.
unsafe impl Sync for Blocks {}

impl Blocks {
    /// What [`in_arena`](Self::in_arena) takes from the arena, at most.
    pub const fn memory_needed(count: usize, bytes: usize) -> usize {
        let each = bytes.saturating_add(2 * ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
        count.saturating_mul(each).saturating_add(2 * ALIGNMENT)
    }

    /// A pool of `count` blocks of `bytes` each, aligned to 8, for a table that is computed at boot.
    pub fn in_arena(arena: &mut Arena, count: usize, bytes: usize) -> Self {
        let stride = bytes.max(1).div_ceil(ALIGNMENT).saturating_mul(ALIGNMENT);
        let start = arena.claim(count.saturating_mul(stride), ALIGNMENT) as *mut u8;
        Self::new(start, bytes, stride, arena.fill(count, |_| Cell::new(0)))
    }

    const fn new(
        start: *mut u8,
        bytes: usize,
        stride: usize,
        links: &'static [Cell<usize>],
    ) -> Self {
        Self {
            available: CountingSemaphore::new(links.len() as u32),
            // SAFETY: it is the address of a static, or lies in one.
            start: unsafe { NonNull::new_unchecked(start) },
            bytes,
            stride,
            links,
            first_free: Cell::new(0),
        }
    }

    /// The size of a block.
    pub fn block_bytes(&self) -> usize {
        self.bytes
    }

    /// Takes a block, waiting for one.
    pub fn take<T: Task>(
        &'static self,
        cx: &mut Context<T>,
        timeout: Timeout,
    ) -> Result<NonNull<u8>, Error> {
        self.take_number(cx, timeout).map(|number| self.address(number))
    }

    /// Takes a block if one is free, and otherwise gives [`Error::TimedOut`].
    pub fn try_take<Who: Caller>(&self, _: &mut Context<Who>) -> Result<NonNull<u8>, Error> {
        self.try_take_number().map(|number| self.address(number))
    }

    /// Gives a block back. Any address but that of a taken block gives [`Error::NotHeld`].
    ///
    /// # Safety
    /// Nothing uses the block afterwards, not even a [`Buffer`].
    pub unsafe fn give_back<Who: Caller>(
        &self,
        cx: &mut Context<Who>,
        block: *const u8,
    ) -> Result<(), Error> {
        let offset = (block as usize).wrapping_sub(self.start.as_ptr() as usize);
        let number = offset.checked_div(self.stride).filter(|it| it * self.stride == offset);
        self.give_back_number(cx, number.ok_or(Error::NotHeld)?)
    }

    pub(super) fn address(&self, number: usize) -> NonNull<u8> {
        // SAFETY: callers have the number from this pool, so the block lies in its memory.
        unsafe { self.start.add(number * self.stride) }
    }

    pub(super) fn take_number<T: Task>(
        &'static self,
        cx: &mut Context<T>,
        timeout: Timeout,
    ) -> Result<usize, Error> {
        cx.acquire(&self.available, timeout).map(|()| self.unlink())
    }

    pub(super) fn try_take_number(&self) -> Result<usize, Error> {
        let is_promised = inspect(|_| self.available.0.get().try_acquire());
        if is_promised { Ok(self.unlink()) } else { Err(Error::TimedOut) }
    }

    #[inline(never)]
    fn unlink(&self) -> usize {
        inspect(|_| {
            let number = self.first_free.get();
            let link = self.links[number].replace(TAKEN);
            self.first_free.set((number + 1).wrapping_add(link));
            number
        })
    }

    pub(super) fn give_back_number<Who: Caller>(
        &self,
        cx: &mut Context<Who>,
        number: usize,
    ) -> Result<(), Error> {
        inspect(|_| {
            let link = self.links.get(number).filter(|link| link.get() == TAKEN)?;
            // No block links to itself, so this is never `TAKEN`.
            link.set(self.first_free.replace(number).wrapping_sub(number + 1));
            Some(())
        })
        .ok_or(Error::NotHeld)?;
        cx.release(&self.available);
        Ok(())
    }
}

/// The memory of a pool of `N` values.
pub struct Room<T, const N: usize> {
    values: UnsafeCell<[T; N]>,
    links: Shared<[Cell<usize>; N]>,
}

// SAFETY: a value is reached only by whoever has taken it from the pool.
unsafe impl<T: Send, const N: usize> Sync for Room<T, N> {}

impl<T, const N: usize> Room<T, N> {
    /// Room that holds `values`.
    pub const fn new(values: [T; N]) -> Self {
        Self { values: UnsafeCell::new(values), links: Shared::new([const { Cell::new(0) }; N]) }
    }

    /// The pool of these values.
    ///
    /// # Safety
    /// No other pool has this room.
    pub const unsafe fn pool(&'static self) -> Pool<T> {
        let bytes = size_of::<T>();
        Pool(Blocks::new(self.values.get().cast(), bytes, bytes, self.links.get()), PhantomData)
    }
}

/// A fixed number of buffers, each of which holds a `T`. Declare it in the table's `pools`.
pub struct Pool<T>(pub(super) Blocks, PhantomData<fn(T) -> T>);

impl<T: Send> Pool<T> {
    /// The same pool, for code in another language.
    #[doc(hidden)]
    pub const fn untyped(&self) -> &Blocks {
        &self.0
    }

    fn lend(&'static self, block: usize) -> Buffer<T> {
        Buffer { pool: self, block }
    }

    pub(crate) fn take<Who: Task>(
        &'static self,
        cx: &mut Context<Who>,
        timeout: Timeout,
    ) -> Result<Buffer<T>, Error> {
        self.0.take_number(cx, timeout).map(|block| self.lend(block))
    }

    pub(crate) fn try_take(&'static self) -> Result<Buffer<T>, Error> {
        self.0.try_take_number().map(|block| self.lend(block))
    }
}

/// One buffer of a [`Pool`]. It can be sent by mail, and goes back to its pool when it is dropped.
///
/// It keeps what its last user has left in it.
pub struct Buffer<T: Send + 'static> {
    pool: &'static Pool<T>,
    block: usize,
}

// SAFETY: it is the only way to its value, as a `Box` is.
unsafe impl<T: Send + Sync> Sync for Buffer<T> {}

impl<T: Send> Deref for Buffer<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the block holds a `T`, and is this buffer's until it is dropped.
        unsafe { self.pool.0.address(self.block).cast().as_ref() }
    }
}

impl<T: Send> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as for `deref`.
        unsafe { self.pool.0.address(self.block).cast().as_mut() }
    }
}

impl<T: Send> Drop for Buffer<T> {
    fn drop(&mut self) {
        give_back_from_anywhere(&self.pool.0, self.block);
    }
}

/// A drop has no context. Where interrupts are masked it must not dispatch, just as in a handler.
#[inline(never)]
fn give_back_from_anywhere(blocks: &Blocks, block: usize) {
    let is_masked = cpu::psr() & cpu::PIL != 0;
    let _ = if is_masked || traps::is_kernel_stack(cpu::stack_pointer()) {
        blocks.give_back_number(&mut Context::<Handler>::new(), block)
    } else {
        blocks.give_back_number(&mut Context::<AnyTask>::new(), block)
    };
}
