//! Compiled programs, which have what generated ones lack: deep calls from many places, and more
//! code than the translator's tables hold without a clash.

use leonid_emu::board::Board;
use leonid_emu::loader::Image;
use leonid_emu::observe::Recording;
use leonid_emu::{Engine, Machine, Options, Stop, Timing};
use leonid_testkit::{Guest, workspace_dir};

use super::run::{Run, same_hidden_state, same_state};

fn workload(name: &str) -> Guest {
    Guest::file(workspace_dir().join(format!("benches/workloads/{name}.c"))).define("WORK", 100)
}

/// A program that may include the workloads' files.
fn beside_workloads(source: &str) -> Guest {
    let folder = workspace_dir().join("benches/workloads");
    Guest::c(source).flag(format!("-I{}", folder.display())).define("WORK", 100)
}

fn on_gr740(guest: Guest) -> Guest {
    guest.link_at(0).symbol("__leon_uart", 0xff90_0000).symbol("__leon_irqmp", 0xff90_4000)
}

fn hold_equal(name: &str, board: &str, timing: Timing, cycles: u64) {
    hold_guest_equal(&workload(name), board, Options::default().with_timing(timing), cycles);
}

fn hold_guest_equal(guest: &Guest, board: &str, options: Options, cycles: u64) {
    hold_recordings_equal(guest, board, options, Recording::empty(), cycles);
}

fn hold_recordings_equal(
    guest: &Guest,
    board: &str,
    options: Options,
    recording: Recording,
    cycles: u64,
) {
    let image = Image::parse(&std::fs::read(guest.build()).unwrap()).unwrap();
    let mut runs = [Engine::Interpreter, Engine::Translator].map(|engine| {
        let mut machine =
            Machine::new(&Board::built_in(board).unwrap(), options.with_engine(engine));
        machine.boot(&image).unwrap();
        machine.record(recording);
        Run { machine, events: Vec::new() }
    });
    let start = runs[0].machine.cpu(0).unwrap().pc();
    for goal in (1..=10).map(|part| part * cycles / 10) {
        assert_eq!(runs.each_mut().map(|run| run.run_until(goal)), [None, None]);
        let same = same_state(&mut runs, start..start + 0x4_0000);
        if let Err(difference) = same.and_then(|()| same_hidden_state(&runs)) {
            panic!("on {board} they differ by cycle {goal}: {difference}");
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

/// Between them, translated code logs transfers in window traps, in the middle of line fills, and
/// after each cause of stalls that one processor can have.
#[test]
fn the_engines_record_the_same_transfers() {
    let on_gr740 = workload("functions").link_at(0).symbol("__leon_uart", 0xff90_0000);
    for (guest, board, cycles) in [
        (workload("recursion"), "leon3", 1_000_000),
        (workload("dynamics"), "gr712rc", 1_000_000),
        (workload("mmu"), "ut700", 5_000_000),
        (workload("functions"), "leon3", 10_000_000),
        (on_gr740, "gr740", 10_000_000),
    ] {
        hold_recordings_equal(&guest, board, Options::default(), Recording::TRANSFERS, cycles);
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

/// Loads keep walking the tables, which change under them. Some pages are two views of one.
#[test]
fn the_engines_agree_on_tables_that_change_without_a_flush() {
    let source = r#"
        #include "spaces.h"
        enum { USED = 16, MARKS = 0x60 };
        int main(void) {
            start_mmu();
            volatile uint32_t *words = switch_to(0);
            volatile uint32_t *entries = table_below(table_below(&roots[0][PRIVATE >> 24]));
            for (uint32_t seed = 1, sum = 0;;) {
                uint32_t x = next_random(&seed), page = x % USED, word = page * 1024 + (x >> 8) % 256;
                sum += words[word];
                if (x >> 30)
                    words[word ^ x >> 28 << 10] = sum;
                if (x >> 16 & 1)
                    words[word] = x;
                if ((x >> 17) % 128 == 0)
                    entries[page] = entry((uint32_t)frames + (x >> 24) % USED * PAGE_BYTES) | (x & MARKS);
            }
        }"#;
    for board in ["leon3", "gr712rc"] {
        hold_guest_equal(&beside_workloads(source), board, Options::default(), 5_000_000);
    }
}

/// Then a line may hold a word and lack the next one.
#[test]
fn the_engines_agree_without_bursts_of_instructions() {
    let source = r#"
        #define main run
        #include "kernel.c"
        #undef main
        int main(void) {
            leon_store_asi(2, 0, leon_load_asi(2, 0) & ~0x10000);
            return run();
        }"#;
    hold_guest_equal(&beside_workloads(source), "leon3", Options::default(), 30_000_000);
}

/// A processor that is behind finds the level-2 cache busy for longer than a miss can take.
#[test]
fn the_engines_agree_on_misses_that_come_out_of_order() {
    let source = r#"
        #include <leon.h>
        #define TEN(x) x x x x x x x x x x
        static volatile unsigned table[4][1 << 18];
        static void work(void) {
            for (unsigned i = 0, cpu = leon_cpu_index();; i++) {
                TEN(TEN(TEN(table[cpu][i++ * 9 % (1 << 18)] += leon_cpu_index();)))
            }
        }
        int main(void) {
            for (unsigned cpu = 1; cpu < 4; cpu++)
                leon_start_cpu(cpu, work);
            work();
        }"#;
    let guest = on_gr740(Guest::c(source));
    let mut options = Options::default();
    (options.takes_turns, options.quantum) = (true, 50_000);
    hold_guest_equal(&guest, "gr740", options, 12_000_000);
}

/// Their turns are shorter than any trace, so only twins keep them in translated code.
#[test]
fn the_engines_agree_on_cores_that_share_data() {
    let sharing = |cores: u32| workload("sharing").define("CORES", cores);
    hold_guest_equal(&on_gr740(sharing(4)), "gr740", Options::default(), 1_000_000);
    hold_guest_equal(&sharing(2), "gr712rc", Options::default(), 2_000_000);
    let mut options = Options::default().with_timing(Timing::Fast);
    options.quantum = 7;
    hold_guest_equal(&sharing(2), "gr712rc", options, 1_000_000);
}

/// A small index lets translated code leave out parts of the check of an address.
#[test]
fn the_engines_agree_on_tables_at_the_edges_of_memory() {
    let source = r#"
        #include <leon.h>
        #define LOOK_UP(scale, load, table) \
            __asm__ volatile("and %1, 0xff, %%g1; " scale "; " load " [%2 + %%g1], %%g1; add %0, %%g1, %0" \
                             : "+r"(sum) : "r"(i * 37), "r"(table) : "g1")
        #define LOOK_UP_AT(scale, load, table) \
            __asm__ volatile("set " #table ", %%g2; srl %1, 24, %%g1; " scale "; " \
                             load " [%%g1 + %%g2], %%g1; add %0, %%g1, %0" \
                             : "+r"(sum) : "r"(i * 2654435761u) : "g1", "g2")
        #define TABLE(table) \
            LOOK_UP("sll %%g1, 2, %%g1", "ld", table); LOOK_UP("add %%g1, %%g1, %%g1", "ldsh", table); \
            LOOK_UP_AT("sll %%g1, 2, %%g1", "ld", table); LOOK_UP_AT("nop", "ldub", table); \
            LOOK_UP_AT("sll %%g1, 1, %%g1", "ld", table)
        volatile unsigned total;
        static void skip(struct leon_trap *trap) { leon_skip(trap); }
        int main(void) {
            leon_on_trap(7, skip);
            leon_on_trap(9, skip);
            for (unsigned i = 0, sum = 0;; total = sum, i++) {
                TABLE(0x40001000); TABLE(0x40001002); TABLE(0x3fffff80);
                TABLE(0x47fffe00); TABLE(0x47ffff80); TABLE(0xffffff80);
            }
        }"#;
    for timing in [Timing::Fast, Timing::Exact] {
        let options = Options::default().with_timing(timing);
        hold_guest_equal(&Guest::c(source), "leon3", options, 3_000_000);
    }
}

/// The processor that runs the code is parked in it while the other writes.
#[test]
fn the_engines_agree_on_code_that_another_core_patches() {
    let source = r#"
        #include <leon.h>
        extern volatile unsigned additions[];
        static void add(void) {
            __asm__ volatile(".global additions; additions: .rept 20; add %%g1, 1, %%g1; .endr; b,a additions" ::: "g1");
        }
        int main(void) {
            leon_start_cpu(1, add);
            for (unsigned patch = 0;; patch++) {
                for (volatile unsigned wait = 0; wait < 3000 + patch; wait++) {}
                additions[patch * 7 % 20] += 1;
            }
        }"#;
    let mut options = Options::default().with_timing(Timing::Fast);
    options.quantum = 7;
    hold_guest_equal(&Guest::c(source), "gr712rc", options, 2_000_000);
}

/// Many short runs give the loops their twins, which go on from one deadline to the next.
#[test]
fn a_twin_does_not_run_past_a_goal() {
    let image = Image::parse(&std::fs::read(workload("checksum").build()).unwrap()).unwrap();
    for timing in [Timing::Fast, Timing::Exact] {
        let options = Options::default().with_timing(timing);
        let mut machine = Machine::new(&Board::built_in("leon3").unwrap(), options);
        machine.boot(&image).unwrap();
        for distance in 1000..1500 {
            let goal = machine.cpu(0).unwrap().progress() + distance;
            machine.stop_at_progress(Some((0, goal)));
            assert!(matches!(machine.run_until(10_000_000), Stop::Progress { .. }));
            assert_eq!(machine.cpu(0).unwrap().progress(), goal);
            machine.stop_at_progress(None);
            machine.run_until(machine.cycle() + 500);
        }
    }
}
