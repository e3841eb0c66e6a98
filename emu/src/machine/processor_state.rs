//! A debugger's access to the ancillary registers and the address spaces, as the debug unit has it.

use super::{DebugError, Machine};
use crate::execute::{Core, Target};

impl Machine {
    /// A processor with all that it can reach. Nothing is executed with it.
    fn halted_core(&mut self, cpu: usize) -> Result<Core<'_>, DebugError> {
        self.cpu(cpu).ok_or(DebugError::NoSuchCpu(cpu))?;
        Ok(self.state.core(cpu, &mut self.hooks, 0))
    }

    /// Reads one of `%asr16` to `%asr31`, and changes nothing.
    pub fn read_ancillary(&mut self, cpu: usize, number: u8) -> Result<u32, DebugError> {
        let now = self.cycle();
        let value = self.halted_core(cpu)?.inspect_ancillary(number, now);
        value.ok_or(DebugError::NoSuchAncillary(number))
    }

    /// Writes a register that [`read_ancillary`](Self::read_ancillary) can read. As with `wr`, the
    /// bits that are only for reading stay.
    pub fn write_ancillary(
        &mut self,
        cpu: usize,
        number: u8,
        value: u32,
    ) -> Result<(), DebugError> {
        self.read_ancillary(cpu, number)?;
        let mut core = self.halted_core(cpu)?;
        core.write_ancillary(number, value);
        core.cpu.restart_pipeline();
        Ok(())
    }

    /// Reads the word that holds an address in the space that an ASI selects, and changes nothing.
    pub fn read_space(&mut self, cpu: usize, asi: u8, address: u32) -> Result<u32, DebugError> {
        let (address, now) = (address & !3, self.cycle());
        let mut core = self.halted_core(cpu)?;
        match core.target_of(asi).ok_or(DebugError::NoSuchSpace(asi))? {
            Target::Processor => Ok(core.inspect_space(asi, address)),
            Target::Virtual => self.read_word(cpu, address),
            Target::Physical => {
                let bus = &self.state.system.bus;
                let in_memory = bus.memory.locate(address).map(|(at, _)| bus.memory.word(at));
                in_memory.or_else(|| bus.peek(now, address)).ok_or(DebugError::Unmapped(address))
            }
        }
    }

    /// Writes such a word with the effects of `sta`, but takes no time. Memory is written as by
    /// [`write_memory`](Self::write_memory).
    pub fn write_space(
        &mut self,
        cpu: usize,
        asi: u8,
        address: u32,
        value: u32,
    ) -> Result<(), DebugError> {
        let (address, bytes) = (address & !3, value.to_be_bytes());
        let mut core = self.halted_core(cpu)?;
        match core.target_of(asi).ok_or(DebugError::NoSuchSpace(asi))? {
            Target::Processor => core.change_space(asi, address, value),
            Target::Virtual => return self.write_memory(cpu, address, &bytes),
            Target::Physical => self.write_in_page(cpu, address, address, &bytes)?,
        }
        self.state.cpus[cpu].restart_pipeline();
        Ok(())
    }

    /// Makes each `ta 1` a breakpoint, as the debug unit does. If the run goes on from there, the
    /// processor takes the trap.
    pub fn stop_at_breakpoint_traps(&mut self, stops: bool) {
        let stopped = std::mem::replace(&mut self.hooks.stops.catches_traps, stops);
        if let Some(translator) = self.translator.as_mut().filter(|_| stopped != stops) {
            translator.forget(&mut self.hooks.recorder);
        }
    }

    /// Whether a processor's next instruction takes software trap 1, the breakpoint of the ABI.
    pub fn is_at_breakpoint_trap(&self, cpu: usize) -> bool {
        let memory = &self.state.system.bus.memory;
        self.state.cpus.get(cpu).is_some_and(|cpu| cpu.is_at_breakpoint_trap(memory))
    }
}
