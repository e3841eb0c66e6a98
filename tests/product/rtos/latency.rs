//! For how long interrupts are off, as the processor's own state shows it.

use leonid_emu::CpuRegister::{Pc, Psr};
use leonid_emu::Stop;

use super::{CYCLE_LIMIT, board, boot, console, image};

const ENABLE_TRAPS: u32 = 0x20;
const LEVEL: u32 = 0xf00;

/// Any line counts as off, so the handlers' own time is in the stretches too.
#[test]
fn interrupts_are_never_off_for_more_than_500_cycles() {
    let image = image("examples/latency");
    let symbols = image.debug_info();
    let round = symbols.functions().find(|it| it.name().ends_with("::round")).unwrap().address();
    let mut machine = boot(&board("leon3-rtl"), &image);
    machine.add_breakpoint(round);
    for _ in 0..2 {
        assert!(matches!(machine.run_until(CYCLE_LIMIT), Stop::Breakpoint { .. }));
    }
    machine.remove_breakpoint(round);

    let (mut last_open, mut longest, mut stretches) = (machine.cycle(), (0, 0, 0), 0);
    let stop = loop {
        let (cpu, now) = (machine.cpu(0).unwrap(), machine.cycle());
        if cpu.register(Psr) & (ENABLE_TRAPS | LEVEL) == ENABLE_TRAPS {
            stretches += u32::from(now - last_open > 100);
            longest = longest.max((now - last_open, now, cpu.register(Pc)));
            last_open = now;
        }
        match machine.run_until(now + 1) {
            stop @ (Stop::Exited(_) | Stop::Crashed(_)) => break stop,
            _ => assert!(now < 100_000_000, "it does not end"),
        }
    };
    let text = console(&mut machine);
    assert!(matches!(stop, Stop::Exited(0)), "{stop:?}: {text}");
    assert!(text.contains("task vandal took trap") && stretches > 10_000, "{stretches}: {text}");
    let (cycles, end, pc) = longest;
    assert!(cycles <= 500, "{cycles} cycles, until cycle {end} at {pc:#x}");
}
