//! The SPARC reference MMU, as LEON has it.

use rustc_hash::FxHashMap;

use super::PAGE_SIZE;
use crate::bus::Memory;
use crate::config::CpuConfig;
use crate::page_tables::{AddressSpace, INVALID, MAPPING, Visit, mapped_address, marks_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
    Execute,
}

const ENABLE: u32 = 1;
const NO_FAULT: u32 = 2;
const PARTIAL_STORE_ORDER: u32 = 1 << 7;
const SEPARATE_TLBS: u32 = 1 << 14;
const TLB_DISABLE: u32 = 1 << 15;
const CONTROL_WRITABLE: u32 = ENABLE | NO_FAULT | PARTIAL_STORE_ORDER | TLB_DISABLE;

/// In the fault status register: there is a fault that has not been read.
const ADDRESS_VALID: u32 = 2;
/// Values of its `FT` field.
const INVALID_ADDRESS: u32 = 1;
const TRANSLATION_ERROR: u32 = 4;

const CACHEABLE: u32 = 1 << 7;

/// Remembered translations are dropped at this count, which bounds their memory.
const MOST_REMEMBERED: usize = 16_384;

/// The page table entry that maps an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Translation {
    pub(super) entry: u32,
    pub(super) entry_address: u32,
    pub(super) level: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FaultType {
    InvalidAddress,
    Protection,
    Privilege,
    /// An entry of a reserved type, or a pointer in the last level.
    BadTable,
    /// A table is not in memory.
    BusError,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MmuFault {
    kind: FaultType,
    level: u8,
}

impl Translation {
    pub fn physical(self, address: u32) -> u32 {
        mapped_address(self.entry, self.level, address)
    }

    /// The entry, and the level of its table.
    pub fn mapping(self) -> (u32, u8) {
        (self.entry, self.level)
    }

    pub fn is_cacheable(self) -> bool {
        self.entry & CACHEABLE != 0
    }

    pub fn permits(self, access: Access, supervisor: bool) -> bool {
        self.check(access, supervisor).is_ok()
    }

    fn check(self, access: Access, supervisor: bool) -> Result<(), MmuFault> {
        let permissions = self.entry >> 2 & 7;
        // Bit n is set if the value n of the ACC field allows the access.
        let allowed: u8 = match (access, supervisor) {
            (Access::Read, _) => 0b1110_1111,
            (Access::Execute, _) => 0b1101_1100,
            (Access::Write, true) => 0b1010_1010,
            (Access::Write, false) => 0b0000_1010,
        };
        let kind = if !supervisor && permissions >= 6 {
            FaultType::Privilege
        } else if allowed >> permissions & 1 == 0 {
            FaultType::Protection
        } else {
            return Ok(());
        };
        Err(MmuFault { kind, level: self.level })
    }

    /// Sets the referenced and modified bits, and gives the entry's address if that changed it.
    fn mark(&mut self, access: Access) -> Option<u32> {
        let bits = marks_of(access == Access::Write);
        let changed = self.entry & bits != bits;
        self.entry |= bits;
        changed.then_some(self.entry_address)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mmu {
    pub(super) control: u32,
    pub(super) context_table: u32,
    pub(super) context: u32,
    pub(super) fault_status: u32,
    pub(super) fault_address: u32,
    /// What has been translated, by page and context. It also serves accesses that hit the caches, so
    /// it never evicts. With exact timing, a data walk that finds other tables corrects it.
    pub(super) remembered: FxHashMap<u32, Translation>,
}

impl Mmu {
    pub fn is_enabled(&self) -> bool {
        self.control & ENABLE != 0
    }

    /// Whether faults are recorded without a trap.
    pub fn suppresses_traps(&self) -> bool {
        self.control & NO_FAULT != 0
    }

    pub fn context(&self) -> u32 {
        self.context
    }

    /// `None` while it is off.
    pub fn address_space(&self) -> Option<AddressSpace> {
        let Self { context_table, context, .. } = *self;
        self.is_enabled().then_some(AddressSpace { context_table, context })
    }

    /// A register of ASI 0x19.
    pub fn read_register(&mut self, address: u32, config: &CpuConfig) -> u32 {
        match address >> 8 & 7 {
            0 => {
                let entries = config.tlb_entries.ilog2();
                let version = u32::from(config.mmu_version);
                version << 24 | entries << 21 | entries << 18 | SEPARATE_TLBS | self.control
            }
            1 => self.context_table,
            2 => self.context,
            3 => {
                let status = self.fault_status;
                self.fault_status &= !ADDRESS_VALID;
                status
            }
            4 => self.fault_address,
            _ => 0,
        }
    }

    /// Whether this write to a register asks for a table walk at every access.
    pub fn disables_tlb(address: u32, value: u32) -> bool {
        address >> 8 & 7 == 0 && value & (TLB_DISABLE | ENABLE) == TLB_DISABLE | ENABLE
    }

    /// Writes a register, and says whether translations may have changed.
    pub fn write_register(&mut self, address: u32, value: u32) -> bool {
        let before = (self.is_enabled(), self.context_table, self.context);
        match address >> 8 & 7 {
            0 => self.control = value & CONTROL_WRITABLE,
            1 => self.context_table = value & !3,
            2 => self.context = value & 0xff,
            _ => {}
        }
        if (self.is_enabled(), self.context_table) != (before.0, before.1) {
            self.flush();
        }
        before != (self.is_enabled(), self.context_table, self.context)
    }

    pub fn flush(&mut self) {
        self.remembered.clear();
    }

    /// Drops the translation of an address, and says so, unless it is from this entry.
    pub fn forget_unless(&mut self, address: u32, entry: u32) -> bool {
        let is_outdated = self.recall(address).is_none_or(|known| known.entry != entry);
        if is_outdated {
            self.remembered.remove(&self.key(address));
        }
        is_outdated
    }

    fn key(&self, address: u32) -> u32 {
        address & !(PAGE_SIZE - 1) | self.context
    }

    /// The translation of an address, if it needs no table walk.
    pub fn recall(&self, address: u32) -> Option<Translation> {
        self.remembered.get(&self.key(address)).copied()
    }

    /// The page table entry for an address, or 0, as a probe gives it.
    pub fn probe(&self, memory: &Memory, address: u32) -> u32 {
        self.walk(memory, address).map_or(0, |translation| translation.entry)
    }

    /// Translates as a debugger does: without permissions, and changing nothing.
    pub fn inspect(&self, memory: &Memory, address: u32) -> Option<u32> {
        if !self.is_enabled() {
            return Some(address);
        }
        let translation = self.recall(address).or_else(|| self.walk(memory, address).ok())?;
        Some(translation.physical(address))
    }

    fn walk(&self, memory: &Memory, address: u32) -> Result<Translation, MmuFault> {
        let space = AddressSpace { context_table: self.context_table, context: self.context };
        let last = space.walk(memory, address).last();
        let Visit { level, address: entry_address, entry } =
            last.unwrap_or(Visit { level: 0, address: 0, entry: None });
        let kind = match entry.map(|entry| (entry, entry & 3)) {
            Some((entry, MAPPING)) => return Ok(Translation { entry, entry_address, level }),
            Some((_, INVALID)) => FaultType::InvalidAddress,
            Some(_) => FaultType::BadTable,
            None => FaultType::BusError,
        };
        Err(MmuFault { kind, level })
    }

    pub fn translate(
        &mut self,
        memory: &Memory,
        address: u32,
        access: Access,
        supervisor: bool,
    ) -> Result<Lookup, MmuFault> {
        let known = self.recall(address);
        let remembered = known.filter(|known| known.permits(access, supervisor));
        let mut translation = remembered.map_or_else(|| self.walk(memory, address), Ok)?;
        // Only a table walk knows the level. A fetch may find what its own prefetch has entered.
        let level =
            if known.is_some() && access != Access::Execute { 0 } else { translation.level };
        translation.check(access, supervisor).map_err(|fault| MmuFault { level, ..fault })?;
        let marked = translation.mark(access).map(|at| (at, translation.entry));
        let overflowed = remembered.is_none() && self.remembered.len() >= MOST_REMEMBERED;
        if overflowed {
            self.flush();
        }
        let mut replaced = false;
        if remembered != Some(translation) {
            let previous = self.remembered.insert(self.key(address), translation);
            replaced = remembered.is_none() && previous.is_some();
        }
        Ok(Lookup { translation, marked, forgot: overflowed || replaced })
    }

    /// A fault that has not been read yields only to one of higher rank. `old_core` is for a LEON3 from
    /// before 2015.
    pub fn record_fault(
        &mut self,
        fault: MmuFault,
        address: u32,
        access: Access,
        supervisor: bool,
        old_core: bool,
    ) {
        const OVERWRITTEN: u32 = 1;
        const FETCH: u32 = 1 << 6;
        let kind = match access {
            Access::Read => 0,
            Access::Execute => FETCH,
            Access::Write => 1 << 7,
        };
        let bad_table = if old_core { INVALID_ADDRESS } else { TRANSLATION_ERROR };
        let fault_type = match fault.kind {
            FaultType::InvalidAddress => INVALID_ADDRESS,
            FaultType::Protection => 2,
            FaultType::Privilege => 3,
            FaultType::BadTable => bad_table,
            FaultType::BusError => TRANSLATION_ERROR,
        };
        let competes = self.fault_status & ADDRESS_VALID != 0 && fault.kind != FaultType::BusError;
        let is_fetch = access == Access::Execute;
        let is_outranked =
            self.fault_status >> 2 & 7 == bad_table || (is_fetch && self.fault_status & FETCH == 0);
        if competes && is_outranked {
            return;
        }
        self.fault_status = u32::from(fault.level) << 8
            | kind
            | u32::from(supervisor) << 5
            | fault_type << 2
            | ADDRESS_VALID
            | if competes && is_fetch { OVERWRITTEN } else { 0 };
        self.fault_address = address & !(PAGE_SIZE - 1);
    }
}

/// A successful translation, and what the caller must do about it.
pub(crate) struct Lookup {
    pub translation: Translation,
    /// A page table entry to write back: its address and its value.
    pub marked: Option<(u32, u32)>,
    /// Earlier translations were dropped, so shortcuts to them must go.
    pub forgot: bool,
}
