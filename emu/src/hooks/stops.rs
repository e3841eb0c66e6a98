//! Breakpoints, watchpoints and single steps. None of them touches the guest's memory.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use crate::bus::Memory;
use crate::cpu::{Access, Cpu, PAGE_SIZE};

/// The accesses that a watchpoint catches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Watch {
    /// Loads.
    Read,
    /// Stores.
    Write,
    /// Both.
    Access,
}

impl Watch {
    fn covers(self, access: Access) -> bool {
        matches!(
            (self, access),
            (Watch::Access, _) | (Watch::Read, Access::Read) | (Watch::Write, Access::Write)
        )
    }
}

/// Why the debugger's machine stops. Each becomes the `Stop` of the same name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Hit {
    Breakpoint { cpu: usize },
    Watchpoint { cpu: usize, pc: u32, address: u32, kind: Watch, by_dma: bool },
    Progress { cpu: usize },
}

#[derive(Default)]
pub(crate) struct Stops {
    pub breakpoints: FxHashSet<u32>,
    /// Each `ta 1` counts as a breakpoint.
    pub catches_traps: bool,
    pub watchpoints: Vec<(RangeInclusive<u32>, Watch)>,
    /// A processor, and the progress at which it is to stop.
    pub goal: Option<(usize, u64)>,
    /// Where each processor last stopped, so that the same breakpoint does not hold it there.
    pub stopped_at: [Option<(u64, u32)>; 4],
    hit: Option<Hit>,
}

impl Stops {
    pub fn is_looking(&self) -> bool {
        !self.breakpoints.is_empty() || self.goal.is_some() || self.catches_traps
    }

    pub fn has_watchpoints(&self) -> bool {
        !self.watchpoints.is_empty()
    }

    pub fn take_hit(&mut self) -> Option<Hit> {
        self.hit.take()
    }

    /// Whether to stop before the processor's next instruction.
    pub fn check(&mut self, cpu: &Cpu, is_interrupted: bool, is_caught: bool) -> bool {
        let (index, position) = (usize::from(cpu.index), (cpu.progress(), cpu.pc));
        if self
            .goal
            .take_if(|&mut (whose, goal)| whose == index && cpu.progress() >= goal)
            .is_some()
        {
            self.hit = Some(Hit::Progress { cpu: index });
        } else if !is_interrupted
            && (is_caught || self.breakpoints.contains(&cpu.pc))
            && self.stopped_at[index] != Some(position)
        {
            self.hit = Some(Hit::Breakpoint { cpu: index });
            self.stopped_at[index] = Some(position);
        } else {
            return false;
        }
        true
    }

    fn watching(
        &self,
        first: u32,
        last: u32,
        access: Access,
    ) -> Option<&(RangeInclusive<u32>, Watch)> {
        let overlaps =
            |range: &RangeInclusive<u32>| *range.start() <= last && first <= *range.end();
        self.watchpoints.iter().find(|(range, kind)| kind.covers(access) && overlaps(range))
    }

    pub fn watches_page(&self, page: u32, access: Access) -> bool {
        self.watching(page, page + (PAGE_SIZE - 1), access).is_some()
    }

    /// A device has accessed these physical addresses, while `cpu` was running or had last run.
    pub fn notice_dma(
        &mut self,
        cpu: &Cpu,
        memory: &Memory,
        physical: RangeInclusive<u32>,
        access: Access,
    ) {
        let covering = self.watchpoints.iter().filter(|(_, kind)| kind.covers(access));
        for (watched, kind) in covering {
            for page in
                (watched.start() & !(PAGE_SIZE - 1)..=*watched.end()).step_by(PAGE_SIZE as usize)
            {
                let Some(frame) = cpu.mmu.inspect(memory, page) else { continue };
                let first = (frame + watched.start().saturating_sub(page)).max(*physical.start());
                let last = (frame + (watched.end() - page).min(PAGE_SIZE - 1)).min(*physical.end());
                if first <= last {
                    let (index, address) = (cpu.index.into(), page + (first - frame));
                    self.hit.get_or_insert(Hit::Watchpoint {
                        cpu: index,
                        pc: cpu.pc,
                        address,
                        kind: *kind,
                        by_dma: true,
                    });
                    return;
                }
            }
        }
    }

    /// Whether to stop after the instruction that makes this access.
    pub fn notice_access(&mut self, cpu: &Cpu, address: u32, size: u32, access: Access) -> bool {
        let Some((range, kind)) = self.watching(address, address + (size - 1), access) else {
            return false;
        };
        let address = address.max(*range.start());
        self.hit = Some(Hit::Watchpoint {
            cpu: cpu.index.into(),
            pc: cpu.pc,
            address,
            kind: *kind,
            by_dma: false,
        });
        true
    }
}
