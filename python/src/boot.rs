//! From images and options, or from a snapshot, to a guest.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use leonid_emu::board::Board;
use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::loader::Image;
use leonid_emu::{Engine, Machine, OnCrash, Options, Timing};
use leonid_tools::{Guest, guess};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::device::{Faults, Placement};
use crate::errors::{bad_value, error};

const BUILT_IN: [(&str, &[u8]); 4] = [
    ("demo", include_bytes!("../images/demo.elf")),
    ("demo-gr740", include_bytes!("../images/demo-gr740.elf")),
    ("pus", include_bytes!("../images/pus.elf")),
    ("pus-gr740", include_bytes!("../images/pus-gr740.elf")),
];

#[pyfunction]
pub fn built_in_image(name: &str) -> PyResult<&'static [u8]> {
    choose("the name", name, &BUILT_IN)
}

fn choose<T: Copy>(option: &str, given: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|(name, _)| *name == given).map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| format!("{name:?}")).collect();
        bad_value(format!("{option} must be {}, not {given:?}", names.join(" or ")))
    })
}

#[derive(FromPyObject)]
enum Source {
    Contents(PyBackedBytes),
    File(PathBuf),
}

/// What a boot and a snapshot both need.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Setup {
    /// A raw image has an address.
    images: Vec<(Source, Option<u32>)>,
    engine: String,
    on_crash: String,
    pub fail_on: Vec<String>,
    devices: Vec<Placement>,
}

/// What a snapshot brings with it.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Hardware {
    board: Option<PathBuf>,
    cpus: Option<usize>,
    frequency_hz: Option<u64>,
    ram_size: Option<u64>,
    timing: String,
    take_turns: bool,
    entry: Option<u32>,
}

impl Setup {
    pub fn boot(&self, hardware: &Hardware, faults: &Faults) -> PyResult<Guest> {
        let mut guest = hardware.boot(&self.images()?, self.engine()?)?;
        guest.machine.set_on_crash(self.on_crash()?);
        for device in &self.devices {
            device.attach(&mut guest.machine, faults).map_err(|cause| device.refusal(cause))?;
        }
        Ok(guest)
    }

    pub fn restore(&self, file: &[u8], faults: &Faults) -> PyResult<Guest> {
        let (images, on_crash) = (self.images()?, self.on_crash()?);
        let attach = |machine: &mut Machine| {
            self.devices.iter().try_for_each(|device| device.attach(machine, faults))
        };
        let restored = Machine::from_snapshot_with(file, self.engine()?, attach);
        let refusal = |cause: String| error(format!("cannot open the snapshot: {cause}"));
        let mut machine = restored.map_err(|cause| refusal(cause.to_string()))?;
        if let Some(image) = images.iter().find(|image| !machine.has_loaded(image)) {
            let name = image.path().unwrap_or(Path::new("that image")).display();
            return Err(refusal(format!("it was not taken of {name}, or of this build of it")));
        }
        machine.set_on_crash(on_crash);
        Ok(Guest::new(machine, DebugInfo::merge(images.iter().map(Image::debug_info))))
    }

    pub fn has_devices(&self) -> bool {
        !self.devices.is_empty()
    }

    fn images(&self) -> PyResult<Vec<Image>> {
        let read = |(source, address): &(Source, Option<u32>)| match (source, *address) {
            (Source::Contents(bytes), None) => Image::parse(bytes),
            (Source::Contents(bytes), Some(address)) => Image::raw(&bytes[..], address),
            (Source::File(path), None) => Image::read(path),
            (Source::File(path), Some(address)) => Image::read_raw(path, address),
        };
        self.images.iter().map(|image| read(image).map_err(error)).collect()
    }

    fn engine(&self) -> PyResult<Engine> {
        let engines = [("jit", Engine::Translator), ("interp", Engine::Interpreter)];
        choose("engine", &self.engine, &engines)
    }

    fn on_crash(&self) -> PyResult<OnCrash> {
        let choices = [("stop", OnCrash::Stop), ("continue", OnCrash::Continue)];
        choose("on_crash", &self.on_crash, &choices)
    }
}

impl Hardware {
    /// Chooses the board as `leonid run` does.
    fn boot(&self, images: &[Image], engine: Engine) -> PyResult<Guest> {
        let timings = [("exact", Timing::Exact), ("fast", Timing::Fast)];
        let timing = choose("timing", &self.timing, &timings)?;
        let mut options = Options::default().with_engine(engine).with_timing(timing);
        options.takes_turns = self.take_turns;
        if self.entry.is_none() && images.iter().all(|image| image.entry().is_none()) {
            images.first().map(Image::check_starts_with_code).transpose().map_err(error)?;
        }

        let guess = self.board.is_none().then(|| guess::from_contents(images)).flatten();
        let guessed = guess.map_or(guess::DEFAULT_BOARD, |guess| guess.board);
        let board = self.open(self.board.as_deref().unwrap_or(guessed.as_ref()), guess)?;
        let mut guest = Guest::boot(&board, options, images).or_else(|cause| {
            let open = |name: &str| self.open(name.as_ref(), None).ok();
            let elsewhere = || guess::boot_where_it_fits(images, options, open);
            match cause.is_outside_memory().then(elsewhere).flatten() {
                Some(guest) if self.board.is_none() => Ok(guest),
                Some(it) => {
                    Err(error(format!("{cause}; try board={:?}", it.machine.board().name())))
                }
                None => Err(error(cause)),
            }
        })?;
        self.entry.map(|entry| guest.machine.start(entry)).transpose().map_err(error)?;
        Ok(guest)
    }

    fn open(&self, name: &Path, guess: Option<guess::Guess>) -> PyResult<Board> {
        let built_in = name.to_str().and_then(|name| Board::built_in(&name.to_lowercase()));
        let mut board = built_in.map_or_else(|| read_board(name), Ok)?;
        let refusal = |option: &str, cause| bad_value(format!("{option}: {cause}"));
        if let Some(cpus) = self.cpus.or(guess.and_then(|it| it.cpus)) {
            board = board.with_cpus(cpus).map_err(|cause| refusal("cpus", cause))?;
        }
        if let Some(hz) = self.frequency_hz {
            board = board.with_frequency_hz(hz).map_err(|cause| refusal("frequency_hz", cause))?;
        }
        if let Some(bytes) = self.ram_size.or(guess.and_then(|it| it.ram)) {
            board = board.with_ram_size(bytes).map_err(|cause| refusal("ram_size", cause))?;
        }
        Ok(board)
    }
}

fn read_board(path: &Path) -> PyResult<Board> {
    // One byte more than a board file may have is enough to have it refused.
    let (limit, mut bytes, name) = (Board::MAX_FILE_SIZE as u64 + 1, Vec::new(), path.display());
    match File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)) {
        Ok(_) => Board::parse(&bytes).map_err(|cause| error(format!("{name}: {cause}"))),
        Err(cause) if cause.kind() == ErrorKind::NotFound => {
            let names = Board::built_in_names().collect::<Vec<_>>().join(", ");
            Err(error(format!("`{name}` is neither a board file nor one of {names}")))
        }
        Err(cause) => Err(error(format!("cannot read board {name}: {cause}"))),
    }
}
