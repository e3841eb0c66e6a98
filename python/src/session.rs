//! A guest with the host's ends of its UARTs and links, and copies of both.

use std::collections::BTreeMap;
use std::sync::Mutex;

use leonid_emu::Stop;
use leonid_emu::debuginfo::Variable;
use leonid_tools::measure::Meter;
use leonid_tools::{Guest, Observer};
use pyo3::prelude::*;

use crate::device::Faults;
use crate::errors::{bad_value, error};
use crate::links::Link;
use crate::uarts::Output;

pub struct Session {
    pub guest: Guest,
    pub host: Host,
    pub faults: Faults,
    pub has_devices: bool,
    pub has_failure_texts: bool,
    /// Read when they are first needed.
    pub variables: Option<Vec<Variable>>,
    meters: BTreeMap<usize, Meter>,
}

/// What a checkpoint holds beside the machine.
#[derive(Clone, Default)]
pub struct Host {
    pub uarts: Vec<Output>,
    pub links: Vec<Link>,
    /// When the links next try to start a packet that waits.
    pub next_handover: u64,
    pub end: Option<End>,
    /// Whether the caller has been told of the end.
    pub is_end_known: bool,
    /// Each processor's latest breakpoint, with its progress there.
    pub breakpoints: BTreeMap<usize, (u64, Stop)>,
}

/// Why a guest cannot go on.
#[derive(Clone, PartialEq, Eq)]
pub enum End {
    Exited(i32),
    /// With the report.
    Crashed(String),
    /// A text of `fail_on`.
    Printed(String),
}

#[pyclass(frozen, module = "leonid._core")]
pub struct Checkpoint(Mutex<(leonid_emu::Checkpoint, Host)>);

impl Session {
    pub fn new(guest: Guest, faults: Faults, has_devices: bool, fail_on: &[String]) -> Self {
        let uarts = vec![Output::new(fail_on); guest.machine.board().uart_count()];
        let (host, has_failure_texts) = (Host { uarts, ..Host::default() }, !fail_on.is_empty());
        Self {
            guest,
            host,
            faults,
            has_devices,
            has_failure_texts,
            variables: None,
            meters: BTreeMap::new(),
        }
    }

    pub fn uart(&mut self, uart: usize) -> PyResult<&mut Output> {
        let (board, count) = (self.guest.machine.board().name(), self.host.uarts.len());
        let refusal = || bad_value(format!("board {board} has no UART {uart}: it has {count}"));
        self.host.uarts.get_mut(uart).ok_or_else(refusal)
    }

    /// The index of a port's link, which is opened if need be.
    pub fn link(&mut self, port: &str) -> PyResult<usize> {
        let links = &mut self.host.links;
        if let Some(index) = links.iter().position(|link| link.port == port) {
            return Ok(index);
        }
        links.push(Link::open(&mut self.guest.machine, port)?);
        Ok(links.len() - 1)
    }

    /// Gives the key for [`finish_meter`](Self::finish_meter).
    pub fn start_meter(
        &mut self,
        from: &[u32],
        to: &[u32],
        budget: Option<u64>,
    ) -> PyResult<usize> {
        let mut meter = Meter::attach_to_all(&mut self.guest, from, to).map_err(error)?;
        budget.inspect(|&cycles| meter.set_budget(cycles));
        // A processor that rests at a breakpoint does not stop there again.
        let machine = &mut self.guest.machine;
        for (&cpu, (progress, stop)) in &self.host.breakpoints {
            if machine.cpu(cpu).is_some_and(|cpu| cpu.progress() == *progress) {
                let _ = meter.observe(machine, stop);
            }
        }
        let key = self.meters.last_key_value().map_or(0, |(last, _)| last + 1);
        self.meters.insert(key, meter);
        Ok(key)
    }

    /// The figures as JSON, and what their timing rests on.
    pub fn finish_meter(&mut self, key: usize) -> PyResult<(String, String)> {
        let meter = self.meters.remove(&key).ok_or_else(|| error("the measurement has ended"))?;
        Ok((meter.finish(&self.guest).to_json(), self.guest.machine.timing_basis().to_string()))
    }

    /// Serves a breakpoint, and says whether it is the one at `goal`.
    pub fn serve_breakpoint(&mut self, cpu: usize, stop: &Stop, goal: Option<u32>) -> bool {
        let machine = &mut self.guest.machine;
        let Some((pc, progress)) = machine.cpu(cpu).map(|it| (it.pc(), it.progress())) else {
            return false;
        };
        let earlier = self.host.breakpoints.insert(cpu, (progress, stop.clone()));
        // After a restore, the machine has forgotten that it stopped here.
        if earlier.is_some_and(|(earlier, _)| earlier == progress) {
            return false;
        }
        self.meters.values_mut().for_each(|meter| _ = meter.observe(machine, stop));
        // A meter does not say which breakpoints it has set, so each goes when it is of no more use.
        if self.meters.is_empty() && goal != Some(pc) {
            machine.remove_breakpoint(pc);
        }
        goal == Some(pc)
    }

    pub fn checkpoint(&mut self) -> PyResult<Checkpoint> {
        self.faults.check()?;
        self.check()?;
        Ok(Checkpoint(Mutex::new((self.guest.machine.checkpoint(None), self.host.clone()))))
    }

    pub fn restore(&mut self, checkpoint: &Checkpoint) -> PyResult<()> {
        self.check()?;
        if !self.meters.is_empty() {
            return Err(error("a checkpoint cannot be restored during a measurement"));
        }
        let (machine, host) = &*checkpoint.0.lock().map_err(error)?;
        self.guest.machine.restore(machine).map_err(error)?;
        self.host = host.clone();
        self.faults.clear();
        Ok(())
    }

    pub fn snapshot(&mut self) -> PyResult<Vec<u8>> {
        self.faults.check()?;
        self.check()?;
        match self.host.links.iter().find(|link| link.unsent() > 0) {
            Some(Link { port, .. }) => Err(error(format!(
                "a packet still waits for {port}, and a snapshot would lose it: run the machine first"
            ))),
            None => self.guest.machine.to_snapshot().map_err(error),
        }
    }
}
