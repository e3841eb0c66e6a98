//! `--board`.

use leonid_emu::board::Board;

use super::bounds::observed_and_bound_on;
use super::{AUTOSTART, example, sched, semaphores, task};

/// Timed interrupts on the lowest and the highest line, a period, and an end by the duration.
fn timed() -> String {
    let interrupt = |name: &str, line: u8, first_us: u32| {
        format!(
            "[[interrupt]]\nname = {name:?}\nline = {line}\nfirst_us = {first_us}\n\
             period_us = 40000\nsteps = [\"say rings\"]\n"
        )
    };
    let ticker = task("ticker", 10, "period = 4", "say ticks");
    format!(
        "tick_us = 10000\nduration = 8\n{}{}{ticker}",
        interrupt("low", 1, 25000),
        interrupt("high", 14, 33000)
    )
}

#[test]
fn every_board_gives_the_same_order_and_keeps_time() {
    for name in Board::built_in_names() {
        let run = sched(&format!("run --board {name} --stats stats.json"), timed()).expect(0);
        let stats = run.json_file("stats.json");
        run.prints("ticker ticks; low rings; high rings; ticker ticks; low rings; high rings");
        let duration = Board::built_in(name).unwrap().frequency_hz() * 8 / 100;
        let cycles = stats["cycles"].as_u64().unwrap();
        assert!(cycles.abs_diff(duration) < duration / 100, "{name}: {cycles} of {duration}");
    }
}

#[test]
fn work_takes_its_time_and_bounds_hold_on_every_board() {
    let calls = "lock s; say x; unlock s; set 1; clear 1; start b; wait any 2 timeout 1; ";
    let scenario = semaphores("ceiling", "s")
        + &task("worker", 8, AUTOSTART, "work 200000")
        + &task("a", 20, "period = 30; offset = 20", &calls.repeat(3))
        + &task("b", 10, "", "lock s; unlock s");
    for name in Board::built_in_names() {
        let pairs = observed_and_bound_on(&format!("--board {name}"), &scenario);
        assert!(pairs.len() == 3 && (195_000..330_000).contains(&pairs[0].0), "{name}: {pairs:?}");
    }
}

#[test]
fn the_boards_costs_and_clock_are_used() {
    let cost = |board: &str| {
        let report = sched(&format!("check --json {board}"), task("a", 9, "", "yield")).json();
        (report["tasks"][0]["cost"].as_u64().unwrap(), report["clock_mhz"].as_u64().unwrap())
    };
    let (default, slower) = (cost(""), cost("--board ut699"));
    assert_eq!(cost("--board leon3-rtl"), default);
    assert!(slower.0 > default.0 * 5 / 4 && (default.1, slower.1) == (50, 66), "{slower:?}");
    sched("check --board gr740", format!("clock_mhz = 200\n{}", task("a", 9, "", "")))
        .reports("costs on gr740 at 200 MHz");

    let overhead = |board: &str| {
        let trials =
            sched(&format!("compare --json --policy flight {board}"), example("inversion"));
        trials.json()[0]["overhead"].as_u64().unwrap()
    };
    assert!(overhead("--board ut699") > overhead("") * 5 / 4);
}

#[test]
fn a_board_that_lacks_something_is_refused_by_name() {
    let protected = format!("protect_memory = true\n{}", task("a", 9, AUTOSTART, "say x"));
    sched("run --board gr740", &protected).expect(0).prints("a x");
    let folder = tempfile::TempDir::new().unwrap();
    for command in ["run", "check", "compare"] {
        sched(&format!("{command} --board at697"), &protected).expect(2).says("needs an MMU");
        for (line, replacement, cause) in [
            ("\"2MiB\"", "\"1MiB\"", "needs 2 MiB of RAM"),
            ("frequency_mhz = 50", "frequency_mhz = 12.5", "set `clock_mhz`"),
        ] {
            let file = folder.path().join("board.toml");
            let source = Board::built_in_source("leon3-rtl").unwrap();
            std::fs::write(&file, source.replace(line, replacement)).unwrap();
            sched(&format!("{command} --board {}", file.display()), timed()).expect(2).says(cause);
        }
    }
}
