//! The timeline of an image that has a kernel: what each task, interrupt and semaphore did, and when.

mod leonid;
mod other_kernels;
mod perfetto;
mod recorder;
mod svg;
mod track;

use std::ops::Range;

pub use recorder::{Names, Recorder, TimelineError};

/// What a [`Recorder`] saw. Times are in cycles since power-on.
pub struct Timeline {
    frequency_hz: u64,
    window: Range<u64>,
    /// The tasks by number, then the interrupts, then the locks or the processors.
    lanes: Vec<Lane>,
    notes: Vec<String>,
}

struct Lane {
    section: Section,
    name: String,
    /// Its priority, line or ceiling.
    detail: String,
    /// In order, and not overlapping.
    spans: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Tasks,
    Interrupts,
    Semaphores,
    Processors,
}

#[derive(Clone, Copy)]
struct Span {
    start: u64,
    end: u64,
    activity: Activity,
    /// The number of the words that say more, such as what a task waits for.
    note: Option<u32>,
}

/// In the order of painting, so that the later ones lie on top.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Activity {
    Waiting,
    Suspended,
    /// Kept from the processor by another task or by a handler.
    Ready,
    /// The background task has the processor.
    Idle,
    Running,
    Handling,
    /// By the task of this number.
    Held(usize),
    /// A processor runs the task of this number.
    Runs(usize),
}

impl Section {
    const ALL: [Self; 4] = [Self::Tasks, Self::Interrupts, Self::Semaphores, Self::Processors];

    fn name(self) -> &'static str {
        match self {
            Self::Tasks => "Tasks",
            Self::Interrupts => "Interrupts",
            Self::Semaphores => "Semaphores",
            Self::Processors => "Processors",
        }
    }
}

impl Timeline {
    /// One picture, with no script and no link in it.
    pub fn to_svg(&self, title: &str) -> String {
        svg::render(self, title)
    }

    /// A trace in the JSON that Perfetto opens.
    pub fn to_perfetto(&self, title: &str) -> String {
        perfetto::render(self, title)
    }

    fn label(&self, activity: Activity) -> String {
        match activity {
            Activity::Waiting => "waiting".into(),
            Activity::Suspended => "suspended".into(),
            Activity::Ready => "ready".into(),
            Activity::Idle => "idle".into(),
            Activity::Running => "running".into(),
            Activity::Handling => "handler".into(),
            Activity::Held(task) => format!("held by {}", self.lanes[task].name),
            Activity::Runs(task) => self.lanes[task].name.clone(),
        }
    }

    fn label_with(&self, activity: Activity, note: Option<u32>) -> String {
        match note {
            Some(note) => format!("{} {}", self.label(activity), self.notes[note as usize]),
            None => self.label(activity),
        }
    }

    fn nanoseconds(&self, cycles: u64) -> f64 {
        (cycles as f64 * 1e9 / self.frequency_hz as f64).round()
    }
}
