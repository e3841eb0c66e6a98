//! TSIM's flags.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use leonid_emu::text::parse_frequency;

use super::board::Change;
use crate::commands::simulator::values::number;
use crate::commands::words::Words;
use crate::links::LinkArgs;
use crate::serial::{Route, Target};

pub const USAGE: &str = "\
Usage: leonid tsim [FLAGS] [IMAGE...]

  -e COMMANDS, -c FILE    Obey these commands first; `help` lists the commands
  -gr712rc, -gr716, -gr740, -ut699, -ut699e, -ut700, -at697e
                          The chip [default: a LEON3 with 2 processors]
  -freq MHZ               The clock [default: 50, or that of the chip's board]
  -numcpus N, -nwin N     The number of processors, and of register windows
  -ram KIB, -rom KIB, -sdram MIB, -nosram
                          The memories [default: 8192, 8192 and 32]
  -icsize KIB, -ilsize BYTES, -isets N, -irepl lru|lrr|rnd
                          The instruction cache; -dcsize and so on for the data cache
  -nfp, -grfpu, -nommu, -nomac, -ext LINE
                          No FPU; the GRFPU's arithmetic; no MMU; no MAC; extended interrupts
  -uart_fs BYTES          The size of the UARTs' FIFOs
  -uartN DEVICE, -u N     Connect UART N (from 0) to a device or file, or to the console
  -sym FILE               Take the symbols from this file
  -gdb, -port PORT        Wait for GDB [default: port 1234]
  -v                      Say which board is used
  --link PORT=TARGET      Connect a link, as in `leonid run`
  --capture FILE          Write the traffic of all links as pcapng

Example:
  leonid tsim -freq 20 -gr716 -e run -e exit zephyr.elf";

/// The flags for chips, and their boards.
const CHIPS: [(&str, &str); 9] = [
    ("-gr712rc", "gr712rc"),
    ("-gr716", "gr716"),
    ("-gr716a", "gr716"),
    ("-gr740", "gr740"),
    ("-ut699", "ut699"),
    ("-ut699e", "ut700"),
    ("-ut700", "ut700"),
    ("-at697e", "at697"),
    ("-at697f", "at697"),
];

/// These ask for what Leonid does in any case.
const ALWAYS_SO: [&str; 7] =
    ["-fast_uart", "-hwbp", "-nb", "-noreadline", "-ahbstatus", "-upcounter", "-swbp"];

/// Flags that have no counterpart, and what to do instead.
const REFUSED: [(&[&str], &str); 5] = [
    (&["-mod", "-iom", "-ahbm", "-designinput"], "TSIM's modules cannot be loaded"),
    (&["-logfile"], "send standard output to the file"),
    (&["-rest"], "use `leonid run --restore`, with a snapshot of Leonid's"),
    (&["-pr"], "use `leonid profile`"),
    (&["-ramws", "-romws", "-rom8", "-rom16", "-ramwidth"], "use `leonid run` with a board file"),
];

pub enum Script {
    Text(String),
    File(PathBuf),
}

#[derive(Default)]
pub struct Flags {
    pub images: Vec<PathBuf>,
    pub symbols: Option<PathBuf>,
    pub scripts: Vec<Script>,
    /// The name of a built-in board.
    pub chip: Option<&'static str>,
    /// Each with the flag that asks for it.
    pub changes: Vec<(String, Change)>,
    pub uarts: Vec<Route>,
    pub gdb: bool,
    pub port: Option<u16>,
    pub verbose: bool,
    pub links: LinkArgs,
    pub help: bool,
}

impl Flags {
    pub fn parse(words: Vec<OsString>) -> anyhow::Result<Self> {
        let mut flags = Self::default();
        flags.images = Words::read(words, |flag, rest| flags.set(flag, rest))?;
        Ok(flags)
    }

    fn set(&mut self, flag: &str, rest: &mut Words) -> anyhow::Result<()> {
        if let Some(change) = change(flag, rest)? {
            self.changes.push((flag.into(), change));
            return Ok(());
        }
        if let Some(&(_, board)) = CHIPS.iter().find(|(name, _)| *name == flag) {
            let earlier = self.chip.replace(board).unwrap_or(board);
            ensure!(earlier == board, "another flag has chosen the chip {earlier}");
            return Ok(());
        }
        if let Some(uart) = flag.strip_prefix("-uart").and_then(|it| it.parse().ok()) {
            let path = rest.value()?;
            let target =
                if path == "/dev/ptmx" { Target::Pty } else { Target::Append(path.into()) };
            self.uarts.push(Route { uart, target });
            return Ok(());
        }
        match flag {
            "-e" => self.scripts.push(Script::Text(rest.text()?)),
            "-c" => self.scripts.push(Script::File(rest.value()?.into())),
            "-sym" => self.symbols = Some(rest.value()?.into()),
            "-u" => {
                let uart = rest.optional_number().unwrap_or(0);
                self.uarts.push(Route { uart, target: Target::Console });
            }
            "-gdb" => (self.gdb, self.port) = (true, rest.optional_number().or(self.port)),
            "-port" => self.port = Some(number(&rest.text()?)?),
            "-v" | "-vv" => self.verbose = true,
            "--link" | "-link" => self.links.add_link(&rest.text()?)?,
            "--capture" | "-capture" => self.links.capture = Some(rest.value()?.into()),
            "-help" | "--help" | "-h" => self.help = true,
            _ if ALWAYS_SO.contains(&flag) => {}
            _ => {
                let refusal = REFUSED.iter().find(|(names, _)| names.contains(&flag));
                bail!("not supported: {}", refusal.map_or("see -help", |it| it.1));
            }
        }
        Ok(())
    }
}

/// What a flag changes in the board, if it is of that kind.
fn change(flag: &str, rest: &mut Words) -> anyhow::Result<Option<Change>> {
    let cache = if flag.starts_with("-i") { "icache" } else { "dcache" };
    let mut count = || anyhow::Ok(i64::from(number::<u32>(&rest.text()?)?));
    Ok(Some(match flag {
        "-numcpus" => Change::key(&["cpus"], count()?),
        "-nwin" => Change::key(&["cpu", "windows"], count()?),
        "-ext" => Change::key(&["interrupts", "extended"], count()?),
        "-uart_fs" => Change::key(&["uart", "fifo"], count()?),
        "-mmu" | "-nommu" => Change::key(&["cpu", "mmu"], flag == "-mmu"),
        "-cas" => Change::key(&["cpu", "casa"], true),
        "-bp" => Change::key(&["cpu", "branch_prediction"], true),
        "-nomac" => Change::key(&["cpu", "mac"], false),
        "-grfpu" => Change::key(&["cpu", "fpu", "arithmetic"], "grfpu"),
        "-nfp" | "-nofpu" => Change::NoFpu,
        "-icsize" | "-dcsize" => Change::key(&["cpu", cache, "way_size"], count()? << 10),
        "-ilsize" | "-dlsize" => Change::key(&["cpu", cache, "line_size"], count()?),
        "-isets" | "-iways" | "-dsets" | "-dways" => Change::key(&["cpu", cache, "ways"], count()?),
        "-irepl" | "-drepl" => {
            let policy = rest.text()?;
            let policy = if policy == "rnd" { "random" } else { &policy };
            Change::key(&["cpu", cache, "replacement"], policy)
        }
        "-ram" => Change::Memory("SRAM", count()? << 10),
        "-rom" => Change::Memory("PROM", count()? << 10),
        "-sdram" => Change::Memory("SDRAM", count()? << 20),
        "-nosram" => Change::Memory("SRAM", 0),
        "-freq" => {
            let hz = parse_frequency(&rest.text()?).context("it takes a clock in MHz")?;
            Change::key(&["frequency_mhz"], hz as f64 / 1e6)
        }
        _ => return Ok(None),
    }))
}
