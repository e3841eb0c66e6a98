//! ELF, S-record and Intel HEX files: read, asked for all their debug information, and booted.

use std::hint::black_box;
use std::sync::LazyLock;

use leonid_emu::board::Board;
use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::loader::{Image, check_overlap};
use leonid_emu::{Engine, Machine, Options};
use leonid_testkit::Guest;

/// It has an inlined function, a variable, and names as C++ and Rust mangle them.
const PROGRAM: &str = r#"
volatile int count = 3;
static inline void step(int by) { count += by; }
void method(int by) asm("_ZN5orbit4stepEi");
void method(int by) { step(by); }
void function(void) asm("_RNvCs1234_5orbit4step");
void function(void) { step(2); method(count); }
void _start(void) { for (;;) function(); }
"#;

const S_RECORDS: &str = "S00600004844521B\nS3094000000001000000B5\nS70540000000BA\n";
const INTEL_HEX: &str = ":020000044000BA\n:0400000001000000FB\n:0400000540000000B7\n:00000001FF\n";

pub fn seeds() -> Vec<Vec<u8>> {
    let elf = |flag| {
        let guest = Guest::c(PROGRAM).without_runtime().flags([flag, "-Wl,-N,--build-id=none"]);
        std::fs::read(guest.build()).expect("it was built")
    };
    let utf16 = format!("\u{feff}{S_RECORDS}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let elves = ["-gdwarf-2", "-gdwarf-5", "-gz"].map(elf);
    elves.into_iter().chain([S_RECORDS.into(), INTEL_HEX.into(), utf16]).collect()
}

pub fn run(input: &[u8]) -> bool {
    static BOARD: LazyLock<Board> = LazyLock::new(|| Board::built_in("leon3-rtl").unwrap());
    let image = match Image::parse(input) {
        Ok(image) => image,
        Err(error) => return super::refused(error),
    };
    check_overlap([&image]).expect("an image's own segments never overlap");
    ask_everything(image.debug_info());
    let mut machine = Machine::new(&BOARD, Options::default().with_engine(Engine::Interpreter));
    if machine.boot(&image).is_ok() {
        machine.run_until(100);
    }
    true
}

fn ask_everything(info: &DebugInfo) {
    let mut addresses = vec![0, u32::MAX];
    for function in info.functions().take(100) {
        black_box(info.symbol(function.name()));
        addresses.extend([function.range().start, function.range().end]);
    }
    addresses.extend(info.line_rows().take(100).map(|row| row.addresses.start));
    for address in addresses {
        black_box((info.function_at(address), info.location(address), info.frames(address)));
    }
    for variable in info.variables().take(100) {
        black_box((variable.of_type.size(), variable.of_type.members()));
        black_box(info.variable_at(variable.address));
    }
    black_box(info.section(".data"));
}
