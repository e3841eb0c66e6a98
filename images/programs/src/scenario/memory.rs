//! Reading the host's table, and writing words for the host.

use leonid_rtos::instruments::{self, SpareWords};
use leonid_scenario_layout::{
    Header, Interrupt, MAGIC, Object, RAM_ADDRESS, Step, TABLE_ADDRESS, Task,
};

/// The words at an address of the layout, wherever the board has its RAM.
#[inline(always)]
fn words_at<const N: usize>(address: u32) -> SpareWords<N> {
    SpareWords::at(address - RAM_ADDRESS + instruments::image_start())
}

#[inline(always)]
pub fn write<const N: usize>(address: u32, words: [u32; N]) {
    words_at(address).write(words);
}

/// Records of `N` words each, one after another.
#[derive(Clone, Copy)]
struct Records<const N: usize>(u32);

impl<const N: usize> Records<N> {
    const fn address(self, index: u32) -> u32 {
        self.0 + index * 4 * N as u32
    }

    #[inline(always)]
    fn read(self, index: u32) -> [u32; N] {
        words_at(self.address(index)).read()
    }
}

#[derive(Clone, Copy)]
pub struct HostTable {
    pub header: Header,
    tasks: Records<{ Task::WORDS }>,
    objects: Records<{ Object::WORDS }>,
    interrupts: Records<{ Interrupt::WORDS }>,
    steps: Records<{ Step::WORDS }>,
    quanta: Records<1>,
}

impl HostTable {
    pub const EMPTY: Self = Self::after(Header::from_words([0; Header::WORDS]));

    const fn after(header: Header) -> Self {
        let tasks = Records(TABLE_ADDRESS + 4 * Header::WORDS as u32);
        let objects = Records(tasks.address(header.tasks));
        let interrupts = Records(objects.address(header.objects));
        let steps = Records(interrupts.address(header.interrupts));
        Self {
            header,
            tasks,
            objects,
            interrupts,
            steps,
            quanta: Records(steps.address(header.steps)),
        }
    }

    pub fn read() -> Self {
        let header = Header::from_words(Records(TABLE_ADDRESS).read(0));
        assert!(header.magic == MAGIC, "there is no scenario in memory: use `leonid sched run`");
        Self::after(header)
    }

    pub fn task(&self, number: usize) -> Task {
        Task::from_words(self.tasks.read(number as u32))
    }

    pub fn object(&self, index: usize) -> Object {
        Object::from_words(self.objects.read(index as u32))
    }

    pub fn interrupt(&self, index: usize) -> Interrupt {
        Interrupt::from_words(self.interrupts.read(index as u32))
    }

    #[inline(always)]
    pub fn step(&self, index: u32) -> Step {
        Step::from_words(self.steps.read(index))
    }

    pub fn quantum_of(&self, priority: u8) -> u32 {
        self.quanta.read(priority.into())[0]
    }
}
