//! Following the guest from one place to another, with breakpoints.

use leonid_emu::{CpuRegister, Machine};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code;

/// Calls that never return are forgotten beyond this many.
const MOST_OPEN: usize = 1 << 20;

/// What tells one passage from another that is under way.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Traveller {
    Processor(usize),
    /// A call: where it returns to, and with which `%sp`.
    Call(u32, u32),
}

/// Passages from an address to another, or from the start of a function to its return.
pub struct Passages {
    from: Vec<u32>,
    /// Empty for the function's return.
    to: Vec<u32>,
    /// The cycle at which each began.
    open: FxHashMap<Traveller, u64>,
    call_sites: FxHashSet<u32>,
}

impl Passages {
    pub fn attach(machine: &mut Machine, from: &[u32], to: &[u32]) -> Self {
        from.iter().chain(to).for_each(|&address| machine.add_breakpoint(address));
        let (from, to) = (from.to_vec(), to.to_vec());
        Self { from, to, open: FxHashMap::default(), call_sites: FxHashSet::default() }
    }

    /// When the oldest passage that is under way began.
    pub fn oldest(&self) -> Option<u64> {
        self.open.values().copied().min()
    }

    pub fn under_way(&self) -> usize {
        self.open.len()
    }

    /// A processor is at a breakpoint. Gives the cycles that a passage began and ended at, if one
    /// ends here.
    pub fn notice(&mut self, machine: &mut Machine, index: usize) -> Option<(u64, u64)> {
        let cpu = machine.cpu(index)?;
        let (pc, now) = (cpu.pc(), cpu.counters().cycles);
        let [stack_pointer, site] = [code::STACK_POINTER, code::LINK]
            .map(|number| cpu.register(CpuRegister::Integer(number)));
        let began = match self.to[..] {
            [] => self.open.remove(&Traveller::Call(pc, stack_pointer)),
            _ if self.to.contains(&pc) => self.open.remove(&Traveller::Processor(index)),
            _ => None,
        };
        if self.call_sites.contains(&pc) {
            // The call is made again, so the last one was left by a `longjmp`.
            self.open.remove(&Traveller::Call(return_address(machine, index, pc), stack_pointer));
        }
        if self.from.contains(&pc) {
            let traveller = match self.to[..] {
                [] => Traveller::Call(self.await_return(machine, index, site), stack_pointer),
                _ => Traveller::Processor(index),
            };
            if self.open.len() == MOST_OPEN {
                self.open.clear();
            }
            self.open.entry(traveller).or_insert(now);
        }
        began.map(|began| (began, now))
    }

    /// Breakpoints are never removed, since each change costs translated code.
    fn await_return(&mut self, machine: &mut Machine, cpu: usize, site: u32) -> u32 {
        let address = return_address(machine, cpu, site);
        if self.call_sites.insert(site) {
            machine.add_breakpoint(site);
            machine.add_breakpoint(address);
        }
        address
    }
}

fn return_address(machine: &Machine, cpu: usize, site: u32) -> u32 {
    let returns_structure = machine.read_word(cpu, site.wrapping_add(8)).is_ok_and(code::is_unimp);
    site.wrapping_add(if returns_structure { 12 } else { 8 })
}
