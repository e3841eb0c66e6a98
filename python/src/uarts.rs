//! What the guest has sent on a UART.

use leonid_tools::verdict::{TextWatch, Verdict};

#[derive(Clone)]
pub struct Output {
    all: Vec<u8>,
    /// How much of it Python has read.
    read: usize,
    failures: TextWatch,
}

impl Output {
    pub fn new(fail_on: &[String]) -> Self {
        Self { all: Vec::new(), read: 0, failures: TextWatch::new(&[] as &[&str], fail_on) }
    }

    /// Gives the text of `fail_on` that these bytes complete.
    pub fn add(&mut self, bytes: &[u8]) -> Option<Verdict> {
        self.all.extend(bytes);
        self.failures.feed(bytes)
    }

    pub fn all(&self) -> &[u8] {
        &self.all
    }

    pub fn unread(&self) -> &[u8] {
        &self.all[self.read..]
    }

    pub fn take(&mut self, count: usize) -> Vec<u8> {
        let bytes = self.unread()[..count].to_vec();
        self.read += count;
        bytes
    }

    /// Moves `end` on through the unread bytes, and says whether `text` ends there.
    pub fn search(&self, text: &[u8], end: &mut usize) -> bool {
        let unread = self.unread();
        let found = (*end..=unread.len()).find(|&end| unread[..end].ends_with(text));
        *end = found.unwrap_or(unread.len());
        found.is_some()
    }

    /// The last lines, indented for a report.
    pub fn tail(&self) -> String {
        const BYTES: usize = 800;
        const LINES: usize = 10;
        let text = String::from_utf8_lossy(&self.all[self.all.len().saturating_sub(BYTES)..]);
        let lines: Vec<_> = text.lines().map(|line| line.replace(char::is_control, " ")).collect();
        lines[lines.len().saturating_sub(LINES)..].iter().map(|it| format!("\n  {it}")).collect()
    }
}
