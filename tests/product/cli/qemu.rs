//! `leonid qemu`, with the command lines that build systems use, and beside QEMU itself.

use std::fs::File;
use std::net::TcpStream;

use leonid_testkit::Tool;
use nix::sys::stat::Mode;

use super::*;

const MACHINE: &str = "qemu -machine leon3_generic";
const ZEPHYR: &str = "-nographic -m 1G -icount auto -net none -pidfile qemu.pid -serial chardev:con \
    -mon chardev=con,mode=readline -icount shift=6,align=off,sleep=off -rtc clock=vm -no-reboot";

fn command(scratch: &Scratch, flags: &str, kernel: &Path) -> Command {
    let mut command = scratch.leonid(&format!("{MACHINE} {flags} -kernel"));
    command.arg(kernel);
    command
}

fn qemu(flags: &str, kernel: &Path) -> Outcome {
    finish(&mut command(&Scratch::new(), flags, kernel))
}

/// Runs both programs, checks that they agree, and gives the status and the output.
#[track_caller]
fn agreed(scratch: &Scratch, flags: &str) -> (i32, String) {
    let flags = format!("-M leon3_generic {flags}");
    let ours = finish(&mut scratch.leonid(&format!("qemu {flags}")));
    // The shell turns the signal of an abort into a status.
    let mut shell = Command::new("sh");
    shell
        .args(["-c", r#"ulimit -c 0; "$@"; exit $?"#, "sh"])
        .arg(Tool::QEMU.command().get_program());
    shell.args(flags.split_whitespace()).current_dir(scratch.path(""));
    let theirs = finish(shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()));
    assert_eq!((ours.status, ours.text()), (theirs.status, theirs.text()), "{}", ours.stderr);
    (ours.status, ours.text())
}

fn place(scratch: &Scratch, name: &str, guest: Guest) {
    std::fs::copy(guest.build(), scratch.path(name)).unwrap();
}

/// Turns the UART on, and leaves its address in `%g1`.
const UART: &str = "set 0x80000100, %g1; mov 3, %g2; st %g2, [%g1 + 8];";

#[test]
fn the_status_is_qemus() {
    let scratch = Scratch::new();
    for (code, status) in [("ta 0", 0), ("leon_exit 3", 0), ("unimp 0", 134), ("ta 1", 134)] {
        place(&scratch, "a.elf", Guest::bare(code));
        assert_eq!(agreed(&scratch, "-nographic -kernel a.elf").0, status, "{code}");
    }
    qemu("", &Guest::bare("leon_exit 3").build()).expect(0, &["exit code is 3"]);
    let said = qemu("", &Guest::bare("leon_exit -1").build()).expect(0, &[]).stderr;
    assert_eq!(said, "leonid: the guest's exit code is -1\n");
    qemu("", &Guest::bare("unimp 0").build()).expect(134, &["illegal_instruction"]);
}

#[test]
fn a_program_starts_with_qemus_registers() {
    let scratch = Scratch::new();
    let code =
        "set 0x80000100, %g1; srl %sp, 24, %g2; st %g2, [%g1]; srl %fp, 24, %g2; st %g2, [%g1]
        rd %wim, %g2; st %g2, [%g1]; rd %psr, %g2; srl %g2, 5, %g2; st %g2, [%g1]; ta 0";
    place(&scratch, "a.elf", Guest::bare(code));
    for (size, top) in [("", 'H'), ("-m 16", 'A'), ("--m size=0.5G", '`')] {
        let flags = format!("{size} -display none -serial stdio -kernel a.elf");
        assert_eq!(agreed(&scratch, &flags), (0, format!("{top}\0\x01\x06")));
    }
}

#[test]
fn a_loader_adds_a_file_and_a_bios_starts_before_a_kernel() {
    let scratch = Scratch::new();
    let show = format!("{UART} set 0x47e00000, %g2; ldub [%g2], %g2; st %g2, [%g1]; ta 0");
    place(&scratch, "show.elf", Guest::bare(&show));
    scratch.write("a,disk", "D");
    let phoenix = "-smp 1 -m 128M -serial stdio -nographic -monitor none -kernel show.elf \
        -device loader,file=a,,disk,addr=0x47e00000,force-raw=on";
    assert_eq!(agreed(&scratch, phoenix), (0, "D".into()));

    let jump = format!("{UART} mov 66, %g2; st %g2, [%g1]; set 0x40000000, %g2; jmp %g2; nop");
    let rom = leonid_emu::loader::Image::read(Guest::bare(&jump).link_at(0).build()).unwrap();
    scratch.write("rom.bin", rom.segments()[0].bytes());
    assert_eq!(agreed(&scratch, &format!("{phoenix} -bios rom.bin")), (0, "BD".into()));
    let loaded = "-nographic -bios rom.bin -device loader,file=show.elf";
    assert_eq!(agreed(&scratch, loaded), (0, "B\0".into()));
    assert_eq!(agreed(&scratch, &format!("{loaded},cpu-num=0")), (0, "\0".into()));
}

#[test]
fn the_uart_goes_where_qemu_sends_it() {
    let scratch = Scratch::new();
    place(&scratch, "a.elf", Guest::bare("leon_putc 33; ta 0"));
    for (flags, output) in [
        ("-chardev stdio,id=con,mux=on -serial chardev:con -mon chardev=con -nographic", "!"),
        ("-serial mon:stdio -display none", "!"),
        ("-display none", ""),
        ("-nographic -nodefaults", ""),
        ("-display none -serial null -serial stdio", ""),
        ("-display none -serial file:log", ""),
        ("-display none -serial chardev:f -chardev file,id=f,path=log,append=on", ""),
    ] {
        assert_eq!(agreed(&scratch, &format!("{flags} -kernel a.elf")).1, output, "{flags}");
    }
    assert_eq!(scratch.read("log"), "!!!");
    let text = qemu("-chardev pty,id=con -serial chardev:con", &Guest::bare("ta 0").build()).text();
    assert!(text.starts_with("char device redirected to /dev/") && text.ends_with("(label con)\n"));
}

#[test]
fn a_test_runner_talks_through_pipes_and_ends_the_run_by_the_pid_file() {
    for signal in [Signal::SIGTERM, Signal::SIGHUP, Signal::SIGINT] {
        let scratch = Scratch::new();
        for name in ["fifo.in", "fifo.out"] {
            nix::unistd::mkfifo(&scratch.path(name), Mode::S_IRWXU).unwrap();
        }
        let flags = format!("{ZEPHYR} -chardev pipe,id=con,mux=on,path=fifo");
        let running = Running::start(&mut command(&scratch, &flags, &shouter(Waiting::Sleeps)));
        let open = |name| File::options().read(true).write(true).open(scratch.path(name)).unwrap();
        let mut output = Transcript::of(Some(open("fifo.out")));
        output.wait_for("ready\n");
        open("fifo.in").write_all(b"abc").unwrap();
        output.wait_for("ABC");
        assert_eq!(scratch.read("qemu.pid"), format!("{}\n", running.child.id()));
        finish(&mut command(&scratch, "-pidfile qemu.pid", &hello())).expect(2, &["another run"]);
        running.signal(signal);
        let said = running.finish().expect(0, &[]).stderr;
        assert_eq!(said, format!("leonid: terminating on signal {}\n", signal as i32));
        assert!(!scratch.path("qemu.pid").exists());
    }
}

#[test]
fn the_run_outlasts_a_guest_that_sleeps_for_ever_and_ctrl_a_x_ends_it() {
    let image = Guest::bare("wr %g0, %asr19; nop").build();
    let flags = format!("{ZEPHYR} -chardev stdio,id=con,mux=on");
    let scratch = Scratch::new();
    let mut running = Running::start(command(&scratch, &flags, &image).stdin(Stdio::piped()));
    running.stderr.wait_for("nothing can wake one");
    running.send("unread\x01c");
    running.stderr.wait_for("no monitor");
    running.send("\x01x");
    running.finish().expect(0, &["Terminated"]);
}

#[test]
fn only_a_multiplexed_console_has_the_escape_key() {
    for (flags, echo) in [("-nographic", "A\x01B"), ("-serial stdio", "A\x01\x01B")] {
        let scratch = Scratch::new();
        let input = File::open(scratch.write("input", "a\x01\x01b.")).unwrap();
        let outcome = finish(command(&scratch, flags, &shouter(Waiting::Polls)).stdin(input));
        assert_eq!(outcome.expect(0, &[]).text(), format!("ready\n{echo}"));
    }
}

#[test]
fn a_tcp_server_waits_for_its_client_unless_told_not_to() {
    let flags = "-serial tcp:localhost:0,server";
    let mut running = Running::start(&mut command(&Scratch::new(), flags, &hello()));
    let client = TcpStream::connect(running.stderr.announced()).unwrap();
    assert_eq!(Transcript::of(Some(client)).whole(), b"hello");
    running.finish().expect(0, &[]);
    qemu("-serial tcp::0,server,nowait", &hello()).expect(0, &[]);
    qemu("-chardev socket,id=s,port=0,server=on,wait=off -serial chardev:s", &hello())
        .expect(0, &[]);
}

/// Attaches GDB at the address that the process has announced, and gives what GDB prints.
pub fn debug(running: &mut Running, image: &Path, commands: &[&str]) -> String {
    let attach = format!("target remote {}", running.stderr.announced().trim_end_matches('\''));
    let mut gdb = Tool::GDB.command();
    gdb.args(["-nx", "-batch", "-ex", &attach]).args(commands.iter().flat_map(|it| ["-ex", it]));
    finish(gdb.arg(image).stdin(Stdio::null()).stdout(Stdio::piped())).text()
}

#[test]
fn gdb_finds_the_guest_stopped_only_with_capital_s() {
    let scratch = Scratch::new();
    let mut running = Running::start(&mut command(&scratch, "-S -gdb tcp::0", &hello()));
    let said = debug(&mut running, &hello(), &["break main", "c", "c"]);
    assert!(said.contains("Breakpoint 1, main") && said.contains("exited normally"), "{said}");
    assert_eq!(running.finish().expect(0, &["waiting for GDB"]).text(), "hello");

    let mut running = Running::start(&mut command(&scratch, "-gdb tcp:127.0.0.1:0", &spinner()));
    running.stdout.wait_for("spinning");
    let said = debug(&mut running, &spinner(), &["kill"]);
    assert!(said.contains("main ()"), "{said}");
    running.finish().expect(0, &["listening for GDB"]);
    assert_eq!(qemu("-gdb tcp::0", &hello()).expect(0, &[]).text(), "hello");
}

#[test]
fn there_may_be_several_processors() {
    let image = c_program(r#"int main(void) { printf("%u", leon_cpu_count()); }"#).build();
    assert_eq!(qemu("-smp cpus=4", &image).expect(0, &[]).text(), "4");
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (flags, name) in [
        ("-M SS-5", "SS-5"),
        ("-machine accel=kvm", "kvm"),
        ("-cpu LEON2", "LEON2"),
        ("-semihosting", "-semihosting"),
        ("-daemonize", "-daemonize"),
        ("-qmp stdio", "-qmp"),
        ("-monitor stdio", "-monitor"),
        ("-chardev stdio,id=m -mon m -serial null", "-mon"),
        ("-device e1000", "e1000"),
        ("-device loader,addr=0,data=1", "data"),
        ("-net user", "user"),
        ("-d unimp,in_asm", "in_asm"),
        ("-icount shift=1,rr=record", "rr"),
        ("-serial unix:s", "unix"),
        ("-serial tcp:localhost:0", "client"),
        ("-serial tcp:0.0.0.0:0,server", "0.0.0.0"),
        ("-serial chardev:none", "`none`"),
        ("-serial pipe:absent", "absent.in"),
        ("-chardev stdio,id=a,logfile=x", "logfile"),
        ("-gdb unix:s", "unix"),
        ("-S", "-S"),
        ("-m 2G", "at most 1G"),
        ("-smp 5", "1 to 4"),
        ("disk.img", "disk.img"),
    ] {
        assert_eq!(qemu(flags, &hello()).expect(2, &[name]).stdout, b"", "{flags}");
    }
    finish(leonid("qemu -kernel").arg(hello())).expect(2, &["-machine leon3_generic"]);
    finish(&mut leonid(MACHINE)).expect(2, &["-kernel or -bios"]);
    let scratch = Scratch::new();
    std::fs::copy(hello(), scratch.path("a.elf")).unwrap();
    finish(&mut command(&scratch, "-pidfile a.elf", "a.elf".as_ref())).expect(2, &["an input"]);
}
