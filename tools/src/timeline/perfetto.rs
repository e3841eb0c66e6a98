//! A timeline in the Trace Event Format, which Perfetto and Chrome's tracing page open.
//!
//! Each section is a process, and each lane is one of its threads.

use std::fmt::Write;

use serde_json::{Value, json};

use super::{Section, Timeline};

pub fn render(timeline: &Timeline, title: &str) -> String {
    let about = json!({ "title": title, "frequency_hz": timeline.frequency_hz });
    let mut text = format!("{{\"displayTimeUnit\":\"ns\",\"otherData\":{about},\"traceEvents\":[");
    let mut separator = "";
    for event in events(timeline) {
        let _ = write!(text, "{separator}\n{event}");
        separator = ",";
    }
    text + "\n]}\n"
}

fn process(section: Section) -> usize {
    section as usize + 1
}

fn events(timeline: &Timeline) -> impl Iterator<Item = Value> {
    let metadata = |name, pid, tid, args| json!({ "ph": "M", "name": name, "pid": pid, "tid": tid, "args": args });
    let is_used = |&section: &Section| timeline.lanes.iter().any(|lane| lane.section == section);
    let sections = Section::ALL.into_iter().filter(is_used).flat_map(move |section| {
        let pid = process(section);
        [
            metadata("process_name", pid, pid, json!({ "name": section.name() })),
            metadata("process_sort_index", pid, pid, json!({ "sort_index": pid })),
        ]
    });
    // A thread that has a process's number would be taken for its main thread.
    let lanes = timeline.lanes.iter().zip(Section::ALL.len() + 1..).flat_map(move |(lane, tid)| {
        let pid = process(lane.section);
        let name = match (lane.name.as_str(), lane.detail.as_str()) {
            ("", detail) => detail.into(),
            // Each processor has a lane of its own for an interrupt.
            (name, detail) if detail.starts_with("CPU") => format!("{name} on {detail}"),
            (name, _) => name.into(),
        };
        let head = [
            metadata("thread_name", pid, tid, json!({ "name": name })),
            metadata("thread_sort_index", pid, tid, json!({ "sort_index": tid })),
        ];
        head.into_iter().chain(lane.spans.iter().map(move |span| {
            let (start, end) = (timeline.nanoseconds(span.start), timeline.nanoseconds(span.end));
            json!({
                "ph": "X",
                "name": timeline.label_with(span.activity, span.note),
                "pid": pid,
                "tid": tid,
                "ts": start / 1000.0,
                "dur": (end - start) / 1000.0,
                "args": { "cycle": span.start, "cycles": span.end - span.start },
            })
        }))
    });
    sections.chain(lanes)
}
