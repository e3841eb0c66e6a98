//! A set of priorities or task numbers.

use core::cell::Cell;

/// The least member of an empty set.
pub(crate) const EMPTY: u32 = 256;

/// The index of the lowest set bit of each byte. SPARC V8 has no instruction for it.
static LOWEST_BIT: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 1;
    while byte < 256 {
        table[byte] = byte.trailing_zeros() as u8;
        byte += 1;
    }
    table
};

/// The index of the lowest set bit of a word that is not 0, by a de Bruijn sequence.
#[inline(always)]
fn lowest_bit(word: u32) -> u32 {
    const SEQUENCE: u32 = 0x077c_b531;
    static INDEX: [u8; 32] = {
        let mut table = [0; 32];
        let mut bit = 0;
        while bit < 32 {
            table[(SEQUENCE << bit >> 27) as usize] = bit as u8;
            bit += 1;
        }
        table
    };
    INDEX[((word & word.wrapping_neg()).wrapping_mul(SEQUENCE) >> 27) as usize].into()
}

/// A set of bytes that finds its least member in constant time.
pub(crate) struct ByteSet {
    /// A bit for each word that is not 0.
    summary: Cell<u8>,
    words: [Cell<u32>; 8],
}

impl ByteSet {
    pub const fn new() -> Self {
        Self { summary: Cell::new(0), words: [const { Cell::new(0) }; 8] }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.summary.get() == 0
    }

    pub fn contains(&self, member: u8) -> bool {
        self.words[usize::from(member >> 5)].get() >> (member & 31) & 1 != 0
    }

    #[inline(always)]
    pub fn insert(&self, member: u8) {
        self.words[usize::from(member >> 5)].update(|word| word | 1 << (member & 31));
        self.summary.update(|summary| summary | 1 << (member >> 5));
    }

    #[inline(always)]
    pub fn remove(&self, member: u8) {
        let word = &self.words[usize::from(member >> 5)];
        word.update(|word| word & !(1 << (member & 31)));
        if word.get() == 0 {
            self.summary.update(|summary| summary & !(1 << (member >> 5)));
        }
    }

    #[inline(always)]
    fn least_among(&self, summary: u8) -> u32 {
        if summary == 0 {
            return EMPTY;
        }
        let index = LOWEST_BIT[usize::from(summary)] & 7;
        u32::from(index) << 5 | lowest_bit(self.words[usize::from(index)].get())
    }

    /// The least member, or `EMPTY`.
    #[inline(always)]
    pub fn least(&self) -> u32 {
        self.least_among(self.summary.get())
    }

    /// The least member from `start` on, going round.
    pub fn least_from(&self, start: u8) -> u32 {
        let index = start >> 5;
        let rest_of_word = self.words[usize::from(index)].get() & u32::MAX << (start & 31);
        if rest_of_word != 0 {
            return u32::from(index) << 5 | lowest_bit(rest_of_word);
        }
        match self.summary.get() & 0xfe << index {
            0 => self.least(),
            later_words => self.least_among(later_words),
        }
    }
}
