//! board.ld: the board, as symbols for the linker.

use super::hardware::Hardware;

/// Enough for hundreds of tasks, and quick to clear.
const USUAL_RAM: u64 = 4 << 20;

/// 128 MiB in each of two banks, with the slowest timing and a refresh every 7.8 us at 100 MHz.
const SDCFG1: u32 = 0xfec0_030b;
/// The clock is enabled.
const SDCFG2: u32 = 0x4000_0000;
const L2_ACCESS: u32 = 0x6416;

struct Script(String);

impl Script {
    fn heading(&mut self, text: &str) {
        self.0 += &format!("\n/* {text} */\n");
    }

    fn set(&mut self, name: &str, value: impl std::fmt::Display, remark: &str) {
        let line = format!("leonid_{name} = {value};");
        self.0 +=
            &if remark.is_empty() { line + "\n" } else { format!("{line:<40}/* {remark} */\n") };
    }

    fn word(&mut self, name: &str, value: impl Into<Option<u32>>, remark: &str) {
        if let Some(value) = value.into() {
            self.set(name, format_args!("{value:#010x}"), remark);
        }
    }

    fn size(&mut self, name: &str, bytes: u64, remark: &str) {
        let is_whole = bytes.is_multiple_of(1 << 20);
        let size = if is_whole { format!("{}M", bytes >> 20) } else { format!("{}K", bytes >> 10) };
        self.set(name, size, remark);
    }
}

pub fn describe(board: &Hardware) -> String {
    let name = board.name.replace("*/", "");
    let mut script = Script(format!("/* The board {name}, for the linker. */\n"));
    script.word("ram", board.ram.0, "");
    script.size("ram_size", board.ram.1.min(USUAL_RAM), "What the application may use");
    let Some((prom, prom_size)) = board.prom else {
        script.heading(
            "It has no ROM. A start from PROM needs leonid_prom and more: see leonid/prom.",
        );
        return script.0;
    };
    script.heading(
        "Only a start from PROM uses the rest. The values suit Leonid's model of the board:\n   \
         check each against your own hardware.",
    );
    script.word("prom", prom, "");
    script.size("prom_size", prom_size, "");
    script.set("clock_hz", board.clock_hz, "");
    script.word("timers", board.timers, "");
    script.word("uart", board.uart, "");
    script.set("baud", 115_200, "");
    if board.watchdog.is_some() {
        script.word("watchdog", board.watchdog, "Its counter");
        script.set("watchdog_us", 1_000_000, "Until the application feeds it. 0 is off");
    }
    if let Some(controller) = &board.memory_controller {
        let [mcfg1, mcfg2, mcfg3] = controller.settings;
        script.word("memory_controller", controller.address, "");
        script.word("mcfg1", mcfg1, "PROM and I/O. The PROM keeps its width");
        script.word("mcfg2", Some(mcfg2).filter(|&it| it != 0), "SRAM and SDRAM");
        script.word("mcfg3", mcfg3, "SDRAM's refresh. The PROM keeps its EDAC setting");
        script.set("edac", u8::from(controller.has_edac), "1 needs memory for the check bits");
    }
    if board.sdram_controller.is_some() {
        script.word("sdram_controller", board.sdram_controller, "");
        script.word("sdcfg1", SDCFG1, "Sizes, timing and refresh");
        script.word("sdcfg2", SDCFG2, "");
    }
    if board.l2_cache.is_some() {
        script.word("l2_cache", board.l2_cache, "");
        script.word("l2_access", L2_ACCESS, "Its access control register, for GRLIB-TN-0021");
    }
    script.0
}
