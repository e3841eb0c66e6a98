//! A task that goes wrong is reported and stopped, and the others go on.

use super::{CYCLE_LIMIT, board, boot, console, image, run, with_windows};

#[test]
fn each_kind_of_fault_stops_only_its_task() {
    let expected = "\
Panics panicked: count is 1
Panics panicked: count is 2
Relocks panicked: the semaphore is already held
Illegal took trap 2
NoFpu took trap 4
Recurses overflowed its stack
BigFrame overflowed its stack
high-water mark plausible: true
count 2, faults 2
";
    for board in [board("leon3"), board("at697"), with_windows(3), with_windows(32)] {
        assert_eq!(run(&board, "examples/faults"), expected);
    }
}

#[test]
fn a_floating_point_trap_that_is_pending_at_a_switch_stops_only_its_task() {
    let round = "\
Waits took trap 8 in waits
Wakes took trap 8 in wakes
Urgent has 6
Interrupted took trap 8 in interrupted
Urgent has 6
Ends took trap 8 in ends
Traps took trap 2 in traps
";
    let image = image("examples/pending");
    let with_function = |line: &str| match line.split_once(" at 0x") {
        Some((words, pc)) => {
            let pc = u32::from_str_radix(pc, 16).unwrap();
            let (function, _) = image.debug_info().function_at(pc).unwrap();
            format!("{words} in {}\n", function.name().rsplit("::").next().unwrap())
        }
        None => format!("{line}\n"),
    };
    for board in [board("leon3"), board("gr712rc"), board("at697"), with_windows(3)] {
        let text: String = run(&board, "examples/pending").lines().map(with_function).collect();
        assert_eq!(text, format!("{round}{round}total 1024\n"), "{}", board.name());
    }
}

#[test]
fn writing_another_tasks_stack_is_stopped_and_costs_priority() {
    let expected = "\
Vandal runs
Vandal trespassed: true
Honest runs
Honest runs
Vandal runs
Vandal trespassed: true
Stray trespassed: false
Vandal's priority is 40
";
    assert_eq!(run(&board("leon3"), "examples/protected"), expected);
}

#[test]
fn protection_without_an_mmu_halts_at_boot() {
    let mut machine = boot(&board("leon3-rtl"), &image("examples/protected"));
    assert!(matches!(machine.run_until(CYCLE_LIMIT), leonid_emu::Stop::Exited(70)));
    assert_eq!(console(&mut machine), "nobody trespassed: false\n");
}

/// The status of a program that ends, and its output with each address as `PC`.
fn last_words(board_name: &str, program: &str) -> (String, String) {
    let mut machine = boot(&board(board_name), &image(program));
    let stop = format!("{:?}", machine.run_until(CYCLE_LIMIT));
    let text = console(&mut machine);
    let words = text.split(' ').map(|word| if word.starts_with("0x4000") { "PC," } else { word });
    (stop, words.collect::<Vec<_>>().join(" "))
}

#[test]
fn floating_point_prints_on_the_default_stack_and_a_report_gives_the_cure() {
    let expected = "\
1.500 0.667 5e-324
rtos: task Forgot used floating point at PC, but has no floating-point registers: add `.fpu()` to its `TaskSpec`
rtos: task Deep overflowed its stack of 1000 bytes: give it more with `.stack(BYTES)`
rtos: halting: handler on_sample used floating point at PC, but only a task with `.fpu()` may: move that work to one
";
    for name in ["leon3", "gr712rc", "at697"] {
        assert_eq!(last_words(name, "examples/advice"), ("Exited(70)".into(), expected.into()));
    }
}

#[test]
fn a_board_without_an_fpu_is_named_as_the_cause() {
    let (_, text) = last_words("leon3-rtl", "examples/advice");
    for who in ["task Prints", "task Forgot", "handler on_sample"] {
        let line = format!("{who} used floating point at PC, but this board has no FPU: compute");
        assert!(text.contains(&line), "{text}");
    }
}

#[test]
fn a_line_that_the_board_cannot_give_is_refused_by_name() {
    for (name, words) in [
        ("leon3", "`on_alarm` cannot have line 8: it is taken, by the tick's timer"),
        ("qemu-leon3", "`Radio` cannot have line 17: this board has no extended interrupts"),
    ] {
        let (stop, text) = last_words(name, "examples/lines");
        assert!(stop == "Exited(70)" && text.contains(words) && text.contains(": use "), "{text}");
    }
}
