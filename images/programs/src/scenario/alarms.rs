//! Things that happen at given times: the scenario's interrupts, and the end of its duration.

use leonid_rtos::raw::{Arena, SetOnce};
use leonid_rtos::{Context, Handler, InterruptCell, instruments};
use leonid_scenario_layout::NONE;

use super::{HostTable, SCENARIO};

/// The end comes so many cycles and microseconds before its tick, so that the tick releases nothing.
const END_LEAD: (u32, u32) = (200, 2);
/// The timer and the clocks have 32 bits, so a longer wait is made of several.
const LONGEST_WAIT_US: u64 = 1 << 30;
const LONGEST_WAIT_BY_CYCLES_US: u64 = 1 << 21;

#[derive(Clone, Copy)]
struct Alarm {
    line: u8,
    due_us: u64,
    period_us: u32,
    /// `NONE` is without end.
    remaining: u32,
}

static ALARMS: SetOnce<&[InterruptCell<Alarm>]> = SetOnce::new(&[]);
/// The time of the last ring.
static NOW_US: InterruptCell<u64> = InterruptCell::new(0);
/// The cycle counter at that time, where it must serve as the clock.
static NOW_CYCLES: InterruptCell<Option<u32>> = InterruptCell::new(None);

/// Its handler ends the run. Of the two lines after the tick's, it is the one that no timer raises.
pub fn end_line() -> u8 {
    instruments::tick_line() + if instruments::alarm_stops_microseconds() { 2 } else { 1 }
}

pub fn load(table: &HostTable, arena: &mut Arena) {
    let header = table.header;
    let end = Alarm {
        line: end_line(),
        due_us: (u64::from(header.duration_ticks) * u64::from(header.tick_us))
            .saturating_sub((END_LEAD.0 / header.clock_mhz + END_LEAD.1).into()),
        period_us: 0,
        remaining: u32::from(header.duration_ticks != 0),
    };
    let interrupts =
        (0..header.interrupts as usize).map(|index| table.interrupt(index)).map(|interrupt| {
            Alarm {
                line: interrupt.line as u8,
                due_us: interrupt.first_us.into(),
                period_us: interrupt.period_us,
                remaining: interrupt.count,
            }
        });
    let alarms = interrupts.chain([end]).filter(|alarm| alarm.remaining != 0);
    ALARMS.set(arena.collect(header.interrupts as usize + 1, alarms.map(InterruptCell::new)));
}

/// Whether an interrupt is still to come.
pub fn will_interrupt() -> bool {
    ALARMS
        .get()
        .iter()
        .map(InterruptCell::get)
        .any(|alarm| alarm.line != end_line() && alarm.remaining != 0)
}

fn now_us() -> u64 {
    let before = NOW_US.get();
    let passed = if let Some(cycles) = NOW_CYCLES.get() {
        let mhz = SCENARIO.get().table.header.clock_mhz;
        let passed = instruments::cycles().wrapping_sub(cycles) / mhz;
        NOW_CYCLES.set(Some(cycles.wrapping_add(passed * mhz)));
        passed
    } else {
        NOW_CYCLES.set(instruments::alarm_stops_microseconds().then(instruments::cycles));
        instruments::microseconds().wrapping_sub(before as u32)
    };
    NOW_US.set(before + u64::from(passed));
    before + u64::from(passed)
}

/// Does what is due, and sets the timer for what comes next. It does not call the kernel, so it may
/// preempt it.
pub fn ring(cx: &mut Context<Handler>) {
    if ALARMS.get().is_empty() {
        return;
    }
    let now = now_us();
    let by_cycles = instruments::alarm_stops_microseconds();
    let mut next = now + if by_cycles { LONGEST_WAIT_BY_CYCLES_US } else { LONGEST_WAIT_US };
    for cell in *ALARMS.get() {
        let mut alarm = cell.get();
        if alarm.remaining != 0 && alarm.due_us <= now {
            alarm.due_us += u64::from(alarm.period_us);
            alarm.remaining -= u32::from(alarm.remaining != NONE);
            cell.set(alarm);
            cx.raise(alarm.line);
        }
        if alarm.remaining != 0 {
            next = next.min(alarm.due_us);
        }
    }
    instruments::set_alarm(next.saturating_sub(now_us()) as u32);
}
