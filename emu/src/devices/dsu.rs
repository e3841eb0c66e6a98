//! The debug support unit's time tag, which software uses as a cycle counter.
//! The rest reads as 0, and its use is reported.

use serde::{Deserialize, Serialize};

use super::{
    AnyDevice, Chip, Device, DeviceContext, Entry, GAISLER, Register, Side, Site, Steady, Table,
    Wiring, low_bits,
};
use crate::config::Family;
use crate::config::values::{byte, within, word};
use crate::saved::{RestoreError, SavedState};

const TIME_TAG: u32 = 0x08;
/// Each CPU has 16 MiB, and the one time tag shows in all of them.
const OFFSET_OF_A_CPU: u32 = 0xff_ffff;
const UNMODELLED: &str = "the debug unit for more than its time tag";

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DsuSpec {
    #[serde(deserialize_with = "word")]
    address: u32,
    #[serde(default = "byte::<30>", deserialize_with = "within::<_, 1, 32>")]
    time_tag_bits: u8,
}

impl Table for DsuSpec {
    fn site(&self, _chip: &Chip) -> Site {
        Site::new(Side::Ahb, self.address, 0x1000_0000)
    }

    fn build(&self, chip: &Chip, _entry: &Entry) -> Box<dyn AnyDevice> {
        let is_leon4 = chip.spec.cpu.family == Family::Leon4;
        Box::new(Dsu { is_leon4, mask: low_bits(self.time_tag_bits), origin: 0 })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Dsu {
    is_leon4: bool,
    mask: u32,
    /// The low word of the cycle in which the tag was 0.
    origin: u32,
}

impl Dsu {
    pub fn steady(&self, now: u64, offset: u32) -> Option<Steady> {
        let tag = Steady { mask: self.mask, ..Steady::counting(now, self.peek(now, offset), 1, 1) };
        (offset & OFFSET_OF_A_CPU == TIME_TAG).then_some(tag)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved {
    origin: u32,
}

impl Device for Dsu {
    fn peek(&self, now: u64, offset: u32) -> u32 {
        if offset & OFFSET_OF_A_CPU == TIME_TAG {
            (now as u32).wrapping_sub(self.origin) & self.mask
        } else {
            0
        }
    }

    fn read(&mut self, context: &mut DeviceContext, offset: u32) -> u32 {
        if offset & OFFSET_OF_A_CPU != TIME_TAG {
            context.report_unmodelled(UNMODELLED);
        }
        self.peek(context.now(), offset)
    }

    fn write(&mut self, context: &mut DeviceContext, offset: u32, value: u32) {
        if offset & OFFSET_OF_A_CPU == TIME_TAG {
            self.origin = (context.now() as u32).wrapping_add(1).wrapping_sub(value);
        } else {
            context.report_unmodelled(UNMODELLED);
        }
    }

    fn reset(&mut self, context: &mut DeviceContext) {
        self.origin = context.now() as u32;
    }

    fn registers(&self) -> Vec<Register> {
        vec![Register::new("time_tag", TIME_TAG, &[])]
    }

    fn wiring(&self) -> Wiring {
        Wiring::default().listed_as(GAISLER, if self.is_leon4 { 0x049 } else { 0x004 }, 1)
    }

    fn save_state(&self) -> Option<SavedState> {
        SavedState::of(&Saved { origin: self.origin })
    }

    fn restore_state(&mut self, state: &SavedState) -> Result<(), RestoreError> {
        Saved { origin: self.origin } = state.read()?;
        Ok(())
    }
}
