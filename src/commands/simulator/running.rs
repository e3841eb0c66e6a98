//! Running the guest, by itself or under GDB. Each run has a session of its own.

use std::ops::ControlFlow;

use anyhow::ensure;
use leonid_emu::text::GuestTime;
use leonid_emu::{CpuRegister, CpuState, Stop};
use signal_hook::consts::SIGINT;

use super::{Dialect, Extent, Simulator, Standstill, Start};
use crate::debug::gdb::{self, Endpoint, Symbols};
use crate::session::{Ending, Session};
use crate::signals;

impl<D: Dialect> Simulator<D> {
    fn prepare(&mut self, start: Start) -> anyhow::Result<()> {
        let pc = match start {
            Start::Reset(Some(address)) | Start::At(Some(address)) => address,
            Start::Reset(None) | Start::At(None) => self.entry()?,
            Start::PowerOn => self.reset_address,
            Start::Here if self.now() == 0 => return self.entry().map(drop),
            Start::Here => return Ok(()),
        };
        if let Start::At(_) = start {
            let machine = &mut self.guest.machine;
            let count = if D::GO_STARTS_ALL_CPUS { machine.board().cpus() } else { 1 };
            for cpu in 0..count {
                machine.write_register(cpu, CpuRegister::Pc, pc)?;
                machine.write_register(cpu, CpuRegister::Npc, pc.wrapping_add(4))?;
            }
            return Ok(());
        }
        self.reset(pc)?;
        Ok(D::write(&D::describe_start(pc))?)
    }

    pub(super) fn run(&mut self, start: Start, extent: Extent) -> anyhow::Result<()> {
        self.prepare(start)?;
        let (mut goal, mut deadline) = (None, u64::MAX);
        match extent {
            Extent::End => {}
            Extent::Limit(time) => self.limit_to(time),
            Extent::Time(time) => {
                deadline = self.guest.machine.cycle().saturating_add(self.cycles_of(time));
            }
            Extent::Instructions(count) => {
                goal = Some((self.cpu, self.chosen_cpu().progress().saturating_add(count)));
            }
        }
        self.guest.machine.stop_at_progress(goal);
        let mut session = self.open_session(deadline)?;
        let ending = session.run_with(&mut self.guest.machine, |machine, stop| {
            if let Some(coverage) = &mut self.coverage {
                coverage.notice(machine);
            }
            Ok(match stop {
                Stop::Breakpoint { .. } | Stop::Progress { .. } => ControlFlow::Break(()),
                Stop::Paused if machine.cycle() >= deadline => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            })
        })?;
        self.close_session(session, ending)
    }

    pub(super) fn serve_gdb(&mut self, port: Option<u16>) -> anyhow::Result<()> {
        ensure!(self.coverage.is_none(), "-cov is not supported with GDB, which replays the run");
        let endpoint = Endpoint::loopback(port.unwrap_or(self.gdb_port));
        let symbols = Symbols::of(self.image.as_slice());
        self.guest.machine.stop_at_progress(None);
        let mut session = self.open_session(u64::MAX)?;
        let ending = gdb::serve(&endpoint, &mut self.guest, &mut session, symbols)?;
        // GDB may have taken the machine back to before the last reset.
        self.origin = self.origin.min(self.guest.machine.cycle());
        self.set_mark();
        self.close_session(session, ending)
    }

    /// The session ends at the time limit or at `deadline`, a cycle of the machine's clock.
    fn open_session(&mut self, deadline: u64) -> anyhow::Result<Session> {
        let limit = self.limit.filter(|&it| it > self.now());
        let end = limit.map_or(deadline, |it| it.saturating_add(self.origin).min(deadline));
        self.connections.time_limit = (end < u64::MAX).then_some(GuestTime::from_cycles(end));
        Session::open_with(&self.connections, &mut self.guest, self.links.take())
    }

    fn close_session(&mut self, mut session: Session, ending: Ending) -> anyhow::Result<()> {
        if !matches!(ending, Ending::OutputLost(_)) {
            self.links = Some(std::mem::take(&mut session.links));
        }
        let status = session.finish_hiding_code(&self.guest, &ending)?;
        signals::release();
        self.next_shown = self.chosen_cpu().pc();
        match ending {
            Ending::Signal(SIGINT) if self.has_prompt => {}
            Ending::Signal(_) | Ending::OutputLost(_) => self.quit = Some(status),
            _ => {}
        }
        let written = D::write(&D::describe_stop(self.standstill(&ending)));
        Ok(written.or_else(|lost| self.quit.map(drop).ok_or(lost))?)
    }

    fn standstill(&self, ending: &Ending) -> Standstill {
        let machine = &self.guest.machine;
        let halted = match ending {
            Ending::Crashed(crash) => machine.cpu(crash.last.cpu().index()),
            _ => machine.cpus().find(|cpu| cpu.state() == CpuState::ErrorMode),
        };
        let at_breakpoint = machine.cpus().find(|cpu| self.has_breakpoint_at(cpu.pc()));
        if let Some(cpu) =
            halted.filter(|_| matches!(ending, Ending::Exited(_) | Ending::Crashed(_)))
        {
            let trap = (cpu.register(CpuRegister::Tbr) >> 4) as u8;
            let is_exit = matches!(ending, Ending::Exited(_));
            Standstill::Halted { cpu: cpu.index(), trap, is_exit }
        } else if let Some(cpu) = at_breakpoint {
            Standstill::Breakpoint { cpu: cpu.index(), address: cpu.pc() }
        } else {
            let milliseconds = self.now() as f64 * 1e3 / machine.board().frequency_hz() as f64;
            Standstill::Paused { cycles: self.now(), milliseconds }
        }
    }
}
