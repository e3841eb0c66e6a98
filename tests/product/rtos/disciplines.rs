//! Each surveyed discipline, by an order of events that tells it from the others.

use leonid_scenario_layout::{
    Header, MIN_KERNEL_LEVEL, NONE, Task, object, order, quanta, ranking, state,
};

use super::script::{Script, dormant, started};

fn flight() -> Header {
    Header::default()
}

fn equals(order: u32) -> Header {
    Header { ranking: ranking::EQUAL, order, ..flight() }
}

#[test]
fn preemption() {
    let events = |header| {
        Script::under(header)
            .task(started(20), "start b, say, delay 1, say")
            .task(dormant(10), "say")
            .events()
    };
    assert_eq!(events(flight()), "b a a");
    assert_eq!(events(Header { non_preemptive: 1, ..flight() }), "a b a");
}

#[test]
fn order_of_readiness() {
    let events = |header| {
        let script = Script::under(header).task(dormant(30), "say").task(dormant(40), "say");
        script
            .task(started(10), "start b, start e, start a, start d")
            .task(dormant(50), "say")
            .task(dormant(20), "say")
            .events()
    };
    assert_eq!(events(flight()), "e a b d");
    assert_eq!(events(equals(order::FLIGHT)), "a b d e");
    assert_eq!(events(equals(order::FIRST_COME)), "b e a d");
    assert_eq!(events(equals(order::LAST_COME)), "d a e b");
    assert_eq!(events(equals(order::CYCLIC)), "d e a b");
}

#[test]
fn a_groups_tasks_are_equals() {
    let member = |task, group_priority| Task { group_priority, ..task };
    let events = |ranking| {
        Script::under(Header { ranking, ..flight() })
            .task(member(started(30), 50), "start b, start c, say")
            .task(member(dormant(10), 50), "say")
            .task(member(dormant(40), 45), "say")
            .events()
    };
    assert_eq!(events(ranking::TASK), "b a c");
    assert_eq!(events(ranking::GROUP), "c a b");
}

#[test]
fn priority_from_characteristics() {
    let asking = |priority, owner_class, memory_kib, devices| Task {
        owner_class,
        memory_kib,
        devices,
        ..started(priority)
    };
    let events = |ranking| {
        Script::under(Header { ranking, ..flight() })
            .task(asking(10, 1, 0, 0), "say")
            .task(asking(20, 0, 0, 3), "say")
            .task(asking(30, 0, 128, 0), "say")
            .task(asking(40, 0, 16, 0), "say")
            .events()
    };
    assert_eq!(events(ranking::TASK), "a b c d");
    assert_eq!(events(ranking::CHARACTERISTICS), "d c b a");
}

/// Says something in the middle of each of its first four ticks on the processor.
const FOUR_TICKS: &str = "work 20000, say, work 47000, say, work 47000, say, work 47000, say";

#[test]
fn quanta() {
    let events = |quanta| {
        let mut script =
            Script::under(Header { quanta, quantum: 1, order: order::FIRST_COME, ..flight() })
                .task(Task { quantum: 3, ..started(20) }, FOUR_TICKS)
                .task(Task { quantum: 1, ..started(20) }, FOUR_TICKS);
        script.quanta = vec![(20, 2)];
        script.events()
    };
    assert_eq!(events(quanta::UNLIMITED), "a a a a b b b b");
    assert_eq!(events(quanta::EQUAL), "a b a b a b a b");
    assert_eq!(events(quanta::BY_TASK), "a a a b a b b b");
    assert_eq!(events(quanta::BY_PRIORITY), "a a b b a a b b");
}

#[test]
fn a_holders_quantum_ends_when_it_unlocks() {
    let script = Script::under(Header {
        quanta: quanta::EQUAL,
        quantum: 1,
        order: order::FIRST_COME,
        ..flight()
    })
    .object(object::CEILING, NONE)
    .task(started(20), "lock 0, work 120000, say inside, unlock 0, say after")
    .task(started(20), "lock 0, say inside, unlock 0");
    assert_eq!(script.events(), "a:inside b:inside a:after");
}

#[test]
fn overrunning_a_quantum_drops_a_queue() {
    let events = |ranking| {
        let header = Header {
            ranking,
            queue_step: 10,
            last_queue: 40,
            quanta: quanta::EQUAL,
            quantum: 1,
            ..flight()
        };
        Script::under(header)
            .task(started(20), FOUR_TICKS)
            .task(started(35), "say")
            .task(started(45), "say")
            .events()
    };
    assert_eq!(events(ranking::TASK), "a a a a b c");
    assert_eq!(events(ranking::QUEUE), "a a b a a c");
}

#[test]
fn penalties() {
    let events = |penalty, task, steps| {
        let script = Script::under(Header { penalty, ..flight() }).object(object::CEILING, NONE);
        script.task(task, steps).task(started(25), "say").events()
    };
    let budgeted = Task { budget: 30_000, ..started(20) };
    assert_eq!(events(0, budgeted, "work 70000, say"), "a!overran a b");
    assert_eq!(events(10, budgeted, "work 70000, say"), "a!overran b a");
    assert_eq!(events(10, budgeted, "work 20000, say"), "a b");

    let forbidden = "lock 0, delay 1, say inside, unlock 0, say";
    assert_eq!(events(0, started(20), forbidden), "a!refused a:inside a b");
    assert_eq!(events(10, started(20), forbidden), "a!refused a:inside b a");
}

#[test]
fn a_fault_costs_priority_from_the_next_start() {
    let events = |penalty| {
        Script::under(Header { penalty, ..flight() })
            .task(started(20), "fault")
            .task(started(25), "start a, say")
            .events()
    };
    assert_eq!(events(0), "a!fault a!fault b");
    assert_eq!(events(10), "a!fault b a!fault");
}

#[test]
fn plain_mutexes_clinch_where_ceilings_do_not() {
    let outcome = |kind| {
        Script::default()
            .object(kind, NONE)
            .object(kind, NONE)
            .task(dormant(20), "lock 1, say one, lock 0, say both, unlock 0, unlock 1")
            .task(started(30), "lock 0, start a, lock 1, say both, unlock 1, unlock 0")
            .run()
    };
    assert_eq!(outcome(object::CEILING).events, "b:both a:one a:both");
    let clinch = outcome(object::MUTEX);
    assert_eq!(clinch.events, "a:one");
    let ends: Vec<_> = clinch.tasks.iter().map(|task| (task.state, task.blocker)).collect();
    assert_eq!(ends, [(state::WAITING, 1), (state::WAITING, 0)]);
}

#[test]
fn a_counting_semaphore_admits_as_many_as_it_counts() {
    let steps = "lock 0, say in, delay 1, say out, unlock 0";
    let script = Script::default()
        .object(object::COUNTING, 2)
        .task(started(10), steps)
        .task(started(20), steps)
        .task(started(30), steps);
    assert_eq!(script.events(), "a:in b:in a:out b:out c:in c:out");
}

#[test]
fn a_more_urgent_line_nests_in_a_handler() {
    let script = Script::default()
        .handler(5, None, "say low, raise 2, raise 12, work 100, say low")
        .handler(12, None, "start b, say high")
        .handler(2, None, "say lowest")
        .task(started(20), "raise 5, work 100, say")
        .task(dormant(10), "say");
    assert_eq!(script.events(), "i:low i:high i:low i:lowest b a");
}

#[test]
fn deferred_handling_waits_for_more_urgent_tasks() {
    let raiser = "raise 5, work 100, say, raise 5, work 100, say";
    let direct = Script::default().task(started(20), raiser).handler(5, None, "say");
    assert_eq!(direct.events(), "i a i a");
    let deferred =
        Script::default().task(started(20), raiser).task(Task { line: 5, ..dormant(30) }, "say");
    assert_eq!(deferred.events(), "a a b b");
}

/// One call wakes 100 tasks, and an interrupt arrives in the middle of it.
#[test]
fn an_interrupt_does_not_wait_for_a_long_call() {
    let latency = |kernel_level| {
        let mut script = Script::under(Header { kernel_level, penalty: 1, ..flight() })
            .task(started(10), "delay 20, say, set 1")
            .handler(14, Some(20_100), "say");
        for _ in 0..100 {
            script = script.task(started(20), "wait 1");
        }
        let records = script.run().records;
        records[1].cycle - records[0].cycle
    };
    let (masked, preemptible) = (latency(0), latency(MIN_KERNEL_LEVEL));
    assert!(preemptible.max(masked) < 5_500, "{preemptible} and {masked} cycles");
}
