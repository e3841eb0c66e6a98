//! From a physical address to the one that the symbols go by, which an MMU may have moved.

use leonid_emu::Machine;
use leonid_emu::debuginfo::DebugInfo;

use super::targets::merged;

const PAGE: u32 = 4096;

/// The numbers of the virtual pages that have a function or a variable, in order.
pub struct LinkedPages(Vec<u32>);

impl LinkedPages {
    pub fn of(info: &DebugInfo) -> Self {
        let symbols = info.functions().chain(info.variable_symbols()).map(|it| it.range());
        let pages = symbols.map(|it| it.start / PAGE..it.end.div_ceil(PAGE));
        Self(merged(pages.collect()).into_iter().flatten().collect())
    }

    /// Where a processor sees a physical address now: on one of these pages, or else unmoved.
    pub fn address_of(&self, machine: &Machine, cpu: usize, physical: u32) -> Option<u32> {
        let leads_there = |&address: &u32| machine.physical_address(cpu, address) == Ok(physical);
        let unmoved = Some(physical).filter(leads_there);
        if unmoved.is_some() && self.0.binary_search(&(physical / PAGE)).is_ok() {
            return unmoved;
        }
        self.0.iter().map(|page| page * PAGE + physical % PAGE).find(leads_there).or(unmoved)
    }
}
