use std::collections::BTreeMap;

use leonid_testkit::{Guest, Tool, workspace_dir};

use super::{Run, guest};

const SOURCE: &str = "volatile int sink;
void unused(void) { sink = 1; }
void classify(int n) {
    if (n < 30)
        sink = 2;
    if (n > 1000)
        unused();
}
int main(void) {
    for (int n = 0; n < 100; n++)
        classify(n);
    return 0;
}
";

#[test]
fn genhtml_reads_the_counts_that_the_source_implies() {
    let image = Guest::c(SOURCE).flag("-O0").build();
    let run = Run::of("coverage", &image).expect(0).says("covered");
    let tracefile = run.text("lcov.info");
    let record =
        tracefile.split_inclusive("end_of_record\n").find(|it| it.contains("/guest.c\n")).unwrap();
    let expected = "DA:2,0 DA:4,100 DA:5,30 DA:7,0 DA:10,101 DA:11,100 DA:12,1 FN:3,classify \
        FNDA:100,classify FNDA:0,unused BRDA:4,0,0,70 BRDA:4,0,1,30 BRDA:6,0,0,100 BRDA:6,0,1,0";
    for line in expected.split_whitespace() {
        assert!(record.lines().any(|it| it == line), "{line} is not in {record}");
    }

    let genhtml = |tracefile: &str| {
        let mut genhtml = Tool::GENHTML.command();
        let output = genhtml
            .args(["--branch-coverage", "-o", "html", tracefile])
            .current_dir(&run.folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    assert!(genhtml("lcov.info").contains("guest.c"));
    std::fs::write(run.path("guest.info"), record).unwrap();
    let summary = genhtml("guest.info");
    for share in ["(10 of 12 lines)", "(2 of 3 functions)", "(5 of 6 branches)"] {
        assert!(summary.contains(share), "{share} is not in {summary}");
    }
}

#[test]
fn an_image_without_source_lines_is_refused() {
    Run::of("coverage", &Guest::bare("leon_exit").flag("-s").build()).expect(2).says("-g");
}

#[test]
fn a_line_that_is_only_a_trap_counts_its_runs() {
    let source = ".global main; main: mov 200, %o0\n1: ta 3\ndeccc %o0; bne 1b; nop; retl; nop";
    let tracefile = Run::of("coverage", &Guest::asm(source).build()).expect(0).text("lcov.info");
    let record = tracefile.split("end_of_record").find(|it| it.contains("/guest.S\n")).unwrap();
    assert!(record.contains("\nDA:2,200\n"), "{record}");
}

/// The fields of each line of this kind in a record.
fn fields<'a>(record: &'a str, kind: &'a str) -> impl Iterator<Item = Vec<&'a str>> {
    record.lines().filter_map(move |line| Some(line.strip_prefix(kind)?.split(',').collect()))
}

/// The rules by which lcov 2 calls a tracefile inconsistent.
fn assert_consistent(tracefile: &str) {
    let number = |text: &str| text.parse::<u64>().unwrap();
    for record in tracefile.split_terminator("end_of_record\n") {
        let ran: BTreeMap<_, _> =
            fields(record, "DA:").map(|it| (number(it[0]), it[1] != "0")).collect();
        let mut branched = BTreeMap::<u64, bool>::new();
        for branch in fields(record, "BRDA:") {
            *branched.entry(number(branch[0])).or_default() |= !matches!(branch[3], "0" | "-");
        }
        for (line, branched) in branched {
            assert_eq!(ran.get(&line), Some(&branched), "the branches of line {line} in {record}");
        }
        // Functions that start on one line are one, which reaches to the next.
        let calls: BTreeMap<_, _> = fields(record, "FNDA:").map(|it| (it[1], it[0])).collect();
        let mut called = BTreeMap::<u64, bool>::new();
        for function in fields(record, "FN:") {
            *called.entry(number(function[0])).or_default() |= calls[function[1]] != "0";
        }
        let ends = called.keys().copied().skip(1).chain([u64::MAX]);
        for ((&start, &called), end) in called.iter().zip(ends) {
            let any_ran = ran.range(start..end).any(|(_, &ran)| ran);
            assert!(ran.contains_key(&start) && any_ran == called, "line {start} in {record}");
        }
    }
}

#[test]
fn optimised_code_keeps_the_rules_of_lcov_2() {
    for level in ["-O0", "-O1", "-Os", "-O2", "-O3"] {
        let run = Run::of("coverage", &guest("optimised.c").flag(level).build()).expect(0);
        let tracefile = run.text("lcov.info");
        assert_consistent(&tracefile);
        for calls in ["10,twice", "10,only_inlined", "1,clamp", "1,outer", "0,unused", "0,nested"] {
            assert!(tracefile.contains(&format!("\nFNDA:{calls}")), "{level} {calls}: {tracefile}");
        }
        if level == "-O2" {
            run.says("more branches were never reached");
        }
    }
    let demo = Run::of("coverage", &workspace_dir().join("images/built/demo.elf")).expect(0);
    assert_consistent(&demo.text("lcov.info"));
}

#[test]
fn sources_are_chosen_and_moved() {
    let image = Guest::c(SOURCE).flag("-O0").build();
    let built_in = image.parent().unwrap().display().to_string();
    let files = |options: &str| {
        let run = Run::of(&format!("coverage {options}"), &image).expect(0);
        let tracefile = run.text("lcov.info");
        let files = tracefile.lines().filter_map(|line| line.strip_prefix("SF:"));
        let here = run.folder.path().canonicalize().unwrap().display().to_string();
        (files.map(|file| file.replace(&here, "HERE")).collect::<Vec<_>>(), run)
    };
    assert!(files("").0.len() > 1);
    for choice in [&format!("--include {built_in}"), "--include gue*.c", "--exclude runtime"] {
        let (files, run) = files(choice);
        assert_eq!(files, [format!("{built_in}/guest.c")], "{choice}");
        run.says("covered 10 of 12 lines");
    }
    assert_eq!(files(&format!("--map-path {built_in}=src --include .")).0, ["HERE/src/guest.c"]);
    for wrong in ["--include /nowhere", "--include .", "--map-path /nowhere=."] {
        Run::of(&format!("coverage {wrong}"), &image)
            .expect(2)
            .says("the image has its sources in");
    }
}
