//! What a debugger does to a machine. Looking changes nothing.

use std::ops::RangeInclusive;

use super::{CpuRegister, CpuView, Machine};
use crate::cpu::{Activity, PAGE_SIZE};
use crate::hooks::Watch;
use crate::timing::{Location, Stall};

/// Why a debugger's access failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DebugError {
    /// The MMU has no mapping for the address, or nothing answers there.
    #[error("nothing is mapped at {0:#010x}")]
    Unmapped(u32),
    /// The board has fewer processors.
    #[error("the board has no processor {0}")]
    NoSuchCpu(usize),
    /// The register cannot hold the value: a program counter is not aligned, or `%psr` names a
    /// window that does not exist.
    #[error("the register cannot hold {0:#010x}")]
    BadValue(u32),
    /// The processor lacks this ancillary register, or it can only be written.
    #[error("the processor has no %asr{0} that can be read")]
    NoSuchAncillary(u8),
    /// The processor lacks the space of this ASI, or it is not modelled, as a cache is not with
    /// fast timing.
    #[error("ASI {0:#04x} selects nothing that is modelled on this processor and with this timing")]
    NoSuchSpace(u8),
}

/// Cuts `length` bytes from `address` on at page boundaries, and gives each part's address and range.
fn pages(address: u32, length: usize) -> impl Iterator<Item = (u32, std::ops::Range<usize>)> {
    let mut done = 0;
    std::iter::from_fn(move || {
        let (at, start) = (address.wrapping_add(done as u32), done);
        done = length.min(start + (PAGE_SIZE - at % PAGE_SIZE) as usize);
        (start < length).then_some((at, start..done))
    })
}

impl Machine {
    /// What a processor's MMU makes of a virtual address now, with no side effect.
    pub fn physical_address(&self, cpu: usize, address: u32) -> Result<u32, DebugError> {
        let cpu = self.state.cpus.get(cpu).ok_or(DebugError::NoSuchCpu(cpu))?;
        cpu.mmu.inspect(&self.state.system.bus.memory, address).ok_or(DebugError::Unmapped(address))
    }

    /// Reads memory or device registers at a processor's virtual addresses, with no side effect.
    pub fn read_memory(
        &self,
        cpu: usize,
        address: u32,
        buffer: &mut [u8],
    ) -> Result<(), DebugError> {
        let bus = &self.state.system.bus;
        for (at, range) in pages(address, buffer.len()) {
            let (physical, part) = (self.physical_address(cpu, at)?, &mut buffer[range]);
            if let Some((offset, _)) = bus.memory.locate(physical) {
                part.copy_from_slice(&bus.memory.bytes()[offset..offset + part.len()]);
                continue;
            }
            for (distance, byte) in (0..).zip(part) {
                let word = bus.peek(self.cycle(), physical + distance);
                *byte = word.ok_or(DebugError::Unmapped(at + distance))?.to_be_bytes()
                    [(physical + distance) as usize % 4];
            }
        }
        Ok(())
    }

    /// Reads one big-endian word as [`read_memory`](Self::read_memory) does.
    pub fn read_word(&self, cpu: usize, address: u32) -> Result<u32, DebugError> {
        let mut bytes = [0; 4];
        self.read_memory(cpu, address, &mut bytes)?;
        Ok(u32::from_be_bytes(bytes))
    }

    /// Writes RAM, ROM or whole device registers at a processor's virtual addresses. Code that it
    /// changes takes effect without a flush.
    pub fn write_memory(
        &mut self,
        cpu: usize,
        address: u32,
        bytes: &[u8],
    ) -> Result<(), DebugError> {
        for (at, range) in pages(address, bytes.len()) {
            self.write_in_page(cpu, at, self.physical_address(cpu, at)?, &bytes[range])?;
        }
        let changed = |pc: u32| {
            (pc.wrapping_sub(address & !3) as usize) < bytes.len() + (address & 3) as usize
        };
        for cpu in
            self.state.cpus.iter_mut().filter(|cpu| cpu.pipeline.fetched_addresses().any(changed))
        {
            cpu.restart_pipeline();
        }
        Ok(())
    }

    /// Writes within one page, which the debugger knows by the address `at`.
    pub(super) fn write_in_page(
        &mut self,
        cpu: usize,
        at: u32,
        physical: u32,
        part: &[u8],
    ) -> Result<(), DebugError> {
        if self.state.system.bus.memory.locate(physical).is_some() {
            self.write_physical(physical, part);
            return Ok(());
        }
        let (words, []) = part.as_chunks() else { return Err(DebugError::Unmapped(at)) };
        for (distance, word) in (0..).step_by(4).zip(words) {
            let now = self.cycle();
            // Memory that is not fitted would take the write, and lose it.
            let present = self.state.system.bus.peek(now, physical + distance);
            present.ok_or(DebugError::Unmapped(at + distance))?;
            let written = self.state.system.bus.write(
                now,
                cpu,
                (physical + distance) & !3,
                4,
                u32::from_be_bytes(*word),
            );
            self.follow_up_transfers();
            written.map_err(|_| DebugError::Unmapped(at + distance))?;
        }
        Ok(())
    }

    /// Writes the parts that lie in ROM or RAM.
    pub(super) fn write_physical(&mut self, address: u32, bytes: &[u8]) {
        pages(address, bytes.len()).for_each(|(at, range)| self.show_write(None, at, range.len()));
        let bus = &mut self.state.system.bus;
        for (at, range) in pages(address, bytes.len()) {
            let Some((offset, _)) = bus.memory.locate(at) else { continue };
            let length = range.len();
            bus.forget_faults(offset..offset + length);
            let memory = &mut bus.memory;
            memory.write(offset, &bytes[range]);
            if self.state.cpus.iter().all(|cpu| cpu.instructions == 0)
                && self.state.schedule.current().is_none()
            {
                continue;
            }
            self.hooks.code.notice_write(offset, length);
            for word in (offset & !3..offset + length).step_by(4) {
                let physical = at.wrapping_add(word as u32).wrapping_sub(offset as u32);
                for cpu in &mut self.state.cpus {
                    let at = Location { physical, offset: word as u32 };
                    cpu.memory_system.patch_instruction(at, memory.word(word));
                    cpu.memory_system.patch_data(at, memory.word(word));
                }
            }
        }
    }

    /// Sets a register. A new value makes the processor fetch its next instructions again, and a
    /// new `%pc` wakes it.
    pub fn write_register(
        &mut self,
        cpu: usize,
        register: CpuRegister,
        value: u32,
    ) -> Result<(), DebugError> {
        let (config, now) = (self.board.cpu(), self.cycle());
        let cpu = self.state.cpus.get_mut(cpu).ok_or(DebugError::NoSuchCpu(cpu))?;
        if let Some(written) = register.in_file(cpu.registers.cwp()) {
            cpu.mend_register(written);
        }
        if CpuView::new(cpu, config).register(register) == value {
            return Ok(());
        }
        match register {
            CpuRegister::Integer(number) => cpu.registers.set(number & 31, value),
            CpuRegister::InWindow(window, number) => {
                cpu.registers.set_in(window.into(), number & 31, value)
            }
            CpuRegister::Float(number) => cpu.fpu.set_single(number, value),
            CpuRegister::Y => cpu.y = value,
            CpuRegister::Psr => {
                cpu.write_psr(config, value).map_err(|_| DebugError::BadValue(value))?
            }
            CpuRegister::Wim => cpu.write_wim(config, value),
            CpuRegister::Tbr => cpu.tbr = value & !0xf,
            CpuRegister::Pc | CpuRegister::Npc if value & 3 != 0 => {
                return Err(DebugError::BadValue(value));
            }
            CpuRegister::Pc => cpu.pc = value,
            CpuRegister::Npc => cpu.npc = value,
            CpuRegister::Fsr => cpu.fpu.write_fsr(value),
        }
        if register == CpuRegister::Pc && cpu.activity == Activity::Sleeping {
            cpu.memory_system.stalls.charge(Stall::Sleep, now - cpu.cycle);
            (cpu.cycle, cpu.activity) = (now, Activity::Running);
            self.state.system.bus.set_powered_down(cpu.index.into(), false);
        }
        cpu.restart_pipeline();
        Ok(())
    }

    /// Stops any processor that is about to execute the instruction at a virtual address.
    pub fn add_breakpoint(&mut self, address: u32) {
        self.hooks.stops.breakpoints.insert(address);
    }

    /// Removes a breakpoint, and says whether it was there.
    pub fn remove_breakpoint(&mut self, address: u32) -> bool {
        self.hooks.stops.breakpoints.remove(&address)
    }

    /// Stops any processor that has just accessed one of these virtual addresses.
    pub fn add_watchpoint(&mut self, addresses: RangeInclusive<u32>, kind: Watch) {
        self.hooks.stops.watchpoints.push((addresses, kind));
        self.state.cpus.iter_mut().for_each(|cpu| cpu.tlb.clear());
    }

    /// Removes a watchpoint, and says whether it was there.
    pub fn remove_watchpoint(&mut self, addresses: RangeInclusive<u32>, kind: Watch) -> bool {
        let watchpoints = &mut self.hooks.stops.watchpoints;
        let found =
            watchpoints.iter().position(|watchpoint| *watchpoint == (addresses.clone(), kind));
        found.map(|index| watchpoints.remove(index)).is_some()
    }

    /// Stops a processor once, before its first instruction at or beyond a
    /// [`progress`](CpuView::progress). One more than the present progress is a single step.
    /// `None` withdraws the request.
    pub fn stop_at_progress(&mut self, goal: Option<(usize, u64)>) {
        self.hooks.stops.goal = goal;
    }
}
