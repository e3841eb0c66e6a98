//! The interface for C.

use leonid_testkit::{Tool, workspace_dir};

use super::*;

pub const SERVICES: &str = include_str!("services.c");
const OPTIONS: &str = include_str!("options.c");

#[test]
fn every_service_works_with_each_library() {
    const OUTPUT: &str = "rtos: task faulty overflowed its stack of 2000 bytes: give it more with \
                          `.stack = BYTES`\nall checked\n";
    for (board, variables) in [
        ("gr712rc", "ERRATA="),
        ("gr712rc", ""),
        ("gr712rc", "OPTIONS=yes"),
        ("ut700", "ERRATA= OPTIONS=yes"),
        ("ut699", ""),
        ("ut699", "OPTIONS=yes"),
    ] {
        let app = App::in_c(&format!("--board {board}"), SERVICES);
        assert_eq!(
            app.run_c(variables, "--link spw0=spw0").expect(42),
            OUTPUT,
            "{board} {variables}"
        );
    }
}

#[test]
fn every_function_of_the_header_is_tested() {
    let header = fs::read_to_string(workspace_dir().join("rtos/c/include/leonid.h")).unwrap();
    let tests =
        [SERVICES, OPTIONS, include_str!("mixed.c"), "leonid_vprintf( by leonid_printf"].concat();
    let words = header.split_inclusive(|it: char| !it.is_alphanumeric() && it != '_');
    let functions: Vec<_> =
        words.filter(|it| it.starts_with("leonid_") && it.ends_with('(')).collect();
    assert!(functions.len() > 50);
    for function in functions {
        assert!(tests.contains(function), "no test calls {function})");
    }
}

#[test]
fn options_choose_the_policy_and_need_their_library() {
    const ROUND_ROBIN: &str =
        ".policy.ranking = LEONID_RANK_EQUALLY, .policy.order = LEONID_FIRST_COME";
    let app = App::in_c("", "");
    let run = |settings: &str, variables| {
        app.write("src/main.c", &OPTIONS.replace("SETTINGS)", &format!("{settings})")));
        app.run_c(variables, "")
    };
    for (settings, output) in [
        (".kernel_level = 12", "111222000"),
        (".protect_memory = true, .policy.ranking = LEONID_RANK_EQUALLY", "000111222(trespass)"),
        (".accounting = LEONID_MICROSECONDS", "111222000 1e3 a tick"),
        (".accounting = LEONID_CYCLES, .tick_us = 20000, .clock_mhz = 10", "111222000 2e5 a tick"),
        (".policy.ranking = LEONID_RANK_BY_GROUP", "000111222"),
        (".policy.ranking = LEONID_RANK_BY_CHARACTERISTICS", "222000111"),
        (".policy = { .ranking = LEONID_RANK_EQUALLY, .order = LEONID_LAST_COME }", "222111000"),
        (
            &format!("{ROUND_ROBIN}, .policy.quanta = LEONID_EQUAL_QUANTA, .policy.quantum = 1"),
            "012012012",
        ),
        (&format!("{ROUND_ROBIN}, .policy.quanta = LEONID_QUANTA_BY_TASK"), "011122020"),
        (
            &format!(
                "{ROUND_ROBIN}, .policy.quanta = LEONID_QUANTA_BY_PRIORITY, .policy.quantum_of = two_ticks"
            ),
            "001122012",
        ),
    ] {
        assert_eq!(run(settings, "OPTIONS=yes").expect(0), output, "{settings}");
    }
    for option in ["accounting", "kernel_level", "protect_memory", "policy.penalty"] {
        let name = option.split('.').next().unwrap();
        let refusal = run(&format!(".{option} = 1"), "").expect(70);
        assert!(
            refusal.contains(&format!("`.{name}` needs the library with options")),
            "{refusal}"
        );
    }
}

/// The table has the tasks `high` (10), `middle` (20) and `low` (30), and then a row of the test's.
#[test]
fn a_wrong_table_is_refused_at_boot_by_name() {
    let app = App::in_c("", "");
    for (objects, row, refusal) in [
        (
            "LEONID_SEMAPHORE_WITH_CEILING(bus, 21, LOW, MIDDLE);",
            "",
            "semaphore `bus` has ceiling 21, which is less urgent than its user `middle`: use a \
             ceiling from 11 to 20, or leave it out",
        ),
        (
            "LEONID_SEMAPHORE_WITH_CEILING(bus, 10, LOW, MIDDLE);",
            "",
            "semaphore `bus` has ceiling 10, which would block the more urgent non-user `high`",
        ),
        (
            "LEONID_SEMAPHORE_WITH_CEILING(bus, 0, LOW);",
            "",
            "`bus` has ceiling 0, which would block",
        ),
        (
            "LEONID_SEMAPHORE_WITH_CEILING(bus, 276, MIDDLE);",
            "",
            "`bus` has ceiling 276, which is less",
        ),
        ("LEONID_SEMAPHORE(bus, 3);", "", "semaphore `bus` lists task 3, which the table lacks"),
        ("LEONID_SEMAPHORE(bus);", "", "semaphore `bus` has no user"),
        ("LEONID_MAILBOX_OF(box, 0, char);", "", "mailbox `box` has no room for a message"),
        ("LEONID_MAILBOX(box, -1);", "", "do not fit the 4096 KiB of `leonid_ram_size`"),
        ("LEONID_POOL(pool, 65536, 65536);", "", "do not fit"),
        ("LEONID_HANDLER(15, low);", "", "handler `low` is on line 15, which cannot be masked"),
        ("LEONID_HANDLER(8, low);", "", "`low` cannot have line 8: it is taken"),
        (
            "LEONID_HANDLER(4, low);",
            "TASK(.priority = 9, .on_interrupt = 4)",
            "`odd` cannot have line 4",
        ),
        ("", "TASK(.priority = 9, .on_interrupt = 260)", "task `odd` is on line 260"),
        ("", "TASK(.autostart = true)", "task `odd` has the reserved priority 0"),
        ("", "TASK(.priority = 266)", "task `odd` has a priority above 254"),
        ("", "TASK(.priority = 9, .budget = 1)", "task `odd` has a budget, which needs a clock"),
        ("", "TASK(.priority = 9, .offset = 1)", "task `odd` has an offset but no period"),
        ("", "TASK(.priority = 9, .stack = -1)", "do not fit"),
        ("", "TASK(.priority = 9, .stack = 4020 << 10)", "do not fit"),
        ("", "[4] = TASK(.priority = 9)", "task number 3 has no function"),
        ("", "[255] = TASK(.priority = 9)", "a table holds from 1 to 255 tasks"),
    ] {
        let source = format!(
            "#include <leonid.h>
            #define TASK(...) {{ \"odd\", low, __VA_ARGS__ }}
            enum {{ HIGH, MIDDLE, LOW }};
            static void high(void) {{ leonid_exit(0); }}
            static void middle(void) {{}}
            static void low(void) {{}}
            static const struct leonid_task tasks[] = {{
                LEONID_TASK(high, .priority = 10, .autostart = true),
                LEONID_TASK(middle, .priority = 20),
                LEONID_TASK(low, .priority = 30),
                {row}
            }};
            LEONID_SYSTEM(tasks);
            {objects}"
        );
        app.write("src/main.c", &source);
        let Run { status, stdout: text, .. } = app.run_c("", "");
        let is_refused = status == 70 && text.starts_with("rtos: halting: ");
        assert!(is_refused && text.contains(refusal), "{objects}{row}: {text}");
    }
}

#[test]
fn printf_prints_what_the_hosts_does() {
    const CALLS: &str = r#"
        P("%d %i %u %x %X %o %c %s %%\n", -2147483647 - 1, 7, -1, 0xabc, 0xabc, 8, 'q', "text");
        P("[%5d] [%-5d] [%05d] [%+d] [% d] [%.3d] [%6.3d] [%.0d]\n", -42, 42, -42, 42, 42, 7, -7, 0);
        P("[%#x] [%#010x] [%#o] [%#x] [%*d] [%*d] [%.*s]\n", 255, 255, 8, 0, 4, 1, -4, 1, 2, "abc");
        P("%d %lld %llu %llx %hhd %hu %zu\n", 1, -5000000000LL, -1ULL, 1ULL << 63, 255, 65537, sizeof(int));
        P("[%8s] [%-8s] [%3c] %p\n", "right", "left", 'c', (void *)0x40);
        P("%d %f %.2f %08.3f %+.0f %lf %f\n", 1, 3.25, -0.005, -3.14159, 2.5, 1e20, 1.0 / 3);
    "#;
    let app = App::in_c(
        "",
        &format!(
            "#include <leonid.h>\n#define P leonid_printf
            static void print(void) {{ {CALLS} P(\"%d %g %d\", 1, 2.0, 3); leonid_exit(0); }}
            const struct leonid_task tasks[] = {{ LEONID_TASK(print, .priority = 9, .autostart = 1, .fpu = 1) }};
            LEONID_SYSTEM(tasks);"
        ),
    );
    app.write(
        "host.c",
        &format!("#include <stdio.h>\n#define P printf\nint main(void) {{ {CALLS} }}"),
    );
    let gcc = Tool::HOST_GCC.find().unwrap();
    let expected = app.run(&format!("{} host.c -o host; ./host", gcc.display())).expect(0);
    assert_eq!(app.run_c("", "").expect(0), expected + "1 %g %d");
}
