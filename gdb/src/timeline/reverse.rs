//! Going backwards: replay the stretches between checkpoints, latest first, until one has a stop
//! in it, and then replay that stretch up to its last stop.

use leonid_emu::{Machine, Stop, Watch};

use super::{Timeline, progress};

/// A long replay leaves a checkpoint this far before its end, for the steps back that may follow.
const RUN_UP: u64 = 1 << 14;

/// A place just before an instruction, and why it matters.
#[derive(Clone, Copy)]
pub struct Hit {
    pub cpu: usize,
    progress: u64,
    /// The watched access that the instruction makes.
    pub access: Option<(u32, Watch)>,
}

impl Hit {
    /// What tells it from every other hit of the run.
    pub fn key(&self) -> (usize, u64, bool) {
        (self.cpu, self.progress, self.access.is_some())
    }
}

pub enum Found {
    Hit(Hit),
    /// The history goes back no further.
    Beginning,
    /// The search was given up, at a checkpoint with no stop between it and the start.
    Interrupted,
}

/// Where a stretch of the run ends.
#[derive(Clone, Copy)]
struct End {
    cycle: u64,
    progress: u64,
}

struct Interrupted;

impl Timeline<'_> {
    /// Goes back to the latest breakpoint or watched access that `counts`, or to `goal` (a
    /// processor and its progress) if that is later.
    pub fn search_back(
        &mut self,
        goal: Option<(usize, u64)>,
        counts: &dyn Fn(&Machine, &Hit) -> bool,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Found {
        self.keep_edits();
        let mut end = End { cycle: self.machine.cycle(), progress: progress(self.machine) };
        for index in (0..self.history.moments().len()).rev() {
            let moment = &self.history.moments()[index];
            let start = End { cycle: moment.cycle, progress: moment.progress };
            if start.progress < end.progress {
                let goal = goal.filter(|&(cpu, goal)| moment.progress_of_cpu[cpu] <= goal);
                match self.last_hit(index, end, goal, counts, is_interrupted) {
                    Ok(None) => {}
                    Ok(Some(hit)) => {
                        self.go_to(index, hit.cpu, hit.progress);
                        return Found::Hit(hit);
                    }
                    Err(Interrupted) => {
                        self.return_to((index + 1).min(self.history.moments().len() - 1));
                        return Found::Interrupted;
                    }
                }
            }
            end = start;
        }
        self.return_to(0);
        Found::Beginning
    }

    /// Goes back to a processor's progress past any stop, if the history reaches that far.
    pub fn rewind(&mut self, cpu: usize, progress: u64) {
        self.keep_edits();
        let moments = self.history.moments();
        if let Some(index) = moments.iter().rposition(|it| it.progress_of_cpu[cpu] <= progress) {
            self.go_to(index, cpu, progress);
        }
    }

    pub fn earliest_cycle(&mut self) -> u64 {
        self.keep_edits();
        self.history.moments()[0].cycle
    }

    /// Goes back to the latest checkpoint that is not after a cycle, if that cycle is past.
    pub fn return_to_before(&mut self, cycle: u64) {
        self.keep_edits();
        if self.machine.cycle() > cycle {
            self.return_to(
                self.history.moments().iter().rposition(|it| it.cycle <= cycle).unwrap_or(0),
            );
        }
    }

    /// Goes back to a stop, which came just after all processors had made the progress `before`.
    /// Says whether it could without undoing a change.
    pub fn return_to_stop(&mut self, before: u64, is_it: &dyn Fn(&Machine, &Stop) -> bool) -> bool {
        self.keep_edits();
        let moments = self.history.moments();
        let index = moments.iter().rposition(|it| it.progress <= before);
        let Some(index) = index.filter(|it| !moments[it + 1..].iter().any(|it| it.follows_edit))
        else {
            return false;
        };
        self.return_to(index);
        while progress(self.machine) <= before + 1 {
            match self.replay(u64::MAX) {
                Some(stop) if is_it(self.machine, &stop) => {
                    // Such stops come in numbers, and the next replay starts here.
                    self.take_checkpoint(false);
                    return true;
                }
                None | Some(Stop::Breakpoint { .. } | Stop::Watchpoint { .. }) => {}
                Some(_) => break,
            }
        }
        false
    }

    /// Goes forwards to what an earlier search has found by a cycle.
    pub fn replay_to_hit(&mut self, hit: Hit, cycle: u64) {
        self.replay_to(hit.cpu, hit.progress, cycle.saturating_add(1));
    }

    fn last_hit(
        &mut self,
        index: usize,
        end: End,
        goal: Option<(usize, u64)>,
        counts: &dyn Fn(&Machine, &Hit) -> bool,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Option<Hit>, Interrupted> {
        self.restore(index);
        self.set_goal(goal);
        let mut last = None;
        loop {
            if is_interrupted() || self.host.wants_to_end() {
                return Err(Interrupted);
            }
            // This runs a little past the end, so what it finds there is left out.
            let Some(stop) = self.replay(end.cycle.saturating_add(1)) else { continue };
            let (cpu, access) = match stop {
                Stop::Breakpoint { cpu, .. } | Stop::Progress { cpu, .. } => (cpu, None),
                Stop::Watchpoint { cpu, address, kind, .. } => (cpu, Some((address, kind))),
                _ => return Ok(last),
            };
            let executed = u64::from(access.is_some());
            if progress(self.machine).saturating_sub(executed) >= end.progress {
                return Ok(last);
            }
            let hit = Hit { cpu, progress: self.progress_of(cpu).saturating_sub(executed), access };
            if matches!(stop, Stop::Progress { .. }) || counts(self.machine, &hit) {
                last = Some(hit);
            }
        }
    }

    pub fn progress_of(&self, cpu: usize) -> u64 {
        self.machine.cpu(cpu).map_or(0, |cpu| cpu.progress())
    }

    fn go_to(&mut self, index: usize, cpu: usize, progress: u64) {
        self.return_to(index);
        if progress - self.progress_of(cpu) > 2 * RUN_UP {
            self.replay_to(cpu, progress - RUN_UP, u64::MAX);
            self.take_checkpoint(false);
        }
        self.replay_to(cpu, progress, u64::MAX);
    }

    fn replay_to(&mut self, cpu: usize, progress: u64, until: u64) {
        self.set_goal(Some((cpu, progress)));
        while let None | Some(Stop::Breakpoint { .. } | Stop::Watchpoint { .. }) =
            self.replay(until)
        {}
        self.set_goal(None);
    }

    /// Makes a checkpoint the present, and drops the later ones.
    fn return_to(&mut self, index: usize) {
        if let Some(undone) = self.history.moments()[index + 1..].iter().find(|it| it.follows_edit)
        {
            self.exchange.diverge(self.machine, &undone.checkpoint, &undone.cursor);
        }
        self.history.truncate(index + 1);
        self.restore(index);
    }

    fn restore(&mut self, index: usize) {
        let moment = &self.history.moments()[index];
        self.machine.restore(&moment.checkpoint).expect("the checkpoint is of this machine");
        self.cursor.clone_from(&moment.cursor);
        self.set_goal(None);
    }
}
