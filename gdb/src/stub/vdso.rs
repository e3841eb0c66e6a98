//! How GDB learns of the unwinder's file: its address from the auxiliary vector, and its size from
//! the process's map. No file of the host can be opened.

use gdbstub::target::TargetResult;
use gdbstub::target::ext::auxv::Auxv;
use gdbstub::target::ext::host_io::{
    HostIo, HostIoClose, HostIoCloseOps, HostIoErrno, HostIoError, HostIoOpen, HostIoOpenFlags,
    HostIoOpenMode, HostIoOpenOps, HostIoPread, HostIoPreadOps, HostIoResult,
};

use crate::debugger::Debugger;
use crate::unwinder::FILE_ADDRESS;

const AT_SYSINFO_EHDR: u32 = 33;
const MAP: &[u8] = b"/proc/1/task/1/maps";

fn copy_part(bytes: &[u8], offset: u64, length: usize, buffer: &mut [u8]) -> usize {
    let rest = bytes.get(offset.try_into().unwrap_or(usize::MAX)..).unwrap_or_default();
    let length = length.min(rest.len()).min(buffer.len());
    buffer[..length].copy_from_slice(&rest[..length]);
    length
}

impl Debugger<'_> {
    /// Reads the file in place of memory, if GDB is loading it.
    pub(super) fn read_vdso(&mut self, address: u32, buffer: &mut [u8]) -> Option<usize> {
        let offset = address.checked_sub(FILE_ADDRESS).filter(|_| self.shows_vdso)? as usize;
        let file = Some(&self.unwinder().file).filter(|file| offset < file.len())?;
        let length = copy_part(file, offset as u64, buffer.len(), buffer);
        self.shows_vdso = offset + length < file.len();
        Some(length)
    }
}

impl Auxv for Debugger<'_> {
    fn get_auxv(&self, offset: u64, length: usize, buffer: &mut [u8]) -> TargetResult<usize, Self> {
        let vector = [AT_SYSINFO_EHDR, FILE_ADDRESS, 0, 0].map(u32::to_be_bytes);
        let first = if self.unwinder().file.is_empty() { 2 } else { 0 };
        Ok(copy_part(vector[first..].as_flattened(), offset, length, buffer))
    }
}

impl HostIo for Debugger<'_> {
    fn support_open(&mut self) -> Option<HostIoOpenOps<'_, Self>> {
        Some(self)
    }

    fn support_pread(&mut self) -> Option<HostIoPreadOps<'_, Self>> {
        Some(self)
    }

    fn support_close(&mut self) -> Option<HostIoCloseOps<'_, Self>> {
        Some(self)
    }
}

impl HostIoOpen for Debugger<'_> {
    fn open(
        &mut self,
        path: &[u8],
        _: HostIoOpenFlags,
        _: HostIoOpenMode,
    ) -> HostIoResult<u32, Self> {
        self.shows_vdso |= path == MAP;
        (path == MAP).then_some(1).ok_or(HostIoError::Errno(HostIoErrno::ENOENT))
    }
}

impl HostIoPread for Debugger<'_> {
    fn pread(
        &mut self,
        _: u32,
        length: usize,
        offset: u64,
        buffer: &mut [u8],
    ) -> HostIoResult<usize, Self> {
        let end = u64::from(FILE_ADDRESS) + self.unwinder().file.len() as u64;
        let map = format!("{FILE_ADDRESS:x}-{end:x} r--p 00000000 00:00 0 [vdso]\n");
        Ok(copy_part(map.as_bytes(), offset, length, buffer))
    }
}

impl HostIoClose for Debugger<'_> {
    fn close(&mut self, _: u32) -> HostIoResult<(), Self> {
        Ok(())
    }
}
