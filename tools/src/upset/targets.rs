//! Where upsets may strike. Within a kind of target, every bit has the same chance.

use std::ops::Range;

use leonid_emu::Machine;
use leonid_emu::loader::Image;
use leonid_emu::text::{parse_address, parse_size};
use leonid_emu::upset::{Area, AreaKind, Cache, Place};

use super::clean::Clean;
use super::dice::{Dice, Urn};
use super::{CampaignError, Plan, Target};
use crate::guest::Guest;
use crate::text::printable;

/// The bits of a word, below its check bits.
pub const DATA_BITS: u8 = 32;

/// Addresses, in a type that can hold the end of the address space.
type Bytes = Range<u64>;

/// What one strike flips.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub target: Target,
    pub place: Place,
    /// The bit that was drawn, and a mask of all that flip.
    pub bit: u8,
    pub flipped: u64,
    pub has_check_bits: bool,
    /// In memory, the byte that it counts for.
    pub address: Option<u32>,
}

/// Words of one area.
struct Stretch {
    area: Area,
    /// Of memory, the only bytes to strike.
    bytes: Option<Bytes>,
}

pub struct Targets {
    kinds: Vec<(Target, Urn<Stretch>)>,
    bits: u8,
}

/// `None` for what all processors share.
pub fn cpu_of(place: Place) -> Option<usize> {
    match place {
        Place::CacheWord(_, Cache::SecondLevel, _) => None,
        Place::Register(cpu, _) | Place::CacheWord(cpu, ..) | Place::CacheTag(cpu, ..) => Some(cpu),
        _ => None,
    }
}

fn bytes_of(area: &Area) -> Bytes {
    let Some(Place::Memory(first)) = area.place(0) else { return 0..0 };
    first.into()..u64::from(first) + 4 * u64::from(area.words)
}

fn refuse<T>(cause: String) -> Result<T, CampaignError> {
    Err(CampaignError::Plan(printable(&cause)))
}

fn is_address(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_digit())
}

/// The bytes of a symbol, or of `ADDRESS+SIZE`.
fn find_variable(guest: &Guest, name: &str) -> Result<Bytes, CampaignError> {
    if is_address(name) {
        let (address, size) = name.split_once('+').unwrap_or((name, "4"));
        return match (parse_address(address), parse_size(size)) {
            (Ok(first), Ok(size)) => Ok(first.into()..size.saturating_add(first.into())),
            (Err(cause), _) | (_, Err(cause)) => refuse(cause.to_string()),
        };
    }
    let info = &guest.debug_info;
    // The symbol of a variable inside a function or a module has more than the name in the source.
    let by_source = || {
        let named = info.variables().filter(|it| it.name == name);
        let mut found: Vec<_> =
            named.filter_map(|it| Some(info.variable_at(it.address)?.0)).collect();
        found.dedup();
        found
    };
    let mut found: Vec<_> = info.symbols_named(name).collect();
    if found.iter().any(|it| it.is_global()) {
        found.retain(|it| it.is_global());
    }
    match &(if found.is_empty() { by_source() } else { found })[..] {
        [] => refuse(format!(
            "the image has no variable `{name}`; give its addresses, as in 0x40001000+64"
        )),
        [symbol] if symbol.size() == 0 => refuse(format!(
            "the symbol `{name}` has no size; give one, as in {:#010x}+64",
            symbol.address()
        )),
        [symbol] => Ok(symbol.address().into()..symbol.range().end.into()),
        several => {
            let each = several.iter().map(|it| format!("{:#010x}+{}", it.address(), it.size()));
            let each = each.take(5).collect::<Vec<_>>().join(" or ");
            refuse(format!("several variables are called `{name}`; give {each}"))
        }
    }
}

/// The bytes of the plan's variables.
pub fn find_variables(guest: &Guest, plan: &Plan) -> Result<Vec<Bytes>, CampaignError> {
    if !plan.variables.is_empty() && plan.targets.iter().any(|&it| it != Target::Memory) {
        return refuse(
            "a variable lies in memory, so registers and caches cannot be targets".into(),
        );
    }
    let memories: Vec<_> = guest.machine.upset_areas().iter().map(bytes_of).collect();
    let find = |name: &String| match find_variable(guest, name)? {
        bytes if bytes.is_empty() => refuse(format!("`{name}` has no bytes")),
        bytes if memories.iter().any(|it| it.start <= bytes.start && bytes.end <= it.end) => {
            Ok(bytes)
        }
        Range { start, end } => refuse(format!(
            "`{name}` is at {start:#010x} to {:#010x}, which is not in one memory of the board; \
             give physical addresses",
            end - 1
        )),
    };
    plan.variables.iter().map(find).collect()
}

/// Refuses a variable that the MMU has elsewhere than its symbol says, at the end of the clean run.
pub fn check_unmoved(
    machine: &Machine,
    plan: &Plan,
    variables: &[Bytes],
) -> Result<(), CampaignError> {
    for (name, bytes) in plan.variables.iter().zip(variables).filter(|it| !is_address(it.0)) {
        let (linked, size) = (bytes.start as u32, bytes.end - bytes.start);
        if let Some(physical) = machine.physical_address(0, linked).ok().filter(|&it| it != linked)
        {
            return refuse(format!(
                "the MMU moves `{name}`; give its physical addresses, as in {physical:#010x}+{size}"
            ));
        }
    }
    Ok(())
}

/// What the images take, and what else is not zero at the start or at the end, such as stacks.
fn used_memory(images: &[Image], clean: &Clean) -> Vec<Bytes> {
    let segments = images.iter().flat_map(Image::segments);
    let loaded = segments.map(|it| (u64::from(it.address()), u64::from(it.memory_size())));
    let blocks =
        [&clean.marks[0], &clean.last].into_iter().flat_map(|it| it.likeness.used_memory());
    let blocks = blocks.map(|block| u64::from(*block.start())..u64::from(*block.end()) + 1);
    loaded.map(|(first, size)| first..first + size).chain(blocks).collect()
}

/// In order, and with those that touch joined.
pub fn merged<T: Copy + Ord>(mut ranges: Vec<Range<T>>) -> Vec<Range<T>> {
    ranges.sort_by_key(|it| it.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        kept.end = if touches { kept.end.max(next.end) } else { kept.end };
        touches
    });
    ranges
}

impl Stretch {
    fn with_chances(area: &Area, bytes: Option<Bytes>) -> (u64, Self) {
        let words = match &bytes {
            Some(bytes) if bytes.is_empty() => 0,
            Some(bytes) => bytes.end.div_ceil(4) - bytes.start / 4,
            None => area.words.into(),
        };
        (words * u64::from(area.bits.count_ones()), Self { area: area.clone(), bytes })
    }

    /// `None` for a bit of a first or last word that lies outside the bytes.
    fn spot(&self, target: Target, chance: u64, count: u8) -> Option<Spot> {
        let width = u64::from(self.area.bits.count_ones());
        let (place, mut bits) = match &self.bytes {
            Some(it) => (Place::Memory(4 * (it.start / 4 + chance / width) as u32), self.area.bits),
            None => (self.area.place((chance / width) as u32)?, self.area.bits),
        };
        let bit = (0..64).filter(|bit| bits >> bit & 1 != 0).nth((chance % width) as usize)?;
        let mut address = None;
        if let (Place::Memory(word), Some(bytes)) = (place, &self.bytes) {
            let outside = (0..4).filter(|byte| !bytes.contains(&(u64::from(word) + byte)));
            outside.for_each(|byte| bits &= !(0xff00_0000 >> (8 * byte)));
            let byte = if bit < DATA_BITS { word + 3 - u32::from(bit / 8) } else { word };
            address = Some(byte.max(bytes.start as u32));
        }
        // Its neighbours are the bits above it, and at the top of the word those below.
        let neighbours = (bit..64).chain((0..bit).rev()).filter(|bit| bits >> bit & 1 != 0);
        let flipped = neighbours.take(count.into()).fold(0, |mask, bit| mask | 1 << bit);
        let has_check_bits = bits >> DATA_BITS != 0;
        (bits >> bit & 1 != 0).then_some(Spot {
            target,
            place,
            bit,
            flipped,
            has_check_bits,
            address,
        })
    }
}

impl Targets {
    pub fn new(
        machine: &Machine,
        images: &[Image],
        plan: &Plan,
        variables: Vec<Bytes>,
        clean: &Clean,
    ) -> Result<Self, CampaignError> {
        let mut areas = machine.upset_areas();
        areas.retain(|area| area.place(0).and_then(cpu_of).is_none_or(|cpu| clean.has_run[cpu]));
        let is_limited = !variables.is_empty();
        let memory = merged(if is_limited { variables } else { used_memory(images, clean) });
        let stretches = |target: Target, area: &Area| match (target, area.kind) {
            (Target::Memory, kind)
                if kind == AreaKind::Ram || (kind == AreaKind::Rom && is_limited) =>
            {
                let all = bytes_of(area);
                let parts = memory.iter().map(|it| it.start.max(all.start)..it.end.min(all.end));
                parts.map(|part| Stretch::with_chances(area, Some(part))).collect()
            }
            (Target::Caches, AreaKind::CacheWords | AreaKind::CacheTags)
            | (
                Target::Registers,
                AreaKind::IntegerRegisters | AreaKind::FloatRegisters | AreaKind::StateRegister,
            ) if !is_limited => vec![Stretch::with_chances(area, None)],
            _ => Vec::new(),
        };
        let mut kinds = Vec::new();
        for target in Target::ALL {
            let urn: Urn<_> = areas.iter().flat_map(|area| stretches(target, area)).collect();
            match (plan.targets.contains(&target), urn.is_empty()) {
                (true, true) if target == Target::Caches => {
                    return refuse("there are no caches to strike: the processor has none, or the timing is fast".into());
                }
                (true, true) => return refuse(format!("the program uses no {}", target.name())),
                (is_named, false) if is_named || plan.targets.is_empty() => {
                    kinds.push((target, urn))
                }
                _ => {}
            }
        }
        if kinds.is_empty() {
            return refuse("the program uses nothing that could be struck".into());
        }
        Ok(Self { kinds, bits: plan.bits })
    }

    /// Registers and caches are those of `cpu`, if one is given.
    pub fn draw(&self, dice: &mut Dice, cpu: Option<usize>) -> Spot {
        let (target, urn) = &self.kinds[dice.below(self.kinds.len() as u64) as usize];
        let is_wanted =
            |spot: &Spot| cpu_of(spot.place).zip(cpu).is_none_or(|(its, cpu)| its == cpu);
        loop {
            let (stretch, chance) = urn.draw(dice);
            if let Some(spot) = stretch.spot(*target, chance, self.bits).filter(is_wanted) {
                return spot;
            }
        }
    }
}
