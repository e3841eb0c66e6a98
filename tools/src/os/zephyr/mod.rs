//! Zephyr.

mod objects;
mod registers;
mod threads;

use leonid_emu::Meaning;
use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::loader::Image;

use super::halt::{ASK_TO_EXIT, O0, TA_0};
use super::{Halt, Kernel, KernelError, Needs, System, has_symbol};

/// Zephyr records its configuration as symbols, and fixes its interrupts when it is built. Its
/// generic LEON3 has those of the GR712RC.
const BOARDS: [(&str, &str); 3] = [
    ("CONFIG_SOC_GR716A", "gr716"),
    ("CONFIG_BOARD_QEMU_LEON3", "qemu-leon3"),
    ("CONFIG_BOARD_GENERIC_LEON3", "gr712rc"),
];

/// All of `arch_system_halt`, for an image without symbols.
const SYSTEM_HALT: [u32; 4] = [0x8010_0008, 0x8010_0001, ASK_TO_EXIT, TA_0];

/// The reasons for a fatal error, by number.
const REASONS: [&str; 5] = [
    "K_ERR_CPU_EXCEPTION",
    "K_ERR_SPURIOUS_IRQ",
    "K_ERR_STACK_CHK_FAIL",
    "K_ERR_KERNEL_OOPS",
    "K_ERR_KERNEL_PANIC",
];

pub struct Zephyr;

impl System for Zephyr {
    fn needs(&self, image: &Image) -> Needs {
        let Some(&(_, board)) = BOARDS.iter().find(|(option, _)| has_symbol(image, option)) else {
            return Needs::default();
        };
        let option = |name| image.debug_info().symbol(name).map(|it| it.address());
        let cpus = option("CONFIG_MP_MAX_NUM_CPUS").or(option("CONFIG_MP_NUM_CPUS"));
        Needs {
            board: Some((board, "it has the devices that this Zephyr image is configured for")),
            exact_cpus: Some(cpus.unwrap_or(1) as usize),
            ram: option("CONFIG_SRAM_SIZE").map(|kib| u64::from(kib) << 10),
            ..Needs::default()
        }
    }

    fn kernel(&self, debug_info: &DebugInfo) -> Option<Result<Kernel, KernelError>> {
        let (kernel, _) = debug_info.symbol("_kernel").zip(debug_info.symbol("z_main_thread"))?;
        Some(Kernel::new("Zephyr", threads::Threads::find(debug_info, kernel.address())))
    }

    /// It has no exit: only a fatal error halts it.
    fn meaning(&self, halt: &Halt) -> Option<Meaning> {
        let is_fatal = halt.is_at(&SYSTEM_HALT, 3) || halt.is_under("arch_system_halt");
        let reason = halt.register(O0);
        let name = REASONS.get(reason as usize).map(|name| format!(": {name}"));
        let summary = format!("Zephyr ended with a fatal error{}", name.unwrap_or_default());
        is_fatal.then_some(match reason {
            0 => Meaning::FailureAfterFault(summary),
            _ => Meaning::Failure(summary),
        })
    }
}
