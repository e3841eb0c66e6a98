//! RTEMS's objects: the tables that lead from an ID to a record, and their names.

use leonid_emu::Machine;
use leonid_emu::debuginfo::DebugInfo;

use crate::os::record::{Field, MOST_RECORDS, Missing, Record, Structure};

pub const TABLE: &str = "_Objects_Information_table";
pub const INTERNAL_API: u32 = 1;
pub const CLASSIC_API: u32 = 2;
pub const POSIX_API: u32 = 3;
/// In every API, the tasks are the objects of this class.
pub const TASKS: u32 = 1;
const MOST_APIS: u32 = 8;

/// An object's ID: from the top, its class, its API, its node and its index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Id(pub u32);

impl Id {
    pub fn class(self) -> u32 {
        self.0 >> 27
    }

    pub fn api(self) -> u32 {
        self.0 >> 24 & 7
    }

    pub fn index(self) -> u32 {
        self.0 & 0xffff
    }
}

pub struct Objects {
    /// By API, the addresses of tables that have each class's information.
    table: u32,
    apis: u32,
    maximum_id: Field,
    local_table: Field,
    /// The index of the first entry of a local table. Before RTEMS 5 it is an unused 0.
    first_index: u32,
    /// The member that is not 0 in a class whose names are strings and not four characters.
    has_strings: Option<Field>,
    id: Field,
    name: Field,
    /// The size of the part that every object begins with.
    pub head: u32,
}

impl Objects {
    pub fn find(debug_info: &DebugInfo, task: &Structure) -> Result<Self, Missing> {
        let table = debug_info.symbol(TABLE).ok_or(Missing(TABLE.into()))?;
        let information = Structure::find(debug_info, "Objects_Information")?;
        let is_older = information.optional("minimum_id").is_some();
        Ok(Self {
            table: table.address(),
            apis: (table.size() / 4).min(MOST_APIS),
            maximum_id: information.field("maximum_id")?,
            local_table: information.field("local_table")?,
            first_index: (!is_older).into(),
            has_strings: information.optional(if is_older { "is_string" } else { "name_length" }),
            id: task.field("Object.id")?,
            name: task.field("Object.name")?,
            head: task.field("Object")?.size,
        })
    }

    fn information<'a>(&self, machine: &'a Machine, api: u32, class: u32) -> Option<Record<'a>> {
        let classes = Record { machine, address: self.table }.follow(4 * api);
        let is_there = api < self.apis && classes.address != 0;
        Some(classes.follow(4 * class)).filter(|it| is_there && it.address != 0)
    }

    fn entry<'a>(&self, information: Record<'a>, index: u32) -> Record<'a> {
        let local_table = information.follow(self.local_table.offset);
        local_table.follow(index.wrapping_sub(self.first_index).wrapping_mul(4))
    }

    pub fn id(&self, object: Record) -> Id {
        Id(object.word(self.id.offset))
    }

    pub fn is_task(&self, id: Id) -> bool {
        id.class() == TASKS && (1..self.apis).contains(&id.api()) && id.index() != 0
    }

    /// The object with this ID, if there is one.
    pub fn get<'a>(&self, machine: &'a Machine, id: Id) -> Option<Record<'a>> {
        let object = self.entry(self.information(machine, id.api(), id.class())?, id.index());
        (object.address != 0 && self.id(object) == id).then_some(object)
    }

    /// The record of each task, and how many entries of the tables lead to none.
    pub fn tasks<'a>(&self, machine: &'a Machine) -> (Vec<Record<'a>>, usize) {
        let (mut tasks, mut damaged) = (Vec::new(), 0);
        for api in 1..self.apis {
            let Some(information) = self.information(machine, api, TASKS) else { continue };
            let last = Id(information.number(self.maximum_id) as u32);
            let table = information.follow(self.local_table.offset);
            let is_sound = (last.class(), last.api()) == (TASKS, api) && table.can_hold(4);
            if last.index() != 0 && !is_sound {
                damaged += 1;
                continue;
            }
            damaged += usize::from(last.index() > MOST_RECORDS);
            for index in 1..=last.index().min(MOST_RECORDS) {
                let task = self.entry(information, index);
                let id = self.id(task);
                match task.address {
                    0 => {}
                    _ if (id.class(), id.api(), id.index()) == (TASKS, api, index) => {
                        tasks.push(task);
                    }
                    _ => damaged += 1,
                }
            }
        }
        (tasks, damaged)
    }

    /// The four characters of its name, or the address of its name.
    pub fn raw_name(&self, object: Record) -> u32 {
        object.word(self.name.offset)
    }

    /// Empty if it has none.
    pub fn name(&self, object: Record) -> String {
        let id = self.id(object);
        let information = self.information(object.machine, id.api(), id.class());
        if information.zip(self.has_strings).is_some_and(|(it, flag)| it.number(flag) != 0) {
            let name = object.target(Some(self.name));
            return name.map_or(String::new(), |name| name.string(u32::MAX));
        }
        let characters = self.raw_name(object).to_be_bytes().into_iter().filter(|&it| it != 0);
        match characters.clone().all(|it| it == b' ' || it.is_ascii_graphic()) {
            true => characters.map(char::from).collect::<String>().trim().into(),
            // Programs also use plain numbers as names.
            false => format!("{:#x}", self.raw_name(object)),
        }
    }
}
