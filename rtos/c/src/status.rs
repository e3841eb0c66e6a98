//! `leonid_status`.

use core::ffi::{CStr, c_char};

use leonid_rtos::Error;
use leonid_rtos::spacewire::LinkError;

macro_rules! statuses {
    ($($name:ident $text:literal,)*) => {
        #[derive(Clone, Copy, PartialEq)]
        #[repr(u32)]
        pub enum Status { $($name),* }

        const TEXTS: &[&CStr] = &[$($text),*];
    };
}

statuses! {
    Ok c"ok",
    TimedOut c"timed out",
    Holding c"holding a semaphore",
    AboveCeiling c"above a ceiling",
    ReservedPriority c"reserved priority",
    NotHeld c"not held",
    AlreadyHeld c"already held",
    NotDormant c"not dormant",
    Dormant c"dormant",
    AlreadySuspended c"already suspended",
    NotSuspended c"not suspended",
    NotAUser c"not a user of the semaphore",
    WrongCaller c"wrong caller",
    WrongSize c"wrong size",
    NoLink c"no link",
    AlreadyOpen c"already open",
    NotOpen c"not open",
    ReservedAddress c"reserved address",
    TooLong c"too long",
    Damaged c"damaged",
    Refused c"refused",
}

#[unsafe(no_mangle)]
extern "C" fn leonid_status_text(status: usize) -> *const c_char {
    TEXTS.get(status).unwrap_or(&c"no status").as_ptr()
}

impl From<Error> for Status {
    #[cold]
    fn from(error: Error) -> Self {
        match error {
            Error::TimedOut => Self::TimedOut,
            Error::Holding => Self::Holding,
            Error::AboveCeiling => Self::AboveCeiling,
            Error::ReservedPriority => Self::ReservedPriority,
            Error::NotHeld => Self::NotHeld,
            Error::AlreadyHeld => Self::AlreadyHeld,
            Error::NotDormant => Self::NotDormant,
            Error::Dormant => Self::Dormant,
            Error::AlreadySuspended => Self::AlreadySuspended,
            Error::NotSuspended => Self::NotSuspended,
            _ => Self::Refused,
        }
    }
}

impl From<LinkError> for Status {
    fn from(error: LinkError) -> Self {
        match error {
            LinkError::NoLink => Self::NoLink,
            LinkError::AlreadyOpen => Self::AlreadyOpen,
            LinkError::NotOpen => Self::NotOpen,
            LinkError::ReservedAddress => Self::ReservedAddress,
            LinkError::TooLong => Self::TooLong,
            LinkError::Damaged => Self::Damaged,
            LinkError::Wait(error) => error.into(),
            _ => Self::Refused,
        }
    }
}

impl From<()> for Status {
    #[inline(always)]
    fn from((): ()) -> Self {
        Self::Ok
    }
}

impl<E: Into<Status>> From<Result<(), E>> for Status {
    #[inline(always)]
    fn from(result: Result<(), E>) -> Self {
        result.map_or_else(Into::into, Into::into)
    }
}

/// Stores a call's value where C has asked for it, if anywhere.
#[inline(always)]
pub fn store<T, E>(result: Result<T, E>, place: Option<&mut T>) -> Result<(), E> {
    result.map(|value| place.into_iter().zip([value]).for_each(|(place, value)| *place = value))
}
