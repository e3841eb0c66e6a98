//! A guest: a Rust task that shares every kind of object with the task and the handler of mixed.c.
#![no_std]
#![no_main]

use leonid_rtos::{Context, CountingSemaphore, Handler, TaskSpec, Timeout, exit, println, system};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Order {
    code: u8,
    time: u64,
}

system! {
    tasks {
        InRust => in_rust: TaskSpec::priority(10).autostart();
        InC => in_c: TaskSpec::priority(20);
    }
    semaphores { VALUE: u32 = 41, users [InRust, InC]; }
    mutexes { LOG: u32 = 0; }
    mailboxes { WORDS: 1; ORDERS: 2, of Order; }
    pools { FRAMES: 2, of [u8; 8] = [0; 8]; }
    interrupts { 5 => on_line; }
}

static DONE: CountingSemaphore = CountingSemaphore::new(0);

leonid_c::share! {
    tasks { InRust }
    semaphores { VALUE }
    mutexes { LOG }
    mailboxes { WORDS, ORDERS }
    pools { FRAMES }
    counting_semaphores { DONE }
}

#[allow(improper_ctypes)]
unsafe extern "C" {
    safe fn in_c(cx: &mut Context<InC>);
    safe fn on_line(cx: &mut Context<Handler>);
}

fn in_rust(cx: &mut Context<InRust>) {
    let _kept = cx.take_buffer(&FRAMES, Timeout::NOW).unwrap();
    cx.start(InC).unwrap();
    cx.wait_any(1, Timeout::FOREVER).unwrap();
    cx.lock(&VALUE, |_, value| println!("Rust has {value}"));
    cx.send(&ORDERS, Order { code: 7, time: 1_234_567_890_123 }, Timeout::FOREVER).unwrap();
    println!("Rust got {}", cx.receive(&WORDS, Timeout::FOREVER).unwrap());
    cx.acquire(&DONE, Timeout::FOREVER).unwrap();
    cx.lock_mutex(&LOG, Timeout::FOREVER, |_, log| println!("Rust has {log} in the mutex")).unwrap();
    cx.delay(5).unwrap();
    exit(0)
}
