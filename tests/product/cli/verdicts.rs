//! A guest that failed never gives 0: its system's verdict, other processors, and the user's texts.

use leonid_testkit::Tool;

use super::*;

const TRAPS_OFF: &str = "wr %g0, 0x80, %psr; nop; nop; nop";
const CRASH: &str = "wr %g0, 0x80, %psr; nop; nop; nop; unimp 0";
const HALT: &str = "wr %g0, 0x80, %psr; nop; nop; nop; ta 0";
const PARK: &str = "9: wr %g0, %asr19; ba,a 9b";
const LINGER: &str = "set 3000, %l0; 8: deccc %l0; bne 8b; nop";

/// As BCC 1 and BCC 2 have it.
const EXITS: [&str; 2] =
    ["mov 1, %g1; ta 0; retl; nop", "cmp %o0, 0; be 1f; nop; ta 1; 1: mov 1, %g1; ta 0"];

fn stripped(image: &Path, scratch: &Scratch) -> PathBuf {
    let path = scratch.path("stripped");
    assert!(Tool::OBJCOPY.command().arg("-S").arg(image).arg(&path).status().unwrap().success());
    path
}

/// Every vector is a `ta 0`, as for the traps that BCC does not expect.
fn with_halting_traps(code: &str) -> PathBuf {
    let table = ".align 4096; table: .rept 256; ta 0; nop; nop; nop; .endr";
    Guest::bare(&format!("set table, %g1; wr %g1, %tbr; nop; nop; nop; {code}; {table}")).build()
}

/// CPU 0 starts CPU 1.
fn two_cpus(first: &str, second: &str) -> PathBuf {
    let start = "rd %asr17, %g4; srl %g4, 28, %g4; tst %g4; bne second; nop
        set 0x80000210, %g4; mov 2, %g5; st %g5, [%g4]";
    Guest::bare(&format!("{start}; {first}; second: {second}")).build()
}

#[test]
fn bccs_status_is_the_argument_of_exit_with_or_without_symbols() {
    let scratch = Scratch::new();
    for exit in EXITS {
        for (code, status) in [(0, 0), (3, 3), (-1, 255), (256, 1)] {
            // By chance, the registers look like an exit of RTEMS with another code.
            let call = format!("mov 5, %g2; mov 77, %g3; call _exit; mov {code}, %o0");
            let image = with_halting_traps(&format!("{call}; _exit: {exit}"));
            run("", &image).expect(status, &[]);
            run("", stripped(&image, &scratch)).expect(status, &[]);
        }
    }
    let elsewhere = format!("call halt; mov 3, %o0; halt: {}; _exit: nop", EXITS[0]);
    run("", with_halting_traps(&elsewhere)).expect(0, &[]);
}

#[test]
fn zephyrs_halt_is_a_failure_and_names_the_fault_before_it() {
    let halt = "arch_system_halt: mov %o0, %g0; mov %g1, %g0; mov 1, %g1; ta 0";
    let panic = with_halting_traps(&format!("call arch_system_halt; mov 4, %o0; {halt}"));
    run("", &panic).expect(70, &["Zephyr", "K_ERR_KERNEL_PANIC", "arch_system_halt+"]);
    run("", stripped(&panic, &Scratch::new())).expect(70, &["K_ERR_KERNEL_PANIC"]);

    let fault = c_program(
        r#"
        __attribute__((noipa)) void arch_system_halt(int reason) { __asm__ volatile("ta 0"); }
        static void fatal(struct leon_trap *trap) { arch_system_halt(0); }
        __attribute__((noipa)) int culprit(volatile int *where) { return *where; }
        int main(void) { leon_on_trap(7, fatal); return culprit((int *)2); }"#,
    );
    run("", fault.build()).expect(70, &["not_aligned", "culprit+", "K_ERR_CPU_EXCEPTION"]);
}

#[test]
fn an_unhandled_ada_exception_and_a_linux_panic_are_failures() {
    let program = |handler: &str, fails: bool| {
        let text = format!(
            r#"
            volatile int linux_banner, depth;
            __attribute__((noipa)) void stop(void) {{ __asm__ volatile("ta 0"); }}
            __attribute__((noipa)) void reset(void) {{ stop(); depth++; }}
            __attribute__((noipa)) void {handler}(void) {{ reset(); depth++; }}
            int main(void) {{ if (depth + {}) {handler}(); stop(); return linux_banner; }}"#,
            u8::from(fails)
        );
        Guest::c(&text)
    };
    for (handler, words) in [("__gnat_last_chance_handler", "Ada"), ("panic", "kernel panic")] {
        run("", program(handler, true).build()).expect(70, &[words]);
        run("", program(handler, true).flag("-mflat").build()).expect(70, &[words]);
        run("", program(handler, false).build()).expect(0, &[]);
    }
}

#[test]
fn rtems_fatal_codes_have_names() {
    for (source, code, name) in [
        (0, 32, "INTERNAL_ERROR_RTEMS_INIT_TASK_CREATE_FAILED"),
        (0, 5, "INTERNAL_ERROR_THREAD_EXITTED"),
        (6, 514, "LEON3_FATAL_CLOCK_INITIALIZATION"),
        (8, 0x5441_3120, "task `TA1 `"),
        (10, 1, "SMP_FATAL_MANDATORY_PROCESSOR_NOT_PRESENT"),
    ] {
        let call = "mov 1, %g1; mov %o0, %g2; mov %o1, %g3; ta 0";
        let image = with_halting_traps(&format!("mov {source}, %o0; set {code}, %o1; {call}"));
        run("", image).expect(70, &[name]);
    }
}

#[test]
fn a_processor_that_halts_ends_the_others_only_with_an_exit_or_a_failure() {
    let late_exit = format!("{LINGER}; leon_exit 9");
    let bcc = |code| format!("{TRAPS_OFF}; call _exit; mov {code}, %o0; _exit: {}", EXITS[0]);
    let rtems = format!("{TRAPS_OFF}; _Terminate: mov 1, %g1; mov 7, %g2; ta 0");
    let late_crash = format!("{LINGER}; {CRASH}");
    for (first, second, stop, go_on) in [
        (&*late_exit, HALT, 9, 9),
        (HALT, &late_exit, 9, 9),
        (HALT, HALT, 0, 0),
        (HALT, PARK, 0, 0),
        (PARK, HALT, 71, 71),
        (&late_exit, "leon_exit 4", 4, 4),
        (&late_exit, &bcc(0), 9, 9),
        (&late_exit, &bcc(3), 3, 3),
        (&late_exit, &rtems, 70, 9),
        (&late_exit, CRASH, 70, 9),
        (HALT, &late_crash, 70, 70),
        (&late_crash, HALT, 70, 70),
        (PARK, CRASH, 70, 70),
    ] {
        let image = two_cpus(first, second);
        for (option, status) in [("stop", stop), ("continue", go_on)] {
            let outcome = run(&format!("--cpus 2 --time-limit 5ms --on-crash {option}"), &image);
            assert_eq!(outcome.status, status, "{option}: {first} / {second}: {}", outcome.stderr);
        }
    }
    let recovered = run("--cpus 2 --on-crash continue", two_cpus(&late_exit, CRASH));
    recovered.expect(9, &["CPU 1 has crashed", "illegal_instruction"]);
    run("--on-crash continue", Guest::bare(CRASH).build()).expect(70, &["Backtrace"]);
}

#[test]
fn the_statistics_count_a_crash_that_the_guest_recovered_from() {
    let (scratch, survivor) = (Scratch::new(), format!("{LINGER}; leon_exit 0"));
    for (option, second, status, crashes) in
        [("continue", CRASH, 0, 1), ("continue", PARK, 0, 0), ("stop", CRASH, 70, 1)]
    {
        let words = format!("run --cpus 2 --stats stats.json --on-crash {option}");
        finish(scratch.leonid(&words).arg(two_cpus(&survivor, second))).expect(status, &[]);
        assert_eq!(scratch.stats()["crashes"], crashes, "{option}: {second}");
    }
}

#[test]
fn the_first_text_that_the_console_prints_decides() {
    let ending =
        |end| c_program(&format!(r#"int main(void) {{ puts("one two"); {end}; }}"#)).build();
    let (spins, exits, fails) = (ending("for (;;)"), ending("return 0"), ending("return 5"));
    let crashes = ending("__builtin_trap()");
    for image in [&spins, &exits, &fails, &crashes] {
        assert_eq!(run("--until two", image).expect(0, &[]).stderr, "");
        run("--fail-on two", image).expect(1, &["\"two\""]);
    }
    run("--until one --fail-on two", &spins).expect(0, &[]);
    run("--until two --fail-on nine --fail-on one", &spins).expect(1, &["\"one\""]);
    run("--until two --fail-on wo", &spins).expect(1, &[]);
    run("--until two --uart 0=none", &spins).expect(0, &[]);
    run("--fail-on nine", &exits).expect(0, &[]);
    for (image, status) in [(&spins, 124), (&exits, 1), (&fails, 5), (&crashes, 70)] {
        run("--until nine --time-limit 1ms", image).expect(status, &["before", "\"nine\""]);
    }
    run("--until=", &spins).expect(2, &["--until"]);
}

#[test]
fn every_command_that_runs_an_image_takes_the_texts() {
    let scratch = Scratch::new();
    for command in ["run", "profile", "coverage -o out", "trace -o out", "measure --from puts"] {
        for (option, status, stop) in [("--until", 0, "until"), ("--fail-on", 1, "fail_on")] {
            let words = format!("{command} --stats stats.json --on-crash continue {option} spin");
            let guest = c_program(r#"int main(void) { puts("a"); puts("spin"); for (;;); }"#);
            finish(scratch.leonid(&words).arg(guest.build())).expect(status, &[]);
            assert_eq!(scratch.stats()["stop"], stop, "{command}");
        }
    }
    finish(scratch.leonid("trace -o out --until 100c").arg(spinner())).expect(0, &[]);
    finish(scratch.leonid("trace --until 100").arg(spinner())).expect(2, &["no unit"]);
}

#[test]
fn each_processor_may_start_in_its_own_image_also_after_a_snapshot() {
    let start = format!("{LINGER}; set 0x80000210, %g4; mov 2, %g5; st %g5, [%g4]; {PARK}");
    let first = Guest::bare(&start).build();
    let second = Guest::bare("rd %asr17, %o0; srl %o0, 28, %o0; add %o0, 20, %o0; leon_exit %o0");
    let (scratch, second) = (Scratch::new(), second.link_at(0x4010_0000).build());
    let both = |options: &str| {
        finish(scratch.leonid(&format!("run --cpus 2 {options}")).arg(&first).arg(&second))
    };
    both("").expect(71, &[]);
    both("--entry 1=0x40100000 --save-snapshot saved --snapshot-at 10c").expect(21, &[]);
    finish(&mut scratch.leonid("run --restore saved")).expect(21, &[]);
    both("--entry 0=0x40100000").expect(20, &[]);
    both("--entry 0=0x40000000 --entry 0x40100000").expect(21, &[]);
    both("--entry 2=0x40100000").expect(2, &["no CPU 2"]);
    both("--entry 1=0x40100002").expect(2, &["aligned"]);
    both("--entry 1=0 --entry 1=4").expect(2, &["twice"]);
}

#[test]
fn a_file_with_a_header_is_not_started_as_raw_code_but_may_lie_in_memory() {
    let placed = |address: &str| format!("{}@{address}", hello().display());
    run("", placed("0x40000000")).expect(2, &["an ELF file", "without @ADDRESS"]);
    finish(leonid("run").arg(hello()).arg(placed("0x41000000"))).expect(0, &[]);
}
