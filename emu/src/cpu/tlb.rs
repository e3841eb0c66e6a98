//! A shortcut from virtual pages to host memory, for both engines. It holds only what the slow
//! path would find again, so its contents never show in the guest.

use super::Access;
use crate::timing::Span;

pub(crate) const PAGE_SIZE: u32 = 4096;

#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub(crate) struct TlbEntry {
    /// The address of the virtual page.
    pub page: u32,
    /// Added to a virtual address, gives the physical one.
    pub to_physical: u32,
    /// Added to a virtual address, gives the offset in the board's memory.
    pub to_offset: u32,
    pub cacheable: bool,
}

/// Matches no page, whichever alignment bits the translator leaves in the address.
const EMPTY: TlbEntry = TlbEntry { page: 0x800, to_physical: 0, to_offset: 0, cacheable: false };

/// The same for an entry that is still listed as in use.
const FORGOTTEN: u32 = 0x400;
/// Added to the page of an entry for writing that is still right, but must not be found.
const SUSPENDED: u32 = 0x200;

type Entries = [TlbEntry; Tlb::TABLES * Tlb::TABLE_SIZE];

#[derive(Clone, Debug, Default)]
pub(crate) struct Tlb {
    /// They are most of a processor's size, so one that has not run is quick to make and to copy.
    entries: Option<Box<Entries>>,
    /// The entries in use for each kind of access, so that a context switch need not sweep them all.
    used: [Vec<u16>; 3],
}

#[cold]
fn empty_entries() -> Box<Entries> {
    vec![EMPTY; Tlb::TABLES * Tlb::TABLE_SIZE].try_into().expect("it has that length")
}

impl Tlb {
    /// One for each kind of access in each privilege.
    const TABLES: usize = 6;
    pub const TABLE_SIZE: usize = 1024;

    #[inline]
    pub fn index(address: u32, access: Access, supervisor: bool) -> usize {
        let table = 2 * access as usize + usize::from(supervisor);
        table * Self::TABLE_SIZE + (address / PAGE_SIZE) as usize % Self::TABLE_SIZE
    }

    #[inline]
    pub fn find(&self, address: u32, access: Access, supervisor: bool) -> Option<&TlbEntry> {
        let entry = &self.entries.as_ref()?[Self::index(address, access, supervisor)];
        (entry.page == address & !(PAGE_SIZE - 1)).then_some(entry)
    }

    /// From now on they stay in one place.
    #[inline]
    pub fn entries(&mut self) -> &mut Entries {
        self.entries.get_or_insert_with(empty_entries)
    }

    pub fn insert(&mut self, entry: TlbEntry, access: Access, supervisor: bool) {
        let index = Self::index(entry.page, access, supervisor);
        if std::mem::replace(&mut self.entries()[index], entry).page == EMPTY.page {
            self.used[access as usize].push(index as u16);
        }
    }

    pub fn forget(&mut self, page: u32, access: Access) {
        for supervisor in [false, true] {
            let entry = &mut self.entries()[Self::index(page, access, supervisor)];
            if entry.page & !SUSPENDED == page {
                entry.page = FORGOTTEN;
            }
        }
    }

    /// Translated code stores only to pages that the hardware's TLB has.
    pub fn suspend_writes(&mut self, span: Span) {
        let Some(entries) = &mut self.entries else { return };
        let suspend = |index: usize| {
            let page = &mut entries[index].page;
            if page.is_multiple_of(PAGE_SIZE) && span.contains(*page) {
                *page |= SUSPENDED;
            }
        };
        if span.offset_mask() < PAGE_SIZE {
            let indices = [false, true].map(|it| Self::index(span.first, Access::Write, it));
            indices.into_iter().for_each(suspend);
        } else {
            self.used[Access::Write as usize].iter().map(|&index| index.into()).for_each(suspend);
        }
    }

    /// For a page that the hardware's TLB has again, or is about to look up.
    #[inline]
    pub fn resume_writes(&mut self, address: u32, supervisor: bool) {
        let page = address & !(PAGE_SIZE - 1);
        let entry = &mut self.entries()[Self::index(page, Access::Write, supervisor)];
        if entry.page == page | SUSPENDED {
            entry.page = page;
        }
    }

    pub fn clear(&mut self) {
        let Some(entries) = &mut self.entries else { return };
        for index in self.used.iter_mut().flat_map(|used| used.drain(..)) {
            entries[usize::from(index)] = EMPTY;
        }
    }
}
