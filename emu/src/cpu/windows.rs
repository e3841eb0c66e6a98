//! The integer registers and their windows.

use crate::isa::Instruction;

const MOST_WINDOWS: usize = 32;
const WORDS: usize = 8 + 16 * MOST_WINDOWS + 8;

/// The globals, then the outs and locals of each window, so that register `r` of window `w` is
/// word `16 w + r` and its ins are the next window's outs.
///
/// The last window's ins are the first window's outs. While the last window is current they live
/// in a copy behind it, which keeps every window contiguous.
#[repr(C)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RegisterFile {
    pub(crate) cwp: u32,
    windows: u32,
    pub(crate) words: [u32; WORDS],
}

impl RegisterFile {
    pub const STACK_POINTER: u8 = 14;
    pub const FRAME_POINTER: u8 = 30;

    pub fn new(windows: u8) -> Self {
        Self { cwp: 0, windows: windows.into(), words: [0; WORDS] }
    }

    pub fn cwp(&self) -> u32 {
        self.cwp
    }

    pub fn windows(&self) -> u32 {
        self.windows
    }

    #[inline]
    pub fn index(&self, register: u8) -> usize {
        // The masks change nothing, but they show the compiler that the index is in range.
        let base = if register < 8 { 0 } else { self.cwp as usize % MOST_WINDOWS * 16 };
        base + usize::from(register & 31)
    }

    #[inline]
    pub fn get(&self, register: u8) -> u32 {
        self.words[self.index(register)]
    }

    #[inline]
    pub fn set(&mut self, register: u8, value: u32) {
        self.words[self.index(register)] = value;
        self.words[0] = 0;
    }

    #[inline]
    pub fn operands(&self, instruction: Instruction) -> (u32, u32) {
        (self.get(instruction.rs1), self.get(instruction.rs2).wrapping_add(instruction.imm))
    }

    /// Copies `%g0` to `%i7` to the start of `registers`.
    #[inline(always)]
    pub fn copy_visible_to(&self, registers: &mut [u32]) {
        registers[..8].copy_from_slice(&self.words[..8]);
        registers[8..32].copy_from_slice(&self.words[self.index(8)..][..24]);
    }

    #[inline(always)]
    pub fn copy_visible_from(&mut self, registers: &[u32]) {
        let outs = self.index(8);
        self.words[..8].copy_from_slice(&registers[..8]);
        self.words[outs..][..24].copy_from_slice(&registers[8..32]);
    }

    /// The window that `save` and traps move to.
    pub fn callee_window(&self) -> u32 {
        self.cwp.checked_sub(1).unwrap_or(self.windows - 1)
    }

    /// The window that `restore` and `rett` move to.
    pub fn caller_window(&self) -> u32 {
        if self.cwp + 1 == self.windows { 0 } else { self.cwp + 1 }
    }

    #[inline]
    pub fn switch_to(&mut self, cwp: u32) {
        let last = self.windows - 1;
        let copy = 8 + 16 * self.windows as usize;
        if self.cwp == last {
            self.words.copy_within(copy..copy + 8, 8);
        }
        if cwp == last {
            self.words.copy_within(8..16, copy);
        }
        self.cwp = cwp;
    }

    fn index_in(&self, window: u32, register: u8) -> usize {
        if register < 8 {
            return register.into();
        }
        let ring = 16 * self.windows as usize;
        let position = (16 * window as usize + usize::from(register) - 8) % ring;
        let in_copy = position < 8 && self.cwp == self.windows - 1;
        8 + position + if in_copy { ring } else { 0 }
    }

    /// A register of any window.
    pub fn get_in(&self, window: u32, register: u8) -> u32 {
        self.words[self.index_in(window, register)]
    }

    pub fn set_in(&mut self, window: u32, register: u8, value: u32) {
        self.words[self.index_in(window, register)] = value;
        self.words[0] = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_outs_of_each_window_are_the_ins_of_its_callee() {
        for windows in [2, 8, 31, 32] {
            let mut file = RegisterFile::new(windows);
            for turn in 1..=2 * u32::from(windows) {
                let caller = file.cwp();
                file.set(9, turn);
                file.switch_to(file.callee_window());
                assert_eq!(file.get(25), turn);
                file.set(25, turn + 100);
                assert_eq!(file.get_in(caller, 9), turn + 100);
                assert_eq!(file.caller_window(), caller);
            }
        }
    }
}
