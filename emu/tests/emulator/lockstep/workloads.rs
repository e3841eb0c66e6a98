//! Compiled programs, which have what generated ones lack: deep calls from many places, and more
//! code than the translator's tables hold without a clash.

use leonid_emu::board::Board;
use leonid_emu::loader::Image;
use leonid_emu::{Engine, Machine, Options, Timing};
use leonid_testkit::{Guest, workspace_dir};

use super::run::{Run, same_state};

const RAM: u32 = 0x4000_0000;

fn hold_equal(workload: &str, board: &str, timing: Timing, cycles: u64) {
    let source = workspace_dir().join(format!("benches/workloads/{workload}.c"));
    let elf = Guest::file(source).define("WORK", 100).build();
    let image = Image::parse(&std::fs::read(elf).unwrap()).unwrap();
    let mut runs = [Engine::Interpreter, Engine::Translator].map(|engine| {
        let options = Options::default().with_timing(timing).with_engine(engine);
        let mut machine = Machine::new(&Board::built_in(board).unwrap(), options);
        machine.boot(&image).unwrap();
        Run { machine, events: Vec::new() }
    });
    for goal in (1..=10).map(|part| part * cycles / 10) {
        assert_eq!(runs.each_mut().map(|run| run.run_until(goal)), [None, None]);
        if let Err(difference) = same_state(&mut runs, RAM..RAM + 0x4_0000) {
            panic!("{workload} on {board} differs by cycle {goal}: {difference}");
        }
    }
    if cfg!(all(target_arch = "x86_64", target_os = "linux")) {
        assert!(runs[1].machine.translated_cycles() > cycles / 2);
    }
}

#[test]
fn the_engines_agree_on_window_traps() {
    for timing in [Timing::Fast, Timing::Exact] {
        hold_equal("recursion", "leon3", timing, 3_000_000);
    }
}

#[test]
fn the_engines_agree_on_code_that_overflows_the_instruction_cache() {
    for board in ["leon3", "gr712rc", "ut699"] {
        hold_equal("functions", board, Timing::Exact, 10_000_000);
    }
}

#[test]
fn the_engines_agree_on_a_kernel_with_address_spaces() {
    hold_equal("kernel", "leon3", Timing::Exact, 30_000_000);
    hold_equal("mmu", "ut700", Timing::Exact, 5_000_000);
}
