//! `leonid tsim`.

use super::*;

const STARTED: &str = "  Initializing and starting from 0x40000000\n";
const EXITED: &str = "\n  Program exited normally on CPU 0.\n";

fn tsim(flags: &str, commands: &str, image: &Path) -> Outcome {
    finish(leonid("tsim").args(flags.split_whitespace()).args(["-e", commands]).arg(image))
}

/// Checks that standard output has these parts in this order, and that the status is 0.
#[track_caller]
fn shows(outcome: Outcome, parts: &[&str]) {
    let stderr = outcome.expect(0, &[]).text();
    Outcome { status: 0, stdout: Vec::new(), stderr }.expect(0, parts);
}

#[test]
fn the_command_lines_of_zephyr_and_cargo_work() {
    let scratch = Scratch::new();
    scratch.write("sim-commands.txt", "# Start\r\nrun\r\nquit\r\nrun\r\n");
    for flags in ["-uart_fs 32 -e run -e exit", "-c sim-commands.txt", "-mmu -nb -fast_uart -e r;q"]
    {
        let outcome = finish(scratch.leonid(&format!("tsim {flags}")).arg(hello()));
        assert_eq!(outcome.expect(0, &[]).text(), format!("{STARTED}hello{EXITED}"));
    }
    let typed = std::fs::File::open(scratch.path("sim-commands.txt")).unwrap();
    shows(finish(leonid("tsim").arg(hello()).stdin(typed)), &["hello", EXITED]);
}

#[test]
fn the_binary_takes_the_flags_of_the_program_that_it_is_named_after() {
    let scratch = Scratch::new();
    for (name, flags) in
        [("tsim-leon3", "-e run"), ("qemu-system-sparc", "-M leon3_generic -kernel")]
    {
        std::os::unix::fs::symlink(LEONID, scratch.path(name)).unwrap();
        let mut command = Command::new(scratch.path(name));
        command.args(flags.split(' ')).arg(hello()).stdin(Stdio::null()).stdout(Stdio::piped());
        shows(finish(&mut command), &["hello"]);
    }
}

#[test]
fn the_status_is_that_of_the_exit_command_however_the_guest_ends() {
    let failure = tsim("", "run", &Guest::bare("leon_exit 3").build());
    shows(failure.expect(0, &["exit code is 3"]), &[EXITED]);
    let crash = tsim("", "run; exit 5", &c_program("int main(void) { asm(\"unimp 0\"); }").build());
    assert!(crash.expect(5, &["illegal_instruction"]).text().contains("CPU 0 in error mode: tt="));
}

#[test]
fn flags_change_the_board() {
    let image = c_program(
        r#"int main(void) {
            unsigned psr, asr17, icache, *apb = (unsigned *)0x800ff000;
            asm volatile("rd %%psr, %0; rd %%asr17, %1; lda [%3] 2, %2"
                         : "=&r"(psr), "=&r"(asr17), "=&r"(icache) : "r"(8));
            while ((*apb >> 12 & 0xfff) != 0x00c) apb += 2;
            printf("%u cpus, %u MHz, fpu %u, %u windows, icache %u x %u, irq %u", leon_cpu_count(),
                   (unsigned)LEON_TIMER->scaler_reload + 1, psr >> 12 & 1, (asr17 & 31) + 1,
                   (icache >> 24 & 7) + 1, 1 << (icache >> 20 & 15), *apb & 31);
        }"#,
    );
    for (flags, found) in [
        ("", "2 cpus, 50 MHz, fpu 1, 8 windows, icache 1 x 4, irq 2"),
        (
            "-numcpus 4 -freq 80 -nfp -isets 2 -icsize 8",
            "4 cpus, 80 MHz, fpu 0, 8 windows, icache 2 x 8",
        ),
        ("-gr712rc", "2 cpus, 80 MHz"),
        ("-ut699 -freq 20", "1 cpus, 20 MHz"),
        ("-ut700", "1 cpus, 100 MHz"),
    ] {
        shows(tsim(flags, "run", &image.build()), &[found]);
    }
    let idle = Guest::bare("rd %asr17, %l0; and %l0, 31, %l0; nop").build();
    for (flags, parts) in [
        ("", ["%l0 00000007", "%i6 40800000"]),
        ("-ram 1024 -nwin 16", ["%l0 0000000f", "%i6 40100000"]),
        ("-nosram -sdram 64", ["%l0 00000007", "%i6 44000000"]),
    ] {
        let text = tsim(flags, "step 2; reg", &idle).expect(0, &[]).text();
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    }
    let store = "set 0x61fffffc, %g1; mov 33, %g2; st %g2, [%g1]; ld [%g1], %g2; leon_exit";
    shows(tsim("", "run; mem 0x61fffffc 4", &Guest::bare(store).build()), &[EXITED, "00000021"]);
}

#[test]
fn each_chip_has_its_uart_and_its_memory() {
    for (flags, origin, uart) in [
        ("-freq 20 -gr716", 0x3100_0000, 0x8030_0000),
        ("-gr740 -uart_fs 4", 0, 0xff90_0000),
        ("-at697e", 0x4000_0000, 0x8000_0070),
    ] {
        let guest =
            Guest::bare("leon_putc 33; leon_exit").link_at(origin).symbol("__leon_uart", uart);
        shows(tsim(flags, "run", &guest.build()), &["!", EXITED]);
    }
    let scratch = Scratch::new();
    let second = Guest::bare("leon_putc 33; leon_exit").symbol("__leon_uart", 0x8000_0900).build();
    finish(scratch.leonid("tsim -uart1 log -e run").arg(&second)).expect(0, &[]);
    assert_eq!(scratch.read("log"), "!");
    shows(tsim("-u 1", "run", &second), &["!"]);
}

#[test]
fn a_time_or_a_count_binds_only_its_own_run() {
    let script = "run 2 ms; cont 500 us; cont 25000 c; perf reset; cont 7; perf; run -t 1 ms";
    let parts = ["(2.000 ms)", "(2.500 ms)", "(3.000 ms)", "Instructions    : 7\n", "(1.000 ms)"];
    shows(tsim("", script, &spinner()), &parts);
    shows(tsim("", "run 1 us; run", &hello()), &["Stopped at time", "hello", EXITED]);
}

#[test]
fn addresses_may_be_symbols_and_breakpoints_keep_their_numbers() {
    let code = "leon_putc 49; second: leon_putc 50; third: leon_putc 51; leon_exit";
    let image = Guest::bare(&format!(".global second, third; {code}")).build();
    let script = "bp second; break third; run; bp delete 1; bp; cont; delete; run second; \
        puts \"a; b\"; reset; go third";
    let parts = ["1\n  CPU 0 stopped", "  2 : ", "2\n  CPU 0 stopped", "\n23\n", "a; b\n3", EXITED];
    shows(tsim("", script, &image), &parts);
    tsim("", "bp nowhere", &image).expect(2, &["no symbol `nowhere`"]);
}

#[test]
fn boot_starts_in_the_rom_and_files_are_loaded_by_command() {
    let scratch = Scratch::new();
    let code = "set 0x80000100, %g1; mov 3, %g2; st %g2, [%g1 + 8]
        set 0x40000000, %g2; ldub [%g2], %g2; st %g2, [%g1]; ta 0";
    std::fs::copy(Guest::bare(code).link_at(0).build(), scratch.path("my rom")).unwrap();
    scratch.write("data", "D");
    scratch.write("script", "load \"my rom\"\nbload data\nboot\n");
    let parts = ["starting from 0x00000000\nD", EXITED];
    shows(finish(&mut scratch.leonid("tsim -c script")), &parts);
}

#[test]
fn gdb_attaches_on_the_port() {
    let mut running = Running::start(leonid("tsim -gdb -port 0").arg(hello()));
    let said = qemu::debug(&mut running, &hello(), &["break main", "c", "c"]);
    assert!(said.contains("Breakpoint 1, main"), "{said}");
    shows(running.finish(), &["hello", EXITED]);
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for flag in ["-mod", "-logfile", "-gr716b", "-ramws", "-nouart", "-nonsense"] {
        assert_eq!(tsim(flag, "run", &hello()).expect(2, &[flag, "not supported"]).stdout, b"");
    }
    for (flags, cause) in [
        ("-uart_fs 3", "-uart_fs"),
        ("-numcpus 9", "-numcpus"),
        ("-freq fast", "-freq"),
        ("-gr716 -gr740", "another flag"),
        ("-gr716 -icsize 4", "-icsize: gr716 has no such part"),
    ] {
        tsim(flags, "run", &hello()).expect(2, &[cause]);
    }
    for (command, cause) in [
        ("coverage enable", "coverage: not supported"),
        ("bp watch main", "bp: not supported with `watch main`"),
        ("puts [expr 1]", "Tcl is not supported"),
        ("cont 1 year", "neither a count nor a time"),
        ("load", "an argument is missing"),
    ] {
        let outcome = tsim("", &format!("{command}; run"), &hello());
        assert_eq!(outcome.expect(2, &[cause]).stdout, b"");
    }
}
