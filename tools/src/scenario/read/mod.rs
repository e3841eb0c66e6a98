//! From a file's bytes to a [`Scenario`], or to the first mistake in it.

mod names;
mod policy;
mod sections;
mod steps;
mod value;

use std::fmt;

use leonid_emu::text::{self, TextError};
use toml::de::DeTable;

use crate::scenario::Scenario;
use crate::scenario::model::Clock;
use value::{Fields, Source, Unit};

/// The longest scenario file, in bytes.
pub const MAX_FILE_SIZE: usize = 4 << 20;

const VERSION: u32 = 1;
const MEGA: u64 = 1_000_000;
const DEFAULT_CLOCK_MHZ: u32 = 50;
const DEFAULT_TICK_US: u32 = 1000;
/// Ticks that come faster leave the tasks too little.
const SHORTEST_TICK_US: u32 = 100;
const SHORTEST_TICK_CYCLES: u32 = 5000;
/// The most of any count of ticks or cycles that the kernel compares with its wrapping clocks.
const LONGEST: u32 = i32::MAX as u32;
/// The default duration covers the pattern of releases twice, unless that takes more ticks than this.
const DEFAULT_DURATION_LIMIT: u64 = 10_000;

const KEYS: &[&str] = &[
    "version",
    "tick_us",
    "clock_mhz",
    "duration",
    "policy",
    "kernel_level",
    "protect_memory",
    "task",
    "semaphore",
    "mailbox",
    "interrupt",
    "group",
];

/// Something wrong in a scenario, with its cure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    line: Option<usize>,
    text: String,
}

impl Mistake {
    pub(crate) fn at(line: usize, cause: impl fmt::Display, cure: impl fmt::Display) -> Self {
        Self { line: Some(line), text: format!("{cause}: {cure}") }
    }

    fn of_file(text: impl fmt::Display) -> Self {
        Self { line: None, text: text.to_string() }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(out, "line {line}: ")?;
        }
        out.write_str(&self.text)
    }
}

impl std::error::Error for Mistake {}

impl Scenario {
    /// Reads a scenario file, in UTF-8 or UTF-16. No input makes it panic.
    pub fn parse(file: &[u8]) -> Result<Self, Mistake> {
        Self::parse_with_clock(file, u64::from(DEFAULT_CLOCK_MHZ) * MEGA)
    }

    /// The same for a board whose clock has `hz`, which applies unless the file has `clock_mhz`.
    pub fn parse_with_clock(file: &[u8], hz: u64) -> Result<Self, Mistake> {
        if file.len() > MAX_FILE_SIZE {
            let limit = MAX_FILE_SIZE >> 20;
            return Err(Mistake::of_file(format!("a scenario is at most {limit} MiB: shorten it")));
        }
        let text = decode(file).map_err(Mistake::of_file)?;
        let source = Source::new(&text);
        let document = DeTable::parse(&text).map_err(|error| syntax_mistake(&source, &error))?;
        read(&Fields::of_document(&source, document.get_ref()), hz)
    }
}

/// An unknown code page does no harm in comments. In a string it is refused, when that is read.
fn decode(file: &[u8]) -> Result<String, TextError> {
    match text::decode(file) {
        Err(TextError::UnknownCodePage { .. }) => {
            text::decode(String::from_utf8_lossy(file).as_bytes())
        }
        decoded => decoded,
    }
}

fn syntax_mistake(source: &Source, error: &toml::de::Error) -> Mistake {
    let line = source.line_of(error.span().map_or(0, |span| span.start));
    let text = source.line_text(line);
    let cure = if text.contains(['“', '”', '„', '«', '»', '‘', '’']) {
        "replace the typographic quotes with straight ones (\")"
    } else if text.contains(char::REPLACEMENT_CHARACTER) {
        "save the file as UTF-8"
    } else if text.contains('\u{a0}') {
        "replace the no-break spaces with plain ones"
    } else if text.starts_with("```") {
        "remove the lines of ``` that came with the text"
    } else if is_misspelt_boolean(text) {
        "write true or false, in small letters"
    } else if error.message().contains("duplicate") {
        "give each key once, and begin each entry with double brackets, as in [[task]]"
    } else {
        "write `key = value`, with text in \"quotes\" and lists as [\"a\", \"b\"]"
    };
    Mistake::at(line, format_args!("this is not TOML ({})", error.message().trim()), cure)
}

fn is_misspelt_boolean(line: &str) -> bool {
    let value = line.split_once('=').and_then(|(_, value)| value.split_whitespace().next());
    let is_among = |value: &str, words: &[&str]| words.contains(&value);
    value.is_some_and(|value| {
        is_among(&value.to_lowercase(), &["true", "false", "yes", "no", "on", "off"])
            && !is_among(value, &["true", "false"])
    })
}

fn read(top: &Fields, default_hz: u64) -> Result<Scenario, Mistake> {
    // First, since a later version has keys that this one does not know.
    if let Some(version) = top.get("version")
        && version.number(1..=u32::MAX)? > VERSION
    {
        let cause = format!("this release reads scenarios up to version {VERSION}");
        return Err(version.mistake(cause, "install a later Leonid"));
    }
    top.allow(KEYS)?;
    let clock = read_clock(top, default_hz)?;
    let policy = top.read("policy", |value| policy::read(value, clock))?;
    let mut scenario = Scenario {
        clock,
        duration: top.read("duration", |it| it.time(Unit::ticks(clock), 1..=LONGEST))?,
        policy: crate::scenario::Policy::FLIGHT,
        kernel_level: top.read("kernel_level", |it| it.number(sections::KERNEL_LEVELS))?,
        protect_memory: top.flag("protect_memory")?,
        tasks: Vec::new(),
        objects: Vec::new(),
        interrupts: Vec::new(),
    };
    sections::read(top, &mut scenario)?;
    scenario.duration = scenario.duration.or(default_duration(&scenario));
    Ok(scenario.with_policy(policy.unwrap_or(crate::scenario::Policy::FLIGHT)))
}

fn read_clock(top: &Fields, default_hz: u64) -> Result<Clock, Mistake> {
    let clocks = SHORTEST_TICK_CYCLES / DEFAULT_TICK_US..=1000;
    let default = u32::try_from(default_hz / MEGA).ok();
    let default = default.filter(|mhz| default_hz.is_multiple_of(MEGA) && clocks.contains(mhz));
    let mhz = top.read("clock_mhz", |it| it.megahertz(clocks.clone()))?.or(default).ok_or_else(|| {
        let (slowest, fastest) = clocks.into_inner();
        Mistake::of_file(format!(
            "the board's clock is not a whole number of MHz from {slowest} to {fastest}: set `clock_mhz`"
        ))
    })?;
    let ticks = SHORTEST_TICK_US.max(SHORTEST_TICK_CYCLES.div_ceil(mhz))..=LONGEST / mhz;
    let tick_us = top.read("tick_us", |it| it.time(Unit::microseconds(mhz), ticks))?;
    Ok(Clock { mhz, tick_us: tick_us.unwrap_or(DEFAULT_TICK_US) })
}

/// A scenario that would never end by itself gets a duration.
fn default_duration(scenario: &Scenario) -> Option<u32> {
    let in_ticks = |us: u32| us.div_ceil(scenario.clock.tick_us);
    let tasks = scenario.tasks.iter().filter_map(|task| Some((task.offset, task.period?)));
    let endless = scenario.interrupts.iter().filter(|interrupt| interrupt.count.is_none());
    let interrupts =
        endless.filter_map(|it| Some((in_ticks(it.first_us), in_ticks(it.period_us?))));
    let (offsets, periods): (Vec<u64>, Vec<u64>) = tasks
        .chain(interrupts)
        .map(|(offset, period)| (u64::from(offset), u64::from(period)))
        .unzip();

    let limit = DEFAULT_DURATION_LIMIT.max(2 * periods.iter().max()?);
    let pattern = periods.iter().fold(1, |all, &it| (all / gcd(all, it) * it).min(limit));
    let duration = offsets.iter().max()? + (2 * pattern).min(limit);
    Some(duration.min(LONGEST.into()) as u32)
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
