//! Breakpoints, and listings of memory and time. Each gives the text to show.

use anyhow::{Context, ensure};
use leonid_emu::isa;

use super::{Dialect, Simulator};

const MOST_SHOWN: u32 = 1 << 20;

impl<D: Dialect> Simulator<D> {
    pub(super) fn add_breakpoint(&mut self, address: u32) -> String {
        self.guest.machine.add_breakpoint(address);
        let number = self.breakpoints.keys().last().map_or(1, |last| last + 1);
        self.breakpoints.insert(number, address);
        format!("added breakpoint {number} at {address:#010x}\n")
    }

    pub(super) fn remove_breakpoint(&mut self, number: usize) -> anyhow::Result<String> {
        let address =
            self.breakpoints.remove(&number).with_context(|| format!("no breakpoint {number}"))?;
        if !self.has_breakpoint_at(address) {
            self.guest.machine.remove_breakpoint(address);
        }
        if D::RENUMBERS_BREAKPOINTS {
            self.breakpoints = (1..).zip(self.breakpoints.values().copied()).collect();
        }
        Ok(format!("deleted breakpoint {number} at {address:#010x}\n"))
    }

    pub(super) fn remove_all_breakpoints(&mut self) -> anyhow::Result<String> {
        let numbers: Vec<_> = self.breakpoints.keys().rev().copied().collect();
        numbers.into_iter().map(|number| self.remove_breakpoint(number)).collect()
    }

    pub(super) fn has_breakpoint_at(&self, address: u32) -> bool {
        self.breakpoints.values().any(|&it| it == address)
    }

    pub(super) fn list_breakpoints(&self) -> String {
        let line = |(number, address)| format!("  {number} : {address:#010x}\n");
        self.breakpoints.iter().map(line).collect()
    }

    pub(super) fn performance(&self) -> String {
        let machine = &self.guest.machine;
        let (cycles, hz) = (machine.cycle() - self.mark.0, machine.board().frequency_hz() as f64);
        [
            format!(" Frequency       : {:.1} MHz\n", hz / 1e6),
            format!(" Cycles          : {cycles}\n"),
            format!(" Instructions    : {}\n", machine.instructions() - self.mark.1),
            format!(" Simulated time  : {:.2} s\n", cycles as f64 / hz),
        ]
        .concat()
    }

    /// Words with their addresses, from `start` or else from where the last were shown.
    fn words(&mut self, start: Option<u32>, count: u32) -> anyhow::Result<Vec<(u32, u32)>> {
        ensure!(count <= MOST_SHOWN, "at most {MOST_SHOWN} words are shown at once");
        let start = start.unwrap_or(self.next_shown) & !3;
        self.next_shown = start.wrapping_add(4 * count);
        let addresses = (0..count).map(|index| start.wrapping_add(4 * index));
        addresses.map(|at| Ok((at, self.guest.machine.read_word(self.cpu, at)?))).collect()
    }

    pub(super) fn memory(&mut self, start: Option<u32>, bytes: u32) -> anyhow::Result<String> {
        let line = |row: &[(u32, u32)]| {
            let words: String = row.iter().map(|(_, word)| format!("  {word:08x}")).collect();
            format!(" {:08x}{words}\n", row[0].0)
        };
        Ok(self.words(start, bytes.div_ceil(4))?.chunks(4).map(line).collect())
    }

    pub(super) fn instructions(
        &mut self,
        start: Option<u32>,
        count: u32,
    ) -> anyhow::Result<String> {
        let line = |(address, word)| {
            format!(" {address:08x}:  {word:08x}   {}\n", isa::disassemble(word, address))
        };
        Ok(self.words(start, count)?.into_iter().map(line).collect())
    }
}
