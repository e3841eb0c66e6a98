//! TSIM's commands, and the lines of its output that scripts look for.

use std::path::PathBuf;

use anyhow::{Context, bail};
use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::text::GuestTime;

use super::words;
use crate::commands::simulator::values::{number, register, time, word};
use crate::commands::simulator::{Command, Dialect, Extent, Standstill, Start};
use crate::output::{self, Lost};

const HELP: &str = "\
run [ADDRESS] [SPAN]          Reset, and run from the entry point or from ADDRESS
boot [SPAN]                   Reset, and run from where the chip starts
go [ADDRESS] [SPAN]           Run with no reset
cont [SPAN], step [COUNT]     Go on. A SPAN is a count of instructions, or a time as in `10 ms`
bp [ADDRESS]                  Add a breakpoint, or list them; break is the same
bp delete [NUMBER]            Remove one, or all; delete is the same
reg [NAME VALUE]              Show the registers, or set one; cpu active N chooses whose
mem [ADDRESS [BYTES]]         Show memory; wmem ADDRESS VALUE writes a word
disassemble [ADDRESS [COUNT]] Show instructions
perf [reset]                  Show the cycles and instructions, or count from here
load FILE..., bload FILE [ADDRESS], symbols FILE
reset, batch FILE, source FILE, puts TEXT, echo TEXT, gdb [PORT], help, quit, exit [STATUS]
An ADDRESS may be a symbol.
";

/// An abbreviation means the first that starts with it.
const NAMES: &str = "run cont step go quit exit bp break boot bload batch source load symbols \
    delete disassemble reg reset mem wmem cpu perf puts echo gdb help";

/// Where `bload` puts a file unless it is told.
const START_OF_RAM: u32 = 0x4000_0000;

pub struct Tsim;

impl Dialect for Tsim {
    const PROMPT: &str = "tsim> ";
    const RENUMBERS_BREAKPOINTS: bool = false;
    const GO_STARTS_ALL_CPUS: bool = false;

    fn statements(line: &str) -> Vec<&str> {
        words::statements(line)
    }

    fn parse(statement: &str, symbols: &DebugInfo) -> anyhow::Result<Option<Command>> {
        let words = words::split(statement)?;
        let Some((&typed, arguments)) = words.split_first() else { return Ok(None) };
        let is_meant = |name: &&str| name.starts_with(typed) && !typed.is_empty();
        let Some(name) = NAMES.split_whitespace().find(is_meant) else {
            bail!("{typed}: not supported; `help` lists the commands");
        };
        command(name, arguments, symbols).map(Some).context(name)
    }

    fn write(text: &str) -> Result<(), Lost> {
        output::print(text)
    }

    fn describe_start(address: u32) -> String {
        format!("  Initializing and starting from {address:#010x}\n")
    }

    fn describe_stop(stop: Standstill) -> String {
        match stop {
            Standstill::Halted { cpu, is_exit: true, .. } => {
                format!("\n  Program exited normally on CPU {cpu}.\n")
            }
            Standstill::Halted { cpu, trap, .. } => {
                format!("\n  CPU {cpu} in error mode: tt={trap:#04x}\n")
            }
            Standstill::Breakpoint { cpu, address } => {
                format!("\n  CPU {cpu} stopped at breakpoint {address:#010x}\n")
            }
            Standstill::Paused { cycles, milliseconds } => {
                format!("\n  Stopped at time {cycles} ({milliseconds:.3} ms)\n")
            }
        }
    }
}

fn command(name: &str, arguments: &[&str], symbols: &DebugInfo) -> anyhow::Result<Command> {
    let address = |text: &str| match text.starts_with(|it: char| it.is_ascii_digit()) {
        true => word(text),
        false => (symbols.symbol(text).map(|symbol| symbol.address()))
            .with_context(|| format!("there is no symbol `{text}`")),
    };
    let first_address = || arguments.first().copied().map(address).transpose();
    let second_or = |default| arguments.get(1).map_or(Ok(default), |text| number(text));
    Ok(match (name, arguments) {
        ("run" | "go", _) => {
            let (at, span) = match arguments {
                [] => (None, arguments),
                [_, unit] if is_unit(unit) => (None, arguments),
                ["-t", span @ ..] => (None, span),
                [at, span @ ..] => (Some(address(at)?), span),
            };
            let start = if name == "run" { Start::Reset(at) } else { Start::At(at) };
            Command::Run(start, extent(span)?)
        }
        ("boot", ["-t", span @ ..] | span @ ([] | [_, _])) => {
            Command::Run(Start::PowerOn, extent(span)?)
        }
        ("cont", _) => Command::Run(Start::Here, extent(arguments)?),
        ("step", []) => Command::Run(Start::Here, Extent::Instructions(1)),
        ("step", [_]) => Command::Run(Start::Here, extent(arguments)?),
        ("reset", []) => Command::Reset,
        ("load", [_, ..]) => Command::Load(arguments.iter().map(PathBuf::from).collect()),
        ("bload", [file]) => Command::LoadRaw(file.into(), START_OF_RAM),
        ("bload", [file, at]) => Command::LoadRaw(file.into(), address(at)?),
        ("symbols", [file]) => Command::LoadSymbols(file.into()),
        ("batch" | "source", [file]) => Command::Batch(file.into()),
        ("gdb", [] | [_]) => Command::Gdb(arguments.first().copied().map(number).transpose()?),
        ("bp" | "break", []) => Command::ListBreakpoints,
        ("bp", ["delete"]) | ("delete", []) => Command::RemoveBreakpoint(None),
        ("bp", ["delete", index]) | ("delete", [index]) => {
            Command::RemoveBreakpoint(Some(number(index)?))
        }
        ("bp" | "break", [at]) => Command::AddBreakpoint(address(at)?),
        ("cpu", []) => Command::ChooseCpu(None),
        ("cpu", ["active", cpu]) => Command::ChooseCpu(Some(number(cpu)?)),
        ("reg", []) => Command::Registers,
        ("reg", [name, value]) => {
            Command::WriteRegister(register(name.trim_start_matches('%'))?, word(value)?)
        }
        ("mem", [] | [_] | [_, _]) => {
            Command::Memory { address: first_address()?, bytes: second_or(64)? }
        }
        ("disassemble", [] | [_] | [_, _]) => {
            Command::Disassemble { address: first_address()?, count: second_or(16)? }
        }
        ("wmem", [at, value]) => Command::WriteWord { address: address(at)?, value: word(value)? },
        ("perf", []) => Command::Performance,
        ("perf", ["reset"]) => Command::ResetPerformance,
        ("puts", [_]) | ("echo", _) => Command::Show(arguments.join(" ") + "\n"),
        ("help", _) => Command::Show(HELP.into()),
        ("quit" | "exit", []) => Command::Quit(0),
        ("quit" | "exit", [status]) => Command::Quit(number(status)?),
        (_, []) => bail!("an argument is missing; see `help`"),
        _ => bail!("not supported with `{}`; see `help`", arguments.join(" ")),
    })
}

fn is_unit(text: &str) -> bool {
    ["c", "us", "ms", "s", "min", "h"].contains(&text)
}

fn extent(span: &[&str]) -> anyhow::Result<Extent> {
    Ok(match *span {
        [] => Extent::End,
        [count] => Extent::Instructions(number(count)?),
        [amount, "c"] => Extent::Time(GuestTime::from_cycles(number(amount)?)),
        [amount, unit] if is_unit(unit) => Extent::Time(time(amount, Some(unit))?),
        _ => bail!("`{}` is neither a count nor a time like `10 ms`", span.join(" ")),
    })
}
