//! Tells the recorder what each instruction did.

use super::Core;
use crate::cpu::Trap;
use crate::hooks::{StrayAccess, StrayOutcome};
use crate::isa::{Instruction, Op};
use crate::observe::{EventKind, Recording, transfer_ended_by};

impl Core<'_> {
    /// The word at a virtual address, read as a debugger would.
    pub fn inspect_word(&self, address: u32) -> Option<u32> {
        Some(self.system.bus.memory.word(self.inspect_offset(address)?))
    }

    /// Where memory has it.
    pub fn inspect_offset(&self, address: u32) -> Option<usize> {
        let memory = &self.system.bus.memory;
        Some(memory.locate(self.cpu.mmu.inspect(memory, address)?)?.0)
    }

    /// Notes an access to the bus, if no device took it.
    pub(super) fn note_if_stray(&mut self, address: u32, is_write: bool, has_failed: bool) {
        let bus = &self.system.bus;
        let outcome = match has_failed {
            true if bus.is_in_disabled_io_area(address) => StrayOutcome::IoAreaOff,
            true => StrayOutcome::BusError,
            false if bus.is_vacant(address) => StrayOutcome::Ignored,
            false => return,
        };
        let (cpu, pc) = (self.cpu.index.into(), self.cpu.pc);
        let access = StrayAccess { cpu, pc, address, is_write, outcome, count: 1 };
        self.hooks.strays.note(self.cpu.cycle, access);
    }

    /// The instruction that arrived last has executed or trapped.
    pub fn record_step(&mut self, pc: u32, word: u32, outcome: Result<(), Trap>) {
        let recording = self.hooks.recorder.recording;
        if recording.is_empty() {
            return;
        }
        let instruction = Instruction::decode(word);
        let before = || self.inspect_word(pc.wrapping_sub(4));
        let reports_transfers = recording.contains(Recording::TRANSFERS) && outcome.is_ok();
        let selection = &self.hooks.recorder.selection;
        let transfer = reports_transfers
            .then(|| transfer_ended_by(instruction, pc, self.cpu.pc, selection, before));
        let (cpu, recorder) = (&*self.cpu, &mut self.hooks.recorder);
        recorder.accounts[usize::from(cpu.index)].transfer = transfer.flatten();
        if let Err(trap) = outcome {
            if recording.contains(Recording::COSTS) && trap.software_number().is_some() {
                recorder.cost_of(pc).traps += 1;
            }
            if recording != Recording::COSTS {
                recorder.report(cpu, EventKind::Trap(trap));
            }
            recorder.accounts[usize::from(cpu.index)].pc = cpu.pc;
        } else {
            let is_branch = matches!(instruction.op, Op::Bicc | Op::Fbfcc);
            if recording.contains(Recording::COSTS) && is_branch && cpu.condition_holds(instruction)
            {
                recorder.cost_of(pc).taken += 1;
            }
            if recording.contains(Recording::INSTRUCTIONS) {
                let results = instruction
                    .results()
                    .map(|register| register.map(|number| cpu.registers.get(number)));
                let retired = cpu.cycle - u64::from(!self.system.exact);
                recorder.report(cpu, EventKind::Instruction { word, retired, results });
            }
        }
        if recorder.is_full() {
            self.yield_to_scheduler();
        }
    }
}
