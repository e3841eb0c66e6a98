//! The tasks under the real GDB.

use super::Kernel::{self, *};
use crate::gdb::harness::{Leonid, debug_unnoticed};

#[test]
fn tasks_are_threads_with_whole_backtraces() {
    for kernel in Kernel::ALL {
        let [boss, read, crun, late] = ["BOSS", "READ", "CRUN", "LATE"].map(|it| kernel.name(it));
        let (semaphore, cpus) = (kernel.semaphore(), kernel.cpus().to_string());
        let running = if kernel == Rtems6Smp { "running on CPU 0," } else { "running," };
        let dialogue = format!(
            "
            > info threads
            (CPU 0, running)
            > break checkpoint
            > continue
            > continue
            > info threads
            *...({boss}, {running}
            ! (CPU
            > thread apply all backtrace
            ({read}, waiting for {semaphore}, priority 3)...block (...#11...reader ()
            > thread apply all backtrace
            ({crun}, ready, priority 9)...#0...crunch ()...#1...cruncher ()
            > thread apply all print $f10
            ({crun}, ready...= 1.5
            > monitor tasks
            LOCK...waiting for mutex BUS held by {boss}...2...of 4096...dispatch+
            ! {late}
            > delete
            > tbreak reserve
            > continue
            > info threads
            *...({late}, running
            > finish
            late ()
            > tbreak checkpoint
            > reverse-continue
            checkpoint ()
            > info threads
            ({late}, ready
            > tbreak main
            > reverse-continue
            main ()
            > info threads
            *...(CPU 0, running)
            ! {boss},
            > continue
            exited normally"
        );
        debug_unnoticed(&kernel.source().build(), &["--cpus", &cpus], &dialogue);
    }
}

#[test]
fn a_blocked_task_steps_back_to_where_it_last_ran() {
    let dialogue = "
        > tbreak locker
        > continue
        Thread 2 hit
        > tbreak checkpoint
        > continue
        > set scheduler-locking step
        > thread 2
        > reverse-stepi
        switch_context
        > info threads 2
        (LOCK, waiting for mutex BUS
        > set scheduler-locking off
        > continue
        exited normally";
    debug_unnoticed(&Rtems6.source().build(), &[], dialogue);
}

#[test]
fn a_list_that_leads_round_in_a_circle_does_not_hold_the_server() {
    let dialogue = "
        > break checkpoint if rounds == 3
        > continue
        > info threads
        (READ, waiting
        > monitor tasks
        list of threads is damaged
        > set var _kernel.cpus[0].current = 0x71000001
        > set var workers[3].base.prio = 12
        > info threads
        *...(BOSS, running
        > info threads
        (READ, waiting for semaphore ports[1].DATA, priority 12)
        > continue
        exited normally";
    debug_unnoticed(&Zephyr40.source().define("DAMAGE", 1).build(), &[], dialogue);
}

#[test]
fn without_debug_information_the_processors_are_the_threads() {
    let elf = Rtems6Smp.source().flag("-g0").build();
    let mut leonid = Leonid::serve(&elf, &["--cpus", "2"], "");
    let dialogue = "
        > tbreak checkpoint
        > continue
        > info threads
        (CPU 0, running)...(CPU 1, sleeping)
        > monitor tasks
        built on RTEMS, but has no debug information
        > continue";
    leonid.attach(&elf, dialogue).check();
    assert_eq!(leonid.finish().status, Some(0));
    assert!(leonid.0.read("stderr").contains("GDB shows the processors as its threads"));
}
