//! The slots of mailboxes, and counting semaphores.

use core::cell::Cell;

use crate::Mailbox;
use crate::port::Shared;

/// Room for `N` messages.
pub struct Slots<const N: usize>(Shared<[Cell<u32>; N]>);

impl<const N: usize> Slots<N> {
    /// Empty slots.
    pub const fn new() -> Self {
        Self(Shared::new([const { Cell::new(0) }; N]))
    }

    /// The mailbox that keeps its messages here.
    pub const fn mailbox(&'static self) -> Mailbox {
        Mailbox::of_words(self.0.get())
    }
}

impl<const N: usize> Default for Slots<N> {
    fn default() -> Self {
        Self::new()
    }
}

/// A count of units, for which tasks wait while it is 0. Declare it as a `static`.
pub struct CountingSemaphore(pub(crate) Shared<leonid_kernel::CountingSemaphore>);

impl CountingSemaphore {
    /// A semaphore that starts with `count` units.
    pub const fn new(count: u32) -> Self {
        Self(Shared::new(leonid_kernel::CountingSemaphore::new(count)))
    }
}
