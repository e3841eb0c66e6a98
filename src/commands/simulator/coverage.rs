//! SIS's `.cov` file, which RTEMS's `covoar` reads: rows of an address and 32 words' flags.

use std::collections::{BTreeMap, BTreeSet};

use leonid_emu::observe::{EventKind, Recording};
use leonid_emu::{CpuState, Machine};

const WORDS_IN_ROW: usize = 32;
const EXECUTED: u8 = 0x01;
const TAKEN: u8 = 0x08;
const NOT_TAKEN: u8 = 0x10;

/// What has been executed, over all the runs of one machine.
#[derive(Default)]
pub struct Coverage {
    /// The `Ticc` instructions that have trapped. The machine counts none of them as executed.
    software_traps: BTreeSet<u32>,
}

impl Coverage {
    pub fn start(machine: &mut Machine) -> Self {
        machine.record(Recording::COSTS | Recording::TRANSFERS);
        Self::default()
    }

    /// To be called at each stop of the machine.
    pub fn notice(&mut self, machine: &mut Machine) {
        let is_software =
            |kind| matches!(kind, EventKind::Trap(it) if it.software_number().is_some());
        let traps = machine.take_events().filter(|event| is_software(event.kind));
        self.software_traps.extend(traps.map(|event| event.pc));
        let halted = machine.cpus().filter(|cpu| cpu.state() == CpuState::ErrorMode);
        self.software_traps.extend(halted.map(|cpu| cpu.pc()));
    }

    pub fn to_text(&self, machine: &mut Machine) -> String {
        let mut rows = BTreeMap::<u32, [u8; WORDS_IN_ROW]>::new();
        let mut mark = |address: u32, flags: u8| {
            let index = address as usize / 4 % WORDS_IN_ROW;
            rows.entry(address - 4 * index as u32).or_default()[index] |= flags;
        };
        self.software_traps.iter().for_each(|&address| mark(address, EXECUTED));
        for (address, cost) in machine.costs() {
            let executions = cost.counters.instructions;
            if executions > 0 {
                mark(address, EXECUTED);
                if machine.read_word(0, address).is_ok_and(is_branch) {
                    mark(address, if cost.taken > 0 { TAKEN } else { 0 });
                    mark(address, if cost.taken < executions { NOT_TAKEN } else { 0 });
                }
            }
        }
        let line = |(address, row): (u32, [u8; WORDS_IN_ROW])| {
            format!("{address:08x} : {}\n", row.map(|flags| format!("{flags:x} ")).concat())
        };
        rows.into_iter().map(line).collect()
    }
}

/// To SIS, `ba` is a jump and every other `Bicc` and `FBfcc` a branch.
fn is_branch(word: u32) -> bool {
    const ALWAYS: u32 = 8;
    let (format, kind, condition) = (word >> 30, word >> 22 & 7, word >> 25 & 15);
    format == 0 && (kind == 6 || kind == 2 && condition != ALWAYS)
}
