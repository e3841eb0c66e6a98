//! Teaches GDB to go from a trap handler to the code that it interrupted.
//!
//! GDB takes call frame information from any object file, and loads one from the target unasked:
//! Linux's vDSO. So the server offers a vDSO with nothing in it but that information for the guest's
//! handlers. It lies over the guest's memory only until GDB has read it.

mod elf;
mod rules;

use leonid_emu::Machine;
use leonid_emu::debuginfo::DebugInfo;
use leonid_tools::handlers::Handlers;

/// Where GDB reads the file.
pub const FILE_ADDRESS: u32 = 0xfe00_0000;
/// The place of the frame between a handler and the interrupted code, which GDB shows as
/// `<signal handler called>`. It is in the plug-and-play area, where no code can be.
pub const TRAP_FRAME: u32 = 0xffff_fff0;

pub struct Unwinder {
    pub handlers: Handlers,
    /// Empty if the guest has no handlers.
    pub file: Vec<u8>,
}

impl Unwinder {
    pub fn new(machine: &Machine, symbols: &DebugInfo) -> Self {
        let handlers = Handlers::find(machine, symbols);
        let file = match machine.cpu(0).filter(|_| !handlers.before.is_empty()) {
            Some(cpu) => elf::holding(&rules::debug_frame(&handlers, cpu.window_count())),
            None => Vec::new(),
        };
        Self { handlers, file }
    }
}
