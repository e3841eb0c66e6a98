//! `-chardev`, `-serial` and `-mon`: what the UART is connected to.

use anyhow::{Context, bail, ensure};

use super::list::List;
use crate::messages::say;
use crate::serial::Target;

pub const NO_MONITOR: &str = "not supported: there is no monitor; use GDB's `monitor` command";
const LABEL: &str = "serial0";

/// A character device.
#[derive(Clone)]
pub struct Chardev {
    pub label: String,
    pub target: Target,
    /// It is shared with the monitor, and so has an escape key.
    pub is_multiplexed: bool,
    pub forwards_ctrl_c: bool,
    pub awaits_client: bool,
}

/// The flags, which may come in any order.
#[derive(Default)]
pub struct Ports {
    devices: Vec<Chardev>,
    /// The values of `-serial`. The first is for the board's only UART.
    pub serials: Vec<String>,
    /// The labels of the devices that `-mon` names.
    monitors: Vec<String>,
    pub has_no_graphics: bool,
    pub has_no_display: bool,
    pub has_no_monitor: bool,
    pub has_no_defaults: bool,
}

impl Ports {
    pub fn add_device(&mut self, text: &str) -> anyhow::Result<()> {
        let mut list = List::parse(text, "backend");
        let (backend, label) = (list.require("backend")?, list.require("id")?);
        ensure!(self.device(&label).is_err(), "two devices have the id `{label}`");
        self.devices.push(Chardev::new(&backend, &label, list)?);
        Ok(())
    }

    pub fn add_monitor(&mut self, text: &str) -> anyhow::Result<()> {
        let mut list = List::parse(text, "chardev");
        self.monitors.push(list.require("chardev")?);
        list.allow("mode", &["readline"])?;
        list.refuse_rest()
    }

    /// The device of the UART.
    pub fn choose(&self) -> anyhow::Result<Chardev> {
        let text = self.serials.first().map_or_else(|| self.default_serial(), String::as_str);
        let uart = self.serial(text).context("-serial")?;
        for label in &self.monitors {
            let device = self.device(label).context("-mon")?;
            let is_hidden = device.label == uart.label && uart.is_multiplexed;
            ensure!(is_hidden || device.target == Target::Nothing, "-mon: {NO_MONITOR}");
        }
        for spare in self.serials.iter().skip(1).filter(|it| !["none", "null"].contains(&&***it)) {
            say(format_args!("`-serial {spare}` has no effect: leon3_generic has one UART"));
        }
        Ok(uart)
    }

    fn default_serial(&self) -> &'static str {
        if self.has_no_defaults || self.has_no_display && !self.has_no_graphics {
            say("as in QEMU, the UART is not connected; add `-serial stdio` to see it");
            return "none";
        }
        if self.has_no_monitor { "stdio" } else { "mon:stdio" }
    }

    fn device(&self, label: &str) -> anyhow::Result<&Chardev> {
        let found = self.devices.iter().find(|device| device.label == label);
        found.with_context(|| format!("no -chardev has the id `{label}`"))
    }

    fn serial(&self, text: &str) -> anyhow::Result<Chardev> {
        let plain = |backend| Chardev::new(backend, LABEL, List::parse("", ""));
        let with_target = |target| Ok(Chardev { target, ..plain("null")? });
        match text.split_once(':').unwrap_or((text, "")) {
            ("mon", inner) if !inner.starts_with("mon:") => {
                Ok(Chardev { is_multiplexed: true, forwards_ctrl_c: true, ..self.serial(inner)? })
            }
            ("chardev", label) => self.device(label).cloned(),
            ("none", "") => plain("null"),
            ("file" | "pipe", "") => bail!("a path is missing after `{text}`"),
            ("file", path) => with_target(Target::File(path.into())),
            ("pipe", path) => with_target(Target::Pipe(path.into())),
            ("tcp", rest) => {
                let (host, rest) =
                    rest.split_once(':').context("write it like tcp::4000,server")?;
                let list = List::parse(&format!("host={host},port={rest}"), "");
                Chardev::new("socket", LABEL, list)
            }
            _ if text.starts_with("/dev/") => with_target(Target::Append(text.into())),
            (backend, "") => plain(backend),
            (backend, _) => bail!("`{backend}` is not supported; see -help"),
        }
    }
}

impl Chardev {
    fn new(backend: &str, label: &str, mut list: List) -> anyhow::Result<Self> {
        let target = match backend {
            "stdio" => Target::Console,
            "null" => Target::Nothing,
            "pty" => Target::Pty,
            "pipe" => Target::Pipe(list.require("path")?.into()),
            "file" if list.switch("append")? == Some(true) => {
                Target::Append(list.require("path")?.into())
            }
            "file" => Target::File(list.require("path")?.into()),
            "serial" | "tty" => Target::Append(list.require("path")?.into()),
            "socket" => Target::Tcp(tcp_port(&mut list)?),
            _ => bail!("`{backend}` is not supported; see -help"),
        };
        let device = Self {
            label: label.into(),
            target,
            is_multiplexed: list.switch("mux")?.unwrap_or(false),
            forwards_ctrl_c: !list.switch("signal")?.unwrap_or(true),
            awaits_client: list.switch("wait")?.unwrap_or(true),
        };
        list.refuse_rest().map(|()| device)
    }
}

fn tcp_port(list: &mut List) -> anyhow::Result<u16> {
    ensure!(list.take("path").is_none(), "a Unix socket is not supported; use a TCP port");
    ensure!(list.switch("server")? == Some(true), "a client is not supported; add `server=on`");
    list.allow("host", &["127.0.0.1", "localhost", ""])?;
    list.ignore(&["delay", "nodelay", "ipv4"]);
    let port = list.require("port")?;
    port.parse().ok().with_context(|| format!("`{port}` is not a port from 0 to 65535"))
}
