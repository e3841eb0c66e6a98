//! Messages of several types, and buffers that travel by mail.
#![no_std]
#![no_main]

use leonid_rtos::{Buffer, Context, Error, Handler, TaskSpec, Timeout, exit, println, system};

#[derive(Clone, Copy, Debug)]
pub enum Command {
    Point { angles: [i16; 3], time: u64 },
    Stop,
}

type Frame = [u8; 300];

system! {
    config = leonid_rtos::Config::DEFAULT.tick_us(100_000);
    tasks {
        Listener => listener: TaskSpec::priority(10);
        Hoarder => hoarder: TaskSpec::priority(15);
        Main => main: TaskSpec::priority(20).autostart().stack(16384);
    }
    mailboxes {
        COMMANDS: 2, of Command;
        PAIRS: 1, of (u8, u16);
        SIGNALS: 1, of ();
        DUMPS: 1, of [u32; 500];
        FILLED: 2, of Buffer<Frame>;
    }
    pools { FRAMES: 3, of Frame = [7; 300]; }
    interrupts { 13 => on_frame; 14 => on_command; }
}

fn on_command(cx: &mut Context<Handler>) {
    println!("handler sends: {:?}", cx.try_send(&COMMANDS, Command::Stop));
}

fn on_frame(cx: &mut Context<Handler>) {
    let sent = cx.try_take_buffer(&FRAMES).map(|mut frame| {
        frame[299] += 1;
        cx.try_send(&FILLED, frame)
    });
    println!("handler fills: {sent:?}");
}

fn listener(cx: &mut Context<Listener>) {
    while let Ok(command) = cx.receive(&COMMANDS, Timeout::ticks(2)) {
        match command {
            Command::Point { angles, time } => println!("point to {angles:?} at {time:#x}"),
            Command::Stop => println!("stop"),
        }
    }
    println!("no more commands");
}

fn hoarder(cx: &mut Context<Hoarder>) {
    let frame = cx.take_buffer(&FRAMES, Timeout::FOREVER).unwrap();
    println!("hoarder has {}", frame[0]);
}

fn raise(cx: &mut Context<Main>, line: u8) {
    cx.raise(line);
    cx.delay(1).unwrap();
}

fn commands(cx: &mut Context<Main>) {
    let point = |time| Command::Point { angles: [1, -2, 3], time };
    for time in [1, 2 << 32, 3] {
        println!("main sends: {:?}", cx.send(&COMMANDS, point(time), Timeout::ticks(1)));
    }
    raise(cx, 14);
    cx.start(Listener).unwrap();
    raise(cx, 14);
    cx.delay(50).unwrap();
}

fn odd_sizes(cx: &mut Context<Main>) -> Result<(), Error> {
    for round in 0..3 {
        cx.try_send(&PAIRS, (round, 1000)).and(cx.try_send(&SIGNALS, ()))?;
        cx.try_send(&DUMPS, core::array::from_fn(|index| index as u32 + u32::from(round)))?;
        cx.receive(&SIGNALS, Timeout::NOW)?;
        let sum: u32 = cx.receive(&DUMPS, Timeout::NOW)?.iter().sum();
        println!("{:?} and {sum}", cx.receive(&PAIRS, Timeout::NOW)?);
    }
    cx.receive(&SIGNALS, Timeout::NOW)
}

fn buffers(cx: &mut Context<Main>) -> Result<(), Error> {
    // The third finds the mailbox full, so its buffer goes back to the pool.
    (0..3).for_each(|_| raise(cx, 13));
    let mut own = cx.take_buffer(&FRAMES, Timeout::NOW)?;
    own[0] = 42;
    raise(cx, 13);
    println!("main waits: {:?}", cx.take_buffer(&FRAMES, Timeout::ticks(1)).map(drop));
    cx.start(Hoarder)?;
    println!("main gives back");
    drop(own);
    while let Ok(frame) = cx.receive(&FILLED, Timeout::NOW) {
        println!("frame {} {}", frame[0], frame[299]);
    }
    let all = [(); 4].map(|()| cx.try_take_buffer(&FRAMES));
    println!("{} are free", all.iter().flatten().count());
    Ok(())
}

fn main(cx: &mut Context<Main>) {
    commands(cx);
    println!("{:?}", odd_sizes(cx));
    exit(u8::from(buffers(cx).is_err()))
}
