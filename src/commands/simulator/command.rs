//! What a line of any dialect can ask for.

use std::path::PathBuf;

use leonid_emu::CpuRegister;
use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::text::GuestTime;

use crate::output::Lost;

/// The words of one simulator: those that it takes, and those that scripts look for in its output.
pub trait Dialect {
    const PROMPT: &str;
    /// Whether the later breakpoints move up when one is removed.
    const RENUMBERS_BREAKPOINTS: bool;
    /// Whether `go` sets every processor going, or only the first.
    const GO_STARTS_ALL_CPUS: bool;

    /// The statements of a line. Each is parsed once those before it have been obeyed.
    fn statements(line: &str) -> Vec<&str> {
        vec![line]
    }

    /// `None` for an empty statement or a comment.
    fn parse(statement: &str, symbols: &DebugInfo) -> anyhow::Result<Option<Command>>;

    /// Writes the simulator's own output.
    fn write(text: &str) -> Result<(), Lost>;

    fn describe_start(_address: u32) -> String {
        String::new()
    }

    fn describe_stop(stop: Standstill) -> String;
}

/// Why the guest stands after a run.
pub enum Standstill {
    /// A processor is in error mode, by the program's choice or by a crash.
    Halted {
        cpu: usize,
        trap: u8,
        is_exit: bool,
    },
    Breakpoint {
        cpu: usize,
        address: u32,
    },
    Paused {
        cycles: u64,
        milliseconds: f64,
    },
}

#[derive(Clone, Copy)]
pub enum Start {
    /// After a reset, at an address or else at the entry point.
    Reset(Option<u32>),
    /// After a reset, where the chip itself starts.
    PowerOn,
    /// At an address, or else at the entry point.
    At(Option<u32>),
    Here,
}

#[derive(Clone, Copy)]
pub enum Extent {
    End,
    Instructions(u64),
    /// Up to a new time limit, or with none.
    Limit(Option<GuestTime>),
    /// For a time that binds no later run.
    Time(GuestTime),
}

pub enum Command {
    Run(Start, Extent),
    Limit(Option<GuestTime>),
    Reset,
    Load(Vec<PathBuf>),
    LoadRaw(PathBuf, u32),
    LoadSymbols(PathBuf),
    Batch(PathBuf),
    Gdb(Option<u16>),
    AddBreakpoint(u32),
    /// The one of that number, or all.
    RemoveBreakpoint(Option<usize>),
    ListBreakpoints,
    ChooseCpu(Option<usize>),
    Registers,
    WriteRegister(CpuRegister, u32),
    Memory {
        address: Option<u32>,
        bytes: u32,
    },
    Disassemble {
        address: Option<u32>,
        count: u32,
    },
    WriteWord {
        address: u32,
        value: u32,
    },
    Performance,
    ResetPerformance,
    Show(String),
    Quit(u8),
    /// A mistake after which a script goes on, with what to say of it.
    Skip(String),
}

impl Command {
    pub const RUN: Self = Self::Run(Start::Reset(None), Extent::End);
}
