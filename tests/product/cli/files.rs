//! Images by any name and in any format, and output files.

use std::os::unix::ffi::OsStrExt;

use leonid_testkit::Tool;

use super::*;

fn convert(image: &Path, format: &str) -> Vec<u8> {
    let scratch = Scratch::new();
    let mut objcopy = Tool::OBJCOPY.command();
    assert!(
        objcopy
            .args(["-O", format])
            .arg(image)
            .arg(scratch.path("out"))
            .status()
            .unwrap()
            .success()
    );
    std::fs::read(scratch.path("out")).unwrap()
}

#[test]
fn every_format_runs_under_any_name() {
    let scratch = Scratch::new();
    for name in [&b"with space"[..], b"v2@0x10", b"me@home", b"\xff\xfe", "полёт".as_bytes()] {
        let name = OsStr::from_bytes(name);
        for format in ["elf32-sparc", "srec", "ihex"] {
            let path = scratch.write(name, convert(&hello(), format));
            assert_eq!(run("", path).expect(0, &[]).text(), "hello");
        }
        let mut raw = scratch.write(name, convert(&hello(), "binary")).into_os_string();
        raw.push("@0x4000_0000");
        assert_eq!(run("", raw).expect(0, &[]).text(), "hello");
    }
}

#[test]
fn several_images_load_together_unless_they_overlap() {
    let scratch = Scratch::new();
    scratch.write("table", [0, 0, 0, 42]);
    let reader = c_program("int main(void) { return *(volatile int *)0x40100000; }").build();
    finish(scratch.leonid("run table@0x40100000").arg(&reader)).expect(42, &[]);
    finish(scratch.leonid("run table@0x40000010").arg(&reader)).expect(2, &["table", "0x40000010"]);
}

#[test]
fn the_entry_point_can_be_chosen() {
    let image = Guest::bare("leon_exit 1; .balign 256; leon_exit 5").build();
    run("--entry 0x4000_0100", image).expect(5, &[]);
}

#[test]
fn an_image_that_cannot_be_loaded_is_2_with_the_cause() {
    let (scratch, elf) = (Scratch::new(), std::fs::read(hello()).unwrap());
    scratch.write("cut", &elf[..200]);
    scratch.write("raw", [1, 2, 3, 4]);
    scratch.write("v8plus", [&elf[..18], &[0, 18], &elf[20..]].concat());
    std::fs::File::create(scratch.path("huge")).unwrap().set_len(1 << 40).unwrap();
    for (argument, cause) in [
        ("missing", "missing"),
        ("missing@home", "missing@home"),
        ("cut", "cut short"),
        ("v8plus", "V8+"),
        ("raw", "FILE@0x40000000"),
        ("raw@here", "not an address"),
        ("huge", "limit"),
        (".", "directory"),
    ] {
        finish(scratch.leonid("run").arg(argument)).expect(2, &[cause]);
    }
}

#[test]
fn an_output_file_is_replaced_whole_and_through_a_link() {
    let scratch = Scratch::new();
    scratch.write("stats.json", "x".repeat(10_000));
    std::os::unix::fs::symlink("stats.json", scratch.path("link")).unwrap();
    finish(scratch.leonid("run --stats link").arg(hello())).expect(0, &[]);
    assert_eq!(scratch.stats()["stop"], "exit");
    assert_eq!(scratch.names().len(), 2);
    run("--stats /dev/stderr", hello()).expect(0, &["\"cycles\""]);
}

#[test]
fn a_file_that_cannot_be_finished_is_reported_and_the_old_one_stays() {
    let scratch = Scratch::new();
    scratch.write("demo.elf", "old");
    let mut limited = Tool::new("prlimit", "util-linux").command();
    limited.args(["--fsize=1000", LEONID, "image", "demo", "-o"]).arg(scratch.path("demo.elf"));
    finish(limited.stderr(Stdio::piped())).expect(74, &["demo.elf is lost"]);
    assert_eq!((scratch.read("demo.elf"), scratch.names().len()), ("old".into(), 1));
}

#[test]
fn no_output_replaces_an_input_a_program_or_another_output() {
    let (scratch, elf) = (Scratch::new(), std::fs::read(hello()).unwrap());
    let board = leonid_emu::board::Board::built_in_source("leon3").unwrap();
    let files = [
        ("app.elf", elf.clone()),
        ("boot.elf", elf),
        ("boot.srec", convert(&hello(), "srec")),
        ("boot.hex", convert(&hello(), "ihex")),
        ("table", vec![1, 2, 3, 4]),
        ("board.toml", board.into()),
        ("tasks.toml", "[[task]]\nname = 'a'\npriority = 20\nsteps = []\n".into()),
    ];
    files.iter().for_each(|(name, contents)| drop(scratch.write(name, contents)));
    std::fs::hard_link(scratch.path("table"), scratch.path("alias")).unwrap();
    for (arguments, cause) in [
        ("profile --json boot.elf app.elf", "it is an ELF file"),
        ("trace -o boot.srec app.elf", "it is an S-record image"),
        ("run --uart 0=append:boot.hex app.elf", "it is an Intel HEX image"),
        ("image demo -o boot.elf", "it is an ELF file"),
        ("run --stats app.elf app.elf", "it is an input"),
        ("run --uart 0=alias app.elf table@0x40100000", "it is an input"),
        ("demo --board board.toml --stats ./board.toml", "it is an input"),
        ("sched run tasks.toml --stats tasks.toml", "it is an input"),
        ("profile --json same --flame ./same app.elf", "another output"),
        ("run --stats same --uart 0=same app.elf", "another output"),
    ] {
        finish(&mut scratch.leonid(arguments)).expect(2, &[cause]);
    }
    for (name, contents) in &files {
        assert!(std::fs::read(scratch.path(name)).unwrap() == *contents, "{name}");
    }
    assert_eq!(scratch.names().len(), files.len() + 1);
    for name in ["demo", "bench", "demo-gr740", "demo"] {
        finish(&mut scratch.leonid(&format!("image {name} -o ours.elf"))).expect(0, &[]);
    }
}

#[test]
fn keywords_are_taken_in_any_case_and_never_become_files() {
    let scratch = Scratch::new();
    let run = |arguments: &str| finish(scratch.leonid(&format!("run {arguments}")).arg(hello()));
    for console in ["Console", "STDOUT", "stdio", "-"] {
        let options = format!("--timing FAST --engine Interp --pace Free --uart 0={console}");
        assert_eq!(run(&options).expect(0, &[]).text(), "hello");
    }
    assert_eq!(run("--uart 0=None").expect(0, &[]).text(), "");
    run("--uart 0=Stderr").expect(0, &["hello"]);
    run("--uart 0=TCP:many").expect(2, &["only a port"]);
    run("--uart 0=udp:4000").expect(2, &["put `file:` before it"]);
    assert!(run("--stats -").expect(0, &[]).text().starts_with("hello{"));
    assert!(finish(&mut scratch.leonid("boards GR740")).expect(0, &[]).text().contains("leon4"));
    assert_eq!(scratch.names().len(), 0);
}

#[test]
fn mistakes_are_explained_without_rusts_words() {
    run("--cpus two", hello()).expect(2, &["it is not a whole number"]);
    run("--seed 99999999999999999999", hello()).expect(2, &["it is too large"]);
    run("--seed -1", hello()).expect(2, &["not a whole number of zero or more"]);
    run("--freq -5", hello()).expect(2, &["is not a frequency"]);
    run("--quantum 0", hello()).expect(2, &["0 is not from 1 to"]);
    run("", "missing").expect(2, &["No such file or directory\n"]);
}

#[test]
fn a_report_that_standard_error_cannot_take_is_74() {
    for arguments in ["profile", "measure --from main", "trace"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let mut leonid = Command::new(LEONID);
        leonid.args(arguments.split(' ')).arg(hello()).stdin(Stdio::null()).stdout(Stdio::null());
        assert_eq!(leonid.stderr(full).status().unwrap().code(), Some(74), "{arguments}");
    }
}
