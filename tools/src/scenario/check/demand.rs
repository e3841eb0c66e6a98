//! What each task and handler asks of the processor, and how often.

use super::costs::Costs;
use crate::scenario::holdings::Holdings;
use crate::scenario::model::{Action, LAST_PRIORITY, Step, Task};
use crate::scenario::policy::Ranking;
use crate::scenario::{Actor, Scenario};

/// A count or a time without a bound. Arithmetic saturates to it.
pub const ENDLESS: u64 = u64::MAX;

/// Starts that come by themselves: `count` in all, at least `period` cycles apart.
#[derive(Clone, Copy)]
pub struct Stream {
    pub period: u64,
    pub count: u64,
}

impl Stream {
    const ONCE: Self = Self { period: ENDLESS, count: 1 };

    pub fn within(self, window: u64) -> u64 {
        if window == ENDLESS { self.count } else { window.div_ceil(self.period).min(self.count) }
    }
}

/// A task or a handler. Times are in cycles.
pub struct Demand<'a> {
    /// The priorities that it can have. A handler is level with priority 0, which masks it.
    pub most_urgent: u8,
    pub least_urgent: u8,
    /// One run's time on the processor.
    pub cost: u64,
    /// The ticks' time for one run's timers, which is spent whatever the priority.
    pub timer_cost: u64,
    /// Each of its steps' cost, and the most urgent ceiling that it holds meanwhile.
    pub steps: Vec<(u64, Option<u8>)>,
    /// The longest that it stays in the kernel.
    pub longest_call: u64,
    /// Its delays, and the timeouts of its waits, in ticks.
    pub delays: Vec<u32>,
    /// A step after which it may depend on somebody else to go on.
    pub held_up_by: Option<&'a Step>,
    /// Whether a start that comes while it is active is kept for later.
    pub keeps_a_start: bool,
    pub streams: Vec<Stream>,
    /// Who starts it, and how many times in each run.
    pub starters: Vec<(usize, u64)>,
}

impl Demand<'_> {
    pub fn can_pause(&self) -> bool {
        self.held_up_by.is_some() || !self.delays.is_empty()
    }

    /// How often it is started within a window, by time and by the given runs of others.
    pub fn starts(&self, window: u64, runs: &[u64]) -> u64 {
        let by_time = self.streams.iter().map(|stream| stream.within(window));
        let by_one =
            |&(starter, times): &(usize, u64)| Some(runs.get(starter)?.saturating_mul(times));
        by_time.chain(self.starters.iter().filter_map(by_one)).fold(0, u64::saturating_add)
    }

    /// The longest stretch in which its semaphores keep a task of priority `level` waiting.
    pub fn longest_section(&self, level: u8) -> u64 {
        let sections = self.steps.split(|(_, ceiling)| ceiling.is_none_or(|it| it > level));
        sections.map(|section| section.iter().map(|(cost, _)| cost).sum()).max().unwrap_or(0)
    }
}

/// The tasks by number, then the handlers.
pub fn demands<'a>(scenario: &'a Scenario, costs: &Costs) -> Vec<Demand<'a>> {
    let ceilings = scenario.ceilings();
    let demand = |(actor, steps)| of_script(scenario, costs, &ceilings, actor, steps);
    let mut all: Vec<_> = scenario.scripts().map(demand).collect();
    for (index, (_, steps)) in scenario.scripts().enumerate() {
        for step in steps {
            match step.action {
                // A task is not dormant while it runs, so it cannot start itself.
                Action::Start(task) if task != index => add_starter(&mut all[task], index),
                Action::Raise(it) => add_starter(&mut all[scenario.tasks.len() + it], index),
                Action::Suspend(task) => all[task].held_up_by = Some(step),
                Action::Priority(task, new) | Action::TablePriority(task, new) => {
                    let task = &mut all[task];
                    task.most_urgent = task.most_urgent.min(new);
                    task.least_urgent = task.least_urgent.max(new.min(LAST_PRIORITY));
                }
                _ => {}
            }
        }
    }
    for (number, task) in scenario.tasks.iter().enumerate() {
        if let Some(interrupt) = task.interrupt {
            let handler = scenario.tasks.len() + interrupt;
            add_starter(&mut all[number], handler);
            all[handler].cost += costs.timer();
            // While the task is active its line is masked, and the controller keeps one interrupt.
            all[handler].keeps_a_start = true;
        }
    }
    all
}

fn add_starter(started: &mut Demand, starter: usize) {
    match started.starters.last_mut() {
        Some((last, times)) if *last == starter => *times += 1,
        _ => started.starters.push((starter, 1)),
    }
}

fn of_script<'a>(
    scenario: &Scenario,
    costs: &Costs,
    ceilings: &[Option<u8>],
    actor: Actor,
    script: &'a [Step],
) -> Demand<'a> {
    let mut holdings = Holdings::new(&scenario.objects);
    let held_ceiling = |it: &Holdings| it.held().iter().filter_map(|&held| ceilings[held]).min();
    let mut steps = Vec::new();
    for step in script {
        let before = held_ceiling(&holdings);
        let refusal = holdings.follow(&step.action).map_or_else(|_| costs.report(), |()| 0);
        // An `unlock` counts to the section, and an empty entry parts it from the next one.
        let after = held_ceiling(&holdings);
        steps.push((costs.step(step) + refusal, before.into_iter().chain(after).min()));
        steps.push((0, after));
    }
    if !holdings.held().is_empty() {
        steps.push((costs.report(), held_ceiling(&holdings)));
    }
    let calls = script.iter().filter(|step| !matches!(step.action, Action::Work(_)));
    let delay = |step: &Step| match step.action {
        Action::Delay(ticks @ 1..) => Some(ticks),
        _ => step.timeout.filter(|&ticks| ticks != 0 && step.action.may_wait(&scenario.objects)),
    };
    let handler = Demand {
        most_urgent: 0,
        least_urgent: 0,
        cost: steps.iter().map(|(cost, _)| cost).sum(),
        timer_cost: 0,
        steps,
        longest_call: calls.map(|step| costs.step(step)).max().unwrap_or(0),
        delays: script.iter().filter_map(delay).collect(),
        held_up_by: None,
        keeps_a_start: false,
        streams: Vec::new(),
        starters: Vec::new(),
    };
    match actor {
        Actor::Task(number) => {
            let waits = |step: &&Step| step.action.may_wait(&scenario.objects);
            let held_up_by = script.iter().filter(waits).find(|step| step.timeout.is_none());
            of_task(scenario, costs, &scenario.tasks[number], Demand { held_up_by, ..handler })
        }
        Actor::Handler(index) => {
            let interrupt = &scenario.interrupts[index];
            let in_cycles = |us| u64::from(us) * u64::from(scenario.clock.mhz);
            let period = interrupt.period_us.map_or(ENDLESS, in_cycles);
            let streams =
                vec![Stream { period, count: interrupt.count.map_or(ENDLESS, u64::from) }];
            Demand { cost: handler.cost + costs.interrupt(), streams, ..handler }
        }
    }
}

fn of_task<'a>(scenario: &Scenario, costs: &Costs, task: &Task, script: Demand<'a>) -> Demand<'a> {
    let policy = &scenario.policy;
    let priority = policy.rank(task);
    let least_urgent = match policy.ranking {
        _ if policy.penalty != 0 => LAST_PRIORITY,
        Ranking::Queue if !task.system => priority.max(policy.last_queue),
        _ => priority,
    };
    let in_cycles = |ticks| u64::from(ticks) * scenario.clock.tick_cycles();
    let periodic = task.period.map(|it| Stream { period: in_cycles(it), count: ENDLESS });
    let starts_apart = task.autostart && (task.period.is_none() || task.offset != 0);
    let timers = script.delays.len() + usize::from(task.deadline.is_some());
    Demand {
        most_urgent: priority,
        least_urgent,
        cost: script.cost + costs.run() + task.budget.map_or(0, |_| costs.report()),
        timer_cost: (timers as u64 + u64::from(periodic.is_some())) * costs.timer(),
        longest_call: script.longest_call.max(costs.run()),
        streams: periodic.into_iter().chain(starts_apart.then_some(Stream::ONCE)).collect(),
        ..script
    }
}
