//! What the session must know of a fetch or an access that misses. Large code misses every few
//! instructions, so a note is small, and comes in the host's registers.

use super::store::MOST_SITES;
use super::trace::{Site, SiteId};

/// The part of a site that a load or store needs, in one word.
#[derive(Clone, Copy, Debug)]
pub(super) struct AccessNote(pub u64);

impl AccessNote {
    /// The low half has the site, and above it the prepaid stalls.
    pub const PREPAID_SHIFT: u32 = MOST_SITES.ilog2();
    pub const MOST_PREPAID: u32 = u32::MAX >> Self::PREPAID_SHIFT;
    /// The other fields are bytes. That of the size also says whether an access follows.
    pub const UNCHARGED: i32 = 4;
    pub const REMAINING: i32 = 5;
    pub const STEP: i32 = 6;
    pub const SIZE: i32 = 7;
    pub const FOLLOWS_SHIFT: u32 = 7;

    pub fn of(id: SiteId, site: &Site) -> Self {
        let size = site.size | u8::from(site.access_follows) << Self::FOLLOWS_SHIFT;
        let high = u32::from_le_bytes([site.step - site.charged, site.remaining, site.step, size]);
        Self(u64::from(high) << 32 | u64::from(u32::from(site.prepaid) << Self::PREPAID_SHIFT | id))
    }

    #[inline(always)]
    pub fn byte(self, field: i32) -> u8 {
        (self.0 >> (8 * field)) as u8
    }

    #[inline(always)]
    pub fn site(self) -> SiteId {
        self.0 as SiteId % MOST_SITES as SiteId
    }

    #[inline(always)]
    pub fn prepaid(self) -> u64 {
        (self.0 as u32 >> Self::PREPAID_SHIFT).into()
    }

    #[inline(always)]
    pub fn size(self) -> u32 {
        u32::from(self.byte(Self::SIZE)) % (1 << Self::FOLLOWS_SHIFT)
    }

    #[inline(always)]
    pub fn access_follows(self) -> bool {
        self.byte(Self::SIZE) >> Self::FOLLOWS_SHIFT != 0
    }
}

#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub(super) struct FetchNote {
    pub physical: u32,
    pub address: u32,
    pub fill: Fill,
    pub site: SiteId,
    pub step: u8,
    /// The steps before it that the budget has not been charged for.
    pub uncharged: u8,
    pub remaining: u8,
    pub traits: FetchTraits,
}

impl FetchNote {
    pub fn charged(&self) -> u8 {
        self.step - self.uncharged
    }

    pub fn to_words(self) -> [u64; 3] {
        const _: () = assert!(size_of::<FetchNote>() == 3 * 4 + 2 * 2 + 8);
        // SAFETY: its size is the sum of its fields' sizes, so it has no padding.
        unsafe { std::mem::transmute(self) }
    }

    /// # Safety
    ///
    /// The words must come from `to_words`.
    #[inline(always)]
    pub unsafe fn from_words(words: [u64; 3]) -> Self {
        // SAFETY: they are the bytes of a note.
        unsafe { std::mem::transmute(words) }
    }
}

#[repr(transparent)]
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FetchTraits(u8);

bitflags::bitflags! {
    impl FetchTraits: u8 {
        const SPECULATIVE = 1 << 0;
        /// The trace expects it to miss.
        const ABSENT = 1 << 1;
        /// Later fetches take its line to be in the cache, and are not checked.
        const RELIED_ON = 1 << 2;
    }
}

/// How the trace follows a line fill, if all its loads hit. Cycles count from the first word.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fill {
    /// Between two words, or 0 if a wide bus brings the line at once.
    pub interval: u16,
    /// When the step after the fill begins.
    pub end: u16,
    /// The steps before that one, or 0 if the fill is not foreseen.
    pub steps: u8,
    pub has_store: bool,
    /// What the step of the miss does, which behind the MMU can come to the bus first.
    pub loads_first: bool,
    pub stores_first: bool,
}
