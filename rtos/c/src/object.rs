//! `struct leonid_object_`: what C holds of a semaphore, a mailbox or any other object.

use core::cell::Cell;
use core::ffi::{CStr, c_char};
use core::ptr;

use leonid_rtos::raw::{AnyMailbox, Blocks};
use leonid_rtos::{CountingSemaphore, Mailbox, Pool};

use crate::locks::{CeilingLock, PlainLock};

/// The values are unlikely ones, so that a stray pointer is noticed.
pub mod kind {
    pub const SEMAPHORE: u32 = 0x4c4f_0001;
    /// A semaphore whose ceiling is declared. From boot on it is a plain [`SEMAPHORE`].
    #[cfg(feature = "table")]
    pub const CEILING: u32 = SEMAPHORE + 1;
    pub const MUTEX: u32 = SEMAPHORE + 2;
    pub const COUNTING: u32 = SEMAPHORE + 3;
    pub const MAILBOX: u32 = SEMAPHORE + 4;
    pub const POOL: u32 = SEMAPHORE + 5;
    #[cfg(feature = "table")]
    pub const HANDLER: u32 = SEMAPHORE + 6;
}

/// The kernel's side of an object.
pub trait Kind: 'static {
    const KIND: u32;
    const NOUN: &str;
}

macro_rules! kinds {
    ($($type:ty: $kind:ident, $noun:literal;)*) => {$(
        impl Kind for $type {
            const KIND: u32 = kind::$kind;
            const NOUN: &str = $noun;
        }
    )*};
}

kinds! {
    CeilingLock: SEMAPHORE, "semaphore";
    PlainLock: MUTEX, "mutex";
    CountingSemaphore: COUNTING, "counting semaphore";
    AnyMailbox: MAILBOX, "mailbox";
    Blocks: POOL, "pool";
}

#[repr(C)]
pub struct Object {
    pub(crate) kind: Cell<u32>,
    pub(crate) name: *const c_char,
    /// Null until boot, and then the [`Kind`] that `kind` names.
    kernel: Cell<*const ()>,
    /// A ceiling, a capacity, a count or a line.
    pub(crate) value: u32,
    /// The number of users, or the bytes of an item.
    pub(crate) size: usize,
    pub(crate) users: *const usize,
    pub(crate) function: Option<extern "C" fn()>,
}

// SAFETY: it changes only at boot.
unsafe impl Sync for Object {}

impl Object {
    /// An object that Rust has declared.
    pub const fn of<T: Kind>(kernel: &'static T) -> Self {
        Self {
            kind: Cell::new(T::KIND),
            name: c"".as_ptr(),
            kernel: Cell::new(ptr::from_ref(kernel).cast()),
            value: 0,
            size: 0,
            users: ptr::null(),
            function: None,
        }
    }

    /// C copies messages freely, so they must be plain data.
    pub const fn of_mailbox<M: Copy + Send>(mailbox: &'static Mailbox<M>) -> Self {
        Self::of(mailbox.untyped())
    }

    pub const fn of_pool<T: Copy + Send>(pool: &'static Pool<T>) -> Self {
        Self::of(pool.untyped())
    }

    #[cfg(feature = "table")]
    pub(crate) fn bind<T: Kind>(&self, kernel: &'static T) {
        self.kind.set(T::KIND);
        self.kernel.set(ptr::from_ref(kernel).cast());
    }

    /// Panics if C has passed something else.
    #[inline(always)]
    pub(crate) fn get<T: Kind>(&self) -> &'static T {
        if self.kind.get() != T::KIND || self.kernel.get().is_null() {
            self.refuse(T::KIND, T::NOUN);
        }
        // SAFETY: `of` and `bind` store a static of this kind.
        unsafe { &*self.kernel.get().cast() }
    }

    #[cold]
    fn refuse(&self, kind: u32, noun: &str) -> ! {
        assert!(self.kind.get() == kind, "it passed something that is no {noun}");
        panic!("{noun} `{}` is declared in C, but the table is in Rust: move it there", self.name())
    }

    pub(crate) fn name(&self) -> &'static str {
        // SAFETY: the header's macros store a string literal.
        unsafe { text(self.name) }
    }
}

/// # Safety
/// `text` is null, or a string that stays for ever.
pub(crate) unsafe fn text(text: *const c_char) -> &'static str {
    // SAFETY: as above.
    let text = if text.is_null() { c"" } else { unsafe { CStr::from_ptr(text) } };
    text.to_str().unwrap_or_default()
}
