//! What the caches hold: stale lines, the diagnostic spaces and parity.

use leonid_emu::board::Board;
use leonid_emu::loader::Image;
use leonid_emu::{Engine, Machine, Options, Stop, Timing};
use leonid_testkit::Guest;

use super::{LIMIT, board};

/// Runs on one engine, or changes the engine through a snapshot at each call of `pause`.
fn run(board: &Board, options: Options, image: &Image, pauses: bool) -> (String, u64) {
    let mut machine = Machine::new(board, options);
    machine.boot(image).unwrap();
    let mut output = Vec::new();
    loop {
        if pauses {
            machine.add_breakpoint(image.debug_info().symbol("pause").unwrap().address());
        }
        let stop = machine.run_until(LIMIT);
        output.extend(machine.take_output(0));
        match stop {
            Stop::Breakpoint { .. } => {
                let snapshot = machine.to_snapshot().unwrap();
                machine = Machine::from_snapshot(&snapshot, Engine::Translator).unwrap();
                machine.run_until(machine.cycle() + 1);
            }
            Stop::Exited(0) => return (String::from_utf8(output).unwrap(), machine.cycle()),
            _ => panic!("{stop:?} after {:?}", String::from_utf8(output)),
        }
    }
}

fn build(guest: Guest) -> Image {
    Image::read(guest.with_text("caches.h", include_str!("caches.h")).build()).unwrap()
}

fn check(board: &Board, guest: Guest) {
    let image = build(guest);
    let [interpreted, translated, resumed] =
        [(Engine::Interpreter, false), (Engine::Translator, false), (Engine::Interpreter, true)]
            .map(|(engine, pauses)| {
                run(board, Options::default().with_engine(engine), &image, pauses)
            });
    assert_eq!(interpreted.0, "done\n");
    assert_eq!(translated, interpreted, "the engines differ");
    assert_eq!(resumed, interpreted, "a snapshot has lost something");
}

#[test]
fn a_line_is_stale_until_it_is_filled_again() {
    let older = [
        ("load_miss_fills_line = true", "load_miss_fills_line = false"),
        ("snooping = true", "snooping = false"),
    ];
    for (edits, can_snoop) in [(&[][..], 1), (&older[..], 0)] {
        let guest = Guest::c(include_str!("stale.c")).define("CAN_SNOOP", can_snoop);
        check(&board(edits).with_cpus(2).unwrap(), guest);
    }
}

#[test]
fn the_diagnostic_spaces_read_and_write_both_caches() {
    for is_old in [false, true] {
        let keys = format!("family = \"leon3\"\nfault_tolerant = true\nold_core = {is_old}");
        let guest = Guest::c(include_str!("diagnostics.c")).define("OLD_CORE", u8::from(is_old));
        check(&board(&[("family = \"leon3\"", &keys)]), guest);
    }
}

#[test]
fn leon4_lets_software_choose_the_replacement() {
    let source = r#"#include "caches.h"
        int main(void) {
            volatile uint32_t *first = (uint32_t *)0x40200100;
            STORE(CONTROL, 12, 0), set_control(ON | FLUSH), pause();
            EXPECT(LOAD(CONTROL, 12) >> 28, 0), EXPECT(LOAD(CONTROL, 8) >> 28, 1);
            /* Direct mapped: the address alone gives the way. */
            first[2 * WAY / 4], first[6 * WAY / 4];
            EXPECT(FIND(DTAG, first + 2 * WAY / 4), -1), EXPECT(FIND(DTAG, first + 6 * WAY / 4), 2 * WAY + 0x100);
            puts("done");
        }"#;
    check(&board(&[("family = \"leon3\"", "family = \"leon4\"")]), Guest::c(source));
}

#[test]
fn leon4_makes_an_access_a_cycle_and_the_grfpu_overlaps_operations() {
    let leon4 = board(&[("family = \"leon3\"", "family = \"leon4\"")]);
    check(&leon4, Guest::c(include_str!("issue.c")));
}

#[test]
fn with_fast_timing_the_caches_are_empty() {
    let image = build(Guest::c(
        r#"#include "caches.h"
        static volatile uint32_t word = 1;
        int main(void) {
            word, STORE(BYPASS, &word, 2);
            EXPECT(word, 2), EXPECT(FIND(DTAG, &word), -1);
            STORE(DTAG, 0, -1), STORE(DDATA, 0, -1), STORE(ITAG, 0, -1), STORE(IDATA, 0, -1);
            EXPECT(LOAD(DTAG, 0) | LOAD(DDATA, 0) | LOAD(ITAG, 0) | LOAD(IDATA, 0), 0);
            puts("done");
        }"#,
    ));
    let options = Options::default().with_timing(Timing::Fast);
    assert_eq!(run(&board(&[]), options, &image, false).0, "done\n");
}
