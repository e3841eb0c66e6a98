//! The registers of a thread that is not running.

use std::ops::Range;

use leonid_emu::debuginfo::{DebugInfo, Symbol};

use crate::os::SavedRegisters;
use crate::os::context::{Context, FP, SP, floats_in_frame};
use crate::os::record::{Missing, Record, Structure};

/// An interrupt lowers the thread's `%sp`. Above the window's save area it stores `%psr`, `%pc`,
/// `%npc`, `%g1` to `%g4` and `%y`.
const SAVE_AREA: u32 = 64;

pub struct Registers {
    pub context: Context,
    /// The interrupt handler, which calls the switch itself.
    handler: Range<u32>,
}

impl Registers {
    pub fn find(debug_info: &DebugInfo, thread: &Structure) -> Result<Self, Missing> {
        Ok(Self {
            context: Context::find(thread, "callee_saved", "o6")?,
            handler: debug_info.symbol("__sparc_trap_interrupt").map_or(0..0, Symbol::range),
        })
    }

    pub fn read(&self, thread: Record) -> SavedRegisters {
        let at_switch = self.context.read(thread);
        self.interrupted(thread, &at_switch).unwrap_or(at_switch)
    }

    fn interrupted(&self, thread: Record, handler: &SavedRegisters) -> Option<SavedRegisters> {
        if !self.handler.contains(&handler.pc) {
            return None;
        }
        let at = |address| Record { address, ..thread };
        let frame = at(handler.integer[FP]);
        let [psr, pc, npc, g1, g2, g3, g4, y] = frame.at(SAVE_AREA).words();
        let floats = floats_in_frame(at(handler.integer[SP]), frame.address, SAVE_AREA, psr);
        let mut saved = SavedRegisters { integer: [0; 32], y, psr, pc, npc, floats };
        saved.integer[1..5].copy_from_slice(&[g1, g2, g3, g4]);
        saved.integer[8..16].copy_from_slice(&handler.integer[24..]);
        saved.integer[SP] = frame.at(self.frame_size(thread)?).address;
        saved.integer[16..].copy_from_slice(&frame.words::<16>());
        Some(saved)
    }

    /// It depends on how Zephyr was built, and only the handler's `sub %fp, SIZE, %sp` has it.
    fn frame_size(&self, memory: Record) -> Option<u32> {
        const SUB_FROM_FP: u32 = 0x9c27_a000;
        const SIZE: u32 = 0xfff;
        let code = Record { address: self.handler.start, ..memory };
        let mut words = code.array(self.handler.len() as u32 / 4, 4).map(|at| at.word(0));
        words.find(|word| word & !SIZE == SUB_FROM_FP).map(|word| word & SIZE)
    }
}
