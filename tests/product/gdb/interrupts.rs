//! Backtraces from a trap handler into the code that it interrupted.

use leonid_testkit::Guest;

use super::harness::{Leonid, debug, debug_unnoticed, program};

#[test]
fn a_backtrace_crosses_an_interrupt_and_finish_follows_it() {
    let dialogue = "
        > tbreak scale
        > continue
        > monitor interrupt 8
        > tbreak tick
        > continue
        > backtrace
        #0  tick (...#1...in __leon_trap ()...#2  <signal handler called>
        #3...scale (value=100, factor=2)...descend (depth=0)...descend (depth=12)...in main ()
        ! Backtrace stopped
        > frame 6
        > print mine
        = 102
        > frame 0
        > finish
        __leon_trap ()
        > finish
        scale (value=100, factor=2)
        > continue
        exited with code 03";
    debug(&program(), &[], dialogue);
}

/// A handler as kernels have them: it moves `%fp` to a frame of its own, changes to another stack,
/// and calls deeply enough for the interrupted window to be stored.
const KERNEL: &str = r#"
    #include <leon.h>
    long long other_stack[512];
    int deep(int n) { return n ? deep(n - 1) + 1 : 0; }
    __asm__(".text; .global entry; .type entry, #function; entry:"
        "sub %fp, 128, %sp; std %l0, [%sp + 96]; st %l2, [%sp + 104]; std %i6, [%sp + 112];"
        "st %i0, [%sp + 108]; mov %sp, %fp; set other_stack + 3968, %sp; clr %l1; clr %i7; clr %i0;"
        "or %l0, 0xf20, %l4; wr %l4, %psr; nop; nop; nop; call deep; mov 12, %o0;"
        "back: mov %fp, %g1; ldd [%fp + 96], %l0; ld [%fp + 104], %l2; ld [%fp + 108], %i0;"
        "ldd [%fp + 112], %i6; wr %l0, %psr; nop; nop; nop; rd %wim, %l3; add %l0, 1, %l4;"
        "and %l4, 7, %l4; srl %l3, %l4, %l4; cmp %l4, 1; bne 1f; srl %l3, 7, %l4; sll %l3, 1, %l3;"
        "wr %l3, %l4, %wim; nop; nop; nop; restore; ldd [%g1], %l0; ldd [%g1 + 8], %l2;"
        "ldd [%g1 + 16], %l4; ldd [%g1 + 24], %l6; ldd [%g1 + 32], %i0; ldd [%g1 + 40], %i2;"
        "ldd [%g1 + 48], %i4; ldd [%g1 + 56], %i6; save;"
        "1: wr %l0, %psr; nop; nop; nop; jmp %l1; rett %l2; .size entry, . - entry");
    extern unsigned _start[], entry[];
    int victim(int marker) { LEON_IRQMP->force = 1 << 3; for (int n = 0; n < 9; n++) ; return marker; }
    int main(void) {
        unsigned *vector = _start + 4 * 0x13;
        vector[1] = 0x10800000 | (entry - (vector + 1));
        __asm__ volatile("flush %0" :: "r"(vector) : "memory");
        LEON_IRQMP->mask[0] = 1 << 3;
        return victim(7);
    }"#;

#[test]
fn it_does_so_from_each_instruction_of_a_handler_with_a_stack_of_its_own() {
    let whole = "> backtrace\n<signal handler called>...victim (marker=7)...in main ()\n";
    let steps = |count| format!("{whole}> stepi\n").repeat(count);
    let dialogue = format!(
        "> tbreak *entry\n> continue\n{}> tbreak deep if n == 0\n> continue\n{whole}
        > tbreak *back\n> continue\n{}> x/i $pc\n%wim\n{whole}> continue\nexited with code 07",
        steps(16),
        steps(17)
    );
    debug_unnoticed(&Guest::c(KERNEL).flag("-O0").build(), &[], &dialogue);
}

#[test]
fn a_crash_report_crosses_it_too() {
    let source = KERNEL.replace("deep(n - 1) + 1 : 0", "deep(n - 1) + 1 : *(int *)1");
    let mut leonid = Leonid::run(&Guest::c(&source).flag("-O0").build(), &[], "");
    assert_eq!(leonid.finish().status, Some(70));
    let report = leonid.0.read("stderr");
    let after = report.split_once("trap or interrupt").unwrap_or_else(|| panic!("{report}")).1;
    assert!(
        after.split_once("victim+").is_some_and(|(_, rest)| rest.contains("main+")),
        "{report}"
    );
}
