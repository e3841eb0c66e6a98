//! `--gdb`: joins the GDB server to a run's console, limits and signals.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr};
use std::path::Path;

use anyhow::Context;
use leonid_emu::loader::Image;
use leonid_emu::{Captured, Input, Machine, Packet};
use leonid_gdb::{Host, Server};
use leonid_tools::os::{Kernel, KernelError};
use leonid_tools::verdict::Verdict;

use crate::guest::Guest;
use crate::messages::say;
use crate::output::{Lost, OutputFile};
use crate::session::{self, Ending, Session};
use crate::{signals, status};

/// Where GDB attaches.
#[derive(Clone, PartialEq, Eq)]
pub enum Endpoint {
    Tcp { host: String, port: u16 },
    Stdio,
}

impl Endpoint {
    pub fn loopback(port: u16) -> Self {
        Self::Tcp { host: Ipv4Addr::LOCALHOST.to_string(), port }
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        if text == "-" || text.eq_ignore_ascii_case("stdio") {
            return Ok(Self::Stdio);
        }
        let (host, port) = text.rsplit_once(':').unwrap_or(("", text));
        let advice = "write a port like 1234, a host and port like 0.0.0.0:1234, or stdio";
        let port = port
            .parse()
            .map_err(|_| format!("`{port}` is not a port from 0 to 65535: {advice}"))?;
        Ok(match host.trim_matches(['[', ']']) {
            "" => Self::loopback(port),
            host => Self::Tcp { host: host.into(), port },
        })
    }
}

/// Where GDB finds the guest's symbols.
pub enum Symbols {
    File(String),
    /// The image of that name in `leonid image`.
    BuiltIn(&'static str),
    Nowhere,
}

impl Symbols {
    pub fn of(images: &[Image]) -> Self {
        let with_symbols = images.iter().find(|it| it.debug_info().functions().next().is_some());
        with_symbols.and_then(Image::path).map_or(Self::Nowhere, |path| Self::File(quote(path)))
    }

    fn command(&self) -> String {
        match self {
            Self::File(file) => format!("gdb-multiarch {file}"),
            Self::BuiltIn(name) => {
                format!("leonid image {name} -o {name}.elf && gdb-multiarch {name}.elf")
            }
            Self::Nowhere => "gdb-multiarch -ex 'set endian big'".into(),
        }
    }
}

fn quote(path: &Path) -> String {
    let path = path.to_string_lossy();
    match path.chars().all(|it| it.is_alphanumeric() || "/._-+".contains(it)) {
        true => path.into(),
        false => format!("'{}'", path.replace('\'', r"'\''")),
    }
}

/// Holds the guest until GDB attaches, and serves GDB until the run ends.
pub fn serve(
    endpoint: &Endpoint,
    guest: &mut Guest,
    session: &mut Session,
    symbols: Symbols,
) -> anyhow::Result<Ending> {
    let server = match endpoint {
        Endpoint::Stdio => Server::on_standard_streams(),
        Endpoint::Tcp { host, port } => Server::listen((host.as_str(), *port))
            .with_context(|| format!("cannot listen for GDB on port {port} of {host}"))?,
    };
    if let Err(cause @ KernelError::NoDebugInfo { .. }) = Kernel::find(&guest.debug_info) {
        say(format_args!("{cause}. GDB shows the processors as its threads"));
    }
    if let Some(mut address) = server.address() {
        if address.ip().is_unspecified() {
            address.set_ip(if address.is_ipv4() {
                Ipv4Addr::LOCALHOST.into()
            } else {
                Ipv6Addr::LOCALHOST.into()
            });
        }
        let state = if session.awaits_gdb { "waiting" } else { "listening" };
        say(format_args!(
            "{state} for GDB; attach with: {} -ex 'target remote {address}'",
            symbols.command()
        ));
    }
    guest.machine.set_on_crash(session.goals.on_crash());
    let server = if session.awaits_gdb { server } else { server.without_waiting() };
    let mut world = World { session, lost: None, printed: None };
    let ending = server.serve(&mut guest.machine, &guest.debug_info, &mut world);
    Ok(match (ending, world.lost) {
        (_, Some(lost)) => Ending::OutputLost(lost),
        (leonid_gdb::Ending::Decided, _) => world.printed.map_or(Ending::Stopped, Ending::Printed),
        (leonid_gdb::Ending::Exited(code), _) => Ending::Exited(code),
        (leonid_gdb::Ending::Crashed(crash), _) => Ending::Crashed(crash),
        (leonid_gdb::Ending::Asleep, _) => Ending::Asleep,
        (leonid_gdb::Ending::TimeLimit, _) => Ending::TimeLimit,
        (leonid_gdb::Ending::Killed, _) => Ending::Stopped,
        _ => signals::received().map_or(Ending::Stopped, Ending::Signal),
    })
}

struct World<'a> {
    session: &'a mut Session,
    lost: Option<Lost>,
    printed: Option<Verdict>,
}

impl Host for World<'_> {
    fn next_input_cycle(&self, cycle: u64) -> u64 {
        session::end_of_slice(cycle)
    }

    fn collect_input(&mut self, machine: &Machine) -> Vec<Input> {
        self.session.collect_input(machine)
    }

    fn await_input(&mut self, machine: &Machine) -> Option<Vec<Input>> {
        self.session.await_input_briefly(machine)
    }

    fn deliver_output(&mut self, uart: usize, bytes: &[u8]) {
        if let Err(lost) = self.session.deliver(uart, bytes) {
            self.lost.get_or_insert(lost);
        }
    }

    fn deliver_packet(&mut self, port: &str, packet: Packet) {
        self.session.links.deliver(port, &packet);
    }

    fn deliver_captured(&mut self, captured: &[Captured]) {
        if let Err(lost) = self.session.links.record(captured) {
            self.lost.get_or_insert(lost);
        }
    }

    fn save_snapshot(&mut self, path: &Path, contents: &[u8]) -> io::Result<()> {
        let save = || anyhow::Ok(OutputFile::create(path)?.finish_with(contents)?);
        save().map_err(|error| io::Error::other(format!("{error:#}")))
    }

    fn time_limit(&self) -> u64 {
        self.session.limit.unwrap_or(u64::MAX)
    }

    fn take_verdict(&mut self) -> Option<u8> {
        let verdict = self.printed.insert(self.session.printed.take()?);
        Some(if matches!(verdict, Verdict::Passed(_)) { 0 } else { status::FAILED })
    }

    fn wants_to_end(&self) -> bool {
        self.lost.is_some() || signals::received().is_some()
    }
}
