//! From the table's numbers to the kernel's policy and task rows.

use leonid_rtos::{Characteristics, Config, Group, Order, Policy, Quanta, Ranking, TaskSpec};
use leonid_scenario_layout::{Header, MIN_KERNEL_LEVEL, NONE, Task, order, quanta, ranking};

use super::{FLIGHT, HostTable, SCENARIO, alarms};

/// The interpreter's frames, with its list of held semaphores.
const STACK: usize = 1344;

/// The configuration that the host's table asks for.
pub fn requested_config() -> Config {
    let header = HostTable::read().header;
    let level = match header.kernel_level {
        0 => 15,
        // The same for a scenario's lines, but the alarm that raises them preempts the kernel too.
        MIN_KERNEL_LEVEL => alarms::end_line(),
        level => level as u8,
    };
    let config = FLIGHT.policy(requested_policy(&header)).kernel_level(level);
    if header.protect_memory == 0 { config } else { config.protect_memory() }
}

pub fn requested_policy(header: &Header) -> Policy {
    let order = match header.order {
        order::FIRST_COME => Order::FirstCome,
        order::LAST_COME => Order::LastCome,
        order::CYCLIC => Order::Cyclic,
        _ => Order::Flight,
    };
    let ranking = match header.ranking {
        ranking::EQUAL => Ranking::Equal,
        ranking::GROUP => Ranking::Group,
        ranking::QUEUE => {
            Ranking::Queue { step: header.queue_step as u8, last: header.last_queue as u8 }
        }
        ranking::CHARACTERISTICS => Ranking::Characteristics,
        _ => Ranking::Task,
    };
    let quanta = match header.quanta {
        quanta::EQUAL => Quanta::Equal(header.quantum),
        quanta::BY_TASK => Quanta::ByTask,
        quanta::BY_PRIORITY => {
            Quanta::ByPriority(|priority| SCENARIO.get().table.quantum_of(priority))
        }
        _ => Quanta::Unlimited,
    };
    let policy =
        Policy::FLIGHT.order(order).ranking(ranking).quanta(quanta).penalty(header.penalty as u8);
    if header.non_preemptive == 0 { policy } else { policy.non_preemptive() }
}

pub fn task_spec(task: Task) -> TaskSpec {
    let byte = |value: u32| u8::try_from(value).unwrap_or(u8::MAX);
    let mut spec = TaskSpec::priority(byte(task.priority))
        .stack(STACK)
        .deadline(task.deadline)
        .period(task.period)
        .offset(task.offset)
        .budget(task.budget)
        .quantum(task.quantum)
        .on_interrupt(byte(task.line))
        .characteristics(Characteristics {
            owner_class: byte(task.owner_class),
            memory_kib: task.memory_kib,
            devices: byte(task.devices),
        });
    spec.system = task.system != 0;
    spec.autostart = task.autostart != 0;
    spec.group =
        (task.group_priority != NONE).then(|| Group::with_priority(byte(task.group_priority)));
    spec
}
