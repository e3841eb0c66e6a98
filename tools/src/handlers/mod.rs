//! Where a trap handler keeps the registers of the code that it interrupted.
//!
//! Handlers are written in assembly and have no call frame information, and each kernel has a frame
//! of its own. But each ends in `rett`, with every register back in place. So from each of its
//! instructions, the rest of the handler is run on values that stand for "what is in `%fp` now",
//! and what the registers hold at the `rett` says where to look. No kernel is known here.

mod paths;
mod rehearsal;

use std::collections::BTreeMap;

use leonid_emu::Machine;
use leonid_emu::debuginfo::DebugInfo;
use rustc_hash::FxHashMap;

use paths::{Paths, Step};
use rehearsal::Rehearsal;
pub use rehearsal::Value;

/// No handler has a longer way to its end.
const LONGEST_WAY: usize = 512;

/// The interrupted code's registers, in terms of the handler's at one of its instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interrupted {
    /// Where it goes on.
    pub pc: Value,
    /// The instruction after that.
    pub npc: Option<Value>,
    /// `%g0` to `%o7`.
    pub registers: [Option<Value>; 16],
    /// The save area that stands for its window while that is in registers.
    pub save_area: Value,
    /// Where the handler would load that window from, if it has been stored.
    pub stored_at: Value,
    /// How many windows it lies above the present one.
    pub windows: u8,
}

impl Interrupted {
    fn depends_on(&self, register: u8) -> bool {
        let others = [Some(self.pc), self.npc, Some(self.save_area), Some(self.stored_at)];
        self.registers.iter().chain(&others).flatten().any(|value| value.register() == register)
    }
}

/// The instructions from which a program comes to a `rett` without a return on the way.
#[derive(Default)]
pub struct Handlers {
    /// `None` where the handler has turned to another window, to store or load it.
    pub before: BTreeMap<u32, Option<Interrupted>>,
    /// The same while the call at an address is under way.
    pub in_call: BTreeMap<u32, Option<Interrupted>>,
}

impl Handlers {
    /// Finds those of the images that `debug_info` is from.
    pub fn find(machine: &Machine, debug_info: &DebugInfo) -> Self {
        let paths = Paths::find(machine, debug_info);
        let mut known: FxHashMap<u32, Option<Interrupted>> = FxHashMap::default();
        let mut handlers = Self::default();
        for (pc, step) in paths.nearest_first() {
            // Most steps are in the trap table, and change nothing that matters.
            let same = step.next.and_then(|next| *known.get(&next)?).filter(|later| {
                let is_idle = |word| {
                    rehearsal::only_sets(word).is_some_and(|it| it == 0 || !later.depends_on(it))
                };
                !step.calls
                    && paths.detour(pc).is_none()
                    && step.words.into_iter().flatten().all(is_idle)
            });
            let found = same.or_else(|| outcome(&paths, pc, step));
            known.insert(pc, found);
            handlers.before.insert(pc, found);
            if step.words[0].is_some_and(paths::runs_delay_slot) {
                // A transfer changes no register that matters, so its delay slot finds the same.
                handlers.before.entry(pc.wrapping_add(4)).or_insert(found);
            }
            if let Some(next) = step.next.filter(|_| step.calls) {
                let mut rehearsal = Rehearsal::new();
                rehearsal.call();
                let found = finish(rehearsal, &paths, next, paths.step(next), false);
                handlers.in_call.insert(pc, found);
            }
        }
        handlers.add_interrupt_vectors(&paths);
        handlers
    }

    /// RTEMS and BCC write these as the program runs. Whatever they will be, they are too short to
    /// do more than jump. A trap table is known by the jumps to the two window handlers.
    fn add_interrupt_vectors(&mut self, paths: &Paths) {
        const OVERFLOW: u32 = 0x50;
        const INTERRUPTS: std::ops::Range<u32> = 0x110..0x200;
        let tables =
            self.before.keys().filter(|&pc| pc & 0xfff == OVERFLOW).map(|pc| pc - OVERFLOW);
        let is_table =
            |&table: &u32| [0, 16].into_iter().all(|it| paths.leaves_page(table + OVERFLOW + it));
        for table in tables.filter(is_table).collect::<Vec<_>>() {
            let at_entry = self.before[&(table + OVERFLOW)];
            for offset in INTERRUPTS.step_by(4) {
                self.before.entry(table + offset).or_insert(at_entry);
            }
        }
    }
}

fn outcome(paths: &Paths, pc: u32, step: Step) -> Option<Interrupted> {
    let mut rehearsal = Rehearsal::new();
    rehearsal.has_frame = paths.follows_call(pc);
    let found = finish(rehearsal.clone(), paths, pc, step, false)?;
    let loading = finish(rehearsal, paths, pc, step, true);
    let stored_at = loading.map_or(found.stored_at, |it| it.stored_at);
    // If even the shortest way loads the window, it is not in registers, whatever `%wim` says.
    Some(Interrupted { save_area: found.stored_at, stored_at, ..found })
}

/// Runs to the `rett`, by the shortest way or by the one that loads the interrupted window.
fn finish(
    mut rehearsal: Rehearsal,
    paths: &Paths,
    mut pc: u32,
    mut step: Step,
    takes_detours: bool,
) -> Option<Interrupted> {
    for _ in 0..LONGEST_WAY {
        step = paths.detour(pc).filter(|_| takes_detours).unwrap_or(step);
        let Some(next) = step.next else { return rehearsal.leave(step.words[0]?, step.words[1]?) };
        step.words.into_iter().flatten().try_for_each(|word| rehearsal.execute(word))?;
        if step.calls {
            rehearsal.call();
        }
        (pc, step) = (next, paths.step(next));
    }
    None
}
