//! Loops that poll each register of the built-in boards' timers, UARTs and time tags.

use leonid_emu::board::Board;
use leonid_emu::loader::Image;
use leonid_emu::{CpuRegister, Engine, Machine, Options, Stop, Timing};
use leonid_testkit::Guest;

const PASSES: u32 = 300;
const SUM: CpuRegister = CpuRegister::Integer(3);

/// Of the first device of each kind.
fn polled_registers(board: &Board) -> Vec<u32> {
    let devices = Machine::new(board, Options::default()).device_registers();
    let first = |kind| devices.iter().find(|device| device.name.starts_with(kind));
    let polled = ["timer", "uart", "dsu"].into_iter().filter_map(first);
    polled.flat_map(|device| &device.registers).map(|register| register.address).collect()
}

/// Every value that it reads goes into `%g3`, and it ends by setting `%g5`.
fn program(board: &Board) -> Image {
    let poll = |address: &u32| {
        format!(
            "set {address}, %g1; mov {PASSES}, %g4
            1: ld [%g1], %g2; sll %g3, 1, %g6; add %g3, %g6, %g3; subcc %g4, 1, %g4
            bg 1b; add %g3, %g2, %g3\n"
        )
    };
    let registers = polled_registers(board);
    assert!(registers.len() > 8, "{} has few registers to poll", board.name());
    let loops: String = registers.iter().map(poll).collect();
    let origin = [0x4000_0000, 0x3100_0000, 0].into_iter().find(|&it| board.has_memory_at(it));
    let guest = Guest::bare(&format!("{loops} 2: ba 2b; mov 1, %g5")).link_at(origin.unwrap());
    Image::read(guest.build()).unwrap()
}

#[test]
fn the_engines_read_the_same_from_each_boards_devices() {
    for name in Board::built_in_names() {
        let board = Board::built_in(name).unwrap();
        let image = program(&board);
        for timing in [Timing::Fast, Timing::Exact] {
            let [interpreted, translated] =
                [Engine::Interpreter, Engine::Translator].map(|engine| {
                    let options = Options::default().with_timing(timing).with_engine(engine);
                    let mut machine = Machine::new(&board, options);
                    machine.boot(&image).unwrap();
                    while machine.cpu(0).unwrap().register(CpuRegister::Integer(5)) == 0 {
                        let stop = machine.run_until(machine.cycle() + 5000);
                        assert!(
                            matches!(stop, Stop::Paused) && machine.cycle() < 1 << 24,
                            "{name}"
                        );
                    }
                    let cpu = machine.cpu(0).unwrap();
                    (cpu.register(SUM), cpu.counters(), machine.input_polls(0))
                });
            assert_eq!(interpreted, translated, "{name} with {timing:?} timing");
            assert_ne!(interpreted.0, 0, "{name} reads nothing");
        }
    }
}
