//! What the debug unit gives: ancillary registers, address spaces and `ta 1`.

use leonid_testkit::Guest;

use super::harness::{Leonid, debug, debug_unnoticed, program};

#[test]
fn ancillary_registers_and_spaces_read_as_the_guest_reads_them() {
    let elf = Guest::bare(
        "
                set 0x81000f, %g1; sta %g1, [%g0] 2
                set 0x40001230, %g1; wr %g1, %asr24
                set 300, %g1; 1: deccc %g1; bne 1b; nop
                rd %asr17, %l0; rd %asr24, %l1; lda [%g0] 2, %l2
                mov 12, %g1; lda [%g1] 2, %l3; mov 0, %g1; lda [%g1] 0x19, %l4
        count:  rd %asr23, %l5
        look:   leon_exit 0",
    );
    let dialogue = "
        > break *count
        > continue
        > set $count = $asr23
        > stepi
        > print $l0 == $asr17 && $l1 == $asr24 && $l2 == $ccr && $l3 == $dccr && $l4 == $mmuctrl
        = 1
        > print $count == $l5 && $count > 900
        = 1
        > print $asr21
        <unavailable>
        > info registers psr
        [ ET PS S EF ]
        > monitor asi 2 0+16
        0x00000000: 0x...000f 0x00000000 0x
        > monitor asi 0x1c 0x40000000
        0x40000000: 0x03002040
        > monitor asi 0x0d 0+64
        0x00000020:
        > monitor asi 0x1c 0x70000000
        nothing is mapped at 0x70000000
        > monitor asi 0x40 0 1
        ASI 0x40 selects nothing
        > monitor asi 2 1
        not the address of a word
        > monitor asi 2 0xfffffffc+8
        end within the space
        > monitor asi 2 0 cpu3
        no processor 3
        > continue
        exited normally";
    debug_unnoticed(&elf.build(), &[], dialogue);
}

#[test]
fn the_guest_sees_what_is_written_to_them() {
    let elf = Guest::bare(
        "
        look:   rd %asr24, %l0; lda [%g0] 2, %l1; mov 0x200, %g1; lda [%g1] 0x19, %l2
                set word, %g1; ld [%g1], %l3
                and %l1, 15, %l1; add %l0, %l1, %l0; add %l2, %l3, %l2; add %l0, %l2, %l0
                leon_exit %l0
        word:   .word 0",
    );
    let dialogue = "
        > set $asr24 = 0x42
        > print/x $asr24
        = 0x40
        > set $asr21 = 1
        Could not write register
        > monitor asi 2 0 3
        > print $ccr & 15
        = 3
        > set $mmuctx = 0x10
        > monitor asi 0x1c word = 0x20
        > continue";
    for timing in ["exact", "fast"] {
        assert_eq!(debug(&elf.build(), &["--timing", timing], dialogue).status, Some(0x73));
    }
    let lacking = "> print $ccr\n<unavailable>\n> print $asr17\n<unavailable>\n> kill";
    debug(&elf.build(), &["--board", "at697"], lacking);
}

/// The loop is hot by the time that the trap is taken, and the handler counts.
const TRAPS: &str = r#"
    #include <leon.h>
    int handled, round;
    void handler(struct leon_trap *trap) { handled++; leon_skip(trap); }
    int main(void) {
        leon_on_trap(0x81, handler);
        for (round = 0; round < 1000; round++)
            __asm__ volatile("and %0, 255, %%g1; cmp %%g1, 200; te 1" :: "r"(round) : "g1", "cc", "memory");
        return handled;
    }"#;

#[test]
fn ta_1_stops_before_its_handler_which_runs_only_if_asked() {
    let dialogue = "
        > continue
        `ta 1`...received signal SIGTRAP
        > x/i $pc
        te  1
        > print round
        = 200
        > stepi
        > x/i $pc - 4
        te  1
        > continue
        received signal SIGTRAP
        > print round * 10 + handled
        = 4560
        > signal SIGTRAP
        received signal SIGTRAP
        > print round * 10 + handled
        = 7121
        > break *$pc - 4
        > continue
        Breakpoint 1,
        > ignore 1 254
        > continue
        > continue
        received signal SIGTRAP
        > print round
        = 968
        > delete
        > continue
        exited with code 01";
    let elf = Guest::c(TRAPS).build();
    for options in [["--timing", "exact"], ["--timing", "fast"], ["--engine", "interp"]] {
        debug(&elf, &options, dialogue);
    }
    debug_unnoticed(&elf, &[], "> monitor ta1 pass\n> continue\nexited with code 04");
    assert_eq!(debug(&elf, &[], "> continue\nSIGTRAP\n> detach").status, Some(3));
}

#[test]
fn ta_1_with_no_handler_is_passed_over_or_crashes_as_gdb_says() {
    let start =
        "> tbreak main\n> continue\n> set var crash = 5\n> continue\nreceived signal SIGTRAP";
    assert_eq!(debug(&program(), &[], &format!("{start}\n> continue")).status, Some(3));
    let mut leonid = Leonid::serve(&program(), &[], "");
    let crash = "> signal SIGTRAP\nerror mode\n> x/i $pc\nta  1\n> continue\nterminated with signal SIGTRAP";
    leonid.attach(&program(), &format!("{start}\n{crash}")).check();
    assert_eq!(leonid.finish().status, Some(70));
}
