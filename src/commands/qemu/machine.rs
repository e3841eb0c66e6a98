//! The machine that QEMU's flags ask for, in the state in which QEMU starts it.

use std::path::Path;

use anyhow::Context;
use leonid_emu::loader::Image;
use leonid_emu::{CpuRegister, Machine};

use super::flags::Flags;
use crate::claims;
use crate::guest::{Guest, MachineArgs, read_image};

const START_OF_ROM: u32 = 0;
const START_OF_RAM: u32 = 0x4000_0000;
/// Supervisor mode, now and before. Traps and the FPU are off.
const PSR_AT_START: u32 = 0xc0;
const STACK_POINTER: CpuRegister = CpuRegister::Integer(14);
const FRAME_POINTER: CpuRegister = CpuRegister::Integer(30);

pub fn boot(flags: &Flags) -> anyhow::Result<(Guest, Vec<Image>)> {
    let (images, entry) = read_images(flags)?;
    images.iter().filter_map(Image::path).for_each(claims::note_input);
    let args = MachineArgs { board: Some("qemu-leon3".into()), ..MachineArgs::default() };
    let mut board = args.board()?.with_cpus(flags.cpus.unwrap_or(1)).context("-smp")?;
    if let Some(bytes) = flags.ram {
        board = board.with_ram_size(bytes).context("-m")?;
    }
    let mut options = args.options();
    // QEMU has no bus to compete for.
    options.takes_turns = true;
    let mut guest = Guest::boot(&board, options, &images)?;
    guest.machine.start(entry)?;
    set_registers(&mut guest.machine)?;
    Ok((guest, images))
}

/// All the images, and where to start: a loader decides that before `-bios`, and that before `-kernel`.
fn read_images(flags: &Flags) -> anyhow::Result<(Vec<Image>, u32)> {
    let (mut images, mut entry) = (Vec::new(), None);
    let start_of = |image: &Image| image.entry().unwrap_or(image.segments()[0].address());
    if let Some(path) = &flags.kernel {
        images.push(read_image(path).context("-kernel")?);
        entry = images.last().map(start_of);
    }
    if let Some(path) = &flags.bios {
        images.push(read_unless_raw(path, START_OF_ROM).context("-bios")?);
        entry = Some(START_OF_ROM);
    }
    for loader in &flags.loaders {
        let address = loader.address.unwrap_or(0);
        let read = |path| match loader.is_raw {
            true => Ok(Image::read_raw(path, address)?),
            false => read_unless_raw(path, address),
        };
        let image = loader.file.as_deref().map(read).transpose().context("-device loader")?;
        if loader.sets_entry {
            entry = Some(image.as_ref().map_or(address, start_of));
        }
        images.extend(image);
    }
    Ok((images, entry.context("there is nothing to start: give -kernel or -bios")?))
}

/// An ELF, uImage or Intel HEX file goes to its own addresses, and any other to `address`.
fn read_unless_raw(path: &Path, address: u32) -> anyhow::Result<Image> {
    let raw = Image::read_raw(path, address)?;
    Ok(match raw.segments()[0].bytes() {
        [0x7f, b'E', b'L', b'F', ..] | [0x27, 0x05, 0x19, 0x56, ..] => Image::read(path)?,
        [b':', ..] if raw.check_starts_with_code().is_err() => Image::read(path)?,
        _ => raw,
    })
}

/// Programs that were written for QEMU rely on these, such as a `ta 0` that ends the run at once.
fn set_registers(machine: &mut Machine) -> anyhow::Result<()> {
    let end_of_ram = START_OF_RAM + machine.board().ram_size() as u32;
    let values = [
        (CpuRegister::Psr, PSR_AT_START),
        (CpuRegister::Wim, 1),
        (STACK_POINTER, end_of_ram),
        (FRAME_POINTER, 0),
    ];
    for cpu in 0..machine.board().cpus() {
        for (register, value) in values {
            machine.write_register(cpu, register, value)?;
        }
    }
    Ok(())
}
