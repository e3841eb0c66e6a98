//! The hardware's two TLBs, as far as they decide when the tables are walked.
//!
//! Both caches go by virtual address, so only a miss or a store looks here. What an address maps to
//! is the MMU's own matter.

use super::trips::{Goal, Trip};
use super::views::Residents;
use super::{MemorySystem, Part};
use crate::bus::Memory;
use crate::page_tables::{AddressSpace, MAPPING, OFFSET_MASKS, Visit, mapped_address, marks_of};

const PAGE_MASK: u32 = OFFSET_MASKS[3];

/// The virtual addresses that one entry maps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub first: u32,
    pub level: u8,
    pub context: u8,
}

impl Span {
    pub fn offset_mask(self) -> u32 {
        OFFSET_MASKS[usize::from(self.level & 3)]
    }

    #[inline]
    pub fn contains(self, address: u32) -> bool {
        address & !self.offset_mask() == self.first
    }
}

/// A span or none, in a form that is quick to search. The key has the context in its low byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    key: u32,
    mask: u32,
}

impl Entry {
    const CONTEXT: u32 = 0xff;
    const EMPTY: Self = Self { key: 1, mask: 0 };

    pub fn of(span: Option<Span>) -> Self {
        span.map_or(Self::EMPTY, |span| Self {
            key: span.first & !PAGE_MASK | u32::from(span.context),
            mask: !span.offset_mask() | Self::CONTEXT,
        })
    }

    pub fn span(self) -> Option<Span> {
        let level = OFFSET_MASKS.iter().position(|mask| !mask | Self::CONTEXT == self.mask)?;
        Some(Span { first: self.key & !PAGE_MASK, level: level as u8, context: self.key as u8 })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct TimedTlb {
    /// The most recently used comes first. A miss takes the last, whether or not another is empty.
    pub entries: Vec<Entry>,
    /// A page whose entry the MMU has marked as referenced or modified, and the entry's address.
    /// The write is timed when the page is next looked up.
    pub unwritten_mark: Option<(u32, u32)>,
}

/// What the table walker must do for one look-up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Walk {
    /// The addresses of the entries that it has yet to read.
    pub reads: [Option<u32>; 4],
    pub write: Option<u32>,
}

impl Walk {
    pub fn is_over(&self) -> bool {
        self.reads[0].is_none() && self.write.is_none()
    }
}

impl Trip {
    /// Whether it goes where an entry maps its virtual address, and the entry is marked for it.
    fn follows(&self, entry: u32, level: u8, address: u32) -> bool {
        let marks = marks_of(matches!(self.goal, Goal::Store | Goal::LockedLoad));
        (mapped_address(entry, level, address) ^ self.address) & !PAGE_MASK == 0
            && entry & marks == marks
    }
}

impl TimedTlb {
    pub fn new(entries: u8) -> Self {
        Self { entries: vec![Entry::EMPTY; entries.into()], unwritten_mark: None }
    }

    #[inline(always)]
    fn position(&self, address: u32, space: AddressSpace) -> Option<usize> {
        let wanted = address & !PAGE_MASK | space.context;
        self.entries.iter().position(|entry| wanted & entry.mask == entry.key)
    }

    /// A store that finds its page ready takes no time, and does not count as a use.
    #[inline]
    pub fn is_ready_for_store(&self, address: u32, space: AddressSpace) -> bool {
        self.position(address, space).is_some()
            && self.unwritten_mark.is_none_or(|(page, _)| page != address & !PAGE_MASK)
    }

    /// Looks a page up if that needs no transfer, and otherwise changes nothing.
    #[inline(always)]
    pub fn hits(&mut self, address: u32, space: AddressSpace) -> bool {
        let is_marked = self.unwritten_mark.is_some_and(|(page, _)| page == address & !PAGE_MASK);
        let position = self.position(address, space).filter(|_| !is_marked);
        position.map(|position| self.make_first(position)).is_some()
    }

    /// The mask and the first of the addresses whose look-up would change nothing, straight after one
    /// that has hit.
    #[inline(always)]
    pub fn latest_span(&self) -> Option<[u32; 2]> {
        let latest =
            self.entries.first().filter(|it| it.mask != 0 && self.unwritten_mark.is_none());
        latest.map(|entry| [entry.mask & !PAGE_MASK, entry.key & !PAGE_MASK])
    }

    /// Whether a look-up would walk the tables, and have no mark to write.
    #[inline(always)]
    pub fn only_walks_for(&self, address: u32, space: AddressSpace) -> bool {
        self.unwritten_mark.is_none() && self.position(address, space).is_none()
    }

    /// Enters the mapping that a walk has found at a level, and gives the one that it replaces.
    #[inline(always)]
    pub fn enter(&mut self, address: u32, level: u8, space: AddressSpace) -> Option<Span> {
        self.make_first(self.entries.len() - 1);
        let first = address & !OFFSET_MASKS[usize::from(level)];
        let new = Entry::of(Some(Span { first, level, context: space.context as u8 }));
        std::mem::replace(&mut self.entries[0], new).span()
    }

    #[inline(always)]
    fn make_first(&mut self, position: usize) {
        if position > 0 {
            let mut moved = self.entries[position];
            self.entries[..=position]
                .iter_mut()
                .for_each(|entry| std::mem::swap(entry, &mut moved));
        }
    }
}

impl MemorySystem {
    /// Follows the MMU's registers: `None` is an MMU that is off.
    pub fn set_address_space(&mut self, space: Option<AddressSpace>) {
        if self.space.is_none() {
            // Lines that are filled without the MMU are not noted.
            (self.icache.residents, self.dcache.residents) =
                (Residents::ANYWHERE, Residents::ANYWHERE);
        }
        self.space = space;
        self.takes_trips = self.shares_bus || self.data_may_go_first();
        if space.is_none() {
            self.flush_tlbs();
        }
    }

    #[inline]
    pub fn translates(&self) -> bool {
        self.space.is_some()
    }

    pub(super) fn flush_tlbs(&mut self) {
        for tlb in &mut self.tlbs {
            tlb.entries.fill(Entry::EMPTY);
            tlb.unwritten_mark = None;
        }
    }

    /// The MMU has changed the entry at `entry_address`, which maps `address`.
    pub fn note_mark(&mut self, part: Part, address: u32, entry_address: u32) {
        self.tlbs[part as usize].unwritten_mark = Some((address & !PAGE_MASK, entry_address));
    }

    /// What the data TLB has given up since the last call.
    #[inline]
    pub fn take_evicted(&mut self) -> Option<Span> {
        self.evicted.take()
    }

    /// The virtual address of the latest walk for data, and the entry that it found, or 0.
    #[inline]
    pub fn take_walked(&mut self) -> Option<(u32, u32)> {
        self.walked.take()
    }

    /// Gives `None`, and leaves the TLB as it is, if the data's trip does not follow the tables.
    pub(super) fn look_up_page(
        &mut self,
        part: Part,
        address: u32,
        trip: &Trip,
        space: AddressSpace,
        memory: &Memory,
    ) -> Option<Walk> {
        let tlb = &mut self.tlbs[part as usize];
        let mark = tlb.unwritten_mark.take_if(|(page, _)| *page == address & !PAGE_MASK);
        let mut walk = Walk { write: mark.map(|(_, entry)| entry), ..Walk::default() };
        if let Some(position) = tlb.position(address, space) {
            tlb.make_first(position);
            return Some(walk);
        }
        let mut found = None;
        for Visit { level, address, entry } in space.walk(memory, address) {
            walk.reads[usize::from(level)] = Some(address);
            found = entry.filter(|entry| entry & 3 == MAPPING).map(|entry| (entry, level));
        }
        let is_fault = trip.goal == Goal::Fault;
        if part == Part::Data && !is_fault {
            self.walked = Some((address, found.map_or(0, |(entry, _)| entry)));
        }
        let is_as_used = found.is_some_and(|(entry, level)| trip.follows(entry, level, address));
        if part == Part::Data && !is_fault && !is_as_used && mark.is_none() {
            return None;
        }
        match found.map(|(_, level)| level).or((!is_fault).then_some(3)) {
            Some(level) => {
                let old = tlb.enter(address, level, space);
                self.evicted = old.filter(|_| part == Part::Data).or(self.evicted);
            }
            None => tlb.make_first(tlb.entries.len() - 1),
        }
        Some(walk)
    }
}
