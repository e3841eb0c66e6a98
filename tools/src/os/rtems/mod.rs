//! RTEMS, 4.10 to 6.

mod names;
mod objects;
mod registers;
mod states;
mod tasks;
mod waits;

use leonid_emu::Meaning;
use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::loader::Image;

use super::halt::{ASK_TO_EXIT, TA_0};
use super::{Halt, Kernel, KernelError, Needs, System, constant, has_symbol};

/// How the names of board support packages start, and the board of each.
const PACKAGES: [(&str, &str); 7] = [
    ("gr712rc", "gr712rc"),
    ("gr740", "gr740"),
    ("gr716", "gr716"),
    ("ut699", "ut699"),
    ("ut700", "ut700"),
    ("at697", "at697"),
    ("leon2", "at697"),
];

/// What it links in to find devices.
const PLUG_AND_PLAY: [&str; 2] = ["LEON3_Cpu_Index", "LEON3_IrqCtrl_Regs"];

const SOURCE_EXIT: u32 = 5;
const SOURCE_EXCEPTION: u32 = 9;
/// The source and the code with which a processor follows another that has ended the system.
const SHUTDOWN_RESPONSE: (u32, u32) = (10, 5);

/// RTEMS 5's system call to halt: `mov 1, %g1; mov %o0, %g2; mov %o1, %g3; ta 0`. This, or the
/// names of the sources, tell of RTEMS in an image that is stripped or came out of a boot PROM.
const HALT_CALL: [u32; 4] = [ASK_TO_EXIT, 0x8410_0008, 0x8610_0009, TA_0];

pub struct Rtems;

impl System for Rtems {
    fn needs(&self, image: &Image) -> Needs {
        let reason = "the image has its RTEMS board support package";
        let cpus = constant(image, "_SMP_Processor_configured_maximum");
        Needs {
            board: board_of_package(image).map(|board| (board, reason)),
            cpus: cpus.and_then(|it| it.try_into().ok()).map(|it| u32::from_be_bytes(it) as usize),
            leon2_registers: has_symbol(image, "LEON_REG"),
            grlib: PLUG_AND_PLAY.iter().any(|name| has_symbol(image, name)),
            ..Needs::default()
        }
    }

    fn kernel(&self, debug_info: &DebugInfo) -> Option<Result<Kernel, KernelError>> {
        let is_rtems = debug_info.symbol(objects::TABLE).is_some();
        is_rtems.then(|| Kernel::new("RTEMS", tasks::Tasks::find(debug_info)))
    }

    /// RTEMS halts for a fatal error as it does for `exit`, with another source in `%g2`. Other
    /// programs leave anything in the registers, so they count only in an image that is evidently RTEMS.
    fn meaning(&self, halt: &Halt) -> Option<Meaning> {
        let (source, code) = (halt.register(2), halt.register(3));
        let is_rtems = || {
            halt.is_at(&HALT_CALL, 3)
                || halt.debug_info.symbol("_Terminate").is_some()
                || has_names_of_sources(halt)
        };
        if !halt.is_exit_call() || source == SOURCE_EXIT || !is_rtems() {
            return None;
        }
        let summary = format!("RTEMS ended with a fatal error: {}", names::of(source, code));
        Some(match (source, code) {
            SHUTDOWN_RESPONSE if halt.cpu.index() != 0 => Meaning::Finished,
            (SOURCE_EXCEPTION, _) => Meaning::FailureAfterFault(summary),
            _ => Meaning::Failure(summary),
        })
    }
}

/// The version text ends in the package's name: `rtems-6.0.0 (SPARC/w/FPU/gr740)`.
fn board_of_package(image: &Image) -> Option<&'static str> {
    let version = String::from_utf8_lossy(constant(image, "_RTEMS_version")?);
    let package = version.rsplit('/').next()?;
    PACKAGES.iter().find(|(start, _)| package.starts_with(start)).map(|&(_, board)| board)
}

/// RTEMS 6 prints the names, so they are among the constants that follow its code.
fn has_names_of_sources(&Halt { machine, cpu, .. }: &Halt) -> bool {
    const PAGE: usize = 4096;
    const PAGES_SEARCHED: usize = 256;
    let pages = (cpu.pc() & !(PAGE as u32 - 1)..=u32::MAX).step_by(PAGE).take(PAGES_SEARCHED);
    let read = |address| {
        let mut page = [0; PAGE];
        machine.read_memory(cpu.index(), address, &mut page).ok().map(|()| page)
    };
    let mut filled = pages.map_while(read).filter(|page| *page != [0; PAGE]);
    filled.any(|page| String::from_utf8_lossy(&page).contains("RTEMS_FATAL_SOURCE_"))
}
