//! QEMU's escape key: Ctrl-A and a letter are for the emulator, not for the guest.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;
use signal_hook::low_level::raise;

use crate::messages::say;

const CTRL_A: u8 = 1;

static HAS_ENDED_RUN: AtomicBool = AtomicBool::new(false);

/// Whether the signal that ends the run came from the escape key.
pub fn has_ended_run() -> bool {
    HAS_ENDED_RUN.load(Ordering::SeqCst)
}

/// Input without the escape sequences, which are obeyed as they are read.
pub(super) struct Filter {
    file: File,
    follows_escape: bool,
}

impl Filter {
    pub fn new(file: File) -> Self {
        Self { file, follows_escape: false }
    }

    fn is_for_guest(&mut self, byte: u8) -> io::Result<bool> {
        match (std::mem::take(&mut self.follows_escape), byte) {
            (false, CTRL_A) => self.follows_escape = true,
            (false, _) | (true, CTRL_A) => return Ok(true),
            (true, b'x') => {
                HAS_ENDED_RUN.store(true, Ordering::SeqCst);
                raise(SIGINT)?;
            }
            (true, _) => {
                say("Ctrl-A x ends the run, and Ctrl-A twice sends it. There is no monitor")
            }
        }
        Ok(false)
    }
}

impl Read for Filter {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (length, mut kept) = (self.file.read(buffer)?, 0);
        for index in 0..length {
            if self.is_for_guest(buffer[index])? {
                buffer[kept] = buffer[index];
                kept += 1;
            }
        }
        // A length of 0 would mean the end of the input.
        if kept == 0 && length > 0 { Err(io::ErrorKind::Interrupted.into()) } else { Ok(kept) }
    }
}

impl AsFd for Filter {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}
