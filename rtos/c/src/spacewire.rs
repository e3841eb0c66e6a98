//! The SpaceWire driver.

use leonid_rtos::{Timeout, spacewire};

use crate::board::{bytes, bytes_mut};
use crate::caller::{from_anyone, from_task};
use crate::status::{Status, store};

#[unsafe(no_mangle)]
extern "C" fn leonid_spacewire_open(address: u8, divisor: u8) -> Status {
    from_anyone!(|cx| spacewire::open(&mut cx, address, divisor))
}

#[unsafe(no_mangle)]
extern "C" fn leonid_spacewire_is_running() -> bool {
    spacewire::is_running()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn leonid_spacewire_send(start: *const u8, size: usize, timeout: u32) -> Status {
    // SAFETY: the header asks for so many bytes.
    let packet = unsafe { bytes(start, size) };
    from_task(|cx| spacewire::send(cx, packet, Timeout::ticks(timeout)))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn leonid_spacewire_receive(
    start: *mut u8,
    size: usize,
    length: Option<&mut usize>,
    timeout: u32,
) -> Status {
    // SAFETY: the header asks for so many bytes.
    let buffer = unsafe { bytes_mut(start, size) };
    from_task(|cx| store(spacewire::receive(cx, buffer, Timeout::ticks(timeout)), length))
}
