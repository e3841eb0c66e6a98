//! The commands that show the guest's kernel.

use std::error::Error;

use gdbstub::arch::Registers;
use leonid_tools::os::Kernel;
use leonid_tools::os::leonid::{Descriptor, Lock};

use super::show::place;
use super::{Reply, table};
use crate::debugger::Debugger;
use crate::frames::STACK_POINTER;

fn started_kernel<'a>(debugger: &'a Debugger) -> Result<&'a Kernel, Box<dyn Error>> {
    let (kernel, threads) = (debugger.kernel.as_ref().map_err(Clone::clone)?, debugger.threads());
    if kernel.is_leonids() {
        Descriptor::find(debugger.symbols, debugger.machine())?;
    }
    match threads.all().any(|thread| threads.task(thread).is_some()) {
        true => Ok(kernel),
        false => Err(threads.damage().unwrap_or("the kernel has not started yet").into()),
    }
}

pub fn tasks(debugger: &mut Debugger, _: &str) -> Reply {
    let (kernel, threads) = (started_kernel(debugger)?.clone(), debugger.threads());
    let machine = debugger.machine();
    let rows = threads.all().filter_map(|thread| {
        let (task, pc) = (threads.task(thread)?, threads.registers(thread)?.pc());
        let stack_pointer = match task.cpu.and_then(|cpu| machine.cpu(cpu)) {
            Some(cpu) => task.stack_pointer_on(cpu),
            None => {
                let saved = kernel.saved_registers(machine, task);
                saved.map(|saved| saved.integer[usize::from(STACK_POINTER)])
            }
        };
        Some([
            format!("1.{thread}"),
            if kernel.is_leonids() { task.id.to_string() } else { format!("{:#010x}", task.id) },
            task.label(),
            threads.state_of(task),
            task.priority.to_string(),
            task.describe_stack(task.stack_use(machine, stack_pointer)),
            if pc == 0 { String::new() } else { place(debugger.symbols, pc) },
        ])
    });
    let heading = ["Thread", "ID", "Task", "State", "Priority", "Stack", "At"].map(String::from);
    let tasks = table([heading].into_iter().chain(rows));
    Ok(match threads.damage() {
        Some(damage) => format!("{tasks}{damage}."),
        None if kernel.is_leonids() => format!("{tasks}\n{}", semaphores(debugger, "")?),
        None => tasks,
    })
}

pub fn semaphores(debugger: &mut Debugger, _: &str) -> Reply {
    let kernel = started_kernel(debugger)?;
    if !kernel.is_leonids() {
        let advice = "`monitor tasks` shows what each task waits for, and who holds it";
        return Err(format!("those of {} are not listed: {advice}", kernel.name()).into());
    }
    let descriptor = Descriptor::find(debugger.symbols, debugger.machine())?;
    let tasks = descriptor.tasks(debugger.machine());
    let row = |(number, lock): (usize, Lock)| {
        let holder = tasks.iter().find(|task| Some(task.address) == lock.holder);
        [
            if lock.name.is_empty() {
                format!("lock {number}")
            } else {
                lock.name.escape_debug().to_string()
            },
            lock.ceiling.map_or("none".into(), |ceiling| ceiling.to_string()),
            holder.map_or("free".into(), |task| task.label()),
        ]
    };
    let rows = descriptor.locks(debugger.machine()).into_iter().enumerate().map(row);
    Ok(table([["Semaphore", "Ceiling", "Holder"].map(String::from)].into_iter().chain(rows)))
}
