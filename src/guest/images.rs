//! The images on the command line.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use leonid_emu::loader::Image;
use leonid_emu::text::parse_address;

use super::{Guest, MachineArgs};

/// The files to boot.
#[derive(clap::Args, Clone)]
pub struct ImageArgs {
    /// ELF, S-record, Intel HEX or uImage files, plain or gzipped, or raw ones as FILE@ADDRESS
    #[arg(value_name = "IMAGE", required = true)]
    pub images: Vec<PathBuf>,
    /// Start here, or start one CPU here; repeatable [default: the first entry point among the
    /// images, else the first address]
    #[arg(long, value_name = "[CPU=]ADDRESS", value_parser = Entry::parse)]
    pub entry: Vec<Entry>,
}

/// Where one processor starts, or all.
#[derive(Clone, Copy)]
pub struct Entry {
    cpu: Option<usize>,
    address: u32,
}

impl Entry {
    fn parse(text: &str) -> anyhow::Result<Self> {
        let Some((cpu, address)) = text.split_once('=') else {
            return Ok(Self { cpu: None, address: parse_address(text)? });
        };
        let number = cpu.trim().to_lowercase().trim_start_matches("cpu").parse().ok();
        let cpu = number
            .with_context(|| format!("`{cpu}` is not the number of a CPU, as in 1=0x40100000"))?;
        Ok(Self { cpu: Some(cpu), address: parse_address(address)? })
    }
}

impl ImageArgs {
    pub fn read(&self) -> anyhow::Result<Vec<Image>> {
        let images =
            self.images.iter().map(|path| read(path)).collect::<anyhow::Result<Vec<_>>>()?;
        images.iter().filter_map(Image::path).for_each(crate::claims::note_input);
        Ok(images)
    }

    /// Reads the images and loads them into a machine.
    pub fn load(&self, machine: &MachineArgs) -> anyhow::Result<Guest> {
        self.boot(&self.read()?, machine)
    }

    /// Loads the images that [`read`](Self::read) gave.
    pub fn boot(&self, images: &[Image], machine: &MachineArgs) -> anyhow::Result<Guest> {
        let is_placed = self.entry.iter().any(|entry| entry.cpu.unwrap_or(0) == 0);
        if !is_placed && images.iter().all(|image| image.entry().is_none()) {
            images.first().map(Image::check_starts_with_code).transpose()?;
        }
        let mut guest = machine.boot(images)?;
        let mut entries = self.entry.clone();
        entries.sort_by_key(|entry| entry.cpu);
        for same in entries.chunk_by(|one, other| one.cpu == other.cpu) {
            let Entry { cpu, address } = same[0];
            ensure!(same.len() == 1, "--entry is given twice for the same CPU");
            let started = match cpu {
                Some(cpu) => guest.machine.set_entry_of(cpu, address),
                None => guest.machine.start(address),
            };
            started.context("--entry")?;
        }
        Ok(guest)
    }
}

/// Reads `FILE` or `FILE@ADDRESS`. A file that exists under the whole name is never split.
pub fn read(argument: &Path) -> anyhow::Result<Image> {
    let bytes = argument.as_os_str().as_bytes();
    let at = bytes.iter().rposition(|&byte| byte == b'@').filter(|_| !argument.exists());
    let Some(at) = at else { return Ok(Image::read(argument)?) };
    let file = Path::new(OsStr::from_bytes(&bytes[..at]));
    match parse_address(&String::from_utf8_lossy(&bytes[at + 1..])) {
        Ok(address) => Ok(Image::read_raw(file, address)?),
        Err(error) if file.is_file() => Err(error).context(argument.display().to_string()),
        Err(_) => Ok(Image::read(argument)?),
    }
}
