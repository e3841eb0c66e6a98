//! What a debugger can reach of a processor without executing an instruction.

use super::Core;
use super::spaces::Space;
use crate::bus::Memory;
use crate::cpu::Cpu;
use crate::isa::{Instruction, Op};

/// Where the accesses of an ASI go.
pub(crate) enum Target {
    Virtual,
    Physical,
    /// The caches or the MMU.
    Processor,
}

const BREAKPOINT: u32 = 1;
const TRAP_NUMBER: u32 = 0x7f;

impl Instruction {
    /// Whether this is `ta 1`, or can act as one with some registers and condition codes.
    pub(crate) fn may_be_breakpoint_trap(self) -> bool {
        let is_constant = self.rs1 == 0 && self.rs2 == 0;
        self.op == Op::Ticc && (!is_constant || self.imm & TRAP_NUMBER == BREAKPOINT)
    }
}

impl Cpu {
    pub fn is_at_breakpoint_trap(&self, memory: &Memory) -> bool {
        let place = self.mmu.inspect(memory, self.pc).and_then(|at| memory.locate(at));
        place.map(|(offset, _)| Instruction::decode(memory.word(offset))).is_some_and(|it| {
            it.op == Op::Ticc
                && self.condition_holds(it)
                && self.effective_address(it) & TRAP_NUMBER == BREAKPOINT
        })
    }
}

impl Core<'_> {
    /// `None` if the processor has no such space, or the machine keeps nothing of it.
    pub fn target_of(&self, asi: u8) -> Option<Target> {
        match Space::of(asi, &self.system.config) {
            Space::Memory { .. } => Some(Target::Virtual),
            Space::Physical => Some(Target::Physical),
            Space::Tags(_) | Space::Words(_) if !self.system.exact => None,
            Space::Contexts(_) | Space::Unmodelled(_) | Space::Nothing => None,
            _ => Some(Target::Processor),
        }
    }

    pub fn inspect_space(&mut self, asi: u8, address: u32) -> u32 {
        match Space::of(asi, &self.system.config) {
            // The guest's own read of the fault status clears a bit of it.
            Space::MmuRegisters => self.cpu.mmu.clone().read_register(address, &self.system.config),
            space => self.read_special(space, address),
        }
    }

    pub fn change_space(&mut self, asi: u8, address: u32, value: u32) {
        if self.system.exact {
            // Before the processor's first turn, its caches have no tables yet.
            self.cpu.memory_system.open(self.system.bus.memory.bytes().len());
        }
        self.write_special(Space::of(asi, &self.system.config), address, value);
        self.cpu.memory_system.settle_control(self.cpu.cycle);
    }
}
