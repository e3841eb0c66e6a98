//! How many cycles each kind of slave takes for the data phase of a transfer.

use super::sdram::Sdram;
use super::slave::Slave;
use crate::config::SlaveKind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Latency {
    /// The first word of a read, and each further word of its burst.
    pub read: u16,
    pub next_read: u16,
    /// Added to a read that starts as a write ends.
    pub turnaround: u16,
    /// By size: a byte, a half word, a word and two words.
    writes: [u16; 4],
    /// The most wait states that its history, and the devices which time it, can add to a transfer.
    pub most_added: u16,
    pub(super) history: History,
    pub(super) is_timed_by_device: bool,
    pub cacheable: bool,
    /// A transfer moves four words.
    pub is_wide: bool,
}

/// What a transfer's time depends on, apart from the transfer itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum History {
    #[default]
    None,
    Sdram,
    /// PROM or SRAM on the same pins. Only its reads are taken to wait for them.
    BesideSdram,
    SecondLevel,
}

impl Latency {
    /// `by_devices` is the most that devices add.
    pub(super) fn of(slave: Slave, by_devices: u16, has_sdram: bool) -> Self {
        let mut latency = match slave.kind {
            SlaveKind::Local => Self::default(),
            SlaveKind::Unmapped | SlaveKind::AhbPlugAndPlay => Self::uniform(2),
            SlaveKind::Apb => Self::uniform(3),
            SlaveKind::Ahb(waits) => {
                let cycles = |wait_states: u8| 1 + u16::from(wait_states);
                let write = cycles(waits.first_write) - u16::from(waits.wide);
                let second = if waits.wide { 0 } else { cycles(waits.burst_write) };
                Self {
                    read: cycles(waits.first_read),
                    next_read: cycles(waits.burst_read),
                    turnaround: waits.read_after_write.into(),
                    writes: [write, write, write, write + second],
                    is_wide: waits.wide,
                    ..Self::default()
                }
            }
            SlaveKind::Prom { read_wait, write_wait, width } => {
                Self::static_memory(read_wait, write_wait, width, false)
            }
            SlaveKind::Sram { read_wait, write_wait, width, read_modify_write } => {
                Self::static_memory(read_wait, write_wait, width, read_modify_write)
            }
            SlaveKind::Sdram(timing) => Self::sdram(timing.cas.into()),
        };
        if has_sdram && matches!(slave.kind, SlaveKind::Prom { .. } | SlaveKind::Sram { .. }) {
            (latency.history, latency.most_added) = (History::BesideSdram, Sdram::MOST_ADDED);
        }
        Self {
            cacheable: slave.cacheable,
            most_added: latency.most_added.saturating_add(by_devices),
            is_timed_by_device: by_devices != 0,
            ..latency
        }
    }

    fn uniform(cycles: u16) -> Self {
        Self {
            read: cycles,
            next_read: cycles,
            writes: [cycles, cycles, cycles, 2 * cycles],
            ..Self::default()
        }
    }

    /// The memory controller makes a word of as many accesses as the width needs.
    fn static_memory(read_wait: u8, write_wait: u8, width: u8, read_modify_write: bool) -> Self {
        let (read, write) = (2 + u16::from(read_wait), 3 + u16::from(write_wait));
        let accesses = |bytes: u16| (8 * bytes).div_ceil(width.max(8).into());
        let writes = [1, 2, 4, 8].map(|bytes: u16| {
            let reads_first = read_modify_write && 8 * bytes < width.into();
            accesses(bytes) * write + if reads_first { read } else { 0 }
        });
        Self {
            read: 1 + accesses(4) * read,
            next_read: accesses(4) * read,
            writes,
            ..Self::default()
        }
    }

    /// Of an access to the open row.
    fn sdram(cas: u16) -> Self {
        let (history, most_added) = (History::Sdram, Sdram::MOST_ADDED);
        Self {
            read: cas + 4,
            next_read: 1,
            writes: [2, 2, 2, 3],
            history,
            most_added,
            ..Self::default()
        }
    }

    pub(super) fn behind_second_level(self, most_added: u16) -> Self {
        Self {
            history: History::SecondLevel,
            most_added: self.most_added.saturating_add(most_added),
            ..self
        }
    }

    pub fn has_second_level(&self) -> bool {
        self.history == History::SecondLevel
    }

    /// Whether only the bus can tell how long a write takes.
    pub fn has_varying_writes(&self) -> bool {
        self.is_timed_by_device || self.history == History::Sdram
    }

    /// The most cycles that a word can take, either way.
    pub(super) fn worst_word(&self) -> u64 {
        u64::from((self.read + self.turnaround).max(self.write_of(4))) + u64::from(self.most_added)
    }

    /// The most cycles that a burst can hold the pipeline, once it has the bus.
    #[inline]
    pub fn worst_burst(&self) -> u64 {
        u64::from(self.read + self.turnaround)
            + 7 * u64::from(self.next_read)
            + u64::from(self.most_added)
            + 3
    }

    /// The same for fetching a line with each word in a burst of its own.
    pub fn worst_line(&self) -> u64 {
        8 * self.worst_burst()
    }

    /// Between the words of a line fill, as the pipeline gets them. A wide bus brings them at once.
    #[inline]
    pub fn word_interval(&self) -> u16 {
        if self.is_wide { 0 } else { self.next_read }
    }

    /// Tightly coupled memory, which never stalls.
    #[inline]
    pub fn is_local(&self) -> bool {
        self.read == 0
    }

    #[inline]
    pub fn write_of(&self, size: u32) -> u16 {
        self.writes[size.trailing_zeros() as usize & 3]
    }
}
