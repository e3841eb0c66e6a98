//! Keeps the engines' shortcuts in step with the caches' virtual tags and the hardware's TLB.

use super::Core;
use crate::cpu::{Access, PAGE_SIZE, Tlb};
use crate::hooks::Hooks;
use crate::timing::{Location, Part, ViewChange};

const ACCESSES: [Access; 3] = [Access::Read, Access::Write, Access::Execute];

impl Access {
    pub(super) fn part(self) -> Part {
        if self == Access::Execute { Part::Instructions } else { Part::Data }
    }
}

fn follow(change: ViewChange, part: Part, tlb: &mut Tlb, hooks: &mut Hooks) {
    match change {
        ViewChange::Left(page) => {
            let accesses = ACCESSES.into_iter();
            accesses.filter(|access| access.part() == part).for_each(|it| tlb.forget(page, it));
        }
        ViewChange::Hidden { offset, size } => {
            hooks.code.mark_as_hidden(offset / 4..(offset + size) / 4)
        }
        ViewChange::Copy => hooks.code.copies_have_changed = true,
        // Translations take the instruction cache to agree with memory.
        ViewChange::Stale { offset, size } => hooks.code.notice_write(offset, size),
    }
}

impl Core<'_> {
    pub(super) fn show_view(&mut self, part: Part, at: Location, address: u32) {
        let (cpu, memory) = (&mut *self.cpu, &self.system.bus.memory);
        let follow = |change| follow(change, part, &mut cpu.tlb, self.hooks);
        cpu.memory_system.show_view(part, at, address, memory, follow);
        if self.hooks.code.copies_have_changed && cpu.memory_system.may_differ_from_memory() {
            self.yield_to_scheduler();
        }
    }

    /// After an access, whose look-up may have evicted an entry or found a new one.
    #[inline]
    pub fn follow_data_tlb(&mut self) {
        let cpu = &mut *self.cpu;
        if let Some(span) = cpu.memory_system.take_evicted() {
            cpu.tlb.suspend_writes(span);
        }
        if let Some((address, entry)) = cpu.memory_system.take_walked()
            && cpu.mmu.forget_unless(address, entry)
        {
            let page = address & !(PAGE_SIZE - 1);
            ACCESSES.into_iter().for_each(|access| cpu.tlb.forget(page, access));
            // A loop in translated code checks its own pages only once.
            self.yield_to_scheduler();
        }
    }

    pub fn forget_translations(&mut self) {
        self.close_polls();
        let cpu = &mut *self.cpu;
        cpu.tlb.clear();
        if self.system.exact {
            let follow = |change| follow(change, Part::Data, &mut cpu.tlb, self.hooks);
            cpu.memory_system.forget_views(&self.system.bus.memory, follow);
        }
        self.yield_to_scheduler();
    }
}
