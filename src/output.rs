//! Output that arrives whole, or is reported as lost.

use std::fmt;
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use anyhow::Context;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::libc::ENXIO;
use tempfile::TempPath;

use crate::claims::{self, Claim, Use};
use crate::{messages, signals};

/// Output that could not be written.
#[derive(Debug)]
pub struct Lost {
    what: String,
    cause: io::Error,
}

impl Lost {
    pub fn new(what: impl fmt::Display, cause: io::Error) -> Self {
        Self { what: what.to_string(), cause }
    }

    /// Whether the reader has gone, as `head` does when it has seen enough.
    pub fn is_closed_pipe(&self) -> bool {
        self.cause.kind() == io::ErrorKind::BrokenPipe
    }
}

impl fmt::Display for Lost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is lost: {}", self.what, self.cause)
    }
}

impl std::error::Error for Lost {}

/// Writes to standard output. Unlike `print!`, it does not panic on a closed pipe or a full disk.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Lost> {
    messages::clear_status();
    let mut out = io::stdout().lock();
    let written = out.write_all(bytes.as_ref()).and_then(|()| out.flush());
    written.map_err(|cause| Lost::new("standard output", cause))
}

/// Writes a command's result to standard error, where the guest's console cannot mix with it.
pub fn report(text: impl AsRef<[u8]>) -> Result<(), Lost> {
    messages::clear_status();
    io::stderr().write_all(text.as_ref()).map_err(|cause| Lost::new("standard error", cause))
}

/// A file that takes its name only when it is whole. Until then an older one stays as it is.
///
/// Create it before the run, so that a bad path is refused before any time is spent. A device or a
/// pipe, such as `/dev/stderr`, is written in place, and `-` is standard output.
pub struct OutputFile {
    path: PathBuf,
    writer: BufWriter<File>,
    draft: Option<Draft>,
}

struct Draft {
    file: TempPath,
    /// The name that it is to have.
    name: PathBuf,
    _claim: Claim,
}

impl OutputFile {
    pub fn create(path: &Path) -> anyhow::Result<Self> {
        Self::create_for(path, Use::Report)
    }

    pub fn create_for(path: &Path, usage: Use) -> anyhow::Result<Self> {
        let (file, draft) =
            open(path, usage).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { path: path.to_owned(), writer: BufWriter::new(file), draft })
    }

    /// The error to return when a write has failed.
    pub fn lost(&self, cause: io::Error) -> Lost {
        match self.path == Path::new("-") {
            true => Lost::new("standard output", cause),
            false => Lost::new(format_args!("the output for {}", self.path.display()), cause),
        }
    }

    /// Writes the rest of the file, and gives it its name.
    pub fn finish_with(mut self, bytes: impl AsRef<[u8]>) -> Result<(), Lost> {
        self.writer.write_all(bytes.as_ref()).map_err(|cause| self.lost(cause))?;
        self.finish()
    }

    /// Lets `write` write the rest of the file, and gives it its name.
    pub fn fill(mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<(), Lost> {
        write(&mut self).map_err(|cause| self.lost(cause))?;
        self.finish()
    }

    /// Gives the file its name.
    pub fn finish(mut self) -> Result<(), Lost> {
        self.writer.flush().map_err(|cause| self.lost(cause))?;
        let Some(Draft { file, name, _claim }) = self.draft.take() else { return Ok(()) };
        file.persist(name).map_err(|error| self.lost(error.error))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Opens a file or a device to write. A named pipe is waited for until it has a reader, or until a
/// signal comes.
fn open_in_place(options: &mut OpenOptions, path: &Path) -> io::Result<File> {
    let is_pipe = fs::metadata(path).is_ok_and(|it| it.file_type().is_fifo());
    let has_no_reader = |error: &io::Error| is_pipe && error.raw_os_error() == Some(ENXIO);
    options.custom_flags((OFlag::O_NOCTTY | OFlag::O_NONBLOCK).bits());
    let file = loop {
        match options.open(path) {
            Err(error) if has_no_reader(&error) && signals::received().is_none() => {
                std::thread::sleep(signals::PATIENCE);
            }
            result => break result?,
        }
    };
    let flags = OFlag::from_bits_retain(fcntl(&file, FcntlArg::F_GETFL)?);
    fcntl(&file, FcntlArg::F_SETFL(flags - OFlag::O_NONBLOCK))?;
    Ok(file)
}

/// The absolute name of the plain file at `path`, or `None` for a stream, a device or a pipe.
pub fn plain_name(path: &Path) -> io::Result<Option<PathBuf>> {
    // `/dev/stderr` may lead to a plain file, which others are writing too.
    let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|it| path.starts_with(it));
    if is_stream || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return Ok(None);
    }
    // A symbolic link stays, and its target is replaced.
    let name = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = fs::canonicalize(name.parent().unwrap_or(&name))?;
    Ok(Some(folder.join(name.file_name().unwrap_or_default())))
}

/// A second opening of a stream would write at its own position in a file, over what is there.
fn standard_stream(path: &Path) -> Option<io::Result<File>> {
    let descriptor = match path.to_str()? {
        "-" | "/dev/stdout" => io::stdout().as_fd().try_clone_to_owned(),
        "/dev/stderr" => io::stderr().as_fd().try_clone_to_owned(),
        _ => return None,
    };
    Some(descriptor.map(File::from))
}

fn open(path: &Path, usage: Use) -> anyhow::Result<(File, Option<Draft>)> {
    if let Some(stream) = standard_stream(path) {
        return Ok((stream?, None));
    }
    let Some(name) = plain_name(path)? else {
        return Ok((open_in_place(File::options().append(true), path)?, None));
    };
    let claim = claims::claim(&name, usage)?;
    let permissions =
        fs::metadata(&name).map_or(Permissions::from_mode(0o666), |it| it.permissions());
    let mut builder = tempfile::Builder::new();
    let draft = builder
        .prefix(".leonid-")
        .permissions(permissions)
        .tempfile_in(name.parent().unwrap_or(&name))?;
    let (file, draft) = draft.into_parts();
    Ok((file, Some(Draft { file: draft, name, _claim: claim })))
}

/// Opens a file that is written as the guest sends. A device is opened for reading too.
pub fn open_log(path: &Path, keeps_contents: bool) -> anyhow::Result<File> {
    if let Some(stream) = standard_stream(path) {
        return Ok(stream?);
    }
    let name = plain_name(path)?;
    if let Some(name) = &name {
        claims::claim(name, Use::Log)?.keep();
    }
    let is_device = path.metadata().is_ok_and(|it| it.file_type().is_char_device());
    // Appending lets several UARTs share the file.
    let file = open_in_place(File::options().read(is_device).append(true).create(true), path)?;
    if name.is_some() && !keeps_contents {
        file.set_len(0)?;
    }
    Ok(file)
}
