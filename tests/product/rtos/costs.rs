//! `leonid bench`, the kernel's figures and its size.

use std::process::Command;

use leonid_emu::board::Board;

use super::{CYCLE_LIMIT, board, boot, console, image, run};

fn bench(arguments: &[&str]) -> Result<String, String> {
    let output =
        Command::new(env!("CARGO_BIN_EXE_leonid")).arg("bench").args(arguments).output().unwrap();
    match output.status.code() {
        Some(0) => Ok(String::from_utf8(output.stdout).unwrap()),
        Some(2) => Err(String::from_utf8(output.stderr).unwrap()),
        _ => panic!("{output:?}"),
    }
}

const TARGETS: [(&str, u64); 4] =
    [("lock_unlock", 40), ("flag_preempt", 220), ("mail_preempt", 220), ("irq_to_task", 320)];

fn assert_targets(warm: impl Fn(&str, u64) -> u64) {
    for (name, target) in TARGETS {
        let (few, many) = (warm(name, 2), warm(name, 200));
        assert!(
            few.max(many) <= target && few.abs_diff(many) * 10 <= few.min(many),
            "{name}: {few}, {many}"
        );
    }
    assert!(warm("interrupts_off", 2).max(warm("interrupts_off", 200)) <= 500);
}

#[test]
fn the_built_in_image_meets_the_targets() {
    let rows: Vec<serde_json::Value> = serde_json::from_str(&bench(&["--json"]).unwrap()).unwrap();
    assert_targets(|name, tasks| {
        let row = rows.iter().find(|row| row["name"] == name && row["tasks"] == tasks).unwrap();
        assert!(row["cold"].as_u64() > row["warm"].as_u64());
        row["warm"].as_u64().unwrap()
    });
}

#[test]
fn the_rebuilt_image_meets_the_targets() {
    let text = run(&board("leon3-rtl"), "bench");
    assert_targets(|name, tasks| {
        let (_, rest) = text.split_once(&format!("\n{name} {tasks} warm ")).unwrap();
        rest.split(' ').next().unwrap().parse().unwrap()
    });
}

#[test]
fn every_figure_is_the_documented_one() {
    let table = bench(&[]).unwrap();
    assert!(
        include_str!("../../../docs/kernel-costs.md").contains(&table),
        "the table is now:\n{table}"
    );
}

/// The cycles in a listing's heading, the sum of its lines, and its text.
fn listing(arguments: &[&str]) -> (u64, u64, String) {
    let text = bench(arguments).unwrap();
    let row = text.lines().next().unwrap().rsplit(' ').nth(1).unwrap().parse().unwrap();
    let listed = text
        .lines()
        .filter(|line| line.starts_with(' '))
        .filter_map(|line| line.split_whitespace().nth(1)?.parse::<u64>().ok())
        .sum();
    (row, listed, text)
}

#[test]
fn a_listing_adds_up_to_its_row() {
    for (name, passes) in
        [("lock_unlock", "%psr"), ("irq_to_task", "leonid_interrupt:"), ("switch_fpu_3", "%fsr")]
    {
        let (row, listed, text) = listing(&["--list", name, "--tasks", "200"]);
        // The counter is sampled two stages before an instruction is charged.
        assert!(listed.abs_diff(row) <= 3 && text.contains(passes), "{listed} of {row}:\n{text}");
    }
}

#[test]
fn what_cannot_be_measured_is_refused_with_the_cause() {
    assert!(bench(&["--list", "coffee"]).unwrap_err().contains("flag_preempt"));
    let folder = tempfile::TempDir::new().unwrap();
    for (line, replacement, cause) in [
        ("irq = 6", "irq = 13", "`timing` cannot have line 13"),
        ("address = 0x4000_0000", "address = 0x5000_0000", "needs RAM at 0x40000000 or at 0"),
    ] {
        let file = folder.path().join("board.toml");
        let source = Board::built_in_source("qemu-leon3").unwrap();
        std::fs::write(&file, source.replace(line, replacement)).unwrap();
        let message = bench(&["--board", file.to_str().unwrap()]).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

fn rows_on(board: &str) -> Vec<serde_json::Value> {
    serde_json::from_str(&bench(&["--json", "--board", board]).unwrap()).unwrap()
}

/// The emulator's own count of a listed path checks the counter, also where the chip has none.
#[test]
fn every_board_has_real_figures() {
    for name in Board::built_in_names() {
        let rows = rows_on(name);
        assert!(rows.len() >= 50, "{name}");
        for row in &rows {
            let (warm, cold) = (row["warm"].as_u64().unwrap(), row["cold"].as_u64().unwrap());
            // The GR716 has no caches.
            assert!(warm >= 30 && (warm < cold || name == "gr716") && cold < 1_000_000, "{row}");
        }
        let (row, listed, text) = listing(&["--list", "irq_to_task", "--board", name]);
        assert!(listed.abs_diff(row) * 100 <= row, "{listed} of {row}:\n{text}");
        assert!(text.contains("::on_waking_line:") && !text.contains("closure"), "{text}");
    }
}

#[test]
fn a_board_has_the_same_figures_without_its_counter() {
    let folder = tempfile::TempDir::new().unwrap();
    let file = folder.path().join("board.toml");
    let source = Board::built_in_source("leon3-rtl").unwrap();
    assert!(source.contains("up_counter = true"));
    std::fs::write(&file, source.replace("up_counter = true", "")).unwrap();
    assert_eq!(rows_on(file.to_str().unwrap()), rows_on("leon3-rtl"));
}

#[test]
fn the_image_alone_fails_where_it_has_no_counter() {
    let mut machine = boot(&board("gr712rc"), &image("bench"));
    assert!(matches!(machine.run_until(CYCLE_LIMIT), leonid_emu::Stop::Exited(1)));
    assert!(console(&mut machine).starts_with("this processor has no cycle counter"));
}

#[test]
fn the_help_names_the_default_board() {
    assert!(bench(&["--help"]).unwrap().contains("[default: leon3-rtl,"));
}

/// All code of an image that uses every service, but for the trap vectors and Rust's own library.
#[test]
fn the_flight_kernel_fits_in_15_kib() {
    assert_eq!(run(&board("leon3"), "examples/minimal"), "");
    let image = image("examples/minimal");
    let is_library = |name: &str| {
        ["core::", "<core::", "<usize as core::", "compiler_builtins::", "mem"]
            .iter()
            .any(|start| name.starts_with(start))
    };
    let counted = image
        .debug_info()
        .functions()
        .filter(|symbol| symbol.name() != "_start" && !is_library(symbol.name()));
    let bytes: u32 = counted.map(|symbol| symbol.size()).sum();
    assert!((6 * 1024..=15 * 1024).contains(&bytes), "{bytes} bytes");
}
