//! The end of polling: devices learn of the reads that did not reach them.

use super::Core;
use crate::cpu::Polls;

impl Core<'_> {
    /// Must come with whatever may change a polled register, or the way to it.
    #[inline]
    pub fn close_polls(&mut self) {
        while self.cpu.host_extras.polls.open != 0 {
            self.close_poll(self.cpu.host_extras.polls.open.trailing_zeros() as usize);
        }
    }

    #[inline(never)]
    pub fn close_poll(&mut self, slot: usize) {
        let Polls { slots, open, .. } = &mut self.cpu.host_extras.polls;
        let poll = std::mem::take(&mut slots[slot]);
        *open &= !(1 << slot);
        if let Some(register) = poll.register.filter(|_| poll.reads > 0) {
            let input_polls = if poll.steady.polls_input { poll.reads } else { 0 };
            let latest = poll.steady.origin + poll.latest;
            self.system.bus.note_steady_reads(register.device, latest, input_polls);
        }
    }
}
