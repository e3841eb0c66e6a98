//! The comparison as Markdown.

use super::Mode::{self, Exact, Fast, Host, Interp, Profile, Qemu, Sis};
use super::measure::{GuestWork, Sample};
use super::workloads::{POLLING, SIX, WORKLOADS};
use std::collections::BTreeMap;

/// A workload in a mode.
type Run = (&'static str, Mode);
type Measure = fn(&Sample) -> f64;

const WALL: Measure = |sample| sample.wall_seconds;
const CPU: Measure = |sample| sample.cpu_seconds;
const MEMORY: Measure = |sample| sample.peak_mib;

#[derive(Default)]
pub struct Results {
    samples: BTreeMap<Run, Sample>,
}

impl Results {
    pub fn add(&mut self, workload: &'static str, samples: Vec<(Mode, Sample)>) {
        self.samples.extend(samples.into_iter().map(|(mode, sample)| ((workload, mode), sample)));
    }

    pub fn markdown(&self) -> String {
        [self.times(), self.speeds(), self.polling(), self.summary()].join("\n")
    }

    /// How many times as fast as `baseline` each mode of Leonid is.
    pub fn against(&self, baseline: &Results) -> String {
        const MODES: [Mode; 4] = [Fast, Exact, Interp, Profile];
        let speed = |run, clock| Some(baseline.value(run, clock)? / self.value(run, clock)?);
        let rows = self
            .workloads()
            .map(|name| row(name, &MODES.map(|mode| timed(3, |it| speed((name, mode), it)))));
        let mean = |mode, clock| {
            let product: Option<f64> = SIX.iter().map(|&name| speed((name, mode), clock)).product();
            Some(product?.powf(1.0 / SIX.len() as f64))
        };
        let means = MODES.map(|mode| timed(3, |clock| mean(mode, clock)));
        table(
            "Speed against the baseline, wall (CPU) | fast | exact | interp | profile",
            rows.chain([row("**geometric mean of the six**", &means)]),
        )
    }

    fn workloads(&self) -> impl Iterator<Item = &'static str> {
        let measured = |name: &&str| self.samples.keys().any(|(workload, _)| workload == name);
        WORKLOADS.iter().map(|workload| workload.name).filter(measured)
    }

    fn value(&self, run: Run, measure: Measure) -> Option<f64> {
        self.samples.get(&run).map(measure)
    }

    fn ratio(&self, above: Run, below: Run, measure: Measure) -> Option<f64> {
        Some(self.value(above, measure)? / self.value(below, measure)?)
    }

    /// The host's time for each unit of the guest's work.
    fn cost(&self, run: Run, clock: Measure, unit: fn(GuestWork) -> f64) -> Option<f64> {
        Some(self.value(run, clock)? / unit(self.samples.get(&run)?.guest?))
    }

    /// Nothing unless all six ran: a mean over some would pass for the real one.
    fn ratios_of_six(&self, above: Mode, below: Mode, measure: Measure) -> Option<Vec<f64>> {
        SIX.iter().map(|&name| self.ratio((name, above), (name, below), measure)).collect()
    }

    fn mean(&self, above: Mode, below: Mode, measure: Measure) -> Option<f64> {
        let ratios = self.ratios_of_six(above, below, measure)?;
        Some(ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64))
    }

    fn times(&self) -> String {
        let rows = self.workloads().map(|name| {
            let cells = [Host, Qemu, Sis, Fast, Exact, Interp, Profile]
                .map(|mode| timed(3, |clock| self.value((name, mode), clock)));
            row(name, &cells)
        });
        table("Seconds, wall (CPU) | host | QEMU | SIS | fast | exact | interp | profile", rows)
    }

    fn speeds(&self) -> String {
        let pairs = [(Qemu, Fast), (Qemu, Exact), (Qemu, Interp), (Host, Fast), (Host, Exact)];
        let rows = self.workloads().map(|name| {
            let speed = |(peer, mode)| timed(2, |c| self.ratio((name, peer), (name, mode), c));
            let profile = timed(2, |clock| self.ratio((name, Profile), (name, Exact), clock));
            row(name, &[&pairs.map(speed)[..], &[profile]].concat())
        });
        let means = pairs.map(|(peer, mode)| timed(2, |clock| self.mean(peer, mode, clock)));
        let means = [&means[..], &[timed(2, |clock| self.mean(Profile, Exact, clock))]].concat();
        table(
            "Speed, wall (CPU) | fast / QEMU | exact / QEMU | interp / QEMU | fast / host | exact / host | exact / profile",
            rows.chain([row("**geometric mean of the six**", &means)]),
        )
    }

    fn polling(&self) -> String {
        let second = |run, clock| self.cost(run, clock, |it| it.guest_seconds);
        let rows = POLLING.map(|(name, device)| {
            let speed = |mode| timed(2, |clock| self.ratio((name, Sis), (name, mode), clock));
            let cost =
                |mode| timed(2, |it| Some(second((name, mode), it)? / second(("sort", mode), it)?));
            row(device, &[speed(Fast), speed(Exact), cost(Fast), cost(Exact)])
        });
        table(
            "Polling, wall (CPU) | Speed, fast / SIS | Speed, exact / SIS \
             | A guest second against `sort`'s, fast | The same, exact",
            rows,
        )
    }

    fn summary(&self) -> String {
        let ratio = |above, below| timed(2, |clock| self.ratio(above, below, clock));
        let mean = |above, below| timed(2, |clock| self.mean(above, below, clock));
        let against_qemu = |name, mode| ratio((name, Qemu), (name, mode));
        let growth = |name, mode| ratio((name, mode), ("functions-short", mode));
        let slowest =
            |mode| timed(2, |it| self.ratios_of_six(Qemu, mode, it)?.into_iter().reduce(f64::min));
        let spare_core = |mode| ratio(("poll-spare-core", mode), ("poll-timer", mode));
        let four_cores = timed(2, |clock| {
            let cost = |name| self.cost((name, Exact), clock, |it| it.instructions);
            Some(cost("sharing-one")? / cost("sharing-four")?)
        });
        let dearest_profile = timed(2, |clock| {
            let cost = |name| self.ratio((name, Profile), (name, Exact), clock);
            self.workloads().filter_map(cost).reduce(f64::max)
        });
        let memory = match [Exact, Qemu].map(|mode| self.value(("tiny", mode), MEMORY)) {
            [Some(leonid), Some(qemu)] => format!("{leonid:.1} against {qemu:.1}"),
            _ => NOT_RUN.into(),
        };
        let day = timed(1, |clock| self.value(("idle", Exact), clock));
        let two_cores = ratio(("one-core", Qemu), ("two-cores", Fast));
        let rows = [
            ("`fast`, mean of the six, times QEMU", mean(Qemu, Fast)),
            ("`fast`, slowest of the six, times QEMU", slowest(Fast)),
            ("`exact`, mean of the six, times QEMU", mean(Qemu, Exact)),
            ("`exact`, slowest of the six, times QEMU", slowest(Exact)),
            ("A large kernel, `exact`, times QEMU", against_qemu("kernel", Exact)),
            ("RTOS task switches, `fast`, times QEMU", against_qemu("rtos", Fast)),
            ("MMU on, `fast`, times QEMU", against_qemu("mmu", Fast)),
            ("Two cores, `fast`, times QEMU doing that work on one", two_cores),
            ("Four cores, `exact`, share of one core's instructions a second", four_cores),
            ("Polling beside a core that never started, `fast`, times as long", spare_core(Fast)),
            ("Polling beside a core that never started, `exact`, times as long", spare_core(Exact)),
            ("`interp`, mean of the six, times QEMU", mean(Qemu, Interp)),
            ("Tiny image, share of QEMU's time", ratio(("tiny", Exact), ("tiny", Qemu))),
            ("Tiny image, times SIS's time", ratio(("tiny", Exact), ("tiny", Sis))),
            ("Tiny image, peak MiB against QEMU's", memory),
            ("A sleeping guest day at 100 Hz, `exact`, seconds", day),
            ("Ten times the code, `fast`, times as long", growth("functions-wide", Fast)),
            ("Ten times the code, `exact`, times as long", growth("functions-wide", Exact)),
            ("Ten times the run, `fast`, times as long", growth("functions", Fast)),
            ("`profile`, mean of the six, times as long as `exact`", mean(Profile, Exact)),
            ("`profile`, the worst workload, times as long as `exact`", dearest_profile),
        ];
        let rows = rows.map(|(measure, value)| row(measure, &[value]));
        table("Measure | Wall (CPU)", rows)
    }
}

const NOT_RUN: &str = "-";

/// A figure by the wall clock, and in brackets by CPU time.
fn timed(decimals: usize, figure: impl Fn(Measure) -> Option<f64>) -> String {
    match (figure(WALL), figure(CPU)) {
        (Some(wall), Some(cpu)) => format!("{wall:.decimals$} ({cpu:.decimals$})"),
        _ => NOT_RUN.into(),
    }
}

fn row(label: &str, cells: &[String]) -> String {
    format!("| {label} | {} |\n", cells.join(" | "))
}

fn table(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rule = "|---".repeat(header.split('|').count());
    format!("| {header} |\n{rule}|\n{}", String::from_iter(rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(wall_seconds: f64) -> Sample {
        Sample { wall_seconds, cpu_seconds: 1.0, peak_mib: 1.0, guest: None }
    }

    #[test]
    fn costs_are_for_each_unit_of_the_guests_work() {
        let mut results = Results::default();
        let runs = [
            ("sort", 2.0, 8.0, 1.0),
            ("poll-uart", 0.5, 1.0, 1.0),
            ("sharing-one", 1.0, 1.0, 100.0),
            ("sharing-four", 6.0, 1.0, 150.0),
        ];
        for (name, seconds, guest_seconds, instructions) in runs {
            let guest = Some(GuestWork { guest_seconds, instructions });
            results.add(name, vec![(Exact, Sample { guest, ..sample(seconds) })]);
        }
        let report = results.markdown();
        assert!(report.contains("| a UART | - | - | - | 2.00 (8.00) |"));
        assert!(report.contains("instructions a second | 0.25 (1.50) |"));
    }

    #[test]
    fn the_mean_is_geometric_and_needs_all_six() {
        let mut results = Results::default();
        for (name, qemu_seconds) in SIX.into_iter().zip([64.0, 4.0, 0.25, 1.0, 1.0, 1.0]) {
            assert_eq!(results.mean(Qemu, Fast, WALL), None);
            results.add(name, vec![(Qemu, sample(qemu_seconds)), (Fast, sample(1.0))]);
        }
        let report = results.markdown();
        assert!(report.contains("mean of the six, times QEMU | 2.00 (1.00) |"));
        assert!(report.contains("slowest of the six, times QEMU | 0.25 (1.00) |"));
    }
}
