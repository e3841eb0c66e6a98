//! Response-time analysis.
//!
//! A run lies inside a busy window: a stretch throughout which work of its priority, or more urgent
//! work, is pending. The bound is the shortest window that holds all the work that can fall in it.

use serde::Serialize;

use super::KernelCosts;
use super::costs::Costs;
use super::demand::{Demand, ENDLESS, demands};
use crate::scenario::Scenario;
use crate::scenario::policy::Quanta;

/// A window that would be longer than this many cycles counts as endless.
const HORIZON: u64 = 1 << 56;
const MOST_ROUNDS: usize = 5000;

/// What the analysis says of one task. Times are in cycles.
#[derive(Clone, Debug, Serialize)]
pub struct Response {
    /// The task's name.
    pub name: String,
    /// Its priority under the policy.
    pub priority: u8,
    /// Its period.
    pub period: Option<u64>,
    /// Its deadline.
    pub deadline: Option<u64>,
    /// One run's time on the processor, with the kernel's share.
    pub cost: u64,
    /// The longest that less urgent tasks can hold it up.
    pub blocking: u64,
    /// No run takes longer from its start to its end.
    pub bound: Option<u64>,
    /// What follows for its deadline.
    pub verdict: Verdict,
    /// Why there is no bound.
    pub reason: Option<String>,
    /// Whether its bound is above its period, or that of a task or handler that starts it. A start
    /// that finds it still active is lost.
    pub may_lose_starts: bool,
}

/// Whether a task keeps its deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Always.
    Meets,
    /// That cannot be promised.
    MayMiss,
    /// It has none.
    NoDeadline,
}

/// A bound for each task, by number.
pub fn responses(scenario: &Scenario, kernel: KernelCosts) -> Vec<Response> {
    let costs = Costs::new(kernel, scenario);
    let demands = demands(scenario, &costs);
    let slicing = if scenario.policy.quanta == Quanta::Unlimited { 0 } else { costs.switch() };
    let mut analysis = Analysis {
        scenario,
        order: starters_first(&demands),
        lifetime_runs: vec![ENDLESS; demands.len()],
        demands,
        tick_cost: costs.tick() + slicing,
    };
    analysis.lifetime_runs = analysis.runs(ENDLESS, u8::MAX, Runs::Lifetime);
    (0..scenario.tasks.len()).map(|number| analysis.response(number)).collect()
}

/// An order in which each comes after its starters. Those in or behind a cycle of starts are left out.
fn starters_first(demands: &[Demand]) -> Vec<usize> {
    let (mut order, mut is_placed) = (Vec::new(), vec![false; demands.len()]);
    while let Some(next) = (0..demands.len()).find(|&index| {
        !is_placed[index] && demands[index].starters.iter().all(|&(it, _)| is_placed[it])
    }) {
        is_placed[next] = true;
        order.push(next);
    }
    order
}

/// Which runs are counted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Runs {
    Lifetime,
    /// Those that execute in a window, which a less urgent task does only if it began before.
    Executing,
    /// The same, if the window's own task pauses and lets the less urgent ones in.
    ExecutingInPauses,
}

struct Analysis<'a> {
    scenario: &'a Scenario,
    demands: Vec<Demand<'a>>,
    order: Vec<usize>,
    lifetime_runs: Vec<u64>,
    tick_cost: u64,
}

impl Analysis<'_> {
    fn response(&self, number: usize) -> Response {
        let (task, own) = (&self.scenario.tasks[number], &self.demands[number]);
        let tick = self.scenario.clock.tick_cycles();
        let in_cycles = |ticks| u64::from(ticks) * tick;
        let blocking = self.blocking(own.least_urgent);
        let bound = self.bound(number, blocking);
        // A deadline is a tick, and a start between ticks has lost a part of the first.
        let lost = if own.starters.is_empty() { 0 } else { tick };
        let verdict = match (task.deadline.map(in_cycles), &bound) {
            (None, _) => Verdict::NoDeadline,
            (Some(deadline), Ok(bound)) if bound + lost <= deadline => Verdict::Meets,
            _ => Verdict::MayMiss,
        };
        Response {
            name: task.name.clone(),
            priority: self.scenario.policy.rank(task),
            period: task.period.map(in_cycles),
            deadline: task.deadline.map(in_cycles),
            cost: own.cost,
            blocking,
            bound: bound.as_ref().ok().copied(),
            verdict,
            may_lose_starts: bound.as_ref().is_ok_and(|&it| it > self.shortest_period(number)),
            reason: bound.err(),
        }
    }

    /// Among the periods that start a task, directly or through other tasks and handlers.
    fn shortest_period(&self, number: usize) -> u64 {
        let mut periods = vec![ENDLESS; self.demands.len()];
        // In or behind a cycle of starts, a task is not in the order.
        for &index in self.order.iter().chain([&number]) {
            let demand = &self.demands[index];
            let own = demand.streams.iter().filter(|it| it.count > 1).map(|it| it.period);
            let losing = demand.starters.iter().filter(|it| !self.demands[it.0].keeps_a_start);
            periods[index] = own.chain(losing.map(|it| periods[it.0])).fold(ENDLESS, u64::min);
        }
        periods[number]
    }

    /// One less urgent task can be in the way when a window opens, and none gets in later.
    fn blocking(&self, level: u8) -> u64 {
        let others = self.demands.iter().filter(|other| other.most_urgent > level);
        let in_the_way = |other: &Demand| match self.scenario.policy.preemptive {
            true => other.longest_section(level) + other.longest_call,
            false => other.cost,
        };
        others.map(in_the_way).max().unwrap_or(0)
    }

    fn bound(&self, number: usize, blocking: u64) -> Result<u64, String> {
        let own = &self.demands[number];
        if let Some(step) = own.held_up_by {
            return Err(format!(
                "it depends on others at `{}` (line {})",
                step.text, step.file_line
            ));
        }
        if self.work(number, blocking, 1) == ENDLESS {
            return Err("tasks or handlers start each other without end".to_owned());
        }
        let mut window = 1;
        let rounds = if self.work(number, blocking, HORIZON) > HORIZON { 0 } else { MOST_ROUNDS };
        for _ in 0..rounds {
            match self.work(number, blocking, window) {
                work if work <= window => return Ok(window),
                work => window = work,
            }
        }
        Err("the processor is overloaded at its priority".to_owned())
    }

    /// The most that can keep task `number` from its end within `window` cycles.
    fn work(&self, number: usize, blocking: u64, window: u64) -> u64 {
        let (own, tick) = (&self.demands[number], self.scenario.clock.tick_cycles());
        let level = own.least_urgent;
        let counted = if own.delays.is_empty() { Runs::Executing } else { Runs::ExecutingInPauses };
        let mut runs = self.runs(window, level, counted);
        runs[number] = runs[number].max(1);
        // Its own delays and timeouts count as work, and after each one it can be blocked anew.
        let pauses = own.delays.iter().map(|&ticks| u64::from(ticks) * tick + blocking);
        let pauses = pauses.fold(0, u64::saturating_add);

        let ticks = window.div_ceil(tick).saturating_mul(self.tick_cost);
        let others = self.demands.iter().zip(&runs).map(|(demand, &runs)| {
            let executing = if demand.most_urgent <= level { runs } else { 0 };
            let timed = runs.max(demand.starts(window, &[]));
            let timers = timed.saturating_mul(demand.timer_cost);
            executing.saturating_mul(demand.cost).saturating_add(timers)
        });
        others.chain([blocking, ticks, pauses]).fold(0, u64::saturating_add)
    }

    /// For each task and handler, the most runs in a busy window at priority `level`.
    fn runs(&self, window: u64, level: u8, counted: Runs) -> Vec<u64> {
        let stays_out = |it: &Demand| counted == Runs::Executing && it.most_urgent > level;
        let unordered = |demand| if stays_out(demand) { 1 } else { ENDLESS };
        let mut runs: Vec<_> = self.demands.iter().map(unordered).collect();
        for &index in &self.order {
            let demand = &self.demands[index];
            // A task has one run at a time, so at most one comes in from before the window.
            let carries_in = counted != Runs::Lifetime
                && (demand.can_pause() || demand.keeps_a_start || demand.least_urgent > level);
            let all = demand.starts(window, &runs).saturating_add(carries_in.into());
            runs[index] = if stays_out(demand) { 1 } else { all }.min(self.lifetime_runs[index]);
        }
        runs
    }
}
