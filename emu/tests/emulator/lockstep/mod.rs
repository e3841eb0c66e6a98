//! The translator against the interpreter, on generated programs and generated boards.
//! `docs/fuzzing.md` says how to run it for longer.

mod case;
mod hidden;
mod polling;
mod run;
mod upsets;
mod workloads;

use std::time::Duration;
use std::{env, fmt, fs};

use case::{Case, Program};
use leonid_emu::Timing;
use leonid_testkit::target_dir;

/// Of the seeds of a long run, in turn.
const KINDS: [(Program, Timing); 5] = [
    (Program::System, Timing::Exact),
    (Program::System, Timing::Fast),
    (Program::Loop, Timing::Exact),
    (Program::System, Timing::Exact),
    (Program::Loop, Timing::Fast),
];

#[derive(Clone, Copy, Default)]
struct Totals {
    cases: u64,
    instructions: u64,
    /// Of processors that were awake.
    cycles: u64,
    translated_cycles: u64,
    corrected: u64,
    uncorrectable: u64,
}

impl Totals {
    fn add(&mut self, other: Self) {
        self.cases += other.cases;
        self.instructions += other.instructions;
        self.cycles += other.cycles;
        self.translated_cycles += other.translated_cycles;
        self.corrected += other.corrected;
        self.uncorrectable += other.uncorrectable;
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { cases, instructions, cycles, translated_cycles, .. } = *self;
        let percent = 100 * translated_cycles / cycles.max(1);
        write!(out, "{cases} cases, {instructions} instructions compared, {cycles} cycles, ")?;
        write!(out, "{translated_cycles} of them ({percent}%) in translated code")
    }
}

/// Every seed from here on has upsets.
const FIRST_WITH_UPSETS: u64 = 1 << 40;

fn case_of(seed: u64) -> Case {
    let (program, timing) = KINDS[(seed % KINDS.len() as u64) as usize];
    let mut case = Case::new(seed, program, timing);
    case.has_upsets = seed >= FIRST_WITH_UPSETS;
    case
}

/// Panics with an early cycle by which the engines differ.
fn hold_equal(case: &Case) -> Totals {
    run::compare(case, case.cycles).unwrap_or_else(|mut difference| {
        let (mut agree, mut differ) = (0, case.cycles);
        while differ - agree > 1 {
            let middle = agree.midpoint(differ);
            match run::compare(case, middle) {
                Ok(_) => agree = middle,
                Err(earlier) => (differ, difference) = (middle, earlier),
            }
        }
        panic!("{case:?}\nLOCKSTEP_SEED={} differs by cycle {differ}: {difference}", case.seed)
    })
}

/// `least_translated` is in percent of the cycles.
fn run_briefly(kind: (Program, Timing), cases: usize, least_translated: u64) {
    let mut totals = Totals::default();
    let seeds = (0..).filter(|seed| KINDS[seed % KINDS.len()] == kind);
    seeds.take(cases).for_each(|seed| totals.add(hold_equal(&case_of(seed as u64))));
    assert!(totals.cycles > totals.cases * 60_000, "the programs die early: {totals}");
    if cfg!(all(target_arch = "x86_64", target_os = "linux")) {
        assert!(100 * totals.translated_cycles > least_translated * totals.cycles, "{totals}");
    }
}

#[test]
fn the_engines_agree_with_fast_timing() {
    run_briefly((Program::Loop, Timing::Fast), 300, 33);
}

#[test]
fn the_engines_agree_on_every_cycle_with_exact_timing() {
    run_briefly((Program::Loop, Timing::Exact), 300, 33);
}

#[test]
fn the_engines_agree_on_whole_systems_with_fast_timing() {
    run_briefly((Program::System, Timing::Fast), 40, 25);
}

#[test]
fn the_engines_agree_on_every_cycle_of_whole_systems() {
    run_briefly((Program::System, Timing::Exact), 100, 15);
}

#[test]
fn the_engines_agree_on_what_upsets_do() {
    let mut totals = Totals::default();
    (FIRST_WITH_UPSETS..).take(60).for_each(|seed| totals.add(hold_equal(&case_of(seed))));
    let Totals { corrected, uncorrectable, .. } = totals;
    assert!(corrected > 1000 && uncorrectable > 3, "{corrected}, {uncorrectable}: {totals}");
    if cfg!(all(target_arch = "x86_64", target_os = "linux")) {
        assert!(totals.translated_cycles > totals.cycles / 10, "{totals}");
    }
}

/// This case overwrites a call that the instruction cache still has, while transfers are recorded.
#[test]
fn the_engines_agree_on_a_call_that_is_no_longer_in_memory() {
    hold_equal(&case_of(10_100_362));
}

/// Of the whole process, as Linux gives it in hundredths of a second.
fn cpu_time() -> Duration {
    let stat = fs::read_to_string("/proc/self/stat").unwrap();
    let times = stat.rsplit_once(')').unwrap().1.split_whitespace().skip(11).take(2);
    Duration::from_millis(times.map(|ticks| 10 * ticks.parse::<u64>().unwrap()).sum())
}

#[test]
#[ignore = "it runs for LOCKSTEP_SECONDS of CPU time, from LOCKSTEP_SEED on"]
fn for_a_long_time() {
    let setting = |name| env::var(name).map_or(0, |value| value.parse().expect(name));
    let first = setting("LOCKSTEP_SEED");
    let end = cpu_time() + Duration::from_secs(setting("LOCKSTEP_SECONDS"));
    let note = target_dir().join(format!("lockstep-from-{first}"));
    println!("If the process dies, its last seed is in {}.", note.display());
    let mut totals = [Totals::default(); 2];
    for seed in first.. {
        fs::write(&note, format!("{seed}\n")).unwrap();
        let case = case_of(seed);
        totals[usize::from(case.options.timing == Timing::Fast)].add(hold_equal(&case));
        if cpu_time() >= end {
            break;
        }
    }
    let [mut all, fast] = totals;
    println!("Exact timing: {all}\nFast timing: {fast}");
    all.add(fast);
    println!("In all: {all}");
}
