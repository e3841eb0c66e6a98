//! The console, devices, and the end of the program.

use core::slice;

use leonid_rtos::Console;

use crate::caller::{from_task, reader};
use crate::status::Status;

/// # Safety
/// `start` has `length` bytes. It may be null if there are none.
pub unsafe fn bytes<'a>(start: *const u8, length: usize) -> &'a [u8] {
    // SAFETY: as above.
    if length == 0 { &[] } else { unsafe { slice::from_raw_parts(start, length) } }
}

/// # Safety
/// As for [`bytes`].
pub unsafe fn bytes_mut<'a>(start: *mut u8, length: usize) -> &'a mut [u8] {
    // SAFETY: as above.
    if length == 0 { &mut [] } else { unsafe { slice::from_raw_parts_mut(start, length) } }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn leonid_write(start: *const u8, length: usize) {
    // SAFETY: the header asks for so many bytes.
    Console.write(unsafe { bytes(start, length) });
}

#[unsafe(no_mangle)]
extern "C" fn leonid_read() -> i32 {
    Console.read().map_or(-1, i32::from)
}

#[unsafe(no_mangle)]
extern "C" fn leonid_flush() {
    Console.flush();
}

#[unsafe(no_mangle)]
extern "C" fn leonid_raise(line: u32) {
    if let Ok(line @ 1..=14) = u8::try_from(line) {
        reader().raise(line);
    }
}

#[unsafe(no_mangle)]
extern "C" fn leonid_power_down() -> Status {
    from_task(|cx| cx.power_down())
}

#[repr(C)]
struct Device {
    address: usize,
    line: u32,
}

#[unsafe(no_mangle)]
extern "C" fn leonid_find_device(vendor: u32, device: u32, place: Option<&mut Device>) -> bool {
    let identity = u8::try_from(vendor).ok().zip(u16::try_from(device).ok());
    let found = identity.and_then(|(vendor, device)| leonid_rtos::find_device(vendor, device));
    if let (Some(found), Some(place)) = (found, place) {
        *place = Device { address: found.address, line: found.line.into() };
    }
    found.is_some()
}

#[unsafe(no_mangle)]
extern "C" fn leonid_feed_watchdog(microseconds: u32) -> bool {
    leonid_rtos::feed_watchdog(microseconds)
}

#[unsafe(no_mangle)]
extern "C" fn leonid_exit(code: u8) -> ! {
    leonid_rtos::exit(code)
}
