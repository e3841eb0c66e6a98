//! Executes a scenario: the runner image, which is the real kernel, on an emulated board.

use leonid_emu::board::Board;
use leonid_emu::loader::Image;
use leonid_emu::{Options, Stop};
use leonid_scenario_layout::{LOG_SAFE_CYCLES, RAM_ADDRESS, TABLE_ADDRESS};

use super::board::{fitted_board, ram_address};
use super::log::{Line, Log};
use super::outcome::Outcome;
use super::table::{needs_policy_image, table};
use crate::guest::{Guest, Observer, is_final};
use crate::scenario::check::refuse_unsafe_ceilings;
use crate::scenario::{Mistake, Scenario};

/// The kernel that is built for the flight policy alone: for RAM at 0x40000000, and for RAM at 0.
const FLIGHT_KERNEL: [&[u8]; 2] = [
    include_bytes!("../../../images/scenario.elf"),
    include_bytes!("../../../images/scenario-gr740.elf"),
];
/// The kernel that reads its policy from the table.
const ANY_POLICY_KERNEL: [&[u8]; 2] = [
    include_bytes!("../../../images/scenario-policies.elf"),
    include_bytes!("../../../images/scenario-policies-gr740.elf"),
];

/// Like [`Runner::BOARD`], and with an MMU.
const MMU_BOARD: &str = "leon3";

/// Why a scenario could not be run to its end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// A ceiling is so low that the kernel would not keep its guarantees.
    #[error(transparent)]
    Refused(#[from] Mistake),
    /// The machine could not be built or booted.
    #[error(transparent)]
    Boot(Box<dyn std::error::Error + Send + Sync>),
    /// The kernel stopped and left no results.
    #[error("the kernel has stopped ({stop:?}): {last_words}")]
    #[non_exhaustive]
    KernelStopped {
        /// How it stopped.
        stop: Stop,
        /// What it printed.
        last_words: String,
    },
}

/// One run of a scenario.
pub struct Runner<'a> {
    scenario: &'a Scenario,
    guest: Guest,
    /// How far the board's RAM lies below the addresses of the layout.
    shift: u32,
    log: Log<'a>,
    /// The stop that ended the run, once there is one.
    end: Option<Stop>,
}

impl<'a> Runner<'a> {
    /// The board that scenarios run on by default. Its timing is the one that is checked against the VHDL.
    pub const BOARD: &'static str = "leon3-rtl";

    /// Boots the leanest build of the kernel that has the scenario's policy, on the default board.
    pub fn boot(scenario: &'a Scenario) -> Result<Self, RunError> {
        Self::boot_on(scenario, &Self::default_board(scenario))
    }

    /// The same on `board`, at the scenario's clock.
    pub fn boot_on(scenario: &'a Scenario, board: &Board) -> Result<Self, RunError> {
        let kernel = if needs_policy_image(scenario) { ANY_POLICY_KERNEL } else { FLIGHT_KERNEL };
        Self::boot_kernel(scenario, kernel, board)
    }

    /// Boots the build that has every policy, which costs a few cycles in each call. Runs on it
    /// differ only by their policies.
    pub fn boot_for_comparison(scenario: &'a Scenario) -> Result<Self, RunError> {
        Self::boot_for_comparison_on(scenario, &Self::default_board(scenario))
    }

    /// The same on `board`, at the scenario's clock.
    pub fn boot_for_comparison_on(scenario: &'a Scenario, board: &Board) -> Result<Self, RunError> {
        Self::boot_kernel(scenario, ANY_POLICY_KERNEL, board)
    }

    /// [`BOARD`](Self::BOARD), unless the scenario needs an MMU.
    pub fn default_board(scenario: &Scenario) -> Board {
        let name = if scenario.protects_memory() { MMU_BOARD } else { Self::BOARD };
        Board::built_in(name).expect("both are built in")
    }

    fn boot_kernel(
        scenario: &'a Scenario,
        kernel: [&[u8]; 2],
        board: &Board,
    ) -> Result<Self, RunError> {
        refuse_unsafe_ceilings(scenario)?;
        let shift = RAM_ADDRESS - ram_address(board).map_err(RunError::Boot)?;
        let boot = || {
            let kernel = Image::parse(kernel[usize::from(shift != 0)])?;
            let images = [kernel, Image::raw(table(scenario), TABLE_ADDRESS - shift)?];
            Ok(Guest::boot(&fitted_board(board, scenario)?, Options::default(), &images)?)
        };
        let guest = boot().map_err(RunError::Boot)?;
        Ok(Self { scenario, guest, shift, log: Log::new(scenario), end: None })
    }

    /// The machine that runs the kernel, to attach a tool to.
    pub fn guest(&mut self) -> &mut Guest {
        &mut self.guest
    }

    /// Runs to the scenario's end or to `cycle`, and gives the lines that were logged.
    /// The observer cannot end the run.
    pub fn run_until(&mut self, cycle: u64, observer: &mut impl Observer) -> Vec<Line> {
        let mut lines = Vec::new();
        while self.end.is_none() && self.guest.machine.cycle() < cycle {
            lines.append(&mut self.advance(cycle, observer));
        }
        lines
    }

    /// As [`run_until`](Self::run_until), but returns after a short time, for a caller that shows
    /// the lines as they come.
    pub fn advance(&mut self, cycle: u64, observer: &mut impl Observer) -> Vec<Line> {
        let machine = &mut self.guest.machine;
        let instructions = machine.instructions();
        let stop = machine.run_until(cycle.min(machine.cycle() + LOG_SAFE_CYCLES));
        let _ = observer.observe(machine, &stop);
        self.end = Some(stop).filter(is_final);
        if machine.instructions() == instructions {
            return Vec::new();
        }
        let memory = |address: u32| machine.read_word(0, address - self.shift).unwrap_or(0);
        std::iter::from_fn(|| self.log.take(&memory)).collect()
    }

    /// The results, or `None` if the scenario has not ended.
    pub fn outcome(&mut self) -> Result<Option<Outcome>, RunError> {
        let Some(stop) = self.end.clone() else { return Ok(None) };
        let machine = &mut self.guest.machine;
        let memory = |address: u32| machine.read_word(0, address - self.shift).unwrap_or(0);
        Outcome::read(self.scenario, &memory).map(Some).ok_or_else(|| {
            let last_words = String::from_utf8_lossy(&machine.take_output(0)).trim().into();
            RunError::KernelStopped { stop, last_words }
        })
    }
}
