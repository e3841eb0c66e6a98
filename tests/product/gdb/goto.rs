//! `monitor goto`.

use std::path::Path;
use std::process::Command;

use super::harness::{LEONID, Leonid, debug_unnoticed, program, source};

const FLUSH: &str = "> maintenance flush register-cache\n> maintenance flush dcache";

/// The cycle and the processor of `measure`'s worst case.
fn longest(elf: &Path, options: &str) -> (u64, u64) {
    let mut measure = Command::new(LEONID);
    measure.args(["measure", "--json", "/dev/stderr"]).args(options.split(' ')).arg(elf);
    let said = String::from_utf8(measure.output().unwrap().stderr).unwrap();
    let json: serde_json::Value = serde_json::from_str(&said[said.find('{').unwrap()..]).unwrap();
    (json["longest_began"].as_u64().unwrap(), json["longest_cpu"].as_u64().unwrap())
}

#[test]
fn it_goes_to_the_worst_case_from_either_side_and_past_every_stop() {
    for timing in ["exact", "fast"] {
        let (cycle, _) = longest(&program(), &format!("--from halve --timing {timing}"));
        let there = format!(
            "> monitor goto {cycle}\nAt cycle {cycle}:...halve+0x0\n{FLUSH}\n> print total\n= 1679\n> print ratio\n= 1.5\n> backtrace\nhalve...main ()"
        );
        let dialogue = format!(
            "> break descend\n> watch total\n{there}
            > delete\n> break finish\n> continue\nBreakpoint 3, finish\n{there}
            > monitor goto 0\nAt cycle 0:
            > monitor goto soon\nmonitor goto:
            > monitor goto 1h\nThe guest ends before that
            > monitor goto 1ms
            > continue\nBreakpoint 3, finish\n> continue\nexited with code 03"
        );
        debug_unnoticed(&program(), &["--timing", timing], &dialogue);
    }
}

#[test]
fn a_step_that_gdb_plans_from_the_old_place_only_shows_the_new_one() {
    let (cycle, _) = longest(&program(), "--from fill");
    let step =
        format!("> monitor goto {cycle}\n> stepi\nfill ()\n> monitor cycles\n{cycle} cycles");
    let dialogue = format!("{step}\n> break finish\n> continue\n{step}\n> continue\nBreakpoint 1,");
    debug_unnoticed(&program(), &[], &dialogue);
}

#[test]
fn a_sync_shows_the_thread_that_runs_there() {
    let elf = source("cores.c").build();
    let (cycle, _) = longest(&elf, "--from second --cpus 2");
    let dialogue = format!(
        "> break report\n> continue\n> monitor goto {cycle} cpu1\n> monitor sync
        > continue\nThread 2 stopped...second ()\n> continue\nThread 1 hit Breakpoint 1"
    );
    debug_unnoticed(&elf, &["--cpus", "2"], &dialogue);
}

#[test]
fn the_task_that_runs_there_is_shown_however_gdb_catches_up() {
    let elf = leonid_testkit::workspace_dir().join("images/built/demo.elf");
    let (cycle, _) = longest(&elf, "--from attitude --count 1");
    let there = "> info symbol $pc\nattitude in section";
    let from_another_task =
        format!("> monitor goto 0\n> monitor sync\n> continue\n> monitor goto {cycle}");
    let dialogue = format!(
        "{from_another_task}\n{FLUSH}\n{there}
        {from_another_task}\n> stepi\n{there}
        {from_another_task}\n> monitor sync\n> continue\n{there}\n> info threads\n* ...(Attitude, running
        > kill"
    );
    Leonid::serve(&elf, &[], "").attach(&elf, &dialogue).check();
}

#[test]
fn a_processor_that_is_behind_is_brought_to_the_cycle() {
    let elf = source("cores.c").build();
    for options in ["--cpus 2", "--cpus 2 --take-turns"] {
        let (cycle, cpu) = longest(&elf, &format!("--from second {options}"));
        let dialogue =
            format!("> monitor goto {cycle} cpu{cpu}\nAt cycle {cycle}:...second+0x0 (CPU 1");
        debug_unnoticed(&elf, &options.split(' ').collect::<Vec<_>>(), &dialogue);
    }
}

#[test]
fn gdb_waits_for_a_long_way_and_can_give_it_up() {
    let leonid = Leonid::serve(&program(), &[], "");
    let dialogue = "
        > tbreak main
        > continue
        > set var spins = 1
        > monitor goto 1000h
        Quit
        > print ticks >= 20
        = 1
        > monitor goto 0
        At cycle 0:
        > kill";
    let gdb = leonid.attach(&program(), dialogue);
    super::harness::wait_for("the guest", || {
        leonid.0.read("stdout").contains("spinning").then_some(())
    });
    gdb.process.signal("INT");
    gdb.check();
}
