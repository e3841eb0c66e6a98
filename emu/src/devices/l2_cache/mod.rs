//! GR740's level-2 cache: its registers, and its tag and data RAM as diagnostic accesses see them.
//!
//! That RAM holds only what software has put there. The lines that decide the timing are in `lines`.

mod errors;
pub(crate) mod lines;
mod modes;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    AnyDevice, Bank, Chip, Device, DeviceContext, Entry, GAISLER, Register, Requests, Side, Site,
    Table, Wiring,
};
use crate::config::values::{within, word};
use crate::config::{Area, MemoryKind};
use crate::saved::{RestoreError, SavedState, require};
use errors::Errors;
use lines::{L2Timing, Lines, SavedLines};

const CONTROL: u32 = 0x00;
const STATUS: u32 = 0x04;
const FLUSH_BY_ADDRESS: u32 = 0x08;
const FLUSH_BY_INDEX: u32 = 0x0c;
const ERROR_CONTROL: u32 = 0x20;
const ERROR_ADDRESS: u32 = 0x24;
const ERROR_INJECTION: u32 = 0x38;
const RANGES: u32 = 0x80;
const END_OF_RANGES: u32 = 0xc0;
/// Each index has 32 bytes, which start with a word for each way.
const TAGS: u32 = 0x8_0000;
const TAG_CHECK_BITS: u32 = 0x10_0000;
/// One way after the other.
const DATA: u32 = 0x20_0000;
const END: u32 = 0x40_0000;

const ENABLE: u32 = 1 << 31;
const BUS_SIZE: u32 = 7 << 16;
const BUS_OF_128_BITS: u32 = 4 << 16;
const LOCKED_WAYS: u32 = 0xf00;
const REPLACEMENT: u32 = 3 << 28;
const WRITE_THROUGH: u32 = 2;
// In both flush registers.
const INVALIDATE: u32 = 1;
const WRITE_BACK: u32 = 2;
const DISABLE: u32 = 8;
/// By address: the whole cache. By index: a whole way.
const WHOLE: u32 = 4;
/// By index: fetch the line, and mark it as valid or dirty.
const LOAD_LINE: u32 = 0x380;
const CHECK_BIT_ACCESS: u32 = 0xfc;
const WRITE_PROTECTION: u32 = 2;

/// The address, two valid and two dirty bits, and the order of use.
const TAG_BITS: u32 = 0xfff8_03df;
const VALID: u32 = 0x300;
const DIRTY: u32 = 0xc0;
const PAGE_WORDS: usize = 1024;

/// Four ways of 512 KiB, a bus of 128 bits, 16 memory-type range registers, and memory protection.
const GEOMETRY: u32 = 3 | 512 << 2 | 1 << 13 | 16 << 16 | 1 << 22;
const EDAC: &str = "diagnostic access to the level-2 cache's check bits";
const LINES: &str = "the lines of the level-2 cache while it is on";

/// The bits of a register that hold what is written. Flushes and scrubs end at once, so their bits
/// read as zero.
fn writable(offset: u32) -> u32 {
    match offset {
        CONTROL => 0xf007_ff3f,
        ERROR_CONTROL => 0x8_0ffe,
        0x28 => 0x7f,
        0x2c => 0xfff_ffff,
        0x30 => 0xffff_0031,
        0x34 => 0xffff,
        ERROR_INJECTION => 0xffff_fffc,
        0x3c => 0x67f6,
        // The manual has this register at 0x50, and RTEMS at 0x4c.
        0x4c | 0x50 => 0x700,
        RANGES..END_OF_RANGES => u32::MAX,
        _ => 0,
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct L2CacheSpec {
    #[serde(deserialize_with = "word")]
    address: u32,
    /// For its EDAC. 0 is none.
    #[serde(default, deserialize_with = "within::<_, 0, 31>")]
    irq: u8,
    pub ram_area: Option<Area>,
    /// Without it, every access costs the memory's own wait states.
    timing: Option<L2Timing>,
}

impl Table for L2CacheSpec {
    fn site(&self, _chip: &Chip) -> Site {
        Site { irq: self.irq, ..Site::new(Side::Ahb, self.address, END) }
    }

    fn check(&self, _chip: &Chip) -> Result<(), &'static str> {
        match self.ram_area.is_some_and(Area::is_too_long) {
            true => Err("has a `ram_area` that runs past the end of the address space"),
            false => Ok(()),
        }
    }

    fn build(&self, chip: &Chip, _entry: &Entry) -> Box<dyn AnyDevice> {
        let area = self.ram_area.map(Area::range);
        let bank = area.as_ref().map(Bank::cached).or(Bank::around(chip.spec.main_ram()));
        let memory_areas = area.map(|range| (range, MemoryKind::Ram)).into_iter().collect();
        let wiring = Wiring { banks: vec![bank], memory_areas, ..Wiring::default() };
        let wiring = wiring.listed_as(GAISLER, 0x04b, 3);
        let main_ram = chip.spec.main_ram().map_or((0, 1), |ram| (ram.address, ram.size));
        Box::new(L2Cache {
            wiring,
            words: Default::default(),
            has_ranges: false,
            ram: BTreeMap::new(),
            lines: self.timing.map(Lines::new),
            main_ram,
            flush_cycles: None,
            has_interrupt: self.irq != 0,
            errors: Errors::default(),
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct L2Cache {
    wiring: Wiring,
    /// The control registers, and from 0x80 the range registers.
    words: [[u32; 32]; 2],
    /// Some range register sets a mode. Every access asks this.
    has_ranges: bool,
    /// The pages of tag and data RAM that have been written, by offset. Checkpoints share them.
    ram: BTreeMap<u32, Arc<[u32; PAGE_WORDS]>>,
    lines: Option<Lines>,
    /// The address and the size of the memory behind it.
    main_ram: (u32, u32),
    /// Of a flush that the bus has yet to learn of.
    flush_cycles: Option<std::ops::Range<u64>>,
    has_interrupt: bool,
    errors: Errors,
}

/// The page that holds an offset, and the word in it.
fn locate(offset: u32) -> (u32, usize) {
    (offset & !0xfff, offset as usize / 4 % PAGE_WORDS)
}

impl L2Cache {
    fn control(&self) -> u32 {
        self.words[0][0]
    }

    fn note_diagnostic_access(&self, context: &mut DeviceContext, offset: u32) {
        match offset {
            TAG_CHECK_BITS..DATA => context.report_unmodelled(EDAC),
            TAGS.. => context.report_bits(self.control() & ENABLE, LINES),
            _ => {}
        }
    }

    fn write_ram(&mut self, offset: u32, bits: u32, value: u32) {
        let (page, word) = locate(offset);
        let page = self.ram.entry(page).or_insert_with(|| Arc::new([0; PAGE_WORDS]));
        let word = &mut Arc::make_mut(page)[word];
        *word = *word & !bits | value & bits;
    }

    fn has_valid_tag(&self) -> bool {
        let pages = self.ram.range(TAGS..TAG_CHECK_BITS);
        pages.flat_map(|(_, page)| page.iter()).any(|tag| tag & VALID != 0)
    }

    fn flush(&mut self, context: &mut DeviceContext, offset: u32, value: u32) {
        let copies_back = self.control() & (ENABLE | WRITE_THROUGH) == ENABLE;
        if copies_back && value & (INVALIDATE | WRITE_BACK) == INVALIDATE {
            context.report_unmodelled("a level-2 cache flush that drops dirty lines");
        }
        let ways = match offset {
            FLUSH_BY_ADDRESS => 0..4,
            _ => {
                context.report_bits(value & LOAD_LINE, LINES);
                let way = value as usize >> 4 & 3;
                way..way + 1
            }
        };
        if value & (WHOLE | INVALIDATE) == WHOLE | INVALIDATE {
            for (_, page) in self.ram.range_mut(TAGS..TAG_CHECK_BITS) {
                let indices = Arc::make_mut(page).as_chunks_mut::<8>().0.iter_mut();
                indices
                    .flat_map(|it| &mut it[ways.clone()])
                    .for_each(|tag| *tag &= !(VALID | DIRTY));
            }
        }
        self.time_flush(context.now(), offset, value);
        if value & DISABLE != 0 {
            self.words[0][0] &= !ENABLE;
        }
    }

    fn write_register(&mut self, context: &mut DeviceContext, offset: u32, mut value: u32) {
        match offset {
            CONTROL => {
                context.report_bits(value & LOCKED_WAYS, "locked ways in the level-2 cache");
                context.report_bits(
                    value & REPLACEMENT,
                    "another replacement than LRU in the level-2 cache",
                );
                if value & ENABLE != 0 && self.has_valid_tag() {
                    context.report_unmodelled(LINES);
                }
                if value & BUS_SIZE == 0 {
                    value |= self.control() & BUS_SIZE;
                }
                context.request(Requests::EDAC);
            }
            FLUSH_BY_ADDRESS | FLUSH_BY_INDEX => self.flush(context, offset, value),
            ERROR_CONTROL => {
                context.report_bits(value & CHECK_BIT_ACCESS, EDAC);
                self.write_error_control(value);
            }
            ERROR_INJECTION => self.inject_error(context, value),
            RANGES..END_OF_RANGES => {
                context.report_bits(value & WRITE_PROTECTION, "write protection");
            }
            _ => {}
        }
        if let Some(word) = self.words.as_flattened_mut().get_mut(offset as usize / 4) {
            *word = value & writable(offset);
        }
        self.follow_ranges();
        if self.lines.is_some() {
            self.open_lines();
            context.request(Requests::MEMORY_TIMING_CHANGED);
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved {
    words: [[u32; 32]; 2],
    #[serde(default)]
    ram: BTreeMap<u32, Vec<u32>>,
    #[serde(default)]
    lines: Option<SavedLines>,
    /// The status and the address.
    #[serde(default)]
    errors: (u32, u32),
}

impl Device for L2Cache {
    fn peek(&self, _now: u64, offset: u32) -> u32 {
        let (page, word) = locate(offset);
        match offset {
            STATUS => GEOMETRY,
            ERROR_CONTROL => self.words[0][word] & writable(offset) | self.errors.status,
            ERROR_ADDRESS => self.errors.address,
            ..END_OF_RANGES => self.words.as_flattened()[word] & writable(offset),
            _ => self.ram.get(&page).map_or(0, |page| page[word]),
        }
    }

    fn read(&mut self, context: &mut DeviceContext, offset: u32) -> u32 {
        self.note_diagnostic_access(context, offset);
        self.peek(context.now(), offset)
    }

    fn write(&mut self, context: &mut DeviceContext, offset: u32, value: u32) {
        self.note_diagnostic_access(context, offset);
        match offset {
            ..TAGS => self.write_register(context, offset, value),
            TAGS..TAG_CHECK_BITS if offset & 0x10 == 0 => self.write_ram(offset, TAG_BITS, value),
            DATA.. => self.write_ram(offset, context.byte_lanes(), value),
            _ => {}
        }
    }

    fn reset(&mut self, _context: &mut DeviceContext) {
        (self.words, self.has_ranges, self.errors) = Default::default();
        self.words[0][0] = BUS_OF_128_BITS;
        self.lines = self.lines.as_ref().map(|lines| Lines::new(*lines.timing()));
    }

    fn start_as_after_boot_loader(&mut self) {
        if self.lines.is_some() {
            self.words[0][0] |= ENABLE;
            self.open_lines();
        }
    }

    fn registers(&self) -> Vec<Register> {
        vec![
            Register::new("control", CONTROL, &[("enable", 31, 1), ("edac", 30, 1)]),
            Register::new("status", STATUS, &[("last_way", 0, 2), ("way_kib", 2, 11)]),
        ]
    }

    fn wiring(&self) -> Wiring {
        self.wiring.clone()
    }

    fn save_state(&self) -> Option<SavedState> {
        let ram = self.ram.iter().map(|(&offset, page)| (offset, page.to_vec())).collect();
        SavedState::of(&Saved {
            words: self.words,
            ram,
            lines: self.lines.as_ref().map(Lines::save),
            errors: (self.errors.status, self.errors.address),
        })
    }

    fn restore_state(&mut self, state: &SavedState) -> Result<(), RestoreError> {
        let Saved { words, ram, lines: saved_lines, errors: (status, address) } = state.read()?;
        (self.words, self.errors) = (words, Errors { status, address });
        self.follow_ranges();
        if let Some(lines) = &mut self.lines {
            lines.restore(saved_lines.unwrap_or_default())?;
        }
        self.open_lines();
        self.ram.clear();
        for (offset, page) in ram {
            require((TAGS..END).contains(&offset) && locate(offset).0 == offset, "ram")?;
            let page = page.try_into().map_err(|_| RestoreError::impossible("ram"))?;
            self.ram.insert(offset, Arc::new(page));
        }
        Ok(())
    }
}
