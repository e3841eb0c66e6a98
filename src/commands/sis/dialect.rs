//! SIS's commands, and the lines of its output that scripts look for.

use std::path::PathBuf;

use anyhow::{Context, bail};
use leonid_emu::debuginfo::DebugInfo;

use crate::commands::simulator::values::{number, register, time, word};
use crate::commands::simulator::{Command, Dialect, Extent, Standstill, Start};
use crate::messages::show;
use crate::output::Lost;

const HELP: &str = "\
run [COUNT]             Reset, and run to the end or for COUNT instructions
go [ADDRESS [COUNT]]    Run from the entry point or from ADDRESS
cont [COUNT], step      Go on
trun, tcont TIME UNIT   As run and cont, for a time in s, ms or us
tgo ADDRESS TIME UNIT   As go, for a time
tlimit [TIME UNIT]      Set the time limit to that much later, or remove it
break, +bp ADDRESS      Add a breakpoint; bp lists them
delete, -bp NUMBER      Remove one
reg [NAME VALUE]        Show the registers, or set one; cpu N chooses whose
mem [ADDRESS [BYTES]]   Show memory; wmem ADDRESS VALUE writes a word
disas [ADDRESS [COUNT]] Show instructions
perf [reset]            Show the cycles and instructions, or count from here
load FILE..., reset, batch FILE, echo TEXT, gdb [PORT], help, quit
";

/// Every command of SIS. An abbreviation means the first that starts with it.
const NAMES: &str = "bp +bp break -bp delete batch cont debug disas echo float go gdb help history \
    load mem cpu ncpu wmem perf quit csr reg reset run shell step tcont tgo tlimit tra trun wp \
    +wpr rwatch -wpr +wpw watch -wpw";

pub struct Sis;

impl Dialect for Sis {
    const PROMPT: &str = "sis> ";
    const RENUMBERS_BREAKPOINTS: bool = true;
    const GO_STARTS_ALL_CPUS: bool = true;

    /// SIS passes over whatever is no command, so scripts start their comments with any sign.
    fn parse(line: &str, _: &DebugInfo) -> anyhow::Result<Option<Command>> {
        let line = line.trim();
        let (typed, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if !typed.strip_prefix(['+', '-']).unwrap_or(typed).starts_with(char::is_alphanumeric) {
            return Ok(None);
        }
        let arguments: Vec<&str> =
            rest.split_whitespace().take_while(|word| !word.starts_with('#')).collect();
        match NAMES.split_whitespace().find(|name| name.starts_with(typed)) {
            Some("echo") => Ok(Some(rest)
                .filter(|it| !it.is_empty())
                .map(|it| Command::Show(format!("{it}\n")))),
            Some(name) => named(name, &arguments).map(Some).context(name),
            None => Ok(Some(Command::Skip(format!(
                "syntax error: SIS has no command `{typed}`; see `help`"
            )))),
        }
    }

    fn write(text: &str) -> Result<(), Lost> {
        show(text);
        Ok(())
    }

    fn describe_stop(stop: Standstill) -> String {
        match stop {
            Standstill::Halted { cpu, trap, .. } => {
                format!("cpu {cpu} in error mode (tt = {trap:#04x})\n")
            }
            Standstill::Breakpoint { cpu, address } => {
                format!("cpu {cpu} breakpoint at {address:#010x} reached\n")
            }
            Standstill::Paused { cycles, milliseconds } => {
                format!(" Stopped at time {cycles} ({milliseconds:.3} ms)\n")
            }
        }
    }
}

/// As in SIS, words after the last argument are ignored.
fn named(name: &str, arguments: &[&str]) -> anyhow::Result<Command> {
    let count = |text: Option<&str>| {
        text.map_or(Ok(Extent::End), |text| number(text).map(Extent::Instructions))
    };
    let span = |at: usize| {
        let unit = arguments.get(at + 1).copied();
        arguments.get(at).map(|amount| time(amount, unit)).transpose()
    };
    let (first, second) = (arguments.first().copied(), arguments.get(1).copied());
    let address = || first.map(word).transpose();
    Ok(match (name, arguments) {
        ("run", _) => Command::Run(Start::Reset(None), count(first)?),
        ("go", _) => Command::Run(Start::At(address()?), count(second)?),
        ("cont", _) => Command::Run(Start::Here, count(first)?),
        ("step", _) => Command::Run(Start::Here, Extent::Instructions(1)),
        ("trun", _) => Command::Run(Start::Reset(None), Extent::Limit(span(0)?)),
        ("tcont", _) => Command::Run(Start::Here, Extent::Limit(span(0)?)),
        ("tgo", []) => Command::Run(Start::At(None), Extent::End),
        ("tgo", _) => Command::Run(Start::At(address()?), Extent::Limit(span(1)?)),
        ("tlimit", _) => Command::Limit(span(0)?),
        ("reset", _) => Command::Reset,
        ("load", [_, ..]) => Command::Load(arguments.iter().map(PathBuf::from).collect()),
        ("batch", [file, ..]) => Command::Batch(file.into()),
        ("gdb", _) => Command::Gdb(first.map(number).transpose()?),
        ("bp", _) | ("+bp" | "break", []) => Command::ListBreakpoints,
        ("+bp" | "break", [address, ..]) => Command::AddBreakpoint(word(address)?),
        ("-bp" | "delete", [index, ..]) => Command::RemoveBreakpoint(Some(number(index)?)),
        ("cpu", _) => Command::ChooseCpu(first.map(number).transpose()?),
        ("reg", [name, value, ..]) => Command::WriteRegister(register(name)?, word(value)?),
        ("reg", _) => Command::Registers,
        ("mem", _) => {
            Command::Memory { address: address()?, bytes: second.map_or(Ok(64), number)? }
        }
        ("disas", _) => {
            Command::Disassemble { address: address()?, count: second.map_or(Ok(16), number)? }
        }
        ("wmem", [address, value, ..]) => {
            Command::WriteWord { address: word(address)?, value: word(value)? }
        }
        ("perf", [word, ..]) if "reset".starts_with(word) => Command::ResetPerformance,
        ("perf", _) => Command::Performance,
        ("help", _) => Command::Show(HELP.into()),
        ("quit", _) => Command::Quit(0),
        _ if HELP.split([' ', ',', '\n']).any(|word| word == name) => {
            bail!("an argument is missing; see `help`")
        }
        _ => bail!("not supported; GDB and `leonid trace` do more than the commands in `help`"),
    })
}
