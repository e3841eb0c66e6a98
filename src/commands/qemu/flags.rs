//! QEMU's flags.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, anyhow, bail, ensure};
use leonid_emu::text::parse_size;

use super::chardev::{NO_MONITOR, Ports};
use super::list::List;
use crate::commands::simulator::values::number;
use crate::commands::words::Words;
use crate::debug::gdb::Endpoint;
use crate::messages::say;

pub const USAGE: &str = "\
Usage: leonid qemu -machine leon3_generic [FLAGS]

  -kernel FILE            Load a program, and start it unless there is a -bios
  -bios FILE              Put a raw file in the ROM, and start at address 0
  -device loader,file=FILE[,addr=ADDRESS][,force-raw=on][,cpu-num=0]
                          Load another file
  -m SIZE, -smp N         The RAM, up to 1G [default: 128M], and 1 to 4 processors
  -nographic              Connect the UART to the console; Ctrl-A x ends the run
  -serial DEVICE          stdio, mon:stdio, pty, null, none, file:PATH, pipe:PATH, /dev/NAME,
                          tcp::PORT,server[,nowait] or chardev:ID
  -chardev KIND,id=ID     stdio, pty, null, file, pipe, serial or socket, with QEMU's keys
  -icount ...,sleep=off   Do not keep to real time while the guest sleeps
  -gdb tcp:[HOST]:PORT    Serve GDB; -s is -gdb tcp::1234
  -S                      Wait for GDB before the first instruction
  -pidfile FILE           Keep the process's id in this file during the run

These change nothing: -cpu LEON3, -accel tcg, -mon, -monitor none, -display none, -net none,
-nic none, -vga none, -parallel none, -rtc, -name, -no-reboot, -no-user-config, -d guest_errors.

Example:
  leonid qemu -machine leon3_generic -nographic -kernel zephyr.elf";

const MACHINE: &str = "leon3_generic";
const MOST_RAM: u64 = 1 << 30;
const GDB_PORT: u16 = 1234;

/// Flags that have no counterpart, and what to do instead.
const REFUSED: [(&[&str], &str); 6] = [
    (&["qmp", "qmp-pretty", "no-shutdown"], "there is no monitor"),
    (&["D", "trace", "singlestep", "plugin"], "use `leonid trace`"),
    (&["netdev"], "leon3_generic has no Ethernet; use `leonid run --link`"),
    (&["drive", "pflash", "blockdev"], "use `leonid run --flash`"),
    (&["loadvm", "incoming"], "use `leonid run --restore`, with a snapshot of Leonid's"),
    (&["daemonize"], "start it in the background, with -pidfile"),
];

/// One `-device loader`.
pub struct Loader {
    pub file: Option<PathBuf>,
    pub address: Option<u32>,
    pub is_raw: bool,
    /// The first processor starts there.
    pub sets_entry: bool,
}

#[derive(Default)]
pub struct Flags {
    has_machine: bool,
    pub kernel: Option<PathBuf>,
    pub bios: Option<PathBuf>,
    pub loaders: Vec<Loader>,
    pub ram: Option<u64>,
    pub cpus: Option<usize>,
    pub ports: Ports,
    pub skips_sleep: bool,
    pub keeps_real_time: bool,
    pub gdb: Option<Endpoint>,
    pub starts_stopped: bool,
    pub pid_file: Option<PathBuf>,
    /// What to print in place of a run.
    pub answer: Option<String>,
}

impl Flags {
    pub fn parse(words: Vec<OsString>) -> anyhow::Result<Self> {
        let mut flags = Self::default();
        if let Some(disk) = Words::read(words, |flag, rest| flags.set(flag, rest))?.first() {
            bail!("`{}`: a disk is not supported; put -kernel before a program", disk.display());
        }
        if flags.answer.is_none() {
            ensure!(flags.has_machine, "add `-machine {MACHINE}`: QEMU's default is not supported");
            ensure!(
                flags.gdb.is_some() || !flags.starts_stopped,
                "-S: add -s or -gdb, since there is no monitor that could start the guest"
            );
        }
        Ok(flags)
    }

    fn set(&mut self, flag: &str, rest: &mut Words) -> anyhow::Result<()> {
        let name = flag.strip_prefix("--").unwrap_or(&flag[1..]);
        match name {
            "M" | "machine" => self.set_machine(List::parse(&rest.text()?, "type"))?,
            "kernel" => self.kernel = Some(rest.value()?.into()),
            "bios" => self.bios = Some(rest.value()?).filter(|it| it != "none").map(Into::into),
            "device" => self.loaders.push(loader(List::parse(&rest.text()?, "driver"))?),
            "m" => self.ram = Some(ram_size(&only(&rest.text()?, "size")?)?),
            "smp" => self.cpus = Some(number(&only(&rest.text()?, "cpus")?)?),
            "icount" => self.set_icount(List::parse(&rest.text()?, "shift"))?,
            "pidfile" => self.pid_file = Some(rest.value()?.into()),
            "gdb" => self.gdb = endpoint(&rest.text()?)?,
            "s" => self.gdb = Some(Endpoint::loopback(GDB_PORT)),
            "S" => self.starts_stopped = true,
            "chardev" => self.ports.add_device(&rest.text()?)?,
            "serial" => self.ports.serials.push(rest.text()?),
            "mon" => self.ports.add_monitor(&rest.text()?)?,
            "monitor" => {
                ensure!(["none", "null", "/dev/null"].contains(&&*rest.text()?), NO_MONITOR);
                self.ports.has_no_monitor = true;
            }
            "nographic" => self.ports.has_no_graphics = true,
            "nodefaults" => self.ports.has_no_defaults = true,
            "display" => {
                expect(&rest.text()?, &["none"])?;
                self.ports.has_no_display = true;
            }
            "net" | "nic" | "vga" | "parallel" => expect(&rest.text()?, &["none"])?,
            "cpu" => expect(&rest.text()?, &["LEON3", "leon3"])?,
            "accel" => {
                let mut list = List::parse(&rest.text()?, "accel");
                list.ignore(&["thread", "tb-size"]);
                list.allow("accel", &["tcg"])?;
                list.refuse_rest()?;
            }
            // Leonid always reports these two kinds.
            "d" => (rest.text()?.split(','))
                .try_for_each(|item| expect(item, &["guest_errors", "unimp"]))?,
            "rtc" | "name" => drop(rest.value()?),
            "no-reboot" | "no-user-config" => {}
            "append" | "initrd" => {
                rest.value()?;
                say(format_args!("{flag} has no effect on {MACHINE}, as in QEMU"));
            }
            "h" | "help" => self.answer = Some(USAGE.into()),
            "version" => {
                let version = env!("CARGO_PKG_VERSION");
                self.answer = Some(format!("leonid {version}, standing in for qemu-system-sparc"));
            }
            _ => {
                let refusal = REFUSED.iter().find(|(names, _)| names.contains(&name));
                bail!("not supported: {}", refusal.map_or("see -help", |it| it.1));
            }
        }
        Ok(())
    }

    fn set_machine(&mut self, mut list: List) -> anyhow::Result<()> {
        match list.take("type").as_deref() {
            None => {}
            Some(MACHINE) => self.has_machine = true,
            Some("help" | "?") => {
                self.answer = Some(format!("Supported machines are:\n{MACHINE:20} Leon-3 generic"));
            }
            Some(other) => {
                bail!("`{other}` is not supported, only {MACHINE}; `leonid run` has other boards")
            }
        }
        list.allow("accel", &["tcg"])?;
        list.refuse_rest()
    }

    /// Guest time always follows from the instructions, so the shift has nothing to set.
    fn set_icount(&mut self, mut list: List) -> anyhow::Result<()> {
        if let Some(shift) = list.take("shift").filter(|shift| shift != "auto") {
            number::<u8>(&shift)?;
        }
        self.skips_sleep = list.switch("sleep")?.map_or(self.skips_sleep, |sleeps| !sleeps);
        self.keeps_real_time = list.switch("align")?.unwrap_or(self.keeps_real_time);
        list.refuse_rest()
    }
}

/// The value of a list that may have only this key.
fn only(text: &str, key: &str) -> anyhow::Result<String> {
    let mut list = List::parse(text, key);
    let value = list.require(key);
    list.refuse_rest().and(value)
}

fn expect(text: &str, values: &[&str]) -> anyhow::Result<()> {
    ensure!(values.contains(&text), "`{text}` is not supported, only `{}`", values[0]);
    Ok(())
}

/// A size is in MiB unless it has a unit.
fn ram_size(text: &str) -> anyhow::Result<u64> {
    let unit = if text.ends_with(|it: char| it.is_ascii_digit()) { "M" } else { "" };
    let bytes = parse_size(&format!("{text}{unit}"))?;
    ensure!(bytes <= MOST_RAM, "{MACHINE} has at most 1G of RAM");
    Ok(bytes)
}

fn endpoint(text: &str) -> anyhow::Result<Option<Endpoint>> {
    let address = match text.split_once(':') {
        None if text == "none" => return Ok(None),
        None if text == "stdio" => return Ok(Some(Endpoint::Stdio)),
        Some(("tcp", address)) => address,
        _ => bail!("`{text}` is not supported, only tcp:[HOST]:PORT and stdio"),
    };
    let mut list = List::parse(address, "address");
    let address = list.require("address")?;
    list.ignore(&["server", "wait", "delay", "nodelay", "ipv4"]);
    list.refuse_rest()?;
    Endpoint::parse(&address).map(Some).map_err(|cause| anyhow!(cause))
}

fn loader(mut list: List) -> anyhow::Result<Loader> {
    list.allow("driver", &["loader"])?;
    let cpu = list.take("cpu-num");
    cpu.as_deref().map(|cpu| expect(cpu, &["0"])).transpose().context("cpu-num")?;
    let loader = Loader {
        file: list.take("file").map(Into::into),
        address: list.take("addr").map(|it| number(&it)).transpose().context("addr")?,
        is_raw: list.switch("force-raw")?.unwrap_or(false),
        sets_entry: cpu.is_some(),
    };
    list.ignore(&["id"]);
    list.refuse_rest()?;
    let has_purpose = loader.file.is_some() || loader.sets_entry && loader.address.is_some();
    ensure!(has_purpose, "give the loader `file=`, or `addr=` and `cpu-num=0`");
    Ok(loader)
}
