//! Leonid's RTOS as one kernel among the others.

use leonid_emu::Machine;
use leonid_emu::debuginfo::DebugInfo;

use super::Descriptor;
use super::task::{FPU_AREA, STATE};
use crate::os::kernel::{Landmarks, Processor, Reader, TaskList};
use crate::os::record::{Field, Record, address_of};
use crate::os::{SavedFloats, SavedRegisters, Task};

/// The word that holds the FPU area of the task whose values are in the FPU. The optimiser may
/// rename it, as it takes the word out of its cell.
const FPU_OWNER: [&str; 2] = ["leonid_rtos::port::fpu::OWNER", "leonid_rtos::port::fpu::OWNER.0"];

pub struct Tasks {
    descriptor: u32,
    fpu_owner: Option<u32>,
}

impl Tasks {
    pub fn find(debug_info: &DebugInfo) -> Option<Self> {
        let descriptor = Descriptor::locate(debug_info)?;
        let fpu_owner = FPU_OWNER.into_iter().find_map(|name| address_of(debug_info, name));
        Some(Self { descriptor, fpu_owner })
    }

    fn descriptor(&self, machine: &Machine) -> Option<Descriptor> {
        Descriptor::read(machine, self.descriptor).ok()
    }

    fn floats(&self, task: Record) -> Option<SavedFloats> {
        let area = Some(task.follow(FPU_AREA)).filter(|area| area.address != 0)?;
        let owner = Record { address: self.fpu_owner?, ..task }.word(0);
        match owner == area.address {
            true => task.machine.cpu(0).map(SavedFloats::in_fpu),
            false => Some(SavedFloats::in_memory(area)),
        }
    }
}

impl Reader for Tasks {
    fn processors(&self, machine: &Machine) -> Vec<Processor> {
        let processor = |it: Descriptor| Processor { cpu: 0, running: it.running, nesting: None };
        self.descriptor(machine).map(processor).into_iter().collect()
    }

    fn list(&self, machine: &Machine) -> TaskList {
        let tasks = self.descriptor(machine).map_or(Vec::new(), |kernel| kernel.tasks(machine));
        TaskList { tasks, damage: None }
    }

    fn task_at(&self, record: Record) -> Option<Task> {
        self.descriptor(record.machine)?.task_at(record)
    }

    fn saved_registers(&self, machine: &Machine, task: &Task) -> Option<SavedRegisters> {
        let saved = self.descriptor(machine)?.saved_registers(machine, task)?;
        let floats = self.floats(Record { machine, address: task.address });
        Some(SavedRegisters { floats, ..saved })
    }

    fn landmarks(&self) -> Landmarks {
        let state = Field { offset: STATE, size: 2 };
        Landmarks { state, stack_pointer: 0, creation: None, interrupt_frame: 0 }
    }
}
