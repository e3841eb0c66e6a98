//! The user's terminal while a guest has it.

use std::io::{IsTerminal, stdin};
use std::os::fd::AsFd;

use nix::sys::termios::SpecialCharacterIndices::{VINTR, VMIN, VQUIT, VSUSP, VTIME};
use nix::sys::termios::{self, _POSIX_VDISABLE, InputFlags, LocalFlags, SetArg, Termios};
use nix::unistd::{getpgrp, tcgetpgrp};

const CTRL_RIGHT_BRACKET: u8 = 0x1d;

/// Whether this is a terminal that the shell has not given to another job.
pub fn is_ours(stream: impl AsFd) -> bool {
    stream.as_fd().is_terminal() && tcgetpgrp(stream).ok().is_none_or(|owner| owner == getpgrp())
}

/// While it lives, keys reach the guest at once and without echo. It ends in a panic too.
pub struct KeyByKey {
    before: Termios,
}

impl KeyByKey {
    /// `None` if the terminal needs no change, or takes none.
    pub fn start(forward_ctrl_c: bool, keeps_carriage_return: bool) -> Option<Self> {
        let before = termios::tcgetattr(stdin()).ok()?;
        let mut mode = before.clone();
        mode.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::IEXTEN);
        mode.input_flags.remove(InputFlags::IXON);
        if keeps_carriage_return {
            mode.input_flags.remove(InputFlags::ICRNL);
        }
        let keys = &mut mode.control_chars;
        (keys[VMIN as usize], keys[VTIME as usize]) = (1, 0);
        // Suspending would hand the shell a terminal in this mode.
        (keys[VSUSP as usize], keys[VQUIT as usize]) = (_POSIX_VDISABLE, _POSIX_VDISABLE);
        if forward_ctrl_c {
            keys[VINTR as usize] = CTRL_RIGHT_BRACKET;
        }
        // Of several runs that share a terminal, only the first may restore it.
        if (mode.local_flags, mode.control_chars) == (before.local_flags, before.control_chars) {
            return None;
        }
        termios::tcsetattr(stdin(), SetArg::TCSANOW, &mode).ok()?;
        Some(Self { before })
    }
}

impl Drop for KeyByKey {
    fn drop(&mut self) {
        // It fails only if the terminal has gone.
        let _ = termios::tcsetattr(stdin(), SetArg::TCSANOW, &self.before);
    }
}
