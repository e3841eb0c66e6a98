//! `struct leonid_report`, and the cures in C's words.

use core::fmt::{self, Write};

use leonid_rtos::{Console, Report};

#[repr(C)]
pub struct CReport<'a> {
    task: usize,
    event: u32,
    trap_type: u32,
    pc: usize,
    address: usize,
    kernel: &'a Report<'a>,
}

#[cfg(feature = "table")]
impl<'a> CReport<'a> {
    pub fn of(kernel: &'a Report<'a>) -> Self {
        use leonid_rtos::{Event, TaskId};
        let (event, trap_type, pc, address) = match kernel.event {
            Event::MissedDeadline => (0, 0, 0, 0),
            Event::SkippedRelease => (1, 0, 0, 0),
            Event::Overran => (2, 0, 0, 0),
            Event::EndedHolding => (3, 0, 0, 0),
            Event::Trapped { trap_type, pc } => (4, trap_type.into(), pc, 0),
            Event::Panicked(_) => (5, 0, 0, 0),
            Event::OverflowedStack => (6, 0, 0, 0),
            Event::Trespassed { address, pc } => (7, 0, pc, address),
            _ => (8, 0, 0, 0),
        };
        let task = kernel.task.map_or(crate::tasks::NO_TASK, TaskId::number);
        Self { task, event, trap_type, pc, address, kernel }
    }
}

/// The kernel's sentences name Rust's methods. These are the same in a table in C.
const IN_C: [(&str, &str); 3] =
    [("`.stack(BYTES)`", "`.stack = BYTES`"), ("`.fpu()`", "`.fpu = true`"), ("`TaskSpec`", "row")];

struct Translation;

impl Write for Translation {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut text = text.as_bytes();
        while let [first, rest @ ..] = text {
            let found = IN_C
                .iter()
                .find_map(|(rust, c)| Some((c.as_bytes(), text.strip_prefix(rust.as_bytes())?)));
            let written;
            (written, text) = found.unwrap_or((core::slice::from_ref(first), rest));
            Console.write(written);
        }
        Ok(())
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn leonid_print_report(report: &CReport<'_>) {
    // The console cannot fail.
    let _ = writeln!(Translation, "rtos: {}", report.kernel);
}
