//! The packets of each kind of link, as Python names them.

use std::time::Duration;

use leonid_emu::can::Frame;
use leonid_emu::{Packet, can, ethernet, mil1553, slaves, spacewire};
use pyo3::prelude::*;

const WORD_OF_1553: Duration = Duration::from_micros(20);
/// How long a 1553 receiver takes to notice a word.
const START_OF_1553: Duration = Duration::from_micros(4);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    SpaceWire,
    Can,
    Ethernet,
    Mil1553,
    /// SPI and I2C.
    Slaves,
}

/// The fields of a `leonid.Packet`, but for its cycle.
#[derive(Clone, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Message {
    data: Vec<u8>,
    kind: String,
    id: Option<u32>,
    extended: bool,
}

/// Packets that go together, each with the time from their start to its arrival.
pub type Burst = Vec<(Duration, Packet)>;

fn packet(tag: u32, data: impl Into<Vec<u8>>) -> Packet {
    Packet::new(0, data).with_tag(tag)
}

impl Medium {
    pub fn of_port(port: &str) -> Option<Self> {
        Some(match port.trim_end_matches(|letter: char| letter.is_ascii_digit()) {
            "spw" => Self::SpaceWire,
            "can" => Self::Can,
            "eth" => Self::Ethernet,
            "mil" => Self::Mil1553,
            "spi" | "i2c" => Self::Slaves,
            _ => return None,
        })
    }

    /// What the host sends when it joins.
    pub fn greeting(self) -> Option<Packet> {
        match self {
            Self::SpaceWire => Some(packet(spacewire::LINK_UP, [])),
            Self::Ethernet => Some(packet(ethernet::LINK_UP, [])),
            _ => None,
        }
    }

    /// How often the host must look for packets, if it is to answer one in time.
    pub fn attention(self) -> Option<Duration> {
        (self == Self::Mil1553).then_some(WORD_OF_1553 / 2)
    }

    fn kinds(self) -> &'static [(&'static str, u32)] {
        match self {
            Self::SpaceWire => &[
                ("data", spacewire::EOP),
                ("error", spacewire::EEP),
                ("time_code", spacewire::TIME_CODE),
            ],
            Self::Can => &[("data", can::SEND), ("remote", can::SEND), ("data", can::FRAME)],
            Self::Ethernet => &[("data", ethernet::FRAME), ("error", ethernet::BAD_CRC)],
            Self::Mil1553 => &[("data", mil1553::WORDS)],
            Self::Slaves => &[("data", slaves::TRANSFER), ("error", slaves::REFUSED)],
        }
    }

    /// SpaceWire goes at 100 Mbit/s and Ethernet at 1 Gbit/s, as from the command line's clients.
    pub fn encode(self, message: Message) -> Result<Burst, String> {
        let Message { mut data, kind, id, extended } = message;
        let found = self.kinds().iter().find(|(name, _)| *name == kind);
        let &(_, tag) = found.ok_or(format!("it has no packets of the kind {kind:?}"))?;
        let nanoseconds = match self {
            Self::Can => return Ok(vec![(Duration::ZERO, can_frame(&data, &kind, id, extended)?)]),
            Self::Slaves => return Err("a slave must answer within a bit, so use a script".into()),
            _ if id.is_some() || extended => return Err("only CAN frames have an id".into()),
            _ if data.is_empty() => return Err("a packet needs at least one byte".into()),
            Self::Mil1553 => return words_of_1553(data),
            Self::SpaceWire if tag == spacewire::TIME_CODE && data.len() > 1 => {
                return Err("a time code is one byte".into());
            }
            Self::SpaceWire => 10 * (10 * data.len() + 4),
            Self::Ethernet => {
                const BYTES_AROUND_A_FRAME: usize = 24;
                data.resize(data.len().max(ethernet::SHORTEST_FRAME), 0);
                8 * (data.len() + BYTES_AROUND_A_FRAME)
            }
        };
        Ok(vec![(Duration::from_nanos(nanoseconds as u64), packet(tag, data))])
    }

    /// `None` for what only starts the link or shares it out.
    pub fn decode(self, packet: Packet) -> Option<Message> {
        let &(kind, _) = self.kinds().iter().find(|(_, tag)| *tag == packet.tag)?;
        if self != Self::Can {
            return Some(Message {
                data: packet.data,
                kind: kind.into(),
                id: None,
                extended: false,
            });
        }
        const LENGTH: usize = 4;
        let frame = Frame::from_bytes(&packet.data)?;
        let (kind, data) = match frame.is_remote() {
            true => ("remote", vec![0; frame.to_bytes()[LENGTH].into()]),
            false => (kind, frame.data().into()),
        };
        Some(Message {
            data,
            kind: kind.into(),
            id: Some(frame.id()),
            extended: frame.is_extended(),
        })
    }
}

fn can_frame(data: &[u8], kind: &str, id: Option<u32>, extended: bool) -> Result<Packet, String> {
    let new = if extended { Frame::extended } else { Frame::standard };
    let frame = new(id.ok_or("a CAN frame needs an id")?, data)
        .ok_or("a CAN frame has at most 8 bytes, and an id of 11 bits or an extended one of 29")?;
    Ok(if kind == "remote" { frame.to_remote() } else { frame }.to_packet(can::SEND))
}

fn words_of_1553(data: Vec<u8>) -> Result<Burst, String> {
    let (bus, (words, rest)) = (data[0], data.as_chunks::<4>());
    let is_one_bus =
        matches!(bus, mil1553::BUS_A | mil1553::BUS_B) && words.iter().all(|word| word[0] == bus);
    if !is_one_bus || !rest.is_empty() {
        return Err("each word has 4 bytes, and all start with the same bus, 0x0a or 0x0b".into());
    }
    let end = WORD_OF_1553 * words.len() as u32;
    Ok(vec![(START_OF_1553, packet(mil1553::START, [bus])), (end, packet(mil1553::WORDS, data))])
}
