//! `leonid sis`.

use super::*;

fn sis(flags: &str, image: &Path) -> Outcome {
    finish(leonid("sis").args(flags.split_whitespace()).arg(image))
}

/// Prints its processors, extended interrupt, clock, FPU and the end of its RAM.
fn surveyor() -> Guest {
    c_program(
        r#"int main(void) {
            unsigned psr, status = LEON_IRQMP->cpu_status;
            __asm__ volatile("rd %%psr, %0" : "=r"(psr));
            printf("%u cpus, irq %u, %u MHz, fpu %u", leon_cpu_count(), status >> 16 & 15,
                   (unsigned)LEON_TIMER->scaler_reload + 1, psr >> 12 & 1);
            return 7;
        }"#,
    )
}

#[test]
fn the_commands_of_rtems_test_and_the_qualification_work_and_end_with_0() {
    for (flags, found) in [
        ("-nouartrx -r -tlim 400 s -leon3 -m 4", "4 cpus, irq 12, 50 MHz, fpu 1"),
        ("-leon3 -extirq 12 -dumbio -r -m 2", "2 cpus, irq 12, 50 MHz, fpu 1"),
        ("-r -extirq 0xb -freq 80 -nfp -d 10 -rt -v", "1 cpus, irq 11, 80 MHz, fpu 0"),
    ] {
        let outcome = sis(flags, &surveyor().build());
        assert_eq!(outcome.expect(0, &["cpu 0 in error mode (tt = 0x80)"]).text(), found);
    }
    let gr740 = (surveyor().link_at(0).symbol("__leon_uart", 0xff90_0000))
        .symbol("__leon_irqmp", 0xff90_4000)
        .symbol("__leon_timer", 0xff90_8000);
    assert_eq!(sis("-r -gr740 -m 4", &gr740.build()).text(), "4 cpus, irq 10, 50 MHz, fpu 1");
    let leon2 = Guest::bare("leon_putc 50; leon_exit").symbol("__leon_uart", 0x8000_0070);
    assert_eq!(sis("-r -leon2 -m 4", &leon2.build()).expect(0, &[]).text(), "2");
}

#[test]
fn a_binary_whose_name_ends_in_sis_takes_its_flags() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(LEONID, scratch.path("sparc-rtems6-sis")).unwrap();
    let mut command = Command::new(scratch.path("sparc-rtems6-sis"));
    command.args(["-leon3", "-r"]).arg(hello()).stdin(Stdio::null()).stdout(Stdio::piped());
    assert_eq!(finish(command.stderr(Stdio::piped())).expect(0, &[]).text(), "hello");
}

#[test]
fn the_time_limit_takes_each_unit() {
    for limit in ["2 ms", "2000 us", "0.002 s"] {
        sis(&format!("-r -tlim {limit}"), &spinner()).expect(0, &["Stopped at time", "(2.000 ms)"]);
    }
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for flag in
        ["-erc32", "-riscv", "-griscv", "-rv32", "-bridge", "-ift", "-wrp", "-rom8", "-uben"]
    {
        assert_eq!(sis(&format!("-r {flag}"), &hello()).expect(2, &[flag, "not supp"]).stdout, b"");
    }
    sis("-r -nonsense", &hello()).expect(2, &["-nonsense"]);
    sis("-r -m 9", &hello()).expect(2, &["-m", "1 to 4"]);
    finish(&mut leonid("sis -r -tlim 4")).expect(2, &["-tlim", "missing"]);
    finish(&mut leonid("sis -r")).expect(2, &["no image"]);
}

#[test]
fn console_input_can_be_off_and_a_uart_can_go_to_a_file() {
    let scratch = Scratch::new();
    let input = scratch.write("input", "abc.");
    let run = |flags: &str| {
        let mut command = scratch.leonid(&format!("sis -r -tlim 5 ms {flags}"));
        finish(command.arg(shouter(Waiting::Polls)).stdin(std::fs::File::open(&input).unwrap()))
            .text()
    };
    assert_eq!(run(""), "ready\nABC");
    assert_eq!(run("-nouartrx"), "ready\n");
    assert_eq!(run("-dumbio"), "ready\n");
    assert_eq!((run("-uart1 log"), scratch.read("log")), ("".into(), "ready\n".into()));
}

#[test]
fn a_batch_file_and_standard_input_give_commands() {
    let scratch = Scratch::new();
    let image = Guest::bare("mov 0x55, %l0; nop; leon_putc 33; leon_exit").build();
    let script = format!(
        "load {}\r\n\r\n+bp 0x40000004\nrun\nreg\ndel 1\nstep\ndis 0x40000000 1\nperf\n\
         wmem 0x40001000 0xbeef\nmem 0x40001000 4\necho so far\ncont\nrun\nq\nrun\n",
        image.display()
    );
    let file = scratch.write("script", script);
    let parts = [
        "breakpoint at 0x40000004 reached",
        "%l0 00000055",
        "40000000:  a0102055",
        "Instructions    : 2\n",
        "40001000  0000beef",
        "so far",
        "error mode",
        "error mode",
    ];
    assert_eq!(finish(&mut scratch.leonid("sis -c script")).expect(0, &parts).text(), "!!");
    let piped = finish(leonid("sis").stdin(std::fs::File::open(file).unwrap()));
    assert_eq!(piped.expect(0, &parts).text(), "!!");

    scratch.write("script", "echo\nhistory 10\n");
    finish(&mut scratch.leonid("sis -c script")).expect(2, &["line 2: history: not supported"]);
    scratch.write("script", "batch script\n");
    finish(&mut scratch.leonid("sis -c script")).expect(2, &["without end"]);
}

fn batch(script: &str, image: &Path) -> Outcome {
    let scratch = Scratch::new();
    scratch.write("script", script);
    finish(scratch.leonid("sis -c script").arg(image))
}

#[test]
fn the_last_plain_word_is_the_image() {
    assert_eq!(sis("-leon3 -r s -m 2", &hello()).expect(0, &["`s` is ignored"]).text(), "hello");
}

#[test]
fn a_time_limit_holds_for_every_run_until_it_is_passed_or_removed() {
    let stops = ["(2.000 ms)", "(2.000 ms)", "(18.000 ms)", "(18.000 ms)"];
    batch("tlimit 2 ms\nrun\nrun\ntcont 0x10 ms\nrun\n", &spinner()).expect(0, &stops);
    for script in ["run\ncont", "tlimit\nrun", "tlimit 0\nrun", "trun", "run\ntcont"] {
        let outcome = batch(&format!("tlimit 1\n{script}\n"), &hello());
        assert_eq!(outcome.expect(0, &["error mode"]).text(), "hello", "{script}");
    }
}

#[test]
fn a_script_goes_on_past_comments_and_unknown_words() {
    let script = "# one\n  ; two\n// three\n-- four\necho a  # b\nrun # five\nquit\nhistory\n";
    assert_eq!(batch(script, &hello()).expect(0, &["a  # b\n"]).text(), "hello");
    assert_eq!(batch("rnu\nrun\n", &hello()).expect(2, &["no command `rnu`"]).text(), "hello");
}

#[test]
fn values_may_be_negative_and_a_listing_goes_on_where_the_last_ended() {
    let script = "mem\nmem\nwmem 0x40100000 -1\nwmem 0x40100004 -0x80000000\nwmem 0x40100000 -2 x\nmem\n\
        disas\ndisas\nreg g4 -1\nreg pc\nstep\nmem\ncpu\ncont -1\n";
    let parts = [
        " 40000000  ",
        " 40000040  ",
        " 40100000  fffffffe  80000000",
        " 40100040:",
        " 40100080:",
        "%g4 ffffffff",
        " 40000004  ",
        "active cpu: 0",
        "error mode",
    ];
    batch(script, &Guest::bare("nop; leon_exit").build()).expect(0, &parts);
    batch("wmem 0x40100000 0x100000000\n", &hello()).expect(2, &["out of range"]);
}

#[test]
fn the_gr740_gives_ieee_results_as_in_sis() {
    let code =
        "volatile float tiny = 1e-40f; int main(void) { if (tiny + tiny > tiny) puts(\"ok\"); }";
    let guest = c_program(code).link_at(0).symbol("__leon_uart", 0xff90_0000).build();
    assert_eq!(sis("-r -gr740", &guest).text(), "ok\n");
    run("--board gr740", &guest).expect(70, &["fp_exception"]);
}

#[test]
fn coverage_marks_executed_words_and_the_ways_that_branches_went() {
    let scratch = Scratch::new();
    let code =
        "mov 2, %l0; 1: deccc %l0; bne 1b; nop; bne,a 1b; nop; be 2f; nop; nop; 2: ba 3f; nop; 3:";
    let image = Guest::bare(&format!("{code} leon_exit")).build();
    std::fs::copy(image, scratch.path("a.exe")).unwrap();
    finish(&mut scratch.leonid("sis -leon3 -cov -r a.exe")).expect(0, &["a.exe.cov"]);
    let text = scratch.read("a.exe.cov");
    assert!(text.starts_with("40000000 : 1 1 19 1 11 0 9 1 0 1 1 1 "), "{text}");
    assert_eq!(text.split_whitespace().count(), 34);
}

#[test]
fn coverage_counts_a_software_trap_as_executed() {
    let scratch = Scratch::new();
    let image =
        Guest::asm(".global main; .balign 128; main: nop; ta 3; retl; clr %o0; nop").build();
    std::fs::copy(image, scratch.path("a.exe")).unwrap();
    finish(&mut scratch.leonid("sis -cov -r a.exe")).expect(0, &[]);
    assert!(scratch.read("a.exe.cov").contains(": 1 1 1 1 0 "));
}

#[test]
fn gdb_attaches_on_the_port() {
    let mut running = Running::start(leonid("sis -leon3 -gdb -port 0").arg(hello()));
    let said = qemu::debug(&mut running, &hello(), &["break main", "c", "c"]);
    assert!(said.contains("Breakpoint 1, main") && said.contains("exited normally"), "{said}");
    assert_eq!(running.finish().expect(0, &[]).text(), "hello");
}
