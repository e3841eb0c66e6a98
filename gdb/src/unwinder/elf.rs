//! The smallest ELF file that GDB takes from memory: one segment that is the whole file.

use super::FILE_ADDRESS;

const HEADER: u32 = 52;
const SEGMENT: u32 = 32;
const SECTION: u32 = 40;
const NAMES: &[u8; 24] = b"\0.shstrtab\0.debug_frame\0";

/// `debug_frame` is a whole number of words.
pub fn holding(debug_frame: &[u8]) -> Vec<u8> {
    const SHARED_OBJECT: u32 = 3;
    const SPARC: u32 = 2;
    const LOAD: u32 = 1;
    const READABLE: u32 = 4;
    const PROGBITS: u32 = 1;
    const STRTAB: u32 = 3;
    let halves = |high: u32, low: u32| high << 16 | low;
    let sections_at = HEADER + SEGMENT;
    let names_at = sections_at + 3 * SECTION;
    let (frames_at, frames_size) = (names_at + NAMES.len() as u32, debug_frame.len() as u32);
    let size = frames_at + frames_size;

    // 32 bits, big-endian, version 1.
    let identity = [u32::from_be_bytes(*b"\x7fELF"), 0x0102_0100, 0, 0];
    let header = [halves(SHARED_OBJECT, SPARC), 1, 0, HEADER, sections_at, 0];
    let tables = [halves(HEADER, SEGMENT), halves(1, SECTION), halves(3, 1)];
    let segment = [LOAD, 0, FILE_ADDRESS, FILE_ADDRESS, size, size, READABLE, 4];
    let names = [1, STRTAB, 0, 0, names_at, NAMES.len() as u32, 0, 0, 1, 0];
    let frames = [11, PROGBITS, 0, 0, frames_at, frames_size, 0, 0, 4, 0];
    let words = [&identity[..], &header, &tables, &segment, &[0; 10], &names, &frames].concat();
    words
        .into_iter()
        .flat_map(u32::to_be_bytes)
        .chain(*NAMES)
        .chain(debug_frame.iter().copied())
        .collect()
}
