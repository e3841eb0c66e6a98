use leonid_testkit::workspace_dir;

use super::harness::{Leonid, debug_unnoticed, source};

#[test]
fn the_processors_are_threads_and_a_race_replays_alike() {
    let dialogue = "
        > info threads
        * 1...(CPU 0, running)
        2...(CPU 1, not started)
        > tbreak count if step == 1000
        > continue
        Thread 2 hit...count (step=1000)
        > thread apply all backtrace
        Thread 2...in second ()
        Thread 1...main ()
        > next 40
        > tbreak report
        > continue
        Thread 1 hit
        > watch done
        > reverse-continue
        Thread 2 hit...done = 1;
        > reverse-stepi 5
        > set scheduler-locking step
        > thread 1
        > reverse-stepi 5
        ! SIGTRAP
        > delete
        > continue
        exited normally";
    let elf = source("cores.c").build();
    debug_unnoticed(&elf, &["--cpus", "2"], dialogue);
    debug_unnoticed(&elf, &["--cpus", "2", "--timing", "fast", "--seed", "7"], dialogue);
}

#[test]
fn the_demos_tasks_are_threads_each_with_its_backtrace() {
    let elf = workspace_dir().join("images/built/demo.elf");
    let mut leonid = Leonid::start(&["demo", "--gdb", "0"], "");
    let dialogue = "
        > monitor tasks
        has not started
        > tbreak demo::satellite::telemetry
        > continue
        demo::satellite::telemetry
        > info threads
        (background, interrupted, priority 255)
        * 2...(Telemetry, running, priority 40)
        (Attitude, dormant, priority 10)
        (Ground, waiting, priority 50)
        > thread apply all backtrace
        (Summary,...demo::satellite::summary
        (Ground,...demo::satellite::ground::await_target
        (Telemetry,...demo::satellite::telemetry
        (background,...power_down
        > tbreak demo::satellite::bus::Bus::read_housekeeping
        > continue
        > monitor tasks
        Attitude...Telemetry...running...Summary
        BUS...10...Telemetry
        CONSOLE...free
        > stepi 12
        > set scheduler-locking step
        > thread 6
        > reverse-stepi
        > info threads 6
        * 6...(Ground,
        > reverse-stepi 40
        > backtrace
        demo::satellite::ground::
        > set scheduler-locking off
        > tbreak demo::satellite::attitude
        > continue
        > tbreak demo::satellite::attitude
        > continue
        > tbreak demo::satellite::attitude
        > reverse-continue
        demo::satellite::attitude
        > step 3
        > continue
        exited normally";
    leonid.attach(&elf, dialogue).check();
    assert_eq!(leonid.finish(), Leonid::start(&["demo"], "").finish());
    assert!(
        leonid.0.read("stderr").contains("leonid image demo -o demo.elf && gdb-multiarch demo.elf")
    );
}

#[test]
fn a_task_and_a_handler_have_their_own_names_at_either_address_of_ram() {
    for (board, image) in [("gr712rc", "demo"), ("gr740", "demo-gr740")] {
        let elf = workspace_dir().join(format!("images/built/{image}.elf"));
        let leonid = Leonid::start(&["demo", "--board", board, "--gdb", "0"], "");
        let dialogue = "
            > info symbol $pc
            _start
            ! Internal error
            > tbreak attitude
            > continue
            > backtrace
            satellite::attitude (...run_task () at rtos/src/port/switch.rs
            ! Internal error
            > tbreak radio
            > continue
            > backtrace
            satellite::radio (...leonid_interrupt...<signal handler called>...satellite::ground::
            ! corrupt";
        leonid.attach(&elf, dialogue).check();
    }
}
