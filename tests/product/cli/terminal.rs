//! The console on a pseudo-terminal.

use std::fs::File;

use leonid_testkit::Tool;
use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::sys::termios::{Termios, tcgetattr};

use super::*;

struct Terminal {
    keys: File,
    screen: Transcript,
    device: File,
    mode_before: Termios,
}

impl Terminal {
    fn new() -> Self {
        let pty = nix::pty::openpty(None, None).unwrap();
        for end in [&pty.master, &pty.slave] {
            fcntl(end, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC)).unwrap();
        }
        let (keys, device) = (File::from(pty.master), File::from(pty.slave));
        let mode_before = tcgetattr(&device).unwrap();
        Self { screen: Transcript::of(keys.try_clone().ok()), keys, device, mode_before }
    }

    /// Starts the binary as the terminal's foreground job.
    fn start(&self, words: &str, image: &Path) -> Running {
        let device = || self.device.try_clone().unwrap();
        let mut command = Tool::new("setsid", "util-linux").command();
        command.args(["--ctty", LEONID]).args(words.split_whitespace()).arg(image);
        Running::start(command.stdin(device()).stdout(device()).stderr(device()))
    }

    fn press(&mut self, keys: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
    }

    fn is_as_before(&self) -> bool {
        tcgetattr(&self.device).unwrap() == self.mode_before
    }
}

#[test]
fn keys_reach_the_guest_at_once_and_the_terminal_is_restored_however_the_run_ends() {
    for (ending, status) in [(".", 3), ("\x03", 130), ("", 143)] {
        let mut terminal = Terminal::new();
        let running = terminal.start("run", &shouter(Waiting::Sleeps));
        assert!(terminal.screen.wait_for("ready").contains("Ctrl-C ends"));
        assert!(!terminal.is_as_before());
        terminal.press("xyz");
        assert!(!terminal.screen.wait_for("XYZ").contains("xyz"));
        match ending {
            "" => running.signal(Signal::SIGTERM),
            keys => terminal.press(keys),
        }
        running.finish().expect(status, &[]);
        assert!(terminal.is_as_before());
    }
    let terminal = Terminal::new();
    terminal.start("run", &Guest::bare("unimp 0").build()).finish().expect(70, &[]);
    assert!(terminal.is_as_before());
}

#[test]
fn ctrl_c_can_go_to_the_guest() {
    let mut terminal = Terminal::new();
    let running = terminal.start("run --forward-ctrl-c", &shouter(Waiting::Polls));
    assert!(terminal.screen.wait_for("ready").contains("Ctrl-] ends"));
    terminal.press("a\x03b");
    terminal.screen.wait_for("A\x03B");
    terminal.press("\x1d");
    running.finish().expect(130, &[]);
}

#[test]
fn qemus_console_passes_on_enter_and_ctrl_c_and_ends_at_ctrl_a_x() {
    let mut terminal = Terminal::new();
    let words = "qemu -M leon3_generic -nographic -kernel";
    let running = terminal.start(words, &shouter(Waiting::Sleeps));
    assert!(terminal.screen.wait_for("ready").contains("Ctrl-A x ends"));
    terminal.press("a\x03b\rc");
    terminal.screen.wait_for("A\x03B\rC");
    terminal.press("\x01x");
    running.finish().expect(0, &[]);
    assert!(terminal.is_as_before());
}

#[test]
fn ctrl_c_leads_back_to_tsims_prompt() {
    let mut terminal = Terminal::new();
    let running = terminal.start("tsim -e run", &spinner());
    terminal.screen.wait_for("spinning");
    terminal.press("\x03");
    terminal.screen.wait_for("tsim> ");
    terminal.press("nonsense\nexit 4\n");
    running.finish().expect(4, &[]);
}

#[test]
fn an_idle_guest_does_not_run_ahead_of_real_time() {
    for waiting in [Waiting::SleepsUnderTick, Waiting::Polls] {
        let (image, began) = (shouter(waiting), Instant::now());
        Terminal::new().start("run --freq 10 --time-limit 500ms", &image).finish().expect(124, &[]);
        assert!(began.elapsed() >= Duration::from_millis(400), "{waiting:?}");
    }
}

#[test]
fn a_long_run_shows_progress_and_wipes_it_at_the_end() {
    let mut terminal = Terminal::new();
    let running = terminal.start("run --time-limit 24h", &spinner());
    assert!(terminal.screen.wait_for("MIPS").contains("(0%)"));
    terminal.press("\x03");
    running.finish().expect(130, &[]);
    assert!(terminal.screen.wait_for("SIGINT").contains("   \rleonid: ended"));
}

#[test]
fn the_sis_prompt_and_its_guest_share_the_terminal() {
    let mut terminal = Terminal::new();
    let running = terminal.start("sis", &shouter(Waiting::Sleeps));
    terminal.press("oops\nrun\n");
    assert!(terminal.screen.wait_for("ready").contains("no command `oops`"));
    terminal.press("xyz");
    terminal.screen.wait_for("XYZ");
    terminal.press("\x03");
    terminal.screen.wait_for("Stopped at time");
    terminal.press("quit\n");
    running.finish().expect(0, &[]);
    assert!(terminal.is_as_before());
}
