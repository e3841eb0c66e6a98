//! Each kind of application builds and runs as it stands.

use leonid_emu::board::Board;

use super::*;

#[test]
fn an_application_in_c_runs_on_every_board_from_ram_and_from_prom() {
    for board in Board::built_in_names() {
        let app = App::new(&format!("app --c --board {board}"));
        // Clearing it all takes the host a while.
        app.run("sed -i 's/ram_size = .M/ram_size = 256K/' board.ld").expect(0);
        for target in ["run", "run-prom"] {
            let run = app.run(&format!("make -s {target} ARGS='--time-limit 5s'"));
            assert_eq!(run.stderr, "", "{board}, {target}");
            let mut text = run.expect(0);
            if board == "gr716" {
                // From its 8-bit SRAM, the way to the reporter can take more than a tick.
                text = text.replace("1 ms", "0 ms");
            }
            assert_eq!(text, READINGS, "{board}, {target}");
        }
    }
}

#[test]
fn plain_c_runs_on_every_board_with_deep_calls_and_long_division() {
    const DIVIDE: &str =
        "__attribute__((noinline)) static long long halve(long long n, int depth) {
        volatile long long two = 2;
        return depth ? halve(n, depth - 1) / two : n;
    }
    int main(void) { if (halve(7LL << 40, 40) != 7) return 1;";
    for board in Board::built_in_names() {
        let app = App::new(&format!("app --no-rtos --board {board}"));
        app.edit("src/main.c", "int main(void)\n{", DIVIDE);
        assert_eq!(app.run("make -s run").expect(0), "Hello from plain C\n", "{board}");
    }
}

#[test]
fn an_application_in_rust_runs_from_ram_and_from_prom_and_after_a_move() {
    let app = App::new("far --board gr740");
    assert_eq!(app.run("cargo run").expect(0), READINGS);
    let moved = "mv ../far ../further; touch src/main.rs; cargo run; cargo run --features prom";
    assert_eq!(app.run(moved).expect(0), READINGS.repeat(2));
    let image = cargo_target().join("sparc-unknown-none-elf/debug/far");
    assert_eq!(leonid_emu::loader::Image::read(image).unwrap().entry(), Some(0xc000_0000));
}

#[test]
fn tasks_in_rust_and_c_share_every_kind_of_object() {
    let app = App::new("both --mixed");
    assert_eq!(app.run("cargo run").expect(0), READINGS);
    app.write("src/main.rs", include_str!("mixed.rs"));
    app.write("src/sensor.c", include_str!("mixed.c"));
    let text = app.run("cargo run -- --time-limit 1s").expect(0);
    let (shared, fault) = text.split_once("rtos: ").expect(&text);
    assert_eq!(
        shared,
        "C has 41 at priority 10\nRust has 42\nC got order 7 for 1234567890123\nRust got 9\n\
         the second buffer: timed out\nthe handler: wrong caller\nRust has 5 in the mutex\n"
    );
    assert!(
        fault.contains("mailbox `stray` is declared in C, but the table is in Rust"),
        "{fault}"
    );
    app.edit("src/sensor.c", "#undef", "//");
    app.run("cargo build").fails_with("the table is in Rust: declare this in `system!`");
}

const OWN_BOARD: &str = r#"
Version = 1
name = "our-obc"
frequency_mhz = "25MHz"
cpu = { family = "LEON3", windows = 5 }
memory = [
    { kind = "rom", address = 0, size = "1M" },
    { Kind = "RAM", address = "0x6000_0000", size = "512KiB", bus = "sdram" },
]
memory_controller = { address = 0x8000_0000 }
apb_bridge = { address = 0x8000_0000 }
UART = { address = 0x8000_0700, irq = 2 }
interrupts = { address = 0x8000_0200 }
timer = { address = 0x8000_0400, irq = 8 }
"#;

#[test]
fn a_board_file_goes_with_the_application() {
    let home = TempDir::new().unwrap();
    fs::write(home.path().join("obc.toml"), OWN_BOARD).unwrap();
    let lines = "leonid new a --c --board obc.toml >&2; leonid new b --no-rtos --board obc.toml >&2
        rm obc.toml; make -s -C a run run-prom; make -s -C b run";
    assert_eq!(shell(home.path(), lines).expect(0), READINGS.repeat(2) + "Hello from plain C\n");

    for (line, cause) in [("timer =", "no [[timer]]"), ("UART =", "no [[uart]]")] {
        fs::write(home.path().join("obc.toml"), OWN_BOARD.replace(line, "#")).unwrap();
        shell(home.path(), "leonid new c --board obc.toml").fails_with(cause);
        assert!(!home.path().join("c").exists());
    }
}

#[test]
fn any_empty_folder_will_do_and_no_other_is_touched() {
    let home = TempDir::new().unwrap();
    let run = |line: &str| shell(home.path(), line);
    let named = run("mkdir '2 Sat.é'; cd 2*; leonid new . --c >&2; make -s run; ls *.elf");
    assert_eq!(named.expect(0), format!("{READINGS}app-2-sat.elf\n"));
    assert_eq!(
        run("leonid new a/b/core >&2; grep ^name a/b/core/Cargo.toml").expect(0),
        "name = \"app-core\"\n"
    );

    run("mkdir full; echo mine > full/Makefile; leonid new full --c")
        .fails_with("full is not empty");
    run("leonid new full/Makefile").fails_with("cannot use full/Makefile as a folder");
    assert_eq!(run("ls -A full; cat full/Makefile").expect(0), "Makefile\nmine\n");
    run("leonid new x --board gr999").fails_with("neither a board file nor one of");
    run("ulimit -f 20; leonid new x --c").fails_with("cannot write x/leonid/");
    assert!(!home.path().join("x").exists());
}
