use leonid_testkit::Guest;

use super::{Run, guest};

fn figures(options: &str) -> [u64; 3] {
    let options = format!("measure --timing fast --json m.json {options}");
    let json = Run::of(&options, &guest("calls.S").build()).expect(0).json("m.json");
    ["count", "least", "most"].map(|key| json[key].as_u64().unwrap())
}

#[test]
fn passages_take_the_instructions_that_the_source_has() {
    assert_eq!(figures("--from spin"), [4, 32, 122]);
    assert_eq!(figures("--from spin --count 2"), [2, 32, 62]);
    assert_eq!(figures("--from by_branch --count 1"), [1, 96, 96]);
    assert_eq!(figures("--from structure --count 1"), [1, 2, 2]);
    assert_eq!(figures("--from descend")[0], 30);
    assert_eq!(figures("--from by_branch --to by_pointer"), [1, 98, 98]);
    assert_eq!(figures("--from main+4 --to main+0xc"), [1, 34, 34]);
    assert_eq!(figures("--from pong --to pong --count 9"), [9, 7, 7]);
}

#[test]
fn exact_cycles_are_those_that_the_guest_reads() {
    let run =
        Run::of("measure --from first_work --json m.json", &guest("cores.c").build()).expect(0);
    assert_eq!(run.json("m.json")["least"].to_string(), run.stdout);
}

#[test]
fn a_budget_fails_the_run_by_one_cycle() {
    let image = guest("calls.S").build();
    let run = |budget| {
        Run::of(
            &format!("measure --timing fast --from spin --time-limit 1ms --budget {budget}"),
            &image,
        )
    };
    run("122").expect(0).says("within the budget");
    run("121c").expect(1).says("over the budget of 121 cycles in 1 of 4");
    run("1us").expect(1).says("over the budget of 50 cycles in 3 of 4");
}

#[test]
fn a_call_that_is_left_by_longjmp_does_not_lengthen_the_next() {
    let source = "#include <setjmp.h>
        jmp_buf place; volatile int round;
        __attribute__((noipa)) void job(int fails) { if (fails) longjmp(place, 1); }
        int main(void) { setjmp(place); job(round++ == 0); return 0; }";
    let run = Run::of("measure --timing fast --from job --budget 10", &Guest::c(source).build());
    run.expect(0).says("count 1");
}

#[test]
fn a_guard_cannot_pass_by_accident() {
    let image = guest("calls.S").build();
    let run = |options| Run::of(&format!("measure --timing fast {options}"), &image);
    run("--from last --to spin").expect(1).says("nothing was measured");
    run("--from Pin").expect(2).says("no symbol `Pin`: it has spin, ping");
    run("--from 0x40000002 --to spin").expect(2).says("multiples of 4");
    run("--from spin+4").expect(2).says("4 bytes into spin");
    Run::of("measure --from main", &Guest::c("int main(void) { return 9; }").build()).expect(9);
}

const LINES: &str = "volatile int sink;
static inline __attribute__((always_inline)) void burn(int turns) {
    sink = 1;
    while (turns--) sink += turns;

    sink = 2;
}
int main(void) {
    for (int round = 0; round < 5; round++)
        burn(10);
    burn(200);
    return 0;
}";

#[test]
fn a_line_is_measured_in_each_of_its_copies() {
    for level in ["-O0", "-Og"] {
        let image = Guest::c(LINES).flag(level).build();
        let run =
            |places: &str| Run::of(&format!("measure --timing fast --json m {places}"), &image);
        let json = run("--from guest.c:3 --to ./guest.c:6").expect(0).json("m");
        assert_eq!(json["count"], 6);
        assert!(json["most"].as_u64().unwrap() > 10 * json["least"].as_u64().unwrap(), "{json}");
        run("--from guest.c:5 --to guest.c:6").expect(2).says("on line 4 and line 6");
        run("--from uest.c:3 --to guest.c:6").expect(2).says("no source file");
        run("--from guest.c:3").expect(2).says("not a function's start");
    }
}
