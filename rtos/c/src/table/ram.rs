//! The RAM after the image, from which stacks and objects are taken.

use leonid_rtos::raw::{Arena, foreign};

use super::require;

// Symbols of the linker script, whose addresses are their values.
unsafe extern "C" {
    static leonid_ram: u8;
    static leonid_ram_size: u8;
    static leonid_end: u8;
}

/// The most that is lost before an item, to align it.
const PADDING: usize = 8;

pub struct Ram {
    pub arena: Arena,
    left: usize,
}

fn size() -> usize {
    &raw const leonid_ram_size as usize
}

impl Ram {
    pub fn after_image() -> Self {
        let start = &raw const leonid_end as usize;
        let left = size().saturating_sub(start.wrapping_sub(&raw const leonid_ram as usize));
        // SAFETY: the linker has placed nothing there, and boot runs once.
        Self { arena: unsafe { foreign::arena(start, start + left) }, left }
    }

    pub fn require(&self, bytes: usize) {
        require!(
            bytes <= self.left,
            "the stacks and objects do not fit the {} KiB of `leonid_ram_size`: raise it by {} KiB \
             or more, or make them smaller",
            size() / 1024,
            (bytes - self.left).div_ceil(1024)
        );
    }

    /// Counts what the caller is about to take from the arena.
    pub fn reserve(&mut self, bytes: usize) {
        self.require(bytes.saturating_add(PADDING));
        self.left -= bytes + PADDING;
    }

    pub fn collect<T>(&mut self, most: usize, items: impl Iterator<Item = T>) -> &'static mut [T] {
        self.reserve(most.saturating_mul(size_of::<T>()));
        self.arena.collect(most, items)
    }

    pub fn keep<T>(&mut self, item: T) -> &'static T {
        &self.collect(1, core::iter::once(item))[0]
    }
}
