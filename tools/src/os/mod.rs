//! What is known of the systems that guests are built on: their boards, their failures and their tasks.

// A system is one file or folder here, with its `System`, and one entry in `SYSTEMS`.

mod bcc;
mod context;
mod dispatches;
mod gnat;
mod halt;
mod kernel;
#[doc(hidden)]
pub mod leonid;
mod linux;
mod mkprom;
mod record;
mod roster;
mod rtems;
mod stacks;
mod task;
mod uboot;
mod zephyr;

use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::loader::Image;
use leonid_emu::{Fault, Machine, Meaning};

use crate::guest::Guest;
pub(crate) use dispatches::Dispatches;
use halt::Halt;
pub use kernel::{Kernel, KernelError, TaskList};
pub(crate) use roster::Roster;
pub use task::{SavedFloats, SavedRegisters, Task, TaskState};

/// Where several have an answer, the first counts.
const SYSTEMS: &[&dyn System] = &[
    &leonid::Leonid,
    &gnat::Gnat,
    &linux::Linux,
    &zephyr::Zephyr,
    &rtems::Rtems,
    &bcc::Bcc,
    &mkprom::Mkprom,
    &uboot::UBoot,
];

/// An operating system, a C runtime or a boot loader.
///
/// Every system is asked about every guest, and answers only on evidence that the guest is its own.
/// The evidence differs with the question: a stripped image has no tasks to show, but can still fail.
/// Nothing that is read from the guest is trusted, and reading changes nothing in it.
trait System {
    /// What an image says of the hardware that it was built for.
    fn needs(&self, _image: &Image) -> Needs {
        Needs::default()
    }

    /// What this system means by a trap instruction that has halted a processor.
    fn meaning(&self, _halt: &Halt) -> Option<Meaning> {
        None
    }

    /// How to read its tasks, or why that cannot be done.
    fn kernel(&self, _debug_info: &DebugInfo) -> Option<Result<Kernel, KernelError>> {
        None
    }
}

/// The evidence that one system finds in one image, for the guess at a board.
#[derive(Default)]
pub(crate) struct Needs {
    /// The built-in board that it was built for, and how that is known.
    pub board: Option<(&'static str, &'static str)>,
    /// How many processors it can use at most.
    pub cpus: Option<usize>,
    /// How many its `board` is to have.
    pub exact_cpus: Option<usize>,
    /// How many bytes of main RAM it takes to be there.
    pub ram: Option<u64>,
    pub leon2_registers: bool,
    /// It uses plug and play or GRLIB's addresses, which LEON2 does not have.
    pub grlib: bool,
    /// It copies its variables from ROM to RAM, wherever they are linked.
    pub relocates: bool,
}

/// What each system finds in each of the images, in the order of the systems.
pub(crate) fn needs(images: &[Image]) -> impl Iterator<Item = Needs> {
    SYSTEMS.iter().flat_map(|system| images.iter().map(|image| system.needs(image)))
}

/// What the guest's system means by the trap instruction that has halted a processor.
pub(crate) fn meaning(machine: &Machine, debug_info: &DebugInfo, trap: &Fault) -> Option<Meaning> {
    let number = trap.record().trap.software_number()?;
    let halt = Halt { machine, debug_info, cpu: trap.cpu(), number };
    SYSTEMS.iter().find_map(|system| system.meaning(&halt))
}

/// The guest's tasks as they are now, or `None` if its kernel is not one whose tasks can be read.
/// The list is empty until the kernel has started. To ask many times, keep a [`Kernel`].
pub fn tasks(guest: &Guest) -> Option<Vec<Task>> {
    Some(Kernel::find(&guest.debug_info).ok()?.tasks(&guest.machine).tasks)
}

/// The registers that a task had when it last left the processor, unless it has no frames.
pub fn saved_registers(guest: &Guest, task: &Task) -> Option<SavedRegisters> {
    Kernel::find(&guest.debug_info).ok()?.saved_registers(&guest.machine, task)
}

fn has_symbol(image: &Image, name: &str) -> bool {
    image.debug_info().symbol(name).is_some()
}

/// The bytes that the image holds for a symbol.
fn constant<'a>(image: &'a Image, name: &str) -> Option<&'a [u8]> {
    let symbol = image.debug_info().symbol(name)?;
    bytes_at(image, symbol.address(), symbol.size())
}

fn bytes_at(image: &Image, address: u32, size: u32) -> Option<&[u8]> {
    image.segments().iter().find_map(|segment| {
        let start = address.checked_sub(segment.address())? as usize;
        segment.bytes().get(start..)?.get(..size as usize)
    })
}
