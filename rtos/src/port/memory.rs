//! Statics that change, and the memory from which the system is carved at boot.

use core::cell::{Cell, UnsafeCell};
use core::mem::MaybeUninit;
use core::slice;

/// Kernel state in a static. The crate touches it only at boot or with interrupts masked, but for
/// single words that nobody else can be writing.
#[repr(transparent)]
pub(crate) struct Shared<T>(T);

// SAFETY: there is one processor, and the rule above keeps accesses apart.
unsafe impl<T> Sync for Shared<T> {}

impl<T> Shared<T> {
    pub const fn new(value: T) -> Self {
        Self(value)
    }

    #[inline(always)]
    pub const fn get(&self) -> &T {
        &self.0
    }
}

/// A static that can be given a new value once, at boot.
pub struct SetOnce<T> {
    default: T,
    value: UnsafeCell<Option<T>>,
}

// SAFETY: the value is written once with interrupts masked, before any reference to it exists.
unsafe impl<T: Send + Sync> Sync for SetOnce<T> {}

impl<T> SetOnce<T> {
    /// A static that holds `default` until it is set.
    pub const fn new(default: T) -> Self {
        Self { default, value: UnsafeCell::new(None) }
    }

    /// Sets the value.
    ///
    /// # Panics
    /// If it has been set.
    pub fn set(&self, value: T) {
        super::with_all_masked(|| {
            // SAFETY: `get` lends nothing from the cell while it is `None`, and nothing interrupts.
            unsafe {
                assert!((*self.value.get()).is_none(), "set twice");
                self.value.get().write(Some(value));
            }
        });
    }

    /// The value.
    #[inline(always)]
    pub fn get(&self) -> &T {
        // SAFETY: once it is `Some`, it never changes.
        unsafe { (*self.value.get()).as_ref() }.unwrap_or(&self.default)
    }
}

/// `N` bytes that are neither loaded nor cleared.
#[repr(align(8))]
pub struct Memory<const N: usize>(UnsafeCell<MaybeUninit<[u8; N]>>);

// SAFETY: the bytes are reached only through the one arena.
unsafe impl<const N: usize> Sync for Memory<N> {}

impl<const N: usize> Memory<N> {
    /// The memory.
    pub const fn new() -> Self {
        Self(UnsafeCell::new(MaybeUninit::uninit()))
    }

    /// Lends all of it for ever.
    ///
    /// # Panics
    /// If the program has had an arena before.
    pub fn arena(&'static self) -> Arena {
        static LENT: Shared<Cell<bool>> = Shared::new(Cell::new(false));
        assert!(!super::with_all_masked(|| LENT.get().replace(true)), "a second arena");
        let start = self.0.get() as usize;
        Arena { next: start, end: start + N }
    }
}

impl<const N: usize> Default for Memory<N> {
    fn default() -> Self {
        Self::new()
    }
}

/// Memory that is given out at boot and never taken back. Its methods panic when it runs out.
pub struct Arena {
    pub(super) next: usize,
    pub(super) end: usize,
}

impl Arena {
    /// The address of `bytes` fresh bytes. `alignment` is a power of two.
    #[inline(never)]
    pub(super) fn claim(&mut self, bytes: usize, alignment: usize) -> usize {
        let start = (self.next + alignment - 1) & !(alignment - 1);
        assert!(start <= self.end && bytes <= self.end - start, "the arena is too small");
        self.next = start + bytes;
        start
    }

    /// The first `most` of `items`.
    pub fn collect<T>(&mut self, most: usize, items: impl Iterator<Item = T>) -> &'static mut [T] {
        let start = self.claim(most.saturating_mul(size_of::<T>()), align_of::<T>()) as *mut T;
        let mut length = 0;
        for item in items.take(most) {
            // SAFETY: inside the aligned, unshared memory just claimed.
            unsafe { start.add(length).write(item) };
            length += 1;
        }
        // SAFETY: so many items were written, and the memory is never given out again.
        unsafe { slice::from_raw_parts_mut(start, length) }
    }

    /// `length` items, each made from its index.
    pub fn fill<T>(&mut self, length: usize, item: impl FnMut(usize) -> T) -> &'static mut [T] {
        self.collect(length, (0..length).map(item))
    }
}
