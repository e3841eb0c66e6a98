//! Flags and counting semaphores.

use leonid_rtos::Timeout;

use crate::caller::{from_anyone, from_task, reader};
use crate::object::Object;
use crate::status::{Status, store};

#[unsafe(no_mangle)]
extern "C" fn leonid_set_flags(mask: u32) -> Status {
    from_anyone!(|cx| cx.set_flags(mask))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_clear_flags(mask: u32) -> Status {
    from_anyone!(|cx| cx.clear_flags(mask))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_flags() -> u32 {
    reader().flags()
}

#[unsafe(no_mangle)]
extern "C" fn leonid_wait_any(mask: u32, timeout: u32, flags: Option<&mut u32>) -> Status {
    from_task(|cx| store(cx.wait_any(mask, Timeout::ticks(timeout)), flags))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_wait_all(mask: u32, timeout: u32, flags: Option<&mut u32>) -> Status {
    from_task(|cx| store(cx.wait_all(mask, Timeout::ticks(timeout)), flags))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_release(semaphore: &Object) -> Status {
    let semaphore = semaphore.get();
    from_anyone!(|cx| cx.release(semaphore))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_acquire(semaphore: &Object, timeout: u32) -> Status {
    from_task(|cx| cx.acquire(semaphore.get(), Timeout::ticks(timeout)))
}
