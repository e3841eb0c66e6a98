//! gdbstub's traits, a file for each of its extensions.

mod base;
mod breakpoints;
mod extended_mode;
mod resume;
mod vdso;

use std::convert::Infallible;

use gdbstub::target::Target;
use gdbstub::target::ext::auxv::AuxvOps;
use gdbstub::target::ext::base::BaseOps;
use gdbstub::target::ext::breakpoints::BreakpointsOps;
use gdbstub::target::ext::extended_mode::ExtendedModeOps;
use gdbstub::target::ext::host_io::HostIoOps;
use gdbstub::target::ext::monitor_cmd::{ConsoleOutput, MonitorCmd, MonitorCmdOps};

use crate::arch::Sparc;
use crate::debugger::Debugger;
pub use resume::Plan;

impl Target for Debugger<'_> {
    type Arch = Sparc;
    type Error = Infallible;

    fn base_ops(&mut self) -> BaseOps<'_, Sparc, Infallible> {
        BaseOps::MultiThread(self)
    }

    fn support_breakpoints(&mut self) -> Option<BreakpointsOps<'_, Self>> {
        Some(self)
    }

    fn support_extended_mode(&mut self) -> Option<ExtendedModeOps<'_, Self>> {
        Some(self)
    }

    fn support_monitor_cmd(&mut self) -> Option<MonitorCmdOps<'_, Self>> {
        Some(self)
    }

    fn support_auxv(&mut self) -> Option<AuxvOps<'_, Self>> {
        Some(self)
    }

    fn support_host_io(&mut self) -> Option<HostIoOps<'_, Self>> {
        Some(self)
    }

    /// Acknowledgements are what lets a garbled packet be sent again.
    fn use_no_ack_mode(&self) -> bool {
        false
    }

    fn use_rle(&self) -> bool {
        false
    }

    fn use_fork_stop_reason(&self) -> bool {
        false
    }

    fn use_vfork_stop_reason(&self) -> bool {
        false
    }

    fn use_vforkdone_stop_reason(&self) -> bool {
        false
    }
}

impl MonitorCmd for Debugger<'_> {
    fn handle_monitor_cmd(
        &mut self,
        line: &[u8],
        mut out: ConsoleOutput<'_>,
    ) -> Result<(), Infallible> {
        for line in self.monitor(&String::from_utf8_lossy(line)).lines() {
            out.write_raw(format!("{}\n", line.trim_end()).as_bytes());
            out.flush();
        }
        Ok(())
    }
}
