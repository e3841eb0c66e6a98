//! Tasks that leave the processor while the FPU has an exception to report.
#![no_std]
#![no_main]

use core::hint::black_box;

use leonid_rtos::instruments::{self, divide_by_zero};
use leonid_rtos::{
    Config, Context, Event, Handler, Report, TaskId, TaskSpec, Timeout, exit, println, system,
};

const FAULTY: TaskSpec = TaskSpec::priority(20).fpu();

system! {
    config = Config::DEFAULT.tick_us(100_000).on_report(report);
    tasks {
        Urgent => urgent: TaskSpec::priority(10).fpu();
        Waits => waits: FAULTY;
        Wakes => wakes: FAULTY;
        Interrupted => interrupted: FAULTY;
        Ends => ends: FAULTY;
        Traps => traps: FAULTY;
        Main => main: TaskSpec::priority(30).autostart().fpu();
    }
    semaphores { TOTAL: f32 = 1.0, users [Waits, Interrupted, Main]; }
    interrupts { 13 => interrupt; }
}

fn report(report: Report<'_>) {
    let name = report.task.map_or("nobody", |task| task.name());
    match report.event {
        Event::Trapped { trap_type, pc } => println!("{name} took trap {trap_type} at {pc:#x}"),
        event => println!("{name} {event}"),
    }
}

fn interrupt(cx: &mut Context<Handler>) {
    cx.start(Urgent).unwrap();
}

fn urgent(_: &mut Context<Urgent>) {
    println!("Urgent has {}", (black_box(1.5f32) * 4.0) as i32);
}

fn waits(cx: &mut Context<Waits>) {
    divide_by_zero();
    let _ = cx.wait_any(1, Timeout::ticks(1));
    println!("Waits goes on");
}

fn wakes(cx: &mut Context<Wakes>) {
    divide_by_zero();
    let _ = cx.start(Urgent);
    println!("Wakes goes on");
}

fn interrupted(cx: &mut Context<Interrupted>) {
    cx.lock(&TOTAL, |cx, _| {
        divide_by_zero();
        cx.raise(13);
        instruments::work(100);
    });
    println!("Interrupted goes on");
}

fn ends(_: &mut Context<Ends>) {
    divide_by_zero();
}

fn traps(_: &mut Context<Traps>) {
    divide_by_zero();
    instruments::illegal_instruction();
}

fn main(cx: &mut Context<Main>) {
    let tasks: [TaskId; 5] =
        [Waits.into(), Wakes.into(), Interrupted.into(), Ends.into(), Traps.into()];
    for task in tasks.into_iter().chain(tasks) {
        cx.start(task).expect("a stopped task is dormant");
        cx.lock(&TOTAL, |_, total| *total *= 2.0);
    }
    cx.set_flags(1);
    println!("total {}", cx.lock(&TOTAL, |_, total| *total as i32));
    exit(0)
}
