//! A timeline as it grows.

use std::collections::HashMap;
use std::ops::Range;

use super::{Activity, Lane, Section, Span};

/// The window, and what has been recorded in it.
pub struct Tape {
    pub window: Range<u64>,
    pub spans: usize,
    notes: HashMap<String, u32>,
}

impl Tape {
    pub fn new(window: Range<u64>) -> Self {
        Self { window, spans: 0, notes: HashMap::new() }
    }

    /// The number of a text that many spans share.
    pub fn note(&mut self, text: String) -> u32 {
        let next = self.notes.len() as u32;
        *self.notes.entry(text).or_insert(next)
    }

    /// By number.
    pub fn into_notes(self) -> Vec<String> {
        let mut notes: Vec<_> = self.notes.into_iter().collect();
        notes.sort_by_key(|&(_, number)| number);
        notes.into_iter().map(|(text, _)| text).collect()
    }
}

pub struct Track {
    pub lane: Lane,
    open: Option<(Activity, Option<u32>)>,
    since: u64,
}

impl Track {
    pub fn new(section: Section, name: String, detail: String) -> Self {
        Self { lane: Lane { section, name, detail, spans: Vec::new() }, open: None, since: 0 }
    }

    pub fn show(&mut self, activity: Option<Activity>, now: u64, tape: &mut Tape) {
        self.show_noted(activity.map(|activity| (activity, None)), now, tape);
    }

    pub fn show_noted(&mut self, next: Option<(Activity, Option<u32>)>, now: u64, tape: &mut Tape) {
        if self.open == next {
            return;
        }
        // Processors take turns, so one may change a task at a time that another has passed.
        let now = now.max(self.since);
        if let Some((activity, note)) = self.open {
            let (start, end) = (self.since.max(tape.window.start), now.min(tape.window.end));
            if start < end {
                self.lane.spans.push(Span { start, end, activity, note });
                tape.spans += 1;
            }
        }
        (self.open, self.since) = (next, now);
    }
}
