//! The workloads, and how each is built.

use super::Mode::{self, Exact, Fast, Host, Interp, Profile, Qemu, Sis};
use anyhow::{Result, bail, ensure};
use leonid_testkit::{Guest, workspace_dir};
use std::path::PathBuf;

/// The kinds over which the geometric means are taken.
pub const SIX: [&str; 6] =
    ["checksum", "interpreter", "sort", "recursion", "dynamics", "functions"];

/// The loops that wait for a device, and what each reads.
pub const POLLING: [(&str, &str); 4] = [
    ("poll-timer", "a timer"),
    ("poll-uart", "a UART"),
    ("poll-time-tag", "the time tag through an ASI"),
    ("poll-up-counter", "`%asr23`"),
];

/// Where the `gr740` has its RAM and the run time's devices.
const GR740: Board = Board {
    name: "gr740",
    symbols: &[
        ("__leon_origin", 0),
        ("__leon_uart", 0xff90_0000),
        ("__leon_irqmp", 0xff90_4000),
        ("__leon_timer", 0xff90_8000),
    ],
};

pub const WORKLOADS: [Workload; 22] = [
    Workload::new(SIX[0]),
    Workload::new(SIX[1]),
    Workload::new(SIX[2]),
    Workload::new(SIX[3]),
    Workload::new(SIX[4]),
    Workload::new(SIX[5]),
    Workload {
        source: Source::Image("images/built/switching.elf"),
        modes: &[Qemu, Fast, Exact, Profile],
        ..Workload::new("rtos")
    },
    Workload { modes: &[Host, Qemu, Fast, Exact, Profile], ..Workload::new("mmu") },
    Workload { modes: &[Host, Qemu, Fast, Exact, Profile], ..Workload::new("kernel") },
    Workload {
        source: Source::C { file: "cores", flags: &[], shortened: 1 },
        modes: &[Host, Qemu, Fast, Exact, Profile],
        ..Workload::new("one-core")
    },
    Workload {
        source: Source::C { file: "cores", flags: &["-DCORES=2"], shortened: 1 },
        modes: &[Host, Fast, Exact, Profile],
        leonid_options: &["--cpus", "2"],
        ..Workload::new("two-cores")
    },
    Workload::sharing("sharing-one", &[], &["--cpus", "1"]),
    Workload::sharing("sharing-four", &["-DCORES=4"], &[]),
    Workload::polling(POLLING[0].0, &["-DPOLL_TIMER"]),
    Workload::polling(POLLING[1].0, &["-DPOLL_UART"]),
    Workload::polling(POLLING[2].0, &["-DPOLL_TIME_TAG"]),
    Workload::polling(POLLING[3].0, &["-DPOLL_UP_COUNTER"]),
    Workload {
        modes: &[Fast, Exact],
        leonid_options: &["--cpus", "2"],
        ..Workload::polling("poll-spare-core", &["-DPOLL_TIMER"])
    },
    Workload {
        modes: &[Host, Qemu, Sis, Fast, Exact],
        length: Length::Instant,
        ..Workload::new("tiny")
    },
    // QEMU sleeps in real time, so it would take the day.
    Workload { modes: &[Host, Fast, Exact], length: Length::Long, ..Workload::new("idle") },
    // `functions` is ten times this one's run, and `functions-wide` ten times its code.
    Workload {
        source: Source::C { file: "functions", flags: &[], shortened: 10 },
        modes: &[Qemu, Fast, Exact],
        ..Workload::new("functions-short")
    },
    Workload {
        source: Source::C { file: "functions", flags: &["-DTEN_TIMES_THE_CODE"], shortened: 10 },
        modes: &[Qemu, Fast, Exact],
        ..Workload::new("functions-wide")
    },
];

pub struct Workload {
    pub name: &'static str,
    pub modes: &'static [Mode],
    pub board: Board,
    pub leonid_options: &'static [&'static str],
    source: Source,
    length: Length,
}

pub struct Board {
    pub name: &'static str,
    symbols: &'static [(&'static str, u32)],
}

enum Source {
    /// A file of `benches/workloads`, run for its usual length divided by `shortened`.
    C { file: &'static str, flags: &'static [&'static str], shortened: u32 },
    /// A committed image, whose length is fixed.
    Image(&'static str),
}

enum Length {
    Instant,
    Usual,
    Long,
}

impl Workload {
    const fn new(name: &'static str) -> Self {
        Self {
            name,
            modes: &[Host, Qemu, Fast, Exact, Interp, Profile],
            board: Board { name: "leon3", symbols: &[] },
            leonid_options: &[],
            source: Source::C { file: name, flags: &[], shortened: 1 },
            length: Length::Usual,
        }
    }

    /// QEMU's timers follow the host's clock, so it would only wait.
    const fn polling(name: &'static str, flags: &'static [&'static str]) -> Self {
        let source = Source::C { file: "polling", flags, shortened: 1 };
        Self { source, modes: &[Fast, Exact, Profile, Sis], ..Self::new(name) }
    }

    const fn sharing(
        name: &'static str,
        flags: &'static [&'static str],
        leonid_options: &'static [&'static str],
    ) -> Self {
        let source = Source::C { file: "sharing", flags, shortened: 1 };
        let modes = &[Host, Fast, Exact, Profile];
        Self { source, modes, board: GR740, leonid_options, ..Self::new(name) }
    }

    /// A short run needs more tries to find its best, and a long one evens out by itself.
    pub fn runs(&self, usual: u32) -> u32 {
        match self.length {
            Length::Instant => usual.saturating_mul(10),
            Length::Usual => usual,
            Length::Long => 1,
        }
    }

    pub fn image(&self, work: u32) -> Result<PathBuf> {
        if let Source::Image(path) = self.source {
            let path = workspace_dir().join(path);
            ensure!(path.is_file(), "{} is missing", path.display());
            return Ok(path);
        }
        // QEMU is very slow on writes to a page that holds code. Real images are large enough that
        // their busy data is elsewhere, so these small ones must not flatter Leonid.
        let guest = self.guest(work)?.symbol("__leon_data_alignment", 4096);
        let symbols = self.board.symbols.iter();
        Ok(symbols.fold(guest, |guest, &(name, value)| guest.symbol(name, value)).try_build()?)
    }

    pub fn host_program(&self, work: u32) -> Result<PathBuf> {
        Ok(self.guest(work)?.for_host().try_build()?)
    }

    fn guest(&self, work: u32) -> Result<Guest> {
        let Source::C { file, flags, shortened } = self.source else {
            bail!("{} has no C source", self.name);
        };
        Ok(Guest::file(workspace_dir().join(format!("benches/workloads/{file}.c")))
            .flags(["-Wall", "-Werror", "-fno-math-errno", "-ffp-contract=off"])
            .flags(flags.iter().copied())
            .define("WORK", work.div_ceil(shortened)))
    }
}
