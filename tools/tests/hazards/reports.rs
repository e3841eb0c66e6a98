//! What a finding says, and which lists accept it.

use leonid_tools::crash::Reporter;
use leonid_tools::hazards::Accepted;

use super::*;

const STORES: Hazard = Hazard::Erratum(Erratum::Tn0009);

const PROGRAM: &str = r#"#include <leon.h>
volatile int word;
#define CLOSE_STORES __asm__ volatile("nop; nop; st %%g0, [%0]; nop; st %%g0, [%0]; nop; nop" :: "r"(&word))
static inline void inlined(void) { CLOSE_STORES; }
__attribute__((noipa)) void leaf(void) { __asm__ volatile(PADDING); inlined(); }
__attribute__((noipa)) void middle(int n) { if (n) middle(n - 1); else leaf(); word; }
void handler(struct leon_trap *trap) { CLOSE_STORES; leon_skip(trap); }
__attribute__((noipa)) void trapper(void) { __asm__ volatile("ta 9; nop"); }
int main(void) {
    for (int i = 0; i < TURNS; i++) middle(12);
    leon_on_trap(0x89, handler);
    trapper();
    return word;
}
"#;

fn program(padding: usize, turns: u32) -> Guest {
    let program = leonid_testkit::Guest::c(PROGRAM).flag("-mfix-gr712rc").define("TURNS", turns);
    let elf = program.define("PADDING", format!("{:?}", "nop;".repeat(padding))).build();
    boot(&Board::built_in("gr712rc").unwrap(), Timing::Exact, &elf)
}

fn finding_in<'a>(report: &'a Report, function: &str) -> &'a Finding {
    report.findings.iter().find(|it| it.function == function && it.hazard == STORES).unwrap()
}

#[test]
fn a_finding_has_its_line_and_its_callers_also_through_spilled_windows_and_a_trap() {
    let mut guest = program(1, 3);
    let report = watch(&mut guest).1;
    let callers = |function| {
        let name = |place| guest.debug_info.function_at(place).unwrap().0.name();
        finding_in(&report, function).backtrace().map(name).collect::<Vec<_>>()
    };
    assert_eq!(callers("leaf")[..15], [&["leaf"][..], &["middle"; 13], &["main"]].concat());
    assert_eq!(callers("handler")[..4], ["handler", "__leon_trap", "trapper", "main"]);
    assert_eq!(finding_in(&report, "leaf").count, 3);

    let text = report.to_text(&Reporter::new(&guest));
    let part = text.split("\n\n").find(|it| it.starts_with("TN-0009 in leaf: two stores")).unwrap();
    for words in ["3 times, first on CPU 0", "guest.c:4)", "inlined in leaf", "the same 12 times"] {
        assert!(part.contains(words), "no {words:?} in\n{part}");
    }
}

#[test]
fn the_backtrace_is_of_the_window_that_the_instruction_began_in() {
    let code = "call outer; nop; ba,a end; outer: save; call inner; nop; ret; restore
        inner: save; rd %psr, %g1; wr %g1, %psr; ret; restore";
    let case = Case::new(code);
    let (found, symbols) = (case.findings(PLAIN, Hazard::WriteDelay), case.boot(PLAIN).debug_info);
    let names: Vec<_> =
        found[0].backtrace().map(|it| symbols.function_at(it).unwrap().0.name()).collect();
    assert_eq!(names, ["inner", "outer", "case"]);
}

#[test]
fn a_list_still_holds_when_the_code_has_moved_and_a_longer_run_has_no_more_findings() {
    let (before, mut after) = (watch(&mut program(1, 3)).1, watch(&mut program(9, 30)).1);
    assert_ne!(finding_in(&before, "leaf").pc, finding_in(&after, "leaf").pc);
    assert_eq!(
        (after.findings.len(), finding_in(&after, "leaf").count),
        (before.findings.len(), 30)
    );

    let accept = |report: &mut Report, text: &str| report.accept(&Accepted::parse(text).unwrap());
    let others = before.to_accepted().replace("TN-0009 leaf\n", "");
    assert_eq!(accept(&mut after, &others), [0; 0]);
    assert_eq!(accept(&mut after, "TN-0010 leaf\n# a comment\n* lea"), [1, 3]);
    assert!(!after.is_clean() && after.summary().starts_with("1 hazard (1 TN-0009), "));
    assert_eq!(accept(&mut after, "tn-0009 inlined"), [0; 0]);
    assert!(after.is_clean());
}

#[test]
fn the_translator_runs_again_once_the_watcher_has_finished() {
    let mut guest = Case::new("1: ba,a 1b").boot(PLAIN);
    let mut watcher = Watcher::attach(&mut guest);
    guest.run_until(5_000, &mut watcher);
    assert_eq!(watcher.finish(&mut guest).instructions, guest.machine.instructions());
    guest.run_until(LIMIT, &mut ());
    assert!(guest.machine.translated_cycles() > LIMIT / 2 || !cfg!(target_arch = "x86_64"));
}

#[test]
fn findings_beyond_the_most_are_counted_and_cannot_be_accepted() {
    let case = Case::new(".rept 65547; st %g0, [%g5]; nop; .endr").with_fast_timing();
    let (stop, mut report) = watch(&mut case.boot(PLAIN));
    assert!(matches!(stop, Stop::Exited(0)), "{stop:?}");
    assert_eq!((report.findings.len(), report.unlisted), (65_536, 10));
    report.accept(&Accepted::parse("TN-0009 *").unwrap());
    assert!(report.findings.iter().all(|it| it.is_accepted) && !report.is_clean());
}
