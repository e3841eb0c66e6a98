//! The tasks in a profile, in a timeline and in the reports at the end of a run.

use leonid_emu::loader::Image;
use leonid_emu::{Options, Stop};
use leonid_testkit::workspace_dir;
use leonid_tools::crash::Reporter;
use leonid_tools::profile::Profiler;
use leonid_tools::timeline::{Names, Recorder};
use leonid_tools::{Guest, Observer, guess};
use serde_json::Value;

use super::CYCLE_LIMIT;
use super::Kernel::{self, *};

/// Runs to the end, which must come on the same cycle as with no tool.
fn run_unnoticed(kernel: Kernel, guest: &mut Guest, observer: &mut impl Observer) {
    let mut plain = kernel.boot(&kernel.source());
    plain.run_until(CYCLE_LIMIT, &mut ());
    assert!(matches!(guest.run_until(CYCLE_LIMIT, observer), Stop::Exited(0)));
    assert_eq!(guest.machine.cycle(), plain.machine.cycle(), "{kernel:?}");
}

#[test]
fn a_profile_has_each_tasks_cycles_and_greatest_use_of_stack() {
    for kernel in Kernel::ALL {
        let mut guest = kernel.boot(&kernel.source());
        let mut profiler = Profiler::attach(&mut guest);
        run_unnoticed(kernel, &mut guest, &mut profiler);
        let profile = profiler.finish(&mut guest);
        let tasks = profile.tasks().unwrap();
        let row = |name| tasks.iter().find(|it| it.name == kernel.name(name)).expect(name);
        let own: u64 = profile.functions().iter().map(|it| it.own_cycles).sum();
        assert_eq!(tasks.iter().map(|it| it.cycles).sum::<u64>(), own, "{kernel:?}");
        for (task, function) in [("CRUN", "crunch"), ("READ", "descend"), ("[interrupts]", "tick")]
        {
            let all = (function.into(), profile.function(function).unwrap().own_cycles);
            assert!(row(task).functions.contains(&all), "{kernel:?} {:?}", row(task));
        }
        let turns = ["BOSS", "CRUN", "READ", "LATE", "UNBO"].map(|name| row(name).turns);
        assert_eq!(turns, [5, 3, 1, 1, 0], "{kernel:?}");
        // The stack's first frame, the first function's and `late`'s, and then the buffer.
        let used = row("LATE").stack_used.unwrap();
        assert!((3 * 96 + 3000..=4 * 96 + 3000).contains(&used), "{kernel:?}: {used}");
        let more = row("READ").stack_used.unwrap() - row("LOCK").stack_used.unwrap();
        assert_eq!(more, 10 * 96, "{kernel:?}");

        let (mut table, mut json) = (Vec::new(), Vec::new());
        profile.write_table(&mut table, 1).and(profile.write_json(&mut json)).unwrap();
        assert!(String::from_utf8(table).unwrap().contains(&format!("{used} of 4096")));
        let json: Value = serde_json::from_slice(&json).unwrap();
        assert_eq!(json["tasks"][0]["own"], tasks[0].cycles);
    }
}

#[test]
fn a_profile_of_leonids_rtos_has_its_tasks_too() {
    let image = Image::read(workspace_dir().join("images/built/switching.elf")).unwrap();
    let mut guest = guess::boot(&[image], Options::default()).unwrap();
    let mut profiler = Profiler::attach(&mut guest);
    guest.run_until(200_000, &mut profiler);
    let profile = profiler.finish(&mut guest);
    let filter = profile.tasks().unwrap().iter().find(|it| it.name == "Filter").unwrap();
    assert!(filter.functions.iter().any(|(name, _)| name.ends_with("mix")), "{filter:?}");
    let scale = profile.tasks().unwrap().iter().find(|it| it.name == "Scale").unwrap();
    assert!(!scale.functions.iter().any(|(name, _)| name.ends_with("mix")), "{scale:?}");
    assert!(scale.turns > 10, "{scale:?}");
    let task = filter.task.as_ref().unwrap();
    let written = task.stack_use(&guest.machine, None).unwrap();
    assert!((written..task.stack_size().unwrap()).contains(&filter.stack_used.unwrap()));
}

#[test]
fn a_task_that_ends_on_the_kernels_stack_has_not_overflowed_its_own() {
    let image = Image::read(workspace_dir().join("images/built/demo.elf")).unwrap();
    let mut guest = guess::boot(&[image], Options::default()).unwrap();
    let mut profiler = Profiler::attach(&mut guest);
    guest.run_until(1_500_000, &mut profiler);
    let profile = profiler.finish(&mut guest);
    let attitude = profile.tasks().unwrap().iter().find(|it| it.name == "Attitude").unwrap();
    assert!((96..2000).contains(&attitude.stack_used.unwrap()), "{attitude:?}");
}

/// The spans of a lane, each with its name, its first cycle and its length.
fn lane(trace: &Value, name: &str) -> Vec<(String, u64, u64)> {
    let events = trace["traceEvents"].as_array().unwrap();
    let head = events.iter().find(|it| it["name"] == "thread_name" && it["args"]["name"] == name);
    let spans = events.iter().filter(|it| it["ph"] == "X" && it["tid"] == head.expect(name)["tid"]);
    let number = |span: &Value, key| span["args"][key].as_u64().unwrap();
    let read = |it: &Value| {
        (it["name"].as_str().unwrap().into(), number(it, "cycle"), number(it, "cycles"))
    };
    spans.map(read).collect()
}

#[test]
fn a_timeline_has_what_each_task_did_and_waited_for() {
    for kernel in Kernel::ALL {
        let mut guest = kernel.boot(&kernel.source());
        let mut recorder = Recorder::attach(&mut guest, 0..u64::MAX, Names::default()).unwrap();
        run_unnoticed(kernel, &mut guest, &mut recorder);
        let timeline = recorder.finish(&guest).unwrap();
        roxmltree::Document::parse(&timeline.to_svg("guest")).unwrap();
        let trace: Value = serde_json::from_str(&timeline.to_perfetto("guest")).unwrap();
        let lane = |name| lane(&trace, kernel.name(name));
        let story = |name| lane(name).into_iter().map(|it| it.0).collect::<Vec<_>>();
        assert_eq!(
            story("READ"),
            ["ready", "running", &format!("waiting for {}", kernel.semaphore())]
        );
        assert_eq!(story("PAUS"), ["ready", "running", "suspended"], "{kernel:?}");
        assert_eq!(story("LATE"), ["ready", "running"], "{kernel:?}");
        assert!(story("UNBO").is_empty());
        let round = ["waiting for the end of a delay", "ready", "running"];
        assert!(
            story("BOSS")
                .ends_with(&round.repeat(4).iter().map(|it| it.to_string()).collect::<Vec<_>>()),
            "{kernel:?}"
        );

        // LATE is ready from its creation, which is in BOSS's turn.
        let created = lane("LATE")[0].1;
        let is_around = |it: &(String, u64, u64)| (it.1 + 1..it.1 + it.2).contains(&created);
        assert_eq!(lane("BOSS").into_iter().find(is_around).unwrap().0, "running");

        let ticks = lane(if kernel == Rtems6Smp { "interrupt 8 on CPU 0" } else { "interrupt 8" });
        let period = guest.machine.board().frequency_hz() / 2000;
        assert_eq!(ticks.len(), 4, "{kernel:?}");
        assert!(ticks.windows(2).all(|it| (it[1].1 - it[0].1).abs_diff(period) < 20), "{ticks:?}");
        if kernel == Rtems6Smp {
            assert_eq!(story("CPU 1"), ["SPIN"]);
            assert!(story("CPU 0").starts_with(&["BOSS".into(), "LOCK".into(), "READ".into()]));
        }
    }
}

#[test]
fn a_crash_report_names_the_task_that_overflowed_into_anothers_stack() {
    for kernel in [Rtems410, Rtems6Smp, Zephyr25] {
        let mut guest = kernel.boot(&kernel.source().define("OVERFLOW", 1));
        let stop = guest.run_until(CYCLE_LIMIT, &mut ());
        let report = Reporter::new(&guest).report(&stop).unwrap();
        let line = |name| {
            let start = format!("  {}: ", kernel.name(name));
            let mut lines = report.lines().skip_while(|line| !line.starts_with(&start));
            lines.next().zip(lines.next()).unwrap_or_else(|| panic!("{report}"))
        };
        assert!(report.contains(&format!("in the task {}\n", kernel.name("BOSS"))), "{report}");
        assert!(line("BOSS").0.ends_with("of 4096 (overflow)"), "{report}");
        assert!(line("LOCK").0.contains("waiting for mutex BUS held by"), "{report}");
        assert!(line("LOCK").1.trim().starts_with("dispatch < block < locker < "), "{report}");
    }
}

#[test]
fn a_guest_that_has_not_ended_shows_its_tasks_and_what_they_have_written_of_their_stacks() {
    let mut guest = Rtems6.boot(&Rtems6.source());
    super::pass_checkpoints(&mut guest, 1);
    let text = Reporter::new(&guest).whereabouts();
    // The first frame, and those of the first function, reader, ten descents, block and dispatch.
    let expected =
        format!("READ: waiting for semaphore DATA, priority 3, stack {} of 4096", 15 * 96);
    assert!(text.contains(&expected), "{text}");
}
