//! Measuring for how long interrupts are off.

use core::arch::global_asm;
use core::cell::Cell;

use super::instruments::{flush_caches, image_start};
use super::{Register, Shared, cpu};
use crate::board::board;

#[repr(C, align(8))]
struct Readings {
    /// The cycle counter at the start and at the end of the longest stretch.
    longest: [Cell<u32>; 2],
    /// The counter when the present stretch began.
    since: Cell<u32>,
    force: Cell<usize>,
    /// The line's bit, or 0 to end the measurement.
    bit: Cell<u32>,
}

/// Were it discarded, its debug information would claim address 0, the GR740's trap table.
#[used]
static READINGS: Shared<Readings> = Shared::new(Readings {
    longest: [const { Cell::new(0) }; 2],
    since: Cell::new(0),
    force: Cell::new(0),
    bit: Cell::new(0),
});

// A handler that uses only its trap window's locals. It raises its own line again, and returns with
// all interrupts masked. So it comes back at the next place where the kernel lets an interrupt in.
global_asm!(
    r#"
	.section .text.leonid_latency_probe, "ax"
	.balign	4
	.global	leonid_latency_probe
	.type	leonid_latency_probe, #function
leonid_latency_probe:			! four words for the trap table
	rd	%asr23, %l7
	sethi	%hi(1f), %l3
	jmp	%l3 + %lo(1f)
	 rd	%psr, %l0
1:	set	{readings}, %l3
	ld	[%l3 + 16], %l4
	tst	%l4
	be	3f
	 ld	[%l3 + 12], %l5
	st	%l4, [%l5]
	or	%l0, {PIL}, %l0
	ldd	[%l3], %l4
	ld	[%l3 + 8], %l6
	sub	%l5, %l4, %l4
	sub	%l7, %l6, %l5
	cmp	%l5, %l4
	bgu,a	3f
	 std	%l6, [%l3]
3:	wr	%l0, %psr
	nop
	nop
	rd	%asr23, %l6
	st	%l6, [%l3 + 8]
	jmp	%l1
	 rett	%l2
	.size	leonid_latency_probe, . - leonid_latency_probe
"#,
    readings = sym READINGS,
    PIL = const cpu::PIL,
);

unsafe extern "C" {
    static leonid_latency_probe: u32;
}

/// Times every stretch in which interrupts are off, with an interrupt that is always pending.
/// The code between two calls of the kernel counts as such a stretch too, so keep it short.
#[derive(Clone, Copy)]
pub struct LatencyProbe {
    line: u8,
}

impl LatencyProbe {
    /// Takes a line from 1 to 14 away from its handler, for good. The trap table must be in RAM.
    pub fn on_line(line: u8) -> Self {
        let vector = Register::at(image_start() as usize).offset(0x100 + 16 * usize::from(line));
        let entry = Register::at(&raw const leonid_latency_probe as usize);
        for offset in [0, 4, 8, 12] {
            vector.offset(offset).write(entry.offset(offset).read());
        }
        flush_caches();
        READINGS.get().force.set(board().interrupts.force_register().address());
        Self { line }
    }

    /// Masks interrupts, and begins the first stretch.
    #[inline(always)]
    pub fn begin(self) {
        let readings = READINGS.get();
        cpu::mask_all();
        readings.longest.iter().for_each(|reading| reading.set(0));
        readings.bit.set(1 << self.line);
        Register::at(readings.force.get()).write(1 << self.line);
        readings.since.set(cpu::cycles());
    }

    /// Ends the measurement, from any task, and unmasks interrupts.
    #[inline(always)]
    pub fn end() {
        READINGS.get().bit.set(0);
        cpu::unmask_to(0);
    }

    /// The cycle counter at the start and at the end of the longest stretch.
    pub fn longest(self) -> (u32, u32) {
        cpu::with_all_masked(|| READINGS.get().longest.each_ref().map(Cell::get).into())
    }
}
