//! `-pidfile`: a file that holds the id of the process for as long as it runs.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use crate::claims::{self, Claim, Use};
use crate::output;

pub struct PidFile {
    name: PathBuf,
    /// Its lock keeps a second run from taking the same file.
    _file: File,
    _claim: Claim,
}

impl PidFile {
    pub fn create(path: &Path) -> anyhow::Result<Self> {
        Self::write(path).with_context(|| format!("-pidfile: cannot write {}", path.display()))
    }

    fn write(path: &Path) -> anyhow::Result<Self> {
        let name = output::plain_name(path)?.context("it is not a plain file")?;
        let claim = claims::claim(&name, Use::Report)?;
        let mut file = File::options().append(true).create(true).open(&name)?;
        // Some file systems have no locks.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("another run holds it");
        }
        file.set_len(0)?;
        file.write_all(format!("{}\n", std::process::id()).as_bytes())?;
        Ok(Self { name, _file: file, _claim: claim })
    }
}

impl Drop for PidFile {
    fn drop(&mut self) {
        fs::remove_file(&self.name).ok();
    }
}
