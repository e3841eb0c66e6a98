//! What stacks tell, whatever the kernel: which task a processor holds, and how deep a task has been.

use leonid_emu::CpuRegister::{InWindow, Integer, Psr};
use leonid_emu::{CpuView, Machine};

use super::Task;
use super::record::Record;
use crate::code::{FRAME_POINTER, STACK_POINTER};

/// Where a window that was spilled keeps `%fp`, from its stack pointer.
const SAVED_FRAME_POINTER: u32 = 56;
/// Where a trap leaves `%pc` and `%npc`.
const TRAPPED_AT: [u8; 2] = [17, 18];
/// In `%psr`.
const TRAPS_ENABLED: u32 = 0x20;
const DEEPEST_WALK: usize = 4096;
const LARGEST_STACK: u32 = 16 << 20;

/// What unused stack holds: nothing yet, or the fill of RTEMS, of Zephyr and of Leonid's RTOS.
const FILLS: [u32; 4] = [0, 0xa5a5_a5a5, 0xaaaa_aaaa, 0xa5a5_a400];
/// Kernels keep canaries in so many bytes at the low end of a stack, and heaps leave their links.
const CANARY_BYTES: usize = 32;

/// Sets [`Task::cpu`]. Each claim is a processor and the task that the kernel names for it.
///
/// During a switch the kernel names the next task before it loads that task's registers, so the
/// stack that a processor is on counts for more.
pub fn give_processors(machine: &Machine, claims: &[(CpuView, Option<usize>)], tasks: &mut [Task]) {
    let mut unsure = Vec::new();
    for &(cpu, named) in claims {
        let innermost = innermost_frame(cpu, tasks);
        // The frames of a task that has overflowed its stack lie in another's, and lead up to its own.
        let mut below = 0;
        let mut rising = frames(machine, cpu, innermost)
            .take_while(|&frame| std::mem::replace(&mut below, frame) <= frame);
        match named.map(|named| &mut tasks[named]) {
            Some(task) if rising.any(|frame| task.stack.contains(&frame)) => {
                task.cpu = Some(cpu.index());
            }
            _ => unsure.push((cpu, named, innermost)),
        }
    }
    for (cpu, named, innermost) in unsure {
        let by_stack = frames(machine, cpu, innermost).find_map(|frame| owner(tasks, frame));
        // RTEMS names the idle task all through its start-up.
        let named = named.filter(|&named| !tasks[named].is_idle);
        if let Some(free) = by_stack.into_iter().chain(named).find(|&it| tasks[it].cpu.is_none()) {
            tasks[free].cpu = Some(cpu.index());
        }
    }
}

fn owner(tasks: &[Task], frame: u32) -> Option<usize> {
    tasks.iter().position(|task| task.stack.contains(&frame))
}

/// A trap handler moves among windows that other tasks have left their pointers in. Only the `%fp`
/// of the trap's own window is sure: it is the `%sp` of the trapped code.
fn innermost_frame(cpu: CpuView, tasks: &[Task]) -> u32 {
    let [pointer, frame] = [STACK_POINTER, FRAME_POINTER].map(|it| cpu.register(Integer(it)));
    let agree = || owner(tasks, pointer).is_some_and(|it| tasks[it].stack.contains(&frame));
    if cpu.register(Psr) & TRAPS_ENABLED != 0 || agree() {
        return pointer;
    }
    let trapped_at = cpu.recent_traps().next().map(|trap| [trap.pc, trap.npc]);
    let is_traps =
        |&window: &u8| Some(TRAPPED_AT.map(|it| cpu.register(InWindow(window, it)))) == trapped_at;
    // The same instruction may have trapped before, in another window.
    let (count, present) = (cpu.window_count(), cpu.live_windows().next().unwrap_or(0));
    let window = (0..count).map(|back| (present + count - back) % count).find(is_traps);
    window.map_or(pointer, |window| cpu.register(InWindow(window, FRAME_POINTER)))
}

/// The stack pointer of each of a processor's frames.
fn frames<'a>(machine: &'a Machine, cpu: CpuView<'a>, innermost: u32) -> impl Iterator<Item = u32> {
    let live = cpu.live_windows().map(move |window| cpu.register(InWindow(window, STACK_POINTER)));
    let oldest = cpu.live_windows().last().map(|it| cpu.register(InWindow(it, FRAME_POINTER)));
    let caller = |&address: &u32| Some(Record { machine, address }.word(SAVED_FRAME_POINTER));
    let stored = std::iter::successors(oldest, caller).take_while(|&frame| frame != 0);
    std::iter::once(innermost).chain(live.skip(1)).chain(stored).take(DEEPEST_WALK)
}

impl Task {
    /// The greatest use of its stack in bytes, as far as memory shows it: down to the lowest word
    /// that was written, or to `stack_pointer` if that is lower. It is more than the stack's size
    /// while the task overflows it.
    ///
    /// `None` if the stack is not known, or did not start out empty or filled with a known pattern.
    pub fn stack_use(&self, machine: &Machine, stack_pointer: Option<u32>) -> Option<u32> {
        let size = self.stack_size().filter(|&size| size <= LARGEST_STACK)?;
        let present = stack_pointer.and_then(|pointer| self.stack.end.checked_sub(pointer));
        let present = present.filter(|&depth| depth <= LARGEST_STACK).unwrap_or(0);
        if present > size {
            return Some(present);
        }
        let mut bytes = vec![0; size as usize];
        machine.read_memory(0, self.stack.start, &mut bytes).ok()?;
        let (words, _) = bytes.get(CANARY_BYTES..)?.as_chunks::<4>();
        let fill = words.first().filter(|&&word| FILLS.contains(&u32::from_be_bytes(word)))?;
        let unused = CANARY_BYTES + 4 * words.iter().take_while(|&word| word == fill).count();
        Some(present.max(size - unused as u32))
    }

    /// A use of its stack, beside the stack's size: `1200 of 4096`.
    pub fn describe_stack(&self, used: Option<u32>) -> String {
        match (used, self.stack_size()) {
            (Some(used), Some(size)) if used > size => format!("{used} of {size} (overflow)"),
            (Some(used), Some(size)) => format!("{used} of {size}"),
            (None, Some(size)) => format!("? of {size}"),
            (_, None) => "?".into(),
        }
    }

    /// The `%sp` of the processor that holds it, unless that may be a handler's on another stack.
    pub fn stack_pointer_on(&self, cpu: CpuView) -> Option<u32> {
        const LEVEL_AND_TRAPS: u32 = 0xf20;
        let pointer = cpu.register(Integer(STACK_POINTER));
        let is_in_task = cpu.register(Psr) & LEVEL_AND_TRAPS == TRAPS_ENABLED;
        (is_in_task || self.stack.contains(&pointer)).then_some(pointer)
    }
}
