//! A timeline as one picture, with no script and no link in it.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use super::{Activity, Lane, Section, Span, Timeline};

const WIDTH: f64 = 1040.0;
const MARGIN: f64 = 20.0;
const PLOT_LEFT: f64 = 230.0;
const PLOT_RIGHT: f64 = WIDTH - 78.0;
const PLOT_TOP: f64 = 72.0;
const HEADING_HEIGHT: f64 = 26.0;
const LANE_HEIGHT: f64 = 24.0;
const FOOT_HEIGHT: f64 = 46.0;
/// However short, a span is this wide. Spans that then touch are drawn as one, which bounds the file.
const THINNEST: f64 = 1.2;
/// The characters of a name that fit beside its lane; a tooltip has the rest.
const LABEL_LENGTH: usize = 17;
const MOST_AXIS_STEPS: f64 = 10.0;

const TASK_COLOURS: [&str; 8] =
    ["#2f6fd0", "#e0801a", "#1f9d6b", "#c9508f", "#7a55c9", "#a2603a", "#1597b0", "#8c9419"];
const HANDLER_COLOUR: &str = "#d43c3c";
const IDLE_COLOUR: &str = "#c9ced6";
const GREY: &str = "#67707c";

pub fn render(timeline: &Timeline, title: &str) -> String {
    let mut picture = Picture { timeline, out: String::new() };
    // Writing to a string cannot fail.
    let _ = picture.draw(title);
    picture.out
}

/// The user's text as XML character data.
struct Text<'a>(&'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            // XML cannot hold these at all.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(character),
        })
    }
}

fn task_colour(number: usize) -> &'static str {
    TASK_COLOURS[number % TASK_COLOURS.len()]
}

/// The unit in which so many nanoseconds read well, and its length.
fn unit_for(nanoseconds: f64) -> (&'static str, f64) {
    let units = [("s", 1e9), ("ms", 1e6)];
    units.into_iter().find(|&(_, length)| nanoseconds >= length).unwrap_or(("µs", 1e3))
}

fn duration(nanoseconds: f64) -> String {
    let (unit, length) = unit_for(nanoseconds);
    let grain = if length > 1e3 { 1e3 } else { 1.0 };
    format!("{} {unit}", (nanoseconds / grain).round() * grain / length)
}

/// Spans of one activity that are drawn as one.
struct Bar {
    left: f64,
    right: f64,
    first: Span,
    /// What all of them have in common.
    note: Option<u32>,
    count: usize,
    cycles: u64,
}

struct Picture<'a> {
    timeline: &'a Timeline,
    out: String,
}

impl Picture<'_> {
    fn x(&self, cycle: f64) -> f64 {
        let window = &self.timeline.window;
        let part = (cycle - window.start as f64) / (window.end - window.start) as f64;
        PLOT_LEFT + part * (PLOT_RIGHT - PLOT_LEFT)
    }

    fn draw(&mut self, title: &str) -> fmt::Result {
        let Timeline { lanes, window, frequency_hz, .. } = self.timeline;
        let sections = lanes.chunk_by(|one, next| one.section == next.section).count();
        let bottom = PLOT_TOP + sections as f64 * HEADING_HEIGHT + lanes.len() as f64 * LANE_HEIGHT;
        let height = bottom + FOOT_HEIGHT;
        let [from, length] = [window.start, window.end - window.start]
            .map(|cycles| duration(self.timeline.nanoseconds(cycles)));
        let (title, mhz) = (Text(title), *frequency_hz as f64 / 1e6);
        writeln!(
            self.out,
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#1d2430">
<title>Timeline of {title}</title>
<rect width="{WIDTH}" height="{height}" rx="6" fill="#fff"/>
<text x="{MARGIN}" y="32"><tspan font-size="17" font-weight="bold">{title}</tspan><tspan dx="12" fill="{GREY}">{length} from {from}, at {mhz} MHz</tspan></text>"##
        )?;
        self.note(WIDTH - MARGIN, PLOT_TOP + HEADING_HEIGHT - 8.0, "end", "share")?;
        self.axis(bottom)?;
        let (mut top, mut section) = (PLOT_TOP, None);
        for (index, lane) in lanes.iter().enumerate() {
            if section.replace(lane.section) != Some(lane.section) {
                top += HEADING_HEIGHT;
                self.heading(lane.section, top)?;
            }
            self.lane(index, lane, top)?;
            top += LANE_HEIGHT;
        }
        self.legend(bottom + FOOT_HEIGHT / 2.0 + 2.0)?;
        writeln!(self.out, "</svg>")
    }

    fn note(&mut self, x: f64, y: f64, anchor: &str, text: &str) -> fmt::Result {
        let text = Text(text);
        writeln!(
            self.out,
            r#"<text x="{x:.1}" y="{y}" text-anchor="{anchor}" font-size="11" fill="{GREY}">{text}</text>"#
        )
    }

    fn line(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) -> fmt::Result {
        writeln!(self.out, r#"<path d="M{x1:.1} {y1}L{x2:.1} {y2}" stroke="{colour}"/>"#)
    }

    /// Marks round times: 1, 2 or 5 times a power of ten apart.
    fn axis(&mut self, bottom: f64) -> fmt::Result {
        let window = &self.timeline.window;
        let [start, end] = [window.start, window.end].map(|it| self.timeline.nanoseconds(it));
        let least = ((end - start) / MOST_AXIS_STEPS).max(1.0);
        let power = 10f64.powf(least.log10().floor());
        let step =
            power * [1.0, 2.0, 5.0].into_iter().find(|it| it * power >= least).unwrap_or(10.0);
        let (unit, length) = unit_for((step * MOST_AXIS_STEPS).max(end / 1e4));
        let decimals = (length / step).log10().ceil().max(0.0) as usize;
        for mark in (start / step).ceil() as u64..=(end / step) as u64 {
            let time = mark as f64 * step;
            let x = self.x(time * self.timeline.frequency_hz as f64 / 1e9);
            self.line((x, PLOT_TOP), (x, bottom), "#e3e6eb")?;
            self.note(
                x,
                PLOT_TOP - 7.0,
                "middle",
                &format!("{:.decimals$} {unit}", time / length),
            )?;
        }
        Ok(())
    }

    fn heading(&mut self, section: Section, bottom: f64) -> fmt::Result {
        let (name, y) = (section.name().to_uppercase(), bottom - 8.0);
        self.line((MARGIN, bottom - 1.5), (WIDTH - MARGIN, bottom - 1.5), IDLE_COLOUR)?;
        writeln!(
            self.out,
            r#"<text x="{MARGIN}" y="{y}" font-size="11" font-weight="bold" fill="{GREY}">{name}</text>"#
        )
    }

    fn lane(&mut self, index: usize, lane: &Lane, top: f64) -> fmt::Result {
        let (middle, baseline) = (top + LANE_HEIGHT / 2.0, top + LANE_HEIGHT / 2.0 + 4.0);
        let mut label: String = lane.name.chars().take(LABEL_LENGTH).collect();
        if label != lane.name {
            label.push('…');
        }
        let (name, label) = (Text(&lane.name), Text(&label));
        writeln!(
            self.out,
            r#"<g><title>{name}</title><text x="{MARGIN}" y="{baseline}">{label}</text>"#
        )?;
        self.note(PLOT_LEFT - 10.0, baseline, "end", &lane.detail)?;

        let window = &self.timeline.window;
        let active = lane.spans.iter().filter(|span| span.activity > Activity::Ready);
        let cycles: u64 = active.map(|span| span.end - span.start).sum();
        let share = 100.0 * cycles as f64 / (window.end - window.start) as f64;
        self.note(WIDTH - MARGIN, baseline, "end", &format!("{share:.1} %"))?;

        for (activity, bars) in self.bars(lane) {
            let colour = task_colour(match activity {
                Activity::Held(task) | Activity::Runs(task) => task,
                _ => index,
            });
            for Bar { left, right, first, note, count, cycles } in bars {
                let [at, length] =
                    [first.start, cycles].map(|it| duration(self.timeline.nanoseconds(it)));
                let times = if count == 1 { String::new() } else { format!(" {count} times") };
                let label = self.timeline.label_with(activity, note);
                let tip = format!("{label}{times} from {at}: {length}, {cycles} cycles");
                self.bar(activity, colour, left..right, middle, &tip)?;
            }
        }
        writeln!(self.out, "</g>")
    }

    fn bars(&self, lane: &Lane) -> BTreeMap<Activity, Vec<Bar>> {
        let mut all = BTreeMap::<_, Vec<Bar>>::new();
        for &span in &lane.spans {
            let (left, right) = (self.x(span.start as f64), self.x(span.end as f64));
            let (bars, cycles) = (all.entry(span.activity).or_default(), span.end - span.start);
            match bars.last_mut() {
                Some(bar) if left < bar.right + THINNEST / 4.0 => {
                    bar.right = bar.right.max(right);
                    bar.note = bar.note.filter(|_| bar.note == span.note);
                    bar.count += 1;
                    bar.cycles += cycles;
                }
                _ => {
                    let right = right.max(left + THINNEST);
                    bars.push(Bar { left, right, first: span, note: span.note, count: 1, cycles });
                }
            }
        }
        all
    }

    fn bar(
        &mut self,
        activity: Activity,
        task_colour: &str,
        x: std::ops::Range<f64>,
        middle: f64,
        tip: &str,
    ) -> fmt::Result {
        let (height, colour, opacity) = match activity {
            Activity::Waiting => (2.0, task_colour, 0.55),
            Activity::Suspended => (6.0, GREY, 0.6),
            Activity::Ready => (16.0, task_colour, 0.22),
            Activity::Running | Activity::Held(_) | Activity::Runs(_) => (16.0, task_colour, 1.0),
            Activity::Idle => (16.0, IDLE_COLOUR, 1.0),
            Activity::Handling => (16.0, HANDLER_COLOUR, 1.0),
        };
        let (left, width, y, tip) = (x.start, x.end - x.start, middle - height / 2.0, Text(tip));
        writeln!(
            self.out,
            r#"<rect x="{left:.1}" y="{y}" width="{width:.1}" height="{height}" fill="{colour}" opacity="{opacity}"><title>{tip}</title></rect>"#
        )
    }

    fn legend(&mut self, middle: f64) -> fmt::Result {
        use Activity::*;
        let spans = || self.timeline.lanes.iter().flat_map(|lane| &lane.spans);
        let is_used = |activity: &Activity| spans().any(|span| span.activity == *activity);
        let mut x = PLOT_LEFT;
        let used: Vec<_> = [Running, Ready, Waiting, Suspended, Idle, Handling]
            .into_iter()
            .filter(is_used)
            .collect();
        let has_holders = spans().any(|span| matches!(span.activity, Held(_)));
        for activity in used {
            let label = self.timeline.label(activity);
            self.bar(activity, task_colour(0), x..x + 20.0, middle, &label)?;
            self.note(x + 26.0, middle + 4.0, "start", &label)?;
            x += 44.0 + 6.0 * label.len() as f64;
        }
        if has_holders {
            self.note(WIDTH - MARGIN, middle + 4.0, "end", "A semaphore has its holder's colour.")?;
        }
        Ok(())
    }
}
