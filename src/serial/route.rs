//! `--uart N=TARGET`.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

/// Where one UART is connected.
#[derive(Clone, Debug)]
pub struct Route {
    pub uart: usize,
    pub target: Target,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Console,
    Nothing,
    /// A new pseudo-terminal.
    Pty,
    /// A port on the loopback interface, or any free one for 0.
    Tcp(u16),
    /// A file to write, or a terminal device to read and write.
    File(PathBuf),
    /// The same, keeping what a file holds.
    Append(PathBuf),
    /// The named pipes `PATH.in` and `PATH.out`, or else only output to `PATH`.
    Pipe(PathBuf),
}

impl Route {
    pub fn parse(text: OsString) -> Result<Self, String> {
        const FORM: &str = "write it like 1=console, 1=none, 1=pty, 1=tcp:4000 or 1=log.txt";
        let mut parts = text.as_bytes().splitn(2, |&byte| byte == b'=');
        let uart = parts.next().and_then(number).ok_or(FORM)?;
        let path = |bytes| PathBuf::from(OsStr::from_bytes(bytes));
        let text = parts.next().ok_or(FORM)?;
        let mut parts = text.splitn(2, |&byte| byte == b':');
        let (word, rest) = (parts.next().unwrap_or_default().to_ascii_lowercase(), parts.next());
        let target = match (word.as_slice(), rest) {
            (b"", None) | (b"file" | b"append", Some(b"")) => return Err(FORM.into()),
            (b"console" | b"stdout" | b"stdio" | b"-", None) => Target::Console,
            (b"stderr", None) => Target::Append("/dev/stderr".into()),
            (b"none" | b"null" | b"off", None) => Target::Nothing,
            (b"pty", None) => Target::Pty,
            (b"tcp", None) => Target::Tcp(0),
            (b"tcp", Some(port)) => Target::Tcp(
                number(port)
                    .ok_or("after `tcp:` comes only a port; the host is always 127.0.0.1")?,
            ),
            (b"append", Some(file)) => Target::Append(path(file)),
            (b"file", Some(file)) => Target::File(path(file)),
            (b"stdin" | b"tty" | b"terminal", None)
            | (
                b"udp" | b"unix" | b"telnet" | b"socket" | b"pipe" | b"pty" | b"localhost"
                | b"127.0.0.1",
                Some(_),
            ) => {
                return Err(format!("{FORM}; for a file of that name, put `file:` before it"));
            }
            _ => Target::File(path(text)),
        };
        Ok(Self { uart, target })
    }
}

fn number<T: std::str::FromStr>(digits: &[u8]) -> Option<T> {
    std::str::from_utf8(digits).ok()?.parse().ok()
}
