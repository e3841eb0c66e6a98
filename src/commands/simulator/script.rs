//! Where commands come from: the prompt, standard input and batch files.

use std::fs::File;
use std::io::{BufRead, IsTerminal, Read, stdin};
use std::path::Path;

use anyhow::{Context, ensure};
use leonid_emu::text;

use super::{Dialect, Simulator};
use crate::messages::say;
use crate::session::Console;

const LONGEST_BATCH_FILE: u64 = 1 << 20;
const DEEPEST_BATCH: usize = 16;

impl<D: Dialect> Simulator<D> {
    /// From now on, Ctrl-C at a terminal ends only the run, and not the program.
    pub fn expect_prompt(&mut self) {
        self.has_prompt = stdin().is_terminal();
    }

    /// Obeys standard input. A person types for the prompt and for the guest in turn, and may try
    /// again. A script is all commands, and must not go on as if a refused one had been obeyed.
    pub fn prompt(&mut self) -> anyhow::Result<()> {
        self.expect_prompt();
        if !self.has_prompt {
            self.connections.console = Console::OutputOnly;
        }
        while self.quit.is_none() {
            D::write(if self.has_prompt { D::PROMPT } else { "" })?;
            let mut line = String::new();
            if stdin().lock().read_line(&mut line)? == 0 {
                break;
            }
            match self.execute_line(&line) {
                Err(error) if self.has_prompt => say(format_args!("{error:#}")),
                result => result?,
            }
        }
        Ok(())
    }

    pub fn execute_line(&mut self, line: &str) -> anyhow::Result<()> {
        for statement in D::statements(line) {
            if self.quit.is_none()
                && let Some(command) = D::parse(statement, &self.guest.debug_info)?
            {
                self.execute(command)?;
            }
        }
        Ok(())
    }

    pub(super) fn batch(&mut self, path: &Path) -> anyhow::Result<()> {
        ensure!(self.batch_depth < DEEPEST_BATCH, "batch files call each other without end");
        let mut bytes = Vec::new();
        File::open(path)?.take(LONGEST_BATCH_FILE + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= LONGEST_BATCH_FILE, "a batch file is at most 1 MiB long");
        let script = text::decode(&bytes)?;
        self.batch_depth += 1;
        let obeyed = (1..).zip(script.lines()).try_for_each(|(number, line)| {
            self.execute_line(line).with_context(|| format!("line {number}"))
        });
        self.batch_depth -= 1;
        obeyed
    }
}
