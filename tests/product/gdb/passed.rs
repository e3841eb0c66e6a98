//! No stop is missed, nor shown twice, while GDB moves one thread alone.

use leonid_testkit::Guest;

use super::harness::debug_unnoticed;

/// Both processors come to the same places all the time.
fn visitors() -> std::path::PathBuf {
    let source = "
        #include <leon.h>
        volatile int started, done, visits[2];
        void visit(int cpu) { visits[cpu]++; }
        void tour(int cpu) { for (int turn = 0; turn < 20; turn++) visit(cpu); }
        void second(void) { started = 1; tour(1); done = 1; }
        void finish(void) {}
        int main(void) {
            leon_start_cpu(1, second);
            while (!started) ;
            tour(0);
            while (!done) ;
            finish();
            return 0;
        }";
    Guest::c(source).flag("-O0").build()
}

#[test]
fn each_hit_counts_once_in_both_directions() {
    let dialogue = "
        > break visit
        > ignore 1 1000
        > watch visits[1]
        > ignore 2 1000
        > break finish
        > continue
        Breakpoint 3, finish
        > info breakpoints
        already hit 40 times...already hit 20 times
        > delete 2
        > tbreak main
        > reverse-continue
        main ()
        > info breakpoints
        already hit 80 times
        > delete
        > continue
        exited normally";
    for turns in ["--timing exact", "--timing fast --quantum 1", "--take-turns --quantum 7"] {
        let options: Vec<_> = ["--cpus", "2"].into_iter().chain(turns.split(' ')).collect();
        debug_unnoticed(&visitors(), &options, dialogue);
    }
}

/// With a breakpoint on each instruction, one processor often stops while the other is being stepped.
#[test]
fn so_it_does_when_the_stops_of_two_processors_coincide() {
    let points: String =
        (1..=8).map(|it| format!("> break *visit + {}\n> ignore {it} 999\n", 4 * it - 4)).collect();
    let hits = |count| format!("> info breakpoints\n{}", format!("hit {count} times\n").repeat(8));
    let dialogue = format!(
        "{points}> break finish\n> continue\n{}> tbreak main\n> reverse-continue\n{}",
        hits(40),
        hits(80)
    );
    debug_unnoticed(&visitors(), &["--cpus", "2"], &dialogue);
    debug_unnoticed(&visitors(), &["--cpus", "2", "--timing", "fast", "--quantum", "1"], &dialogue);
}

#[test]
fn a_stop_under_scheduler_locking_is_shown_when_that_ends() {
    let start = "
        > tbreak main
        > continue
        > break visit if cpu == 1
        > tbreak finish
        > set scheduler-locking on
        > continue
        Thread 1 hit...finish ()
        > set scheduler-locking off";
    let back = "> continue\nhas gone back...Thread 2 hit Breakpoint 2, visit (cpu=1)\n> print visits[1]\n= 0";
    debug_unnoticed(&visitors(), &["--cpus", "2"], &format!("{start}\n{back}"));
    let kept = "> set var done = 2\n> continue\nCPU 1 passed a stop at...visit+...exited normally";
    debug_unnoticed(&visitors(), &["--cpus", "2"], &format!("{start}\n{kept}"));
}
