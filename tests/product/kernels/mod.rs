//! The tasks of RTEMS and Zephyr. The guests are a small scheduler of our own, which keeps its
//! tasks in structures with the member names of each version, and switches as their SPARC ports do.

mod reading;
mod reports;
mod threads;

use leonid_emu::board::Board;
use leonid_emu::loader::Image;
use leonid_emu::{Options, Stop};
use leonid_testkit::{Guest as Source, workspace_dir};
use leonid_tools::Guest;

const CYCLE_LIMIT: u64 = 10_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kernel {
    Rtems410,
    Rtems411,
    Rtems6,
    Rtems6Smp,
    /// With no list of threads, no names and no stack bounds.
    Zephyr25,
    Zephyr40,
}

use Kernel::*;

impl Kernel {
    const ALL: [Self; 6] = [Rtems410, Rtems411, Rtems6, Rtems6Smp, Zephyr25, Zephyr40];

    fn source(self) -> Source {
        let (file, version, dwarf) = match self {
            Rtems410 => ("rtems.c", 410, 2),
            Rtems411 => ("rtems.c", 411, 3),
            Rtems6 | Rtems6Smp => ("rtems.c", 6, 5),
            Zephyr25 => ("zephyr.c", 25, 4),
            Zephyr40 => ("zephyr.c", 40, 5),
        };
        let folder = workspace_dir().join("tests/product/kernels/guests");
        let source = Source::file(folder.join(file)).with_file(folder.join("port.S"));
        let flags = [format!("-gdwarf-{dwarf}"), "-fno-strict-aliasing".into()];
        source.define("KERNEL", version).define("CPUS", self.cpus()).flags(flags)
    }

    fn cpus(self) -> usize {
        if self == Rtems6Smp { 2 } else { 1 }
    }

    fn is_zephyr(self) -> bool {
        matches!(self, Zephyr25 | Zephyr40)
    }

    /// What a task is called. Without names, Zephyr's threads have those of their variables.
    fn name(self, task: &'static str) -> &'static str {
        match task {
            _ if self != Zephyr25 => task,
            "IDLE" => "idle",
            "BOSS" => "main",
            "READ" => "workers[3]",
            "PAUS" => "workers[4]",
            "UNBO" => "workers[5]",
            "CRUN" => "workers[6]",
            "LATE" => "workers[7]",
            _ => task,
        }
    }

    /// What READ waits for.
    fn semaphore(self) -> &'static str {
        if self.is_zephyr() { "semaphore ports[1].DATA" } else { "semaphore DATA" }
    }

    fn boot(self, source: &Source) -> Guest {
        let board = Board::built_in("leon3").unwrap().with_cpus(self.cpus()).unwrap();
        Guest::boot(&board, Options::default(), &[Image::read(source.build()).unwrap()]).unwrap()
    }
}

/// Runs to the next calls of `checkpoint`, which BOSS makes once on each tick.
fn pass_checkpoints(guest: &mut Guest, count: usize) {
    guest.machine.add_breakpoint(guest.find_place("checkpoint").unwrap());
    for _ in 0..count {
        let stop = guest.machine.run_until(CYCLE_LIMIT);
        assert!(matches!(stop, Stop::Breakpoint { .. }), "{stop:?}");
    }
}
