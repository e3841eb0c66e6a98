//! A machine that obeys commands, for `leonid sis` and `leonid tsim`. Each is a [`Dialect`].

mod command;
mod coverage;
mod inspect;
mod running;
mod script;
pub mod values;

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, ensure};
use leonid_emu::CpuView;
use leonid_emu::loader::Image;
use leonid_emu::text::GuestTime;
use leonid_tools::crash;

use crate::guest::{Guest, read_image};
use crate::links::Links;
use crate::messages::say;
use crate::output::OutputFile;
use crate::session::SessionArgs;
use crate::{claims, status};
pub use command::{Command, Dialect, Extent, Standstill, Start};
use coverage::Coverage;

const GDB_PORT: u16 = 1234;

pub struct Simulator<D> {
    dialect: PhantomData<D>,
    guest: Guest,
    connections: SessionArgs,
    /// From the first run on. Clients and the capture outlast each run.
    links: Option<Links>,
    gdb_port: u16,
    coverage: Option<Coverage>,
    /// The file of the first image, beside which the coverage is written.
    first_path: Option<PathBuf>,
    /// The image that was loaded last.
    image: Option<Image>,
    /// Where the chip starts by itself.
    reset_address: u32,
    /// The simulator's clock starts again at a reset, and the machine's does not. This is its zero.
    origin: u64,
    /// The time limit, by that clock. It outlasts a reset, and has no effect once it has passed.
    limit: Option<u64>,
    /// The cycle and the instructions from which `perf` counts.
    mark: (u64, u64),
    /// The addresses by their numbers.
    breakpoints: BTreeMap<usize, u32>,
    cpu: usize,
    /// Where `mem` and `disas` go on when they are given no address.
    next_shown: u32,
    /// A script has had a line that is no command.
    has_skipped: bool,
    batch_depth: usize,
    /// Whether Ctrl-C leads back to a prompt.
    has_prompt: bool,
    /// The exit status, once no more commands are to be obeyed.
    quit: Option<ExitCode>,
}

impl<D: Dialect> Simulator<D> {
    /// Takes a guest in which nothing is loaded yet.
    pub fn new(guest: Guest, connections: SessionArgs, gdb_port: Option<u16>) -> Self {
        let reset_address = guest.machine.cpu(0).map_or(0, |cpu| cpu.pc());
        Self {
            dialect: PhantomData,
            guest,
            connections,
            links: None,
            gdb_port: gdb_port.unwrap_or(GDB_PORT),
            coverage: None,
            first_path: None,
            image: None,
            reset_address,
            origin: 0,
            limit: None,
            mark: (0, 0),
            breakpoints: BTreeMap::new(),
            cpu: 0,
            next_shown: reset_address,
            has_skipped: false,
            batch_depth: 0,
            has_prompt: false,
            quit: None,
        }
    }

    pub fn record_coverage(&mut self) {
        self.coverage = Some(Coverage::start(&mut self.guest.machine));
    }

    /// Writes the capture and the coverage. As in SIS and TSIM, the status does not tell how the
    /// guest ended.
    pub fn finish(mut self) -> anyhow::Result<ExitCode> {
        self.links.map(Links::finish).transpose()?;
        if let Some((coverage, image)) = self.coverage.zip(self.first_path) {
            let mut path = image.into_os_string();
            path.push(".cov");
            let text = coverage.to_text(&mut self.guest.machine);
            OutputFile::create(path.as_ref())?.finish_with(text)?;
            D::write(&format!("saved code coverage to {}\n", path.display()))?;
        }
        // The process ends, and to free each trace and symbol first would only lengthen a short run.
        std::mem::forget((self.guest, self.image));
        let status = self.quit.unwrap_or(ExitCode::SUCCESS);
        Ok(if self.has_skipped && status == ExitCode::SUCCESS {
            status::USAGE.into()
        } else {
            status
        })
    }

    pub fn execute(&mut self, command: Command) -> anyhow::Result<()> {
        match command {
            _ if self.quit.is_some() => {}
            Command::Run(start, extent) => self.run(start, extent)?,
            Command::Limit(time) => self.limit_to(time),
            Command::Reset => self.reset(self.entry()?)?,
            Command::Load(paths) => {
                paths.into_iter().try_for_each(|path| self.load(read_image(&path)?))?
            }
            Command::LoadRaw(path, address) => self.copy_in(&Image::read_raw(path, address)?)?,
            Command::LoadSymbols(path) => {
                self.guest.set_debug_info(Image::read(path)?.debug_info().clone());
            }
            Command::Batch(path) => self.batch(&path).context(path.display().to_string())?,
            Command::Gdb(port) => self.serve_gdb(port)?,
            Command::AddBreakpoint(address) => D::write(&self.add_breakpoint(address))?,
            Command::RemoveBreakpoint(Some(number)) => D::write(&self.remove_breakpoint(number)?)?,
            Command::RemoveBreakpoint(None) => D::write(&self.remove_all_breakpoints()?)?,
            Command::ListBreakpoints => D::write(&self.list_breakpoints())?,
            Command::ChooseCpu(cpu) => {
                let (cpu, count) = (cpu.unwrap_or(self.cpu), self.guest.machine.board().cpus());
                ensure!(cpu < count, "no CPU {cpu}: there are {count}, numbered from 0");
                self.cpu = cpu;
                D::write(&format!("active cpu: {cpu}\n"))?;
            }
            Command::WriteRegister(register, value) => {
                self.guest.machine.write_register(self.cpu, register, value)?;
            }
            Command::Registers => D::write(&(crash::registers(self.chosen_cpu()) + "\n"))?,
            Command::Memory { address, bytes } => D::write(&self.memory(address, bytes)?)?,
            Command::Disassemble { address, count } => {
                D::write(&self.instructions(address, count)?)?;
            }
            Command::WriteWord { address, value } => {
                self.guest.machine.write_memory(self.cpu, address, &value.to_be_bytes())?;
                self.next_shown = address;
            }
            Command::Performance => D::write(&self.performance())?,
            Command::ResetPerformance => self.set_mark(),
            Command::Show(text) => D::write(&text)?,
            Command::Quit(status) => self.quit = Some(status.into()),
            Command::Skip(mistake) => {
                say(mistake);
                self.has_skipped |= !self.has_prompt;
            }
        }
        Ok(())
    }

    /// Loads a program. Before the first run, the board is also reset to start it.
    pub fn load(&mut self, image: Image) -> anyhow::Result<()> {
        self.copy_in(&image)?;
        self.guest.set_debug_info(image.debug_info().clone());
        self.first_path = self.first_path.take().or(image.path().map(Path::to_owned));
        let name = name_of(&image);
        self.image = Some(image);
        self.next_shown = self.entry()?;
        if self.now() == 0 { self.reset(self.next_shown).context(name) } else { Ok(()) }
    }

    fn copy_in(&mut self, image: &Image) -> anyhow::Result<()> {
        image.path().into_iter().for_each(claims::note_input);
        self.guest.machine.load(image).context(name_of(image))
    }

    fn chosen_cpu(&self) -> CpuView<'_> {
        self.guest.machine.cpu(self.cpu).expect("the choice was checked")
    }

    fn entry(&self) -> anyhow::Result<u32> {
        let image = self.image.as_ref().context("no image is loaded")?;
        Ok(image.entry().unwrap_or(image.segments()[0].address()))
    }

    fn now(&self) -> u64 {
        self.guest.machine.cycle() - self.origin
    }

    fn cycles_of(&self, time: GuestTime) -> u64 {
        time.cycles(self.guest.machine.board().frequency_hz())
    }

    fn limit_to(&mut self, time: Option<GuestTime>) {
        let cycles = time.map(|time| self.cycles_of(time));
        self.limit = cycles.filter(|&it| it > 0).map(|it| self.now().saturating_add(it));
    }

    fn set_mark(&mut self) {
        self.mark = (self.guest.machine.cycle(), self.guest.machine.instructions());
    }

    fn reset(&mut self, entry: u32) -> anyhow::Result<()> {
        self.guest.machine.start(entry)?;
        self.origin = self.guest.machine.cycle();
        self.set_mark();
        Ok(())
    }
}

fn name_of(image: &Image) -> String {
    image.path().map(|path| path.display().to_string()).unwrap_or_default()
}
