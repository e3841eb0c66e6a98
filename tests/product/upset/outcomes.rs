//! Upsets whose outcome is known beforehand.

use leonid_testkit::Guest;

use super::{Lab, all, fates, from_manual, source, ticking};

#[track_caller]
fn expect_fate(lab: &Lab, options: &str, outcome: &str, detail: &str) {
    let lines = lab.campaign(&format!("--runs 6 --function linger --variable {options}"));
    assert_eq!(all(&lines, "outcome"), [outcome], "{options}");
    let details = all(&lines, "detail");
    assert!(details.iter().all(|it| it.contains(detail)), "{options}: {details:?}");
}

#[test]
fn each_variable_has_its_fate() {
    let lab = Lab::with(fates());
    for (options, outcome, detail) in [
        ("rewritten", "masked", "-"),
        ("unused", "latent", "unused+"),
        ("printed", "wrong_output", "the console differs at byte"),
        ("silencer", "wrong_output", "the console stops before byte 8"),
        ("returned", "wrong_output", "it exits with code"),
        ("fatal", "crash", "in main"),
        ("stuck", "hang", "it has not finished by cycle"),
        ("stuck --fail-on STUCK", "wrong_output", "the console differs at byte 6"),
        ("sleepy", "hang", "nothing can wake it"),
        ("returned --until end", "latent", "returned+"),
        ("rewritten --until end", "masked", "-"),
        ("silencer --until end", "wrong_output", "it exits with code 0"),
        ("sleepy --until end", "hang", "nothing can wake it"),
        ("fatal --time-limit 20000c", "crash", "in main"),
        ("rewritten --until 20000c", "masked", "-"),
        ("silencer --time-limit 20000c", "latent", "silencer+"),
        ("printed --timing fast", "wrong_output", "the console differs at byte"),
    ] {
        expect_fate(&lab, options, outcome, detail);
    }
}

#[test]
fn a_watchdog_turns_a_hang_into_a_reset_and_a_crash_too_if_the_run_goes_on() {
    let lab = Lab::with(source("fates.c").define("WATCHDOG", 1).build());
    expect_fate(&lab, "stuck", "reset", "-");
    expect_fate(&lab, "sleepy", "reset", "-");
    expect_fate(&lab, "stuck --hang-after 100us", "hang", "not finished");
    expect_fate(&lab, "fatal", "crash", "in main");
    expect_fate(&lab, "fatal --on-crash continue", "reset", "-");
    expect_fate(&lab, "rewritten", "masked", "-");
}

#[test]
fn a_wrong_packet_is_wrong_output() {
    let lab = Lab::with(from_manual("spacewire.c").build());
    lab.write("near", "at 1ms send fe f0 21");
    lab.write("far", "rate 10Mbit/s");
    let options = "--board gr712rc --link spw0=script:near --link spw1=script:far";
    let lines = lab.campaign(&format!("{options} --runs 12 --before 10c --variable greeting"));
    assert!(
        all(&lines, "detail").contains(&"spw1 differs at packet 0"),
        "{:?}",
        all(&lines, "detail")
    );
}

/// Each correction takes a cycle, so the tick interrupts other instructions, and `interrupted` and
/// the stack end up with other values.
#[test]
fn a_run_that_a_correction_has_only_shifted_is_corrected() {
    for (frames, end) in [(12, ""), (-1, "--time-limit 60000c"), (-1, "--until 9")] {
        let lab = Lab::with(ticking(frames).define("EDAC", 1).build());
        let options =
            format!("--board gr712rc --variable table --function mix --before 20000c {end}");
        let lines = lab.campaign(&format!("--runs 20 {options}"));
        assert_eq!(all(&lines, "outcome"), ["corrected"], "{end}");
        let lines = lab.campaign(&format!("--runs 10 --bits 2 {options}"));
        assert_eq!(all(&lines, "outcome"), ["crash"], "{end}");
    }
}

/// `delay` makes the run late, and leaves no other trace.
#[test]
fn a_run_that_is_only_late_where_the_clean_one_is_cut_off_is_masked() {
    let program = "
            set delay, %g3
            ld [%g3], %g4
            st %g0, [%g3]
            cmp %g4, 0
            be 1f
             clr %g4
            udiv %g0, 1, %g0
            ba,a 2f
        1:  nop; nop
        2:  cmp %g0, 0
        3:  inc %g1
            ba 3b
             add %g1, %g2, %g2
            .data
            .type delay, #object; .size delay, 4
        delay: .word 0";
    let lab = Lab::with(Guest::bare(program).build());
    let lines = lab.campaign("--runs 3 --variable delay --before 1c --time-limit 9000c");
    assert_eq!(all(&lines, "outcome"), ["masked"]);
}

#[test]
fn a_program_that_sleeps_for_good_has_ended() {
    let lab = Lab::with(
        Guest::bare("mov 99, %g1; 1: deccc %g1; bne 1b; nop; wr %g0, %asr19; nop; nop").build(),
    );
    let lines = lab.campaign("--runs 40 --target registers");
    assert!(all(&lines, "outcome").contains(&"latent"));
}

#[test]
fn a_clean_run_that_fails_gives_no_campaign() {
    let lab = Lab::with(Guest::bare("nop; unimp").build());
    lab.upset(70, "run guest.elf --runs 1 -o runs").says("illegal").says("there is no campaign");
    let lab = Lab::with(fates());
    lab.upset(1, "run guest.elf --runs 1 -o runs --until never").says("there is no campaign");
    lab.upset(1, "run guest.elf --runs 1 -o runs --fail-on start").says("there is no campaign");
    assert!(!lab.path("runs").exists());
}

#[test]
fn a_struck_word_is_named_through_the_mmu() {
    let lab = Lab::with(source("moved.c").build());
    let refusal =
        lab.upset(2, "run guest.elf -o runs --runs 1 --variable used").says("the MMU moves `used`");
    let (_, bytes) = refusal.stderr.trim().rsplit_once(' ').unwrap();
    let first_word = bytes.strip_suffix("+4096").unwrap();
    let lines = lab.campaign(&format!("--runs 6 --function linger --variable {first_word}"));
    assert_eq!(
        (all(&lines, "variable"), all(&lines, "outcome")),
        (vec!["used"], vec!["wrong_output"])
    );

    let second_word = u32::from_str_radix(&first_word[2..], 16).unwrap() + 4;
    expect_fate(&lab, &format!("{second_word:#x}"), "latent", ", used+");
}
