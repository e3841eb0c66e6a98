use leonid_testkit::Guest;

use super::harness::{Leonid, debug, debug_unnoticed, program, source};

#[test]
fn steps_and_breakpoints_change_no_cycle_with_any_timing_or_engine() {
    let dialogue = "
        > break main
        > continue
        Breakpoint 1, main ()
        > next 2
        total = descend(12);
        > step
        descend (depth=12)
        > finish
        Value returned is $1 = 1478
        > advance fill
        fill ()
        > until
        > until
        > until
        total += table[201];
        > stepi 20
        > info all-registers
        g0...i7...f31...psr...wim...tbr...npc...fsr
        > break tick if ticks == 9
        > continue
        tick (trap=
        > print ticks
        = 9
        > continue
        exited with code 03";
    for timing in ["exact", "fast"] {
        for engine in ["jit", "interp"] {
            debug_unnoticed(&program(), &["--timing", timing, "--engine", engine], dialogue);
        }
    }
}

#[test]
fn a_backtrace_is_whole_while_windows_are_in_registers() {
    let frames = (0..=12).map(|depth| format!("in descend (depth={depth})\n")).collect::<String>();
    let dialogue = format!(
        "
        > break scale
        > continue
        > set $before = $wim
        > backtrace
        #0  scale (value=100, factor=2)
        {frames}
        in main ()
        > frame 3
        > info locals
        mine = 102
        > frame 12
        > print mine
        = 111
        > frame 0
        > print $wim == $before
        = 1"
    );
    debug_unnoticed(&program(), &[], &dialogue);
}

#[test]
fn a_callers_register_is_written_through_its_stack() {
    let elf = Guest::asm(
        "
        .global main
        main:   save %sp, -96, %sp
                mov 5, %l0
                call inner
                 nop
                ret
                 restore %l0, 0, %o0
        .size main, . - main
        .type inner, #function
        inner:  save %sp, -96, %sp
        inside: ret
                 restore",
    );
    let dialogue = "
        > break *inside
        > continue
        > print *(int *)$fp
        = 5
        > set *(int *)$fp = 9
        > continue
        exited with code 011";
    assert_eq!(debug(&elf.build(), &[], dialogue).status, Some(9));
}

#[test]
fn return_pops_frames_whether_their_callers_are_in_registers_or_on_the_stack() {
    // What is left of the sum of 100 + depth, and the 201 that `fill` adds.
    for (frame, total) in [(0, 1278), (3, 1075), (10, 333)] {
        let dialogue =
            format!("> break scale\n> continue\n> frame {frame}\n> return 0\n> continue\nexited");
        let output = debug(&program(), &[], &dialogue).output;
        assert_eq!(output, format!("begun\ntotal {}\n", total + 201), "from frame {frame}");
    }
}

#[test]
fn guest_functions_are_called_and_variables_and_registers_are_set() {
    let dialogue = "
        > break halve
        > continue
        > delete
        > print scale(6, 7)
        = 42
        > print descend(20)
        = 2410
        > tbreak scale
        > print descend(9)
        stopped while in a function called from GDB
        > frame 10
        > return 0
        > backtrace
        #0  halve (value=1.5)...#1...in main ()
        > print halve(5)
        = 2.5
        > set var total = 12345
        > set $f31 = 0.25
        > set $y = 17
        > finish
        = 0.75
        > print $f31
        = 0.25
        > print $y
        = 17
        > set $pc = $pc + 1
        Could not write register
        > continue
        exited with code 03";
    assert_eq!(debug(&program(), &[], dialogue).output, "begun\ntotal 12345\n");
}

#[test]
fn breakpoints_hold_in_rom_and_in_delay_slots_and_never_show_in_memory() {
    let in_rom = Guest::bare(
        "
                mov 3, %l0
        again:  subcc %l0, 1, %l0
                bne,a again
        slot:    inc %l1
        other:  nop
        last:   leon_exit %l1",
    );
    let many =
        (0..300).map(|index| format!("> break *{}\n", 0x1000 + 4 * index)).collect::<String>();
    let dialogue = format!(
        "
        > set breakpoint always-inserted on
        > break *slot
        > break *other
        > hbreak *last
        {many}
        > delete 2
        > x/3i slot
        inc  %l1...nop
        > continue
        Breakpoint 1,
        > print $npc == (int)&again
        = 1
        > continue
        Breakpoint 1,
        > continue
        Breakpoint 3,
        > continue
        exited with code 02"
    );
    debug_unnoticed(&in_rom.link_at(0).build(), &[], &dialogue);
}

#[test]
fn watchpoints_of_any_length_stop_just_after_the_access() {
    let dialogue = "
        > break main
        > continue
        > watch table
        Hardware watchpoint 2
        > continue
        Old value...New value
        > x/i $pc - 4
        stb
        > delete
        > rwatch table[201]
        > continue
        Value = 201
        total += table[201];
        > x/i $pc - 4
        ldub
        > delete
        > awatch ratio
        > continue
        Value = 1.5
        > continue
        Old value = 1.5
        New value = 0.75
        > delete
        > watch ticks if ticks == 15
        > continue
        New value = 15
        tick (
        > delete
        > continue
        exited with code 03";
    debug_unnoticed(&program(), &[], dialogue);
    debug_unnoticed(&program(), &["--timing", "fast"], dialogue);
}

#[test]
fn a_crash_stops_at_the_instruction_that_trapped_first() {
    let cases = [
        (1, "SIGSEGV", "ld "),
        (2, "SIGBUS", "ld "),
        (3, "SIGILL", "unimp"),
        (4, "SIGFPE", "sdiv"),
        (6, "SIGILL", "unimp"),
    ];
    for (kind, signal, instruction) in cases {
        let dialogue = format!(
            "
            > break main
            > continue
            > set var crash = {kind}
            > continue
            CPU 0 goes into error mode
            received signal {signal}
            > x/i $pc
            {instruction}
            > backtrace
            misbehave (kind={kind})...in main ()
            > print total
            = 77
            > continue
            terminated with signal {signal}"
        );
        assert_eq!(debug(&program(), &[], &dialogue).status, Some(70));
    }
}

#[test]
fn the_time_limit_and_endless_sleep_stop_in_the_debugger_first() {
    let dialogue = "> continue\nThe time limit is reached...SIGXCPU\n> continue\nterminated";
    debug_unnoticed(&program(), &["--time-limit", "1ms"], dialogue);

    let elf = source("echo.c").define("TICKS", 0).build();
    let dialogue = "
        > continue
        nothing can wake one...SIGSTOP
        > call report()
        > set var last = '.'
        > continue
        exited normally";
    assert_eq!(debug(&elf, &[], dialogue).output, "listening\nsum 0\nsum 0\n");
}

#[test]
fn looking_at_a_device_takes_nothing_from_it() {
    let elf = source("echo.c").define("TICKS", 1).build();
    let mut leonid = Leonid::serve(&elf, &[], "ab.");
    let dialogue = "
        > tbreak receive
        > continue
        > x/wd 0x80000100
        97
        > x/wd 0x80000100
        97
        > x/w 0x70000000
        Cannot access memory";
    leonid.attach(&elf, dialogue).check();
    assert_eq!(leonid.finish(), Leonid::run(&elf, &[], "ab.").finish());
}

#[test]
fn addresses_are_virtual_once_the_mmu_is_on() {
    // 16 MiB pages: RAM lies at its own address and again at 0xf0000000.
    let elf = Guest::c(
        "
        #include <leon.h>
        unsigned contexts[256] __attribute__((aligned(1024))), root[256] __attribute__((aligned(1024)));
        int value = 6;
        int bump(int *place) { return ++*place; }
        int main(void) {
            root[0x40] = root[0xf0] = 0x40000000 >> 4 | 0x8e;
            root[0x43] = 0x43000000 >> 4 | 0x8e;
            contexts[0] = (unsigned)root >> 4 | 1;
            leon_store_asi(0x19, 0x100, (unsigned)contexts >> 4);
            leon_store_asi(0x19, 0, 1);
            int result = ((int (*)(int *))((char *)bump + 0xb0000000))((int *)((char *)&value + 0xb0000000));
            leon_store_asi(0x19, 0, 0);
            return result;
        }",
    );
    let dialogue = "
        > break *(char *)bump + 0xb0000000
        > continue
        Breakpoint 1, 0xf0
        > set $alias = (int *)((char *)&value + 0xb0000000)
        > print *$alias
        = 6
        > set *$alias = 20
        > print value
        = 20
        > x/w 0x41000000
        Cannot access memory
        > watch *$alias
        > continue
        New value = 21
        > delete
        > continue
        exited with code 025";
    debug(&elf.flag("-O0").build(), &["--ram", "64M"], dialogue);
}
