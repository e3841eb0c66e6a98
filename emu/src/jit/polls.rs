//! Loops that poll a timer, a UART, the time tag or the up-counter.
//!
//! A site reads its register through the bus once. If the device can say how the register goes on,
//! the site's further reads only work that out. Every pass of the loop still runs.

use super::session::Session;
use super::trace::SiteId;
use crate::cpu::{Poll, PolledRegister, Polls};
use crate::devices::Steady;
use crate::isa::{Instruction, Op};
use crate::observe::Recording;

const UP_COUNTER_LOW: u8 = 23;

/// The part of a steady word that a load of `size` bytes takes.
fn narrowed(word: Steady, address: u32, size: u32) -> Option<Steady> {
    let (shift, mask) = (8 * (4 - size - address % 4), u32::MAX >> (32 - 8 * size));
    (size == 4 || word.step == 0).then_some(Steady {
        first: word.first >> shift,
        mask: word.mask & mask,
        ..word
    })
}

impl Session<'_, '_> {
    /// Comes before the interpreter executes a site's instruction.
    #[inline(always)]
    pub fn prepare_for_read(&mut self, id: SiteId) {
        let (cpu, slot) = (&mut *self.core.cpu, id as usize % Polls::SLOTS);
        let polls = &mut cpu.host_extras.polls;
        let Poll { key, cwp, supervisor, .. } = polls.slots[slot];
        let is_open = (key, cwp, supervisor) == (!id, cpu.registers.cwp(), cpu.psr.supervisor);
        (polls.asking, polls.bus_read) = (is_open.then_some(slot), None);
    }

    /// Comes after it, if translated code goes on. The instruction's operands had this sum, and it
    /// would have read the up-counter of this cycle.
    #[inline(always)]
    pub fn follow_up_read(&mut self, id: SiteId, instruction: Instruction, sum: u32, cycle: u64) {
        if let Some((now, physical)) = self.core.cpu.host_extras.polls.bus_read {
            self.poll_device(id, instruction, sum, now, physical);
        } else if instruction.op == Op::Rdasr && instruction.rs1 == UP_COUNTER_LOW {
            self.poll_up_counter(id, instruction, cycle);
        }
    }

    #[inline(never)]
    fn poll_device(&mut self, id: SiteId, load: Instruction, sum: u32, now: u64, physical: u32) {
        use Op::*;
        let (bus, is_plain) =
            (&self.core.system.bus, matches!(load.op, Ld | Lduh | Ldub | Lda | Lduha | Lduba));
        // Any other read may have changed a register that is being polled.
        let Some((device, word)) = is_plain.then(|| bus.steady_after_read(now, physical)).flatten()
        else {
            return self.core.close_polls();
        };
        let Some(steady) = narrowed(word, physical, load.access_size()) else { return };
        let (sum, register) =
            (sum.wrapping_sub(load.imm), Some(PolledRegister { device, physical }));
        let mut poll = Poll { sum, steady, register, span: u64::MAX, ..Poll::default() };
        if self.layout.exact {
            let site = &self.translator.store.sites[id as usize];
            let access_follows = self.translator.store.step(site, site.step).end.access_follows;
            match self.core.cpu.memory_system.recovery_from_device(access_follows) {
                // A listing must know whose stalls these are.
                Some(recovery) if !self.layout.recording.contains(Recording::COSTS) => {
                    (poll.latency, poll.recovery) = (bus.latency(physical).read.into(), recovery);
                }
                _ => poll.span = 0,
            }
        }
        self.open_poll(id, load, poll, now);
    }

    #[inline(never)]
    fn poll_up_counter(&mut self, id: SiteId, read: Instruction, cycle: u64) {
        let counter = self.core.system.bus.up_counter();
        if let Some(steady) = counter.steady(cycle).filter(|_| self.layout.config.up_counter) {
            let poll = Poll { steady, span: u64::MAX, ..Poll::default() };
            self.open_poll(id, Instruction { rs1: 0, rs2: 0, ..read }, poll, cycle);
        }
    }

    fn open_poll(&mut self, id: SiteId, instruction: Instruction, poll: Poll, now: u64) {
        if instruction.rd == 0 || !poll.steady.covers(now) {
            return;
        }
        let (site, slot) = (&self.translator.store.sites[id as usize], id as usize % Polls::SLOTS);
        self.core.close_poll(slot);
        let cpu = &mut *self.core.cpu;
        let index = |register| cpu.registers.index(register) as u32;
        cpu.host_extras.polls.slots[slot] = Poll {
            key: !id,
            cwp: cpu.registers.cwp(),
            supervisor: cpu.psr.supervisor,
            operands: [instruction.rs1, instruction.rs2].map(index),
            result: index(instruction.rd),
            span: poll.span.min(poll.steady.until - poll.steady.origin),
            uncharged: (site.step - site.charged).into(),
            remaining: site.remaining.into(),
            ..poll
        };
        cpu.host_extras.polls.open |= 1 << slot;
    }
}
