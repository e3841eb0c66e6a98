//! Memory that a device reads and writes by itself.

use core::cell::UnsafeCell;

use super::errata::asm;

/// Words that a device shares. A table of descriptors must start at a multiple of 1 KiB.
#[repr(C, align(1024))]
pub(crate) struct DmaWords<const N: usize>(UnsafeCell<[u32; N]>);

// SAFETY: no reference to a word ever exists, and each access is one instruction.
unsafe impl<const N: usize> Sync for DmaWords<N> {}

impl<const N: usize> DmaWords<N> {
    pub const fn new() -> Self {
        Self(UnsafeCell::new([0; N]))
    }

    /// What the device is given. With the MMU on, each address maps to itself.
    pub fn address(&self, index: usize) -> u32 {
        assert!(index < N);
        self.0.get().cast::<u32>().wrapping_add(index).expose_provenance() as u32
    }

    /// Reads past the data cache, which not every chip keeps up to date by snooping.
    pub fn read(&self, index: usize) -> u32 {
        let address = self.address(index);
        let word;
        // SAFETY: an aligned word of this array. Address space 1 only forces a cache miss.
        unsafe {
            asm!("lda [{}] 1, {}", in(reg) address, out(reg) word, options(nostack, preserves_flags));
        }
        word
    }

    /// The cache writes through, and stores reach the bus in order.
    pub fn write(&self, index: usize, word: u32) {
        // SAFETY: an aligned word of this array.
        unsafe { (self.address(index) as usize as *mut u32).write_volatile(word) }
    }
}
