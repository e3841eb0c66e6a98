//! The report at a time limit or a deadlock.

use super::*;

fn stuck(options: &str, body: &str) -> Outcome {
    let text = format!(
        "#define AT(address) (*(volatile unsigned *)(address))
        volatile unsigned flag, count;
        static void skip(struct leon_trap *trap) {{ leon_skip(trap); }}
        int main(void) {{ leon_on_trap(9, skip); {body}; }}"
    );
    run(&format!("--time-limit 1ms {options}"), c_program(&text).build())
}

#[test]
fn a_polled_register_is_named_with_its_device_alike_on_both_engines() {
    let body = "while (!(AT(0x80000800) & 1))";
    let report = stuck("", body).expect(124, &["keeps reading 0x80000800", "gpio", "main+"]).stderr;
    assert_eq!(stuck("--engine interp", body).stderr, report);
    assert!(!report.contains("has nothing"), "{report}");
}

#[test]
fn a_polled_variable_is_named_and_one_that_is_worked_on_is_not() {
    stuck("", "while (!flag)").expect(124, &["keeps reading 0x4000", "is 0x00000000"]);
    let report = stuck("", "for (;;) count++").expect(124, &[]).stderr;
    assert_eq!(report.lines().count(), 2, "{report}");
}

#[test]
fn a_device_that_the_board_lacks_is_named_with_the_board_that_has_it() {
    let parts = ["board leon3 has nothing", "wrote 0x80000d00", "--board gr712rc has clock_gate"];
    stuck("", "AT(0x80000d00) = 1; for (;;)").expect(124, &parts);
    stuck("", "AT(0x80000d00) = 1; for (;;) leon_sleep()").expect(71, &parts);
}

#[test]
fn code_with_the_addresses_of_another_board_names_it_before_it_gets_there() {
    let parts = ["The code holds addresses", "--board gr712rc has uart1", "gr712rc has timer1"];
    let (one, both) = ("AT(0x80100104);", "AT(0x80100104), AT(0x80100608);");
    stuck("", &format!("while (!flag); {both}")).expect(124, &parts);
    stuck("", &format!("if (!flag) __builtin_trap(); {both}")).expect(70, &parts);
    for (options, body) in [
        ("--board gr712rc", format!("while (!flag); {both}")),
        ("--placeholder 0x80100000+4K", format!("while (!flag); {both}")),
        ("", format!("while (!flag); {one}")),
        // The report names the accesses themselves.
        ("", format!("{both} while (!flag)")),
    ] {
        let report = stuck(options, &body).expect(124, &[]).stderr;
        assert!(!report.contains(parts[0]), "{report}");
    }
}

#[test]
fn bus_errors_that_the_guest_handled_are_counted() {
    let body = "for (int i = 0; i < 3; i++) AT(0x80100104); AT(0x20000000); for (;;)";
    let parts = ["Bus errors", "read 0x80100104 3 times", "main+", "gr712rc has uart1", "MCFG1"];
    stuck("", body).expect(124, &parts);
}

#[test]
fn a_store_past_the_ram_and_a_handled_fetch_are_named() {
    stuck("--board gr712rc", "AT(0x4c000000) = 1; for (;;)")
        .expect(124, &["wrote 0x4c000000", "--ram 256M"]);
    let body = "void back(struct leon_trap *it) { it->pc = it->o[7] + 8; it->npc = it->pc + 4; }
        leon_on_trap(1, back); ((void (*)(void))0xb0000000)(); for (;;)";
    stuck("", body).expect(124, &["Bus errors", "read 0xb0000000"]);
}

#[test]
fn watching_before_the_limit_changes_no_cycle() {
    let (scratch, image) = (Scratch::new(), hello());
    let cycles = |limit: &str| {
        finish(scratch.leonid(&format!("run --stats stats.json {limit}")).arg(&image))
            .expect(0, &[]);
        scratch.stats()["cycles"].as_u64().unwrap()
    };
    let plain = cycles("");
    assert_eq!(cycles(&format!("--time-limit {}c --fail-on never", plain + 100)), plain);
}
