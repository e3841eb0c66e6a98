//! SIS's flags.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::bail;
use leonid_emu::text::GuestTime;

use crate::commands::simulator::values::{number, time};
use crate::commands::words::Words;
use crate::links::LinkArgs;
use crate::messages::say;

pub const USAGE: &str = "\
Usage: leonid sis [FLAGS] [IMAGE]

  -leon2, -leon3, -gr740  The chip [default: guessed from the image]
  -m N                    The number of processors [default: 1]
  -freq MHZ               The clock [default: 50]
  -d CYCLES               The length of a processor's turn [default: 1000]
  -extirq LINE            The line of the extended interrupts
  -nfp                    No floating-point unit
  -r                      Run at once and then end, with no prompt
  -tlim N s|ms|us         Stop at this guest time
  -rt                     Keep to real time
  -c FILE                 Obey the commands in FILE first
  -uart1, -uart2 DEVICE   Connect the first or the second UART to a device or file
  -nouartrx, -dumbio      Read no console input
  -cov                    Write coverage to IMAGE.cov
  -gdb, -port PORT        Wait for GDB [default: port 1234]
  -v                      Say which board is used
  --link PORT=TARGET      Connect a link, as in `leonid run`
  --capture FILE          Write the traffic of all links as pcapng

Example:
  leonid sis -nouartrx -r -tlim 400 s -leon3 -m 4 ticker.exe";

/// The flags of SIS that have no counterpart, and why.
const REFUSED: [(&[&str], &str); 5] = [
    (&["-erc32"], "the ERC32 is not emulated"),
    (&["-wrp", "-rom8", "-uben"], "it is for the ERC32, which is not emulated"),
    (&["-riscv", "-griscv", "-rv32"], "RISC-V is not emulated"),
    (&["-bridge"], "use --link eth0=tap:NAME"),
    (&["-ift"], "use `leonid trace`"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chip {
    Leon2,
    Leon3,
    Gr740,
}

#[derive(Default)]
pub struct Flags {
    pub image: Option<PathBuf>,
    pub chip: Option<Chip>,
    pub cpus: Option<usize>,
    pub megahertz: Option<u32>,
    pub quantum: Option<u32>,
    pub extended_interrupt: Option<u8>,
    pub has_no_fpu: bool,
    pub runs: bool,
    pub time_limit: Option<GuestTime>,
    pub real_time: bool,
    pub batch: Option<PathBuf>,
    pub uarts: [Option<PathBuf>; 2],
    pub has_no_input: bool,
    pub coverage: bool,
    pub gdb: bool,
    pub port: Option<u16>,
    pub verbose: bool,
    pub links: LinkArgs,
    pub help: bool,
}

impl Flags {
    pub fn parse(words: Vec<OsString>) -> anyhow::Result<Self> {
        let mut flags = Self::default();
        let mut names = Words::read(words, |flag, rest| flags.set(flag, rest))?;
        flags.image = names.pop();
        for earlier in names {
            let earlier = earlier.display();
            say(format_args!("`{earlier}` is ignored: as in SIS, the last name is the image"));
        }
        Ok(flags)
    }

    fn set(&mut self, flag: &str, rest: &mut Words) -> anyhow::Result<()> {
        match flag {
            "-leon2" => self.chip = Some(Chip::Leon2),
            "-leon3" => self.chip = Some(Chip::Leon3),
            "-gr740" => self.chip = Some(Chip::Gr740),
            "-m" => self.cpus = Some(number(&rest.text()?)?),
            "-freq" => self.megahertz = Some(number(&rest.text()?)?),
            "-d" => self.quantum = Some(number(&rest.text()?)?),
            "-extirq" => self.extended_interrupt = Some(number(&rest.text()?)?),
            "-nfp" => self.has_no_fpu = true,
            "-r" => self.runs = true,
            "-tlim" => self.time_limit = Some(time(&rest.text()?, Some(&rest.text()?))?),
            "-rt" => self.real_time = true,
            "-c" => self.batch = Some(rest.value()?.into()),
            "-uart1" => self.uarts[0] = Some(rest.value()?.into()),
            "-uart2" => self.uarts[1] = Some(rest.value()?.into()),
            "-nouartrx" | "-dumbio" => self.has_no_input = true,
            "-cov" => self.coverage = true,
            "-gdb" => self.gdb = true,
            "-port" => self.port = Some(number(&rest.text()?)?),
            "-v" => self.verbose = true,
            "--link" | "-link" => self.links.add_link(&rest.text()?)?,
            "--capture" | "-capture" => self.links.capture = Some(rest.value()?.into()),
            "-help" | "--help" | "-h" => self.help = true,
            _ => match REFUSED.iter().find(|(names, _)| names.contains(&flag)) {
                Some((_, reason)) => bail!("not supported: {reason}"),
                None => bail!("SIS has no such flag; see -help"),
            },
        }
        Ok(())
    }
}
