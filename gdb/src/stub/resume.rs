//! Orders to move. The guest has no signals, so those that GDB passes on are dropped, but for
//! the `SIGTRAP` of a `ta 1`.

use std::convert::Infallible;

use gdbstub::common::{Signal, Tid};
use gdbstub::target::ext::base::multithread::{
    MultiThreadResume, MultiThreadSchedulerLocking, MultiThreadSchedulerLockingOps,
    MultiThreadSingleStep, MultiThreadSingleStepOps,
};
use gdbstub::target::ext::base::reverse_exec::{
    ReverseCont, ReverseContOps, ReverseStep, ReverseStepOps,
};

use crate::debugger::Debugger;
use crate::motion::Motion;

/// The actions of one `vCont`.
#[derive(Default)]
pub struct Plan {
    stepped: Option<Tid>,
    continued: Vec<Tid>,
    holds_the_others: bool,
    pub passes_trap: bool,
}

impl MultiThreadResume for Debugger<'_> {
    fn clear_resume_actions(&mut self) -> Result<(), Infallible> {
        self.plan = Plan::default();
        Ok(())
    }

    fn set_resume_action_continue(
        &mut self,
        thread: Tid,
        signal: Option<Signal>,
    ) -> Result<(), Infallible> {
        self.plan.passes_trap |= signal == Some(Signal::SIGTRAP);
        self.plan.continued.push(thread);
        Ok(())
    }

    fn resume(&mut self) -> Result<(), Infallible> {
        self.start(match (self.plan.stepped, self.plan.continued.as_slice()) {
            (Some(thread), _) => Motion::Step(thread),
            (None, &[thread]) if self.plan.holds_the_others => Motion::ContinueAlone(thread),
            _ => Motion::Continue,
        });
        Ok(())
    }

    fn support_single_step(&mut self) -> Option<MultiThreadSingleStepOps<'_, Self>> {
        Some(self)
    }

    fn support_scheduler_locking(&mut self) -> Option<MultiThreadSchedulerLockingOps<'_, Self>> {
        Some(self)
    }

    fn support_reverse_step(&mut self) -> Option<ReverseStepOps<'_, Tid, Self>> {
        Some(self)
    }

    fn support_reverse_cont(&mut self) -> Option<ReverseContOps<'_, Tid, Self>> {
        Some(self)
    }
}

impl MultiThreadSingleStep for Debugger<'_> {
    fn set_resume_action_step(
        &mut self,
        thread: Tid,
        signal: Option<Signal>,
    ) -> Result<(), Infallible> {
        self.plan.passes_trap |= signal == Some(Signal::SIGTRAP);
        self.plan.stepped = Some(thread);
        Ok(())
    }
}

impl MultiThreadSchedulerLocking for Debugger<'_> {
    fn set_resume_action_scheduler_lock(&mut self) -> Result<(), Infallible> {
        self.plan.holds_the_others = true;
        Ok(())
    }
}

impl ReverseStep<Tid> for Debugger<'_> {
    fn reverse_step(&mut self, thread: Tid) -> Result<(), Infallible> {
        self.start(Motion::ReverseStep(thread));
        Ok(())
    }
}

impl ReverseCont<Tid> for Debugger<'_> {
    fn reverse_cont(&mut self) -> Result<(), Infallible> {
        self.start(Motion::ReverseContinue);
        Ok(())
    }
}
