//! From `struct leonid_task` to the kernel's rows.

use core::ffi::c_char;

use leonid_rtos::raw::{self, TaskEntry, rules};
use leonid_rtos::{Characteristics, Group, TaskSpec};

use super::config::Settings;
use super::ram::Ram;
use super::{halt, require};
use crate::object::text;

const MAX_TASKS: usize = 255;

#[repr(C)]
pub struct Row {
    name: *const c_char,
    run: Option<extern "C" fn()>,
    priority: u32,
    system: bool,
    autostart: bool,
    fpu: bool,
    line: u32,
    stack: usize,
    period: u32,
    offset: u32,
    deadline: u32,
    budget: u32,
    quantum: u32,
    group_priority: u32,
    owner_class: u32,
    memory_kib: u32,
    devices: u32,
}

pub fn build(rows: &[Row], settings: &Settings, ram: &mut Ram) -> &'static [TaskEntry] {
    require!(matches!(rows.len(), 1..=MAX_TASKS), "a table holds from 1 to {MAX_TASKS} tasks");
    // The kernel adds the stacks up with no thought of overflow.
    ram.require(rows.iter().fold(0, |sum, row| row.stack.saturating_add(sum)));
    let entries = rows.iter().enumerate().map(|(number, row)| {
        // SAFETY: a name is a string literal, or left out.
        let name = unsafe { text(row.name) };
        let Some(run) = row.run else {
            halt(format_args!("task number {number} has no function: fill its row of the table"))
        };
        let spec = row.spec();
        row.check(name, &spec, settings);
        // SAFETY: a C function does not notice the context's address.
        TaskEntry { name, spec, run: unsafe { raw::in_table(run as *const ()) } }
    });
    ram.collect(rows.len(), entries)
}

fn narrow(value: u32) -> u8 {
    u8::try_from(value).unwrap_or(u8::MAX)
}

pub fn check_line(kind: &str, name: &str, line: u32) {
    require!(
        matches!(line, 1..=14 | 16..=31),
        "{kind} `{name}` is on line {line}, which cannot be masked or does not exist: use 1 to 14, \
         or 16 to 31"
    );
}

impl Row {
    fn spec(&self) -> TaskSpec {
        let mut spec = TaskSpec::priority(narrow(self.priority))
            .on_interrupt(narrow(self.line))
            .deadline(self.deadline)
            .period(self.period)
            .offset(self.offset)
            .budget(self.budget)
            .quantum(self.quantum)
            .characteristics(Characteristics {
                owner_class: narrow(self.owner_class),
                memory_kib: self.memory_kib,
                devices: narrow(self.devices),
            });
        (spec.system, spec.autostart, spec.fpu) = (self.system, self.autostart, self.fpu);
        spec.group =
            (self.group_priority != 0).then(|| Group::with_priority(narrow(self.group_priority)));
        if self.stack == 0 { spec } else { spec.stack(self.stack) }
    }

    fn check(&self, name: &str, spec: &TaskSpec, settings: &Settings) {
        let priority = settings.policy().rank(spec);
        require!(
            rules::may_have(priority, true) && rules::may_have(spec.priority, true),
            "task `{name}` has a priority above 254: use 254 or less"
        );
        require!(
            rules::may_have(priority, spec.system),
            "task `{name}` has the reserved priority {priority}: use 8 or more, or add `.system = true`"
        );
        require!(
            self.budget == 0 || settings.accounting != 0,
            "task `{name}` has a budget, which needs a clock: add `.accounting` to LEONID_SYSTEM"
        );
        require!(
            self.offset == 0 || self.period != 0,
            "task `{name}` has an offset but no period: add `.period`"
        );
        if self.line != 0 {
            check_line("task", name, self.line);
            require!(
                self.line >= 16 || self.line <= settings.kernel_level(),
                "task `{name}` is on a line above `.kernel_level`: use a lower line"
            );
        }
    }
}
