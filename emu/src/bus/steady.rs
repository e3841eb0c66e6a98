//! Reads of the registers that software polls, which need not reach their devices one by one.

use super::Bus;
use super::slots::Target;
use crate::devices::Steady;
use crate::devices::dsu::Dsu;
use crate::devices::timer::{Gptimer, Leon2Timers};
use crate::devices::uart::Uart;

impl Bus {
    /// How the word at `address` goes on, just after a processor has read it in `now`. With it comes
    /// the number of its device.
    pub fn steady_after_read(&self, now: u64, address: u32) -> Option<(usize, Steady)> {
        let (Target::Slot(index), offset) = self.devices.find(address)? else { return None };
        let slot = &self.devices.slots[index];
        let seen = slot.cycle;
        let steady = (slot.device_as::<Gptimer>().map(|it| it.steady(seen, offset)))
            .or_else(|| slot.device_as::<Uart>().map(|it| it.steady_after_read(seen, offset)))
            .or_else(|| slot.device_as::<Dsu>().map(|it| it.steady(seen, offset)))
            .or_else(|| slot.device_as::<Leon2Timers>().map(|it| it.steady(seen, offset)))??;
        let steady = match now < seen {
            // The reads of a processor that lags behind another are moved up.
            true => {
                Steady { polls_input: steady.polls_input, ..Steady::constant(now, steady.at(seen)) }
                    .ending_by(seen)
            }
            false => steady,
        };
        Some((index, steady.ending_by(self.next_event())))
    }

    /// Tells a device of reads that it was spared, of which the latest was in cycle `latest`.
    pub fn note_steady_reads(&mut self, device: usize, latest: u64, input_polls: u64) {
        let slot = &mut self.devices.slots[device];
        slot.cycle = slot.cycle.max(latest);
        if let Some(uart) = (&mut *slot.device as &mut dyn std::any::Any).downcast_mut::<Uart>() {
            uart.count_input_polls(input_polls);
        }
    }
}
