//! Parts of a run: from a snapshot, and between two times.

use serde_json::Value;

use super::{Run, guest};

fn figure(profile: &Value, function: &str, key: &str) -> u64 {
    let row = profile["functions"].as_array().unwrap().iter().find(|it| it["name"] == function);
    row.map_or(0, |row| row[key].as_u64().unwrap())
}

#[test]
fn the_profiles_of_two_windows_add_up_to_the_whole() {
    let image = guest("tasks.c").define("SWITCH", "INTERRUPTS_ONLY").build();
    let profile =
        |window: &str| Run::of(&format!("profile --json p {window}"), &image).expect(0).json("p");
    let whole = profile("");
    // The cuts fall in the program and in the handler of its interrupts.
    for cut in (60_000..61_150).step_by(115) {
        let parts = [format!("--until {cut}c"), format!("--since {cut}c")].map(|it| profile(&it));
        for key in ["cycles", "instructions"] {
            assert_eq!(parts.iter().map(|it| it[key].as_u64().unwrap()).sum::<u64>(), whole[key]);
        }
        for function in ["main", "first_job", "spin", "[interrupt 8]", "tick"] {
            for key in ["total", "calls"] {
                let sum: u64 = parts.iter().map(|part| figure(part, function, key)).sum();
                assert_eq!(sum, figure(&whole, function, key), "{key} of {function}, cut at {cut}");
            }
        }
        assert_eq!(figure(&parts[1], "spin", "least"), figure(&whole, "spin", "least"));
    }
}

#[test]
fn a_snapshot_gives_what_a_window_from_its_cycle_gives() {
    let image = guest("cores.c").build();
    let saved = Run::of("run --save-snapshot s --snapshot-at 30000c", &image).expect(0);
    let restore = format!("--restore {}", saved.path("s").display());
    for tool in ["profile --json", "measure --from first_work --json", "trace -o", "coverage -o"] {
        let result = |start: &str| {
            Run::of(&format!("{tool} out {start} --until 90000c"), &image).expect(0).text("out")
        };
        assert_eq!(result(&restore), result("--since 30000c"), "{tool}");
        assert_eq!(result(&format!("{restore} --since 1ms")), result("--since 1ms"), "{tool}");
        assert_ne!(result(&restore), result(""), "{tool}");
        for early in ["--since 1000c", "--until 1000c"] {
            Run::of(&format!("{tool} out {restore} {early}"), &image)
                .expect(2)
                .says("from power-on");
        }
    }
}

#[test]
fn a_run_that_ends_before_the_window_has_no_result() {
    for tool in ["profile --json", "measure --from deep --json", "coverage -o"] {
        let run = Run::of(&format!("{tool} out --since 1s"), &guest("cores.c").build());
        assert!(!run.expect(1).says("there is no result").path("out").exists());
    }
}

#[test]
fn a_function_that_is_under_way_counts_as_covered_but_its_past_lines_do_not() {
    let image = guest("cores.c").flag("-O0").build();
    let tracefile =
        Run::of("coverage --since 30000c --include cores.c", &image).expect(0).text("lcov.info");
    for line in ["FNDA:1,main", "DA:40,0", "DA:49,1"] {
        assert!(tracefile.lines().any(|it| it == line), "{line} is not in {tracefile}");
    }
}
