//! A campaign that is ready to run, and the threads that run it.

use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

use leonid_emu::board::Board;
use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::loader::Image;
use leonid_emu::{Checkpoint, Machine, OnCrash, Options, Stop, Timing};

use super::clean::{Clean, Survey};
use super::linked::LinkedPages;
use super::moments::{self, Moments};
use super::targets::{self, Targets};
use super::trial::{Notes, Trial};
use super::{CampaignError, Identity, Plan, Record};
use crate::guest::Guest;
use crate::os::Kernel;

/// Every run that goes astray leaves translated code and touched pages that no other run needs. A
/// new machine is rid of them, so memory does not grow with the runs.
const RUNS_IN_ONE_MACHINE: usize = 1000;
/// For each thread, so many runs may be begun or waiting behind one that takes long.
const RUNS_AHEAD: usize = 64;
const LONGEST_SILENCE: Duration = Duration::from_millis(50);

/// A guest's clean run, and the upsets to compare with it.
pub struct Campaign {
    pub(super) plan: Plan,
    pub(super) clean: Clean,
    pub(super) moments: Moments,
    pub(super) targets: Targets,
    pub(super) kernel: Option<Kernel>,
    pub(super) linked: LinkedPages,
    /// One for each mark. Threads cannot share devices, so each takes a copy.
    checkpoints: Mutex<Vec<Checkpoint>>,
    board: Board,
    options: Options,
    on_crash: OnCrash,
    debug_info: DebugInfo,
    identity: Identity,
}

/// One run, made again.
#[non_exhaustive]
pub struct Replay {
    /// What became of it.
    pub record: Record,
    /// The guest, as it was when the outcome was clear.
    pub guest: Guest,
    /// Its last stop.
    pub stop: Stop,
    /// What it has printed, since its start unless the plan takes shortcuts.
    pub console: Vec<u8>,
    /// Restore this to be just after the first strike. The later strikes and the input are in the
    /// machine's log, and so come again by themselves.
    pub after_first_strike: Checkpoint,
}

fn checksum(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = crc32fast::Hasher::new();
    parts.into_iter().for_each(|part| hasher.update(part.as_ref()));
    format!("{:08x}", hasher.finalize())
}

fn identify(
    machine: &Machine,
    images: &[Image],
    plan: &Plan,
    clean: &Clean,
    moments: &Moments,
) -> Identity {
    let (board, options) = (machine.board(), machine.options());
    let segments = images.iter().flat_map(Image::segments);
    let settings = (
        board,
        [options.timing == Timing::Exact, options.takes_turns, machine.on_crash() == OnCrash::Stop],
        (options.quantum, options.seed, clean.marks[0].likeness.checksum()),
    );
    let inputs = plan.inputs.iter().map(|input| format!("{input:?}"));
    let course = [clean.last_cycle, clean.last.progress, clean.output.checksum().into()];
    Identity {
        seed: plan.seed,
        image: checksum(segments.map(|it| [&it.address().to_be_bytes(), it.bytes()].concat())),
        machine: checksum(serde_json::to_vec(&settings)),
        input: if plan.inputs.is_empty() { String::new() } else { checksum(inputs) },
        plan: format!("{:08x}", plan.checksum()),
        clean: checksum(course.map(u64::to_be_bytes)),
        board: board.name().into(),
        hz: board.frequency_hz(),
        last_cycle: clean.last_cycle,
        window: [moments.window.start, moments.window.end],
        arguments: Vec::new(),
    }
}

impl Campaign {
    /// Makes the clean run, from where the guest is now. `images` are those that it was booted
    /// with. `onlooker` sees the machine now and then, and may break off.
    pub fn prepare(
        guest: &mut Guest,
        images: &[Image],
        plan: &Plan,
        mut onlooker: impl FnMut(&Machine) -> ControlFlow<()>,
    ) -> Result<Self, CampaignError> {
        Self::check(guest, plan)?;
        let functions = moments::find_functions(guest, &plan.functions)?;
        let variables = targets::find_variables(guest, plan)?;
        let machine = &mut guest.machine;
        let survey = Survey::take(machine, plan, &mut onlooker)?;
        targets::check_unmoved(machine, plan, &variables)?;
        let moments = Moments::find(machine, plan, functions, &survey, &mut onlooker)?;
        let (clean, checkpoints) = Clean::record(machine, plan, &survey, &mut onlooker)?;
        Ok(Self {
            targets: Targets::new(machine, images, plan, variables, &clean)?,
            identity: identify(machine, images, plan, &clean, &moments),
            plan: plan.clone(),
            clean,
            moments,
            linked: LinkedPages::of(&guest.debug_info),
            kernel: Kernel::find(&guest.debug_info).ok(),
            checkpoints: Mutex::new(checkpoints),
            board: machine.board().clone(),
            options: machine.options(),
            on_crash: machine.on_crash(),
            debug_info: guest.debug_info.clone(),
        })
    }

    /// Finds those mistakes in a plan that need no run to be seen.
    pub fn check(guest: &Guest, plan: &Plan) -> Result<(), CampaignError> {
        let (upsets, bits) = (Plan::MOST_UPSETS, Plan::MOST_BITS);
        if !(1..=upsets).contains(&plan.upsets) || !(1..=bits).contains(&plan.bits) {
            let cause = format!("a run has 1 to {upsets} upsets, each of 1 to {bits} bits");
            return Err(CampaignError::Plan(cause));
        }
        if guest.machine.upsets_to_come() > 0 {
            let cause = "a campaign chooses its own upsets, and its clean run must have none";
            return Err(CampaignError::Plan(cause.into()));
        }
        moments::find_functions(guest, &plan.functions)?;
        targets::find_variables(guest, plan).map(drop)
    }

    /// Gives every record these [`arguments`](Identity::arguments).
    #[must_use]
    pub fn with_arguments(mut self, arguments: Vec<String>) -> Self {
        self.identity.arguments = arguments;
        self
    }

    /// What its records have as their [`campaign`](Record::campaign).
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    pub(super) fn checkpoints(&self) -> Vec<Checkpoint> {
        self.checkpoints.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn new_guest(&self) -> Result<Guest, CampaignError> {
        let mut machine = Machine::try_new(&self.board, self.options)?;
        machine.set_on_crash(self.on_crash);
        Ok(Guest::new(machine, self.debug_info.clone()))
    }

    /// Makes the runs of these numbers on so many threads.
    ///
    /// `receive` gets the records in the order of `runs`. It is also called with none while it has
    /// to wait, and may break off, which gives [`CampaignError::Interrupted`].
    pub fn run(
        &self,
        runs: impl IntoIterator<Item = u64>,
        threads: usize,
        mut receive: impl FnMut(&[Record]) -> ControlFlow<()>,
    ) -> Result<(), CampaignError> {
        let (threads, is_called_off) = (threads.max(1), &Mutex::new(false));
        let ((orders, queue), (sender, results)) = (mpsc::channel(), mpsc::channel());
        let queue = &Mutex::new(queue);
        std::thread::scope(|scope| {
            // It owns the channels, so the threads learn when it has returned.
            let direct = move || {
                for _ in 0..threads {
                    let sender = sender.clone();
                    let work = move || self.work(queue, &sender, is_called_off);
                    let spawned = std::thread::Builder::new().spawn_scoped(scope, work);
                    spawned.map_err(CampaignError::Thread)?;
                }
                let (mut runs, mut ordered, mut done) =
                    (runs.into_iter().zip(0_u64..).fuse(), VecDeque::new(), BTreeMap::new());
                loop {
                    for (run, ticket) in runs.by_ref().take(threads * RUNS_AHEAD - ordered.len()) {
                        ordered.push_back(ticket);
                        orders.send((ticket, run)).ok();
                    }
                    if ordered.is_empty() {
                        return Ok(());
                    }
                    done.extend(
                        results.recv_timeout(LONGEST_SILENCE).into_iter().chain(results.try_iter()),
                    );
                    let (mut records, mut error) = (Vec::new(), None);
                    while error.is_none()
                        && let Some(result) = ordered.front().and_then(|ticket| done.remove(ticket))
                    {
                        ordered.pop_front();
                        error = result.map(|record| records.push(record)).err();
                    }
                    let is_interrupted = receive(&records).is_break();
                    error
                        .or(is_interrupted.then_some(CampaignError::Interrupted))
                        .map_or(Ok(()), Err)?;
                }
            };
            let result = direct();
            *is_called_off.lock().unwrap_or_else(PoisonError::into_inner) = true;
            result
        })
    }

    fn work(
        &self,
        queue: &Mutex<mpsc::Receiver<(u64, u64)>>,
        results: &mpsc::Sender<(u64, Result<Record, CampaignError>)>,
        is_called_off: &Mutex<bool>,
    ) {
        let mut kept = None;
        let orders = std::iter::from_fn(|| queue.lock().ok()?.recv().ok());
        for (count, (ticket, run)) in orders.enumerate() {
            let old = kept.take().filter(|_| !count.is_multiple_of(RUNS_IN_ONE_MACHINE));
            let attempt = || {
                let mut trial = old.map_or_else(|| Trial::new(self, is_called_off), Ok)?;
                let (record, _) = trial.run(run)?;
                kept = Some(trial);
                Ok(record)
            };
            // Without an answer the campaign would wait for ever.
            let panicked = |_| Err(CampaignError::Internal { run, cause: "it panicked".into() });
            let result = catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_else(panicked);
            if results.send((ticket, result)).is_err() {
                return;
            }
        }
    }

    /// Makes one run, and keeps what a person needs to look into it.
    pub fn replay(&self, run: u64) -> Result<Replay, CampaignError> {
        let is_called_off = Mutex::new(false);
        let mut trial = Trial::new(self, &is_called_off)?;
        trial.notes = Some(Notes::default());
        let (record, stop) = trial.run(run)?;
        let Notes { console, after_first_strike } = trial.notes.unwrap_or_default();
        let after_first_strike = after_first_strike.expect("every run has a strike");
        trial.guest.machine.record_input(false);
        trial.guest.machine.stop_at_progress(None);
        Ok(Replay { record, guest: trial.guest, stop, console, after_first_strike })
    }
}
