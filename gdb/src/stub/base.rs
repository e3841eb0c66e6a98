//! Registers, memory and the list of threads.

use std::convert::Infallible;

use gdbstub::common::Tid;
use gdbstub::target::ext::base::multithread::{MultiThreadBase, MultiThreadResumeOps};
use gdbstub::target::ext::base::single_register_access::{
    SingleRegisterAccess, SingleRegisterAccessOps,
};
use gdbstub::target::ext::thread_extra_info::{ThreadExtraInfo, ThreadExtraInfoOps};
use gdbstub::target::{TargetError, TargetResult};
use leonid_emu::DebugError;

use crate::arch::{RegisterNumber, RegisterSet};
use crate::debugger::Debugger;
use crate::frames;

const NO_SUCH_THREAD: TargetError<Infallible> = TargetError::Errno(3);
const BAD_ADDRESS: TargetError<Infallible> = TargetError::Errno(14);
const BAD_VALUE: TargetError<Infallible> = TargetError::Errno(22);

impl Debugger<'_> {
    fn registers(&self, thread: Tid) -> TargetResult<RegisterSet, Self> {
        self.threads().registers(thread).ok_or(NO_SUCH_THREAD)
    }

    fn register(&mut self, thread: Tid, number: RegisterNumber) -> TargetResult<Option<u32>, Self> {
        let cpu = self.threads().cpu_of(thread);
        Ok(match number.special() {
            Some(special) => special.read(self.timeline.for_stops(), cpu).ok(),
            None => self.registers(thread)?.get(number),
        })
    }

    /// Only a thread that is on a processor can be changed.
    fn set_register(
        &mut self,
        thread: Tid,
        number: RegisterNumber,
        value: u32,
    ) -> TargetResult<(), Self> {
        let Some(register) = number.register() else { return Ok(()) };
        let cpu = self.threads().holder_of(thread).ok_or(NO_SUCH_THREAD)?;
        let mut writer = std::mem::take(&mut self.register_writer);
        let written = writer.write(self.edit(), cpu, register, value);
        self.register_writer = writer;
        written.map_err(|_| BAD_VALUE)
    }
}

impl MultiThreadBase for Debugger<'_> {
    fn read_registers(
        &mut self,
        registers: &mut RegisterSet,
        thread: Tid,
    ) -> TargetResult<(), Self> {
        let shown = self.thread_to_show(thread);
        *registers = self.registers(shown)?;
        Ok(())
    }

    fn write_registers(&mut self, registers: &RegisterSet, thread: Tid) -> TargetResult<(), Self> {
        let before = self.registers(thread)?;
        for number in RegisterNumber::all() {
            if let Some(value) = registers.get(number).filter(|&it| Some(it) != before.get(number))
            {
                self.set_register(thread, number, value)?;
            }
        }
        Ok(())
    }

    fn read_addrs(
        &mut self,
        address: u32,
        buffer: &mut [u8],
        thread: Tid,
    ) -> TargetResult<usize, Self> {
        if let Some(length) = self.read_vdso(address, buffer) {
            return Ok(length);
        }
        let cpu = self.threads().cpu_of(thread);
        let wanted = buffer.len();
        let mut read = |length| {
            frames::read_memory(self.machine(), cpu, address, &mut buffer[..length])
                .map(|()| length)
        };
        let length = read(wanted).or_else(|error| match error {
            DebugError::Unmapped(end) if end != address => read(end.wrapping_sub(address) as usize),
            error => Err(error),
        });
        length.map_err(|_| BAD_ADDRESS)
    }

    fn write_addrs(&mut self, address: u32, bytes: &[u8], thread: Tid) -> TargetResult<(), Self> {
        // GDB probes for binary transfer with an empty write.
        if !bytes.is_empty() {
            let cpu = self.threads().cpu_of(thread);
            frames::write_memory(self.edit(), cpu, address, bytes).map_err(|_| BAD_ADDRESS)?;
            self.restart.notice_write(address, bytes.len());
        }
        Ok(())
    }

    fn list_active_threads(&mut self, list: &mut dyn FnMut(Tid)) -> Result<(), Infallible> {
        self.stale.iter_mut().for_each(|stale| stale.knows_threads = true);
        // gdbstub tells a debugger that attaches that the first one has stopped.
        let (first, others): (Vec<_>, Vec<_>) =
            self.threads().all().partition(|&it| it == self.focus);
        first.into_iter().chain(others).for_each(list);
        Ok(())
    }

    fn support_single_register_access(&mut self) -> Option<SingleRegisterAccessOps<'_, Tid, Self>> {
        Some(self)
    }

    fn support_resume(&mut self) -> Option<MultiThreadResumeOps<'_, Self>> {
        Some(self)
    }

    fn support_thread_extra_info(&mut self) -> Option<ThreadExtraInfoOps<'_, Self>> {
        Some(self)
    }
}

impl SingleRegisterAccess<Tid> for Debugger<'_> {
    fn read_register(
        &mut self,
        thread: Tid,
        number: RegisterNumber,
        buffer: &mut [u8],
    ) -> TargetResult<usize, Self> {
        // No bytes tell GDB that the value is not available.
        let Some(value) = self.register(thread, number)? else { return Ok(0) };
        buffer.get_mut(..4).ok_or(BAD_VALUE)?.copy_from_slice(&value.to_be_bytes());
        Ok(4)
    }

    fn write_register(
        &mut self,
        thread: Tid,
        number: RegisterNumber,
        bytes: &[u8],
    ) -> TargetResult<(), Self> {
        let value = u32::from_be_bytes(bytes.try_into().map_err(|_| BAD_VALUE)?);
        match (self.register(thread, number)?, number.special()) {
            (Some(present), _) if present == value => Ok(()),
            (None, Some(_)) => Err(BAD_VALUE),
            (Some(_), Some(special)) => {
                let cpu = self.threads().cpu_of(thread);
                special.write(self.edit(), cpu, value).map_err(|_| BAD_VALUE)
            }
            (_, None) => self.set_register(thread, number, value),
        }
    }
}

impl ThreadExtraInfo for Debugger<'_> {
    fn thread_extra_info(&self, thread: Tid, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let text = self.threads().describe(thread);
        let length = text.len().min(buffer.len());
        buffer[..length].copy_from_slice(&text.as_bytes()[..length]);
        Ok(length)
    }
}
