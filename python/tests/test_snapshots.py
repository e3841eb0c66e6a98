"""Checkpoints and snapshot files."""

from pathlib import Path

import pytest
from conftest import Build
from test_running import shell

import leonid
from leonid import Machine


def test_a_checkpoint_holds_the_console_and_the_place_and_undoes_a_crash(build: Build) -> None:
    machine = shell(build, "wW")
    machine.run_to_symbol("work")
    checkpoint, runs = machine.checkpoint(), set()
    for _ in range(3):
        assert (machine.console, machine.run_to_text("\n")) == ("ready\n", "ready\n")
        machine.run_to_symbol("work")
        runs.add((machine.cycle, machine.read_register("o0")))
        machine.uart().write("c")
        with pytest.raises(leonid.GuestCrashed):
            machine.run_to_exit()
        machine.restore(checkpoint)
    assert [length for _, length in runs] == [1000]
    with pytest.raises(leonid.Error, match="another machine"):
        shell(build).restore(checkpoint)


def test_a_link_goes_on_in_the_same_cycles(tmp_path: Path) -> None:
    def talk(machine: Machine) -> list[leonid.Packet]:
        link = machine.link("spw0")
        machine.run_for("1ms")
        for _ in range(3):
            link.send(bytes.fromhex("fe020000 1842c0000006 2911010000 0000"))
        return [link.receive() for _ in range(3)]

    image = leonid.built_in_image("pus")
    machine = Machine(image, board="gr712rc")
    machine.link("spw0").receive()
    checkpoint = machine.checkpoint()
    machine.save_snapshot(tmp_path / "ready")
    replies = talk(machine)
    machine.restore(checkpoint)
    assert talk(machine) == talk(Machine.from_snapshot(tmp_path / "ready", image)) == replies


def test_a_bad_snapshot_is_refused(build: Build, tmp_path: Path) -> None:
    machine, path = shell(build), tmp_path / "snapshot"
    machine.save_snapshot(path)
    for place in tmp_path, tmp_path / "missing/snapshot":
        with pytest.raises(leonid.Error, match="cannot write"):
            machine.save_snapshot(place)
        with pytest.raises(leonid.Error, match="cannot read"):
            Machine.from_snapshot(place)
    assert list(tmp_path.iterdir()) == [path]
    with pytest.raises(leonid.Error, match="not taken of .*guest.elf"):
        Machine.from_snapshot(path, build("driver.c"))
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(leonid.Error, match="damaged"):
        Machine.from_snapshot(path)
