//! Opening files, pseudo-terminals and TCP ports for UARTs.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, ensure};
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::PollFlags;
use nix::sys::termios::{self, SetArg};

use super::sink::Sink;
use super::source::{Source, is_ready};
use crate::messages::say;
use crate::{output, signals};

/// Both directions of a connection.
pub type Ends = (Sink, Option<Source>);

pub fn file(path: &Path, append: bool) -> anyhow::Result<Ends> {
    let opened = output::open_log(path, append);
    let file = opened.with_context(|| format!("cannot write {}", path.display()))?;
    // The terminal of standard error is the console's too.
    let is_own_terminal = file.is_terminal() && path != Path::new("/dev/stderr");
    let reader = is_own_terminal.then(|| file.try_clone()).transpose()?;
    let source = reader.map(|reader| Source::of_file(reader, Duration::ZERO));
    Ok((Sink::stream(file, format_args!("the output for {}", path.display())), source))
}

pub fn pipes(path: &Path) -> anyhow::Result<Ends> {
    let [input, output] = ["in", "out"].map(|end| path.with_added_extension(end));
    if !(input.exists() && output.exists()) {
        ensure!(path.exists(), "there are no pipes {} and {}", input.display(), output.display());
        return file(path, false);
    }
    // A pipe that is open both ways waits for nobody, and outlasts the programs at its far end.
    let open = |path: &Path| {
        let is_pipe = path.metadata().is_ok_and(|it| it.file_type().is_fifo());
        ensure!(is_pipe, "{} is not a named pipe", path.display());
        let opened = File::options().read(true).write(true).open(path);
        opened.with_context(|| format!("cannot open {}", path.display()))
    };
    let source = Source::of_file(open(&input)?, Duration::ZERO);
    Ok((Sink::stream(open(&output)?, output.display()), Some(source)))
}

pub fn pty(uart: usize) -> anyhow::Result<Ends> {
    let pty = nix::pty::openpty(None, None).context("cannot open a pseudo-terminal")?;
    let mut mode = termios::tcgetattr(&pty.slave)?;
    termios::cfmakeraw(&mut mode);
    termios::tcsetattr(&pty.slave, SetArg::TCSANOW, &mode)?;
    fcntl(&pty.master, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
    say(format_args!("UART {uart} is on {}", nix::unistd::ttyname(&pty.slave)?.display()));
    let master = File::from(pty.master);
    let source = Source::of_file(master.try_clone()?, Duration::ZERO);
    // While we hold the other side open, programs can come and go there.
    Ok((Sink::Pty { master, slave: pty.slave, is_unattended: false }, Some(source)))
}

pub fn tcp(uart: usize, port: u16) -> anyhow::Result<Ends> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .with_context(|| format!("cannot listen on 127.0.0.1:{port} for UART {uart}"))?;
    say(format_args!("UART {uart} waits for a client on {}", listener.local_addr()?));
    let (clients, later_clients) = crossbeam_channel::unbounded();
    let mut source = Source::new(Duration::ZERO, move |pump| {
        while pump.is_wanted() {
            if is_ready(&listener, PollFlags::POLLIN)
                && let Ok((reader, writer)) = accept(&listener)
                && clients.send(writer).is_ok()
            {
                pump.drain(reader);
            }
        }
    });
    source.start();
    Ok((Sink::Tcp { client: None, later_clients }, Some(source)))
}

fn accept(listener: &TcpListener) -> io::Result<(TcpStream, TcpStream)> {
    let (stream, _) = listener.accept()?;
    stream.set_nodelay(true)?;
    Ok((stream.try_clone()?, stream))
}

/// Holds the guest back until a TCP port has its first client, so that no output is lost.
pub fn await_client(sink: &mut Sink) {
    if let Sink::Tcp { client, later_clients } = sink {
        while client.is_none() && signals::received().is_none() {
            *client = later_clients.recv_timeout(signals::PATIENCE).ok();
        }
    }
}
