//! Signals, closed pipes and full disks.

use std::fs::File;

use super::*;

fn chatterer() -> PathBuf {
    c_program(r#"int main(void) { for (;;) puts("and on and on and on and on"); }"#).build()
}

fn full_disk() -> File {
    File::options().write(true).open("/dev/full").unwrap()
}

#[test]
fn a_signal_ends_a_guest_that_spins_or_waits_and_leaves_whole_statistics() {
    for (signal, image, status) in [
        (Signal::SIGTERM, spinner(), 143),
        (Signal::SIGINT, spinner(), 130),
        (Signal::SIGTERM, shouter(Waiting::Sleeps), 143),
        (Signal::SIGTERM, shouter(Waiting::Polls), 143),
    ] {
        let scratch = Scratch::new();
        let mut command = scratch.leonid("run --wait-for-input --stats stats.json");
        let mut running = Running::start(command.arg(image).stdin(Stdio::piped()));
        running.stdout.wait_for("\n");
        running.signal(signal);
        running.finish().expect(status, &[signal.as_str()]);
        assert_eq!(scratch.stats()["stop"], "signal");
        assert_eq!(scratch.names(), ["stats.json"]);
    }
}

#[test]
fn a_signal_ends_a_run_whose_output_nobody_reads() {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let is_full = {
        let writer = writer.try_clone().unwrap();
        move || {
            use nix::poll::{PollFd, PollFlags, poll};
            let writer = std::os::fd::AsFd::as_fd(&writer);
            poll(&mut [PollFd::new(writer, PollFlags::POLLOUT)], 0u8) == Ok(0)
        }
    };
    let running = Running::start(leonid("run --timing fast").arg(chatterer()).stdout(writer));
    reader.read_exact(&mut [0]).unwrap();
    let deadline = Instant::now() + DEADLINE;
    while !is_full() {
        assert!(Instant::now() < deadline);
        std::thread::sleep(Duration::from_millis(5));
    }
    running.signal(Signal::SIGTERM);
    running.finish().expect(143, &[]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (scratch, (mut reader, writer)) = (Scratch::new(), std::io::pipe().unwrap());
    let mut command = scratch.leonid("run --stats stats.json");
    let running = Running::start(command.arg(chatterer()).stdout(writer));
    reader.read_exact(&mut [0]).unwrap();
    drop(reader);
    assert_eq!(running.finish().expect(141, &[]).stderr, "");
    assert_eq!(scratch.stats()["stop"], "output_lost");
}

#[test]
fn a_full_disk_is_reported() {
    finish(leonid("run").arg(hello()).stdout(full_disk())).expect(74, &["lost", "No space"]);
    finish(leonid("boards").stdout(full_disk())).expect(74, &["lost", "No space"]);
    for words in ["--help", "--version", "help run"] {
        finish(leonid(words).stdout(full_disk())).expect(74, &["lost", "No space"]);
    }
    run("--stats /dev/full", hello()).expect(74, &["the output for /dev/full is lost"]);
    run("--uart 0=/dev/full", hello()).expect(74, &["/dev/full is lost"]);
    finish(leonid("run --time-limit 1ms").arg(spinner()).stderr(full_disk())).expect(124, &[]);
}
