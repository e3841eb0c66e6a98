//! Holds the table in `docs/timing-model.md` to the model.

use super::pipeline::{Beat, BeatKind};
use crate::board::Board;
use crate::bus::Bus;
use crate::cpu::Cpu;
use crate::execute::{Core, System};
use crate::hooks::Hooks;
use crate::interpret::Extent;
use crate::timing::MemorySystem;

const RAM: u32 = 0x4000_0000;
/// The page's program, with the names that it gives to the instructions.
const PROGRAM: [(&str, u32); 12] = [
    ("ld", 0xd202_0000),
    ("add", 0x9402_400a),
    ("st", 0xd422_c000),
    ("deccc", 0x98a3_2001),
    ("bne", 0x12bf_fffc),
    ("inc", 0x9002_2010),
    ("mov", 0x9210_000a),
    ("clr", 0x9410_0000),
    ("sll", 0x932a_6001),
    ("xor", 0x921a_400c),
    ("or", 0x9212_6001),
    ("sub", 0x9222_6002),
];

fn name(kind: BeatKind, pc: u32) -> &'static str {
    match kind {
        BeatKind::Instruction => PROGRAM.get((pc - RAM) as usize / 4).map_or("...", |it| it.0),
        BeatKind::Continuation => "(2nd beat)",
        BeatKind::Interlock => "(interlock)",
        _ => "(dropped)",
    }
}

fn load_program(bus: &mut Bus) {
    let nops = std::iter::repeat(0x0100_0000);
    for (offset, word) in (0..0x80).step_by(4).zip(PROGRAM.iter().map(|it| it.1).chain(nops)) {
        bus.memory.write(offset, &word.to_be_bytes());
    }
}

#[test]
fn the_worked_example_is_what_the_model_does() {
    let board = Board::built_in("leon3-rtl").unwrap();
    let (mut system, mut cpu) = (System::new(&board, true), Cpu::new(board.cpu(), 0, RAM));
    let mut hooks = Hooks::new(system.bus.memory.bytes().len());
    load_program(&mut system.bus);
    cpu.memory_system.open(system.bus.memory.bytes().len());
    cpu.memory_system.set_control(MemorySystem::USUAL_CONTROL);
    for (register, value) in [(8, RAM + 0x1000), (11, RAM + 0x2000), (12, 3)] {
        cpu.registers.set(register, value);
    }

    let (mut table, mut start) = (String::new(), None);
    while cpu.pc != RAM + 0x24 {
        let (pipeline, cycle) = (cpu.pipeline, cpu.cycle);
        let (deadline, others) = (cycle + 1, [&mut [][..], &mut [][..]]);
        Core { cpu: &mut cpu, others, system: &mut system, hooks: &mut hooks, deadline }
            .interpret(Extent::Deadline);
        let starts_last_turn = pipeline.memory.pc == RAM && cpu.registers.get(12) == 1;
        let Some(start) =
            start.or(starts_last_turn.then_some(cycle)).inspect(|&it| start = Some(it))
        else {
            continue;
        };
        let fetch = { pipeline }.begin(board.cpu()).map(|it| name(BeatKind::Instruction, it.pc));
        let [register, execute, memory] = [pipeline.register, pipeline.execute, pipeline.memory]
            .map(|it: Beat| name(it.kind, it.pc));
        let (fetch, decode) =
            (fetch.unwrap_or("none"), name(pipeline.decode.kind, pipeline.decode.pc));
        let (first, length) = (cycle - start, cpu.cycle - cycle);
        table += &format!(
            "| {first} | {length} | {fetch} | {decode} | {register} | {execute} | {memory} |\n"
        );
    }
    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/timing-model.md");
    assert!(std::fs::read_to_string(page).unwrap().contains(&table), "the page needs:\n{table}");
}
