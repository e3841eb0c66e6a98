//! Tasks in Rust and in C, in one system. The sensor is in sensor.c.
#![no_std]
#![no_main]

use leonid_rtos::{Context, TaskSpec, Timeout, exit, feed_watchdog, println, system};

system! {
    tasks {
        Sensor => sensor: TaskSpec::priority(10).period(100);
        Reporter => reporter: TaskSpec::priority(20).autostart();
    }
    semaphores {
        TEMPERATURE: u32 = 0, users [Sensor, Reporter];
    }
    mailboxes {
        SAMPLES: 4;
    }
}

// C knows these by the same names.
leonid_c::share! {
    semaphores { TEMPERATURE }
    mailboxes { SAMPLES }
}

// In C, a task or a handler is a `void function(void)`. The context tells the table which it is.
#[allow(improper_ctypes)]
unsafe extern "C" {
    safe fn sensor(cx: &mut Context<Sensor>);
}

fn reporter(cx: &mut Context<Reporter>) {
    for _ in 0..4 {
        let sample = cx.receive(&SAMPLES, Timeout::FOREVER).expect("nothing is held");
        let temperature = cx.lock(&TEMPERATURE, |_, temperature| *temperature);
        assert_eq!(sample, temperature);
        println!("{:3} ms: {sample} degrees", cx.ticks());
        // The board resets unless the next sample comes within a second.
        feed_watchdog(1_000_000);
    }
    exit(0)
}
