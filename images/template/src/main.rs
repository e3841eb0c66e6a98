//! A first application: one task samples a sensor, and another reports the samples.
#![no_std]
#![no_main]

use leonid_rtos::{Context, TaskSpec, Timeout, exit, feed_watchdog, println, system};

system! {
    tasks {
        Sensor => sensor: TaskSpec::priority(10).period(100);
        Reporter => reporter: TaskSpec::priority(20).autostart();
    }
    semaphores {
        TEMPERATURE: u32 = 20, users [Sensor];
    }
    mailboxes {
        SAMPLES: 4;
    }
}

/// Runs once every 100 ticks of 1 ms.
fn sensor(cx: &mut Context<Sensor>) {
    let sample = cx.lock(&TEMPERATURE, |_, temperature| {
        *temperature -= 1;
        *temperature
    });
    cx.try_send(&SAMPLES, sample).expect("the reporter keeps up");
}

fn reporter(cx: &mut Context<Reporter>) {
    for _ in 0..4 {
        let sample = cx.receive(&SAMPLES, Timeout::FOREVER).expect("nothing is held");
        println!("{:3} ms: {sample} degrees", cx.ticks());
        // The board resets unless the next sample comes within a second.
        feed_watchdog(1_000_000);
    }
    exit(0)
}
