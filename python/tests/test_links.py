"""Python as the far end of each kind of link, against the programs of the manual."""

from pathlib import Path
from typing import Any

import pytest
from conftest import ROOT, Build

import leonid
from leonid import Machine


@pytest.mark.parametrize("board", ["ut699", "ut700", "gr712rc", "gr716", "gr740"])
def test_a_burst_of_packets_reaches_the_satellite_on_each_board(board: str) -> None:
    machine = Machine(
        leonid.built_in_image("pus-gr740" if board == "gr740" else "pus"), board=board
    )
    link = machine.link("spw0")
    first = link.receive()
    assert (first.kind, first.data[:2], link.receive_available()) == ("data", b"\x20\x02", [])
    assert first.cycle <= machine.cycle <= first.cycle + 4200
    for _ in range(20):
        link.send(b"\xfe\x02 nonsense")
    link.send(b"\x07", kind="time_code")
    for _ in range(20):
        machine.run_to_text("wrong length", timeout="1s")


def test_a_packet_waits_for_its_link(build: Build) -> None:
    machine = Machine(build("docs/c/spacewire.c"), board="gr712rc")
    machine.link("spw0").send(b"\xfe\xf0Early")
    machine.link("spw2").send(b"\xfe")
    with pytest.raises(leonid.Error, match="still waits for spw0"):
        machine.save_snapshot("unwritten")
    machine.run_to_exit()
    assert machine.console == "Early\n"

    machine = Machine(build("docs/c/spacewire.c"), board="gr712rc")
    machine.link("spw2").send(b"\xfe")
    assert machine.link("spw1").receive().data == b"\xfe\xf0Hello"
    with pytest.raises(leonid.GuestTimeout, match="until spw2 can take them: 1"):
        machine.link("spw2").receive(timeout="1ms")


def test_a_cable_and_a_script(build: Build) -> None:
    cabled, scripted = (Machine(build("docs/c/spacewire.c"), board="gr712rc") for _ in range(2))
    cabled.connect("spw0", "spw1")
    scripted.connect_script("spw0", ROOT / "docs/c/ground.txt")
    assert [it.run_to_text("\n") for it in (cabled, scripted)] == [
        "Hello\n",
        "Hello from a script\n",
    ]
    with pytest.raises(leonid.Error, match="already connected"):
        cabled.link("spw0")
    with pytest.raises(leonid.Error, match="no port spw9; board gr712rc has .*spw5"):
        cabled.link("spw9")
    with pytest.raises(leonid.Error, match="can.c.* line 1|can.c:1"):
        cabled.connect_script("spw2", ROOT / "docs/c/can.c")


def test_can(build: Build) -> None:
    machine = Machine(build("docs/c/can.c"), board="gr712rc")
    machine.connect("can0", "can1")
    bus, listener = machine.link("can0"), machine.link("can1")
    greeting = bus.receive()
    assert greeting == leonid.Packet(data=b"Hello", id=0x100, cycle=greeting.cycle)
    bus.send(b"one", id=0x123)
    bus.send(b"two", id=0)
    machine.run_to_exit()
    assert machine.console == "one\ntwo\n"
    bus.send(bytes(3), id=0x1234_5678, extended=True, kind="remote")
    last = listener.receive_available()[-1]
    assert (last.data, last.id, last.extended, last.kind) == (bytes(3), 0x1234_5678, True, "remote")


def test_ethernet(build: Build) -> None:
    machine = Machine(build("docs/c/ping.c"))
    cable, ours = machine.link("eth0"), bytes.fromhex("020000000001 c0a80701")
    request = (
        b"\xff" * 6
        + ours[:6]
        + bytes.fromhex("0806 0001 0800 06 04 0001")
        + ours
        + bytes(6)
        + bytes([192, 168, 7, 2])
    )
    cable.send(request, kind="error")
    cable.send(request)
    assert cable.receive().data[20:42] == bytes.fromhex("0002 020000000002 c0a80702") + ours
    with pytest.raises(leonid.GuestTimeout):
        cable.receive(timeout="1ms")


def test_a_1553_terminal_answers_in_time(build: Build) -> None:
    machine = Machine(build("docs/c/mil1553.c"), board="ut700")
    bus = machine.link("mil0")
    assert bus.receive().data == bytes.fromhex("0a012c23")
    machine.run_for("4us")
    bus.send(bytes.fromhex("0a012800") + b"\x0a\0Py\x0a\0th\x0a\0on")
    machine.run_to_exit()
    assert machine.console == "Python"


def test_i2c_can_be_heard(build: Build, tmp_path: Path) -> None:
    board, eeprom = tmp_path / "board.toml", '\n[[eeprom]]\non = "i2c0"\npart = "24c02"\n'
    board.write_text((ROOT / "emu/boards/gr712rc.toml").read_text() + eeprom)
    machine = Machine(build("docs/c/i2c.c"), board=board)
    machine.connect_script("i2c0", ROOT / "docs/c/thermometer.txt")
    bus = machine.link("i2c0")
    machine.run_to_exit(timeout="100ms")
    assert ("data", b"\x91\x15") in [(it.kind, it.data) for it in bus.receive_available()]


@pytest.mark.parametrize(
    ("port", "data", "options", "cause"),
    [
        ("spw0", b"", {}, "at least one byte"),
        ("spw0", b"ab", {"kind": "time_code"}, "one byte"),
        ("spw0", b"a", {"kind": "remote"}, "no packets of the kind"),
        ("eth0", b"a", {"id": 1}, "only CAN"),
        ("can0", b"a", {}, "needs an id"),
        ("can0", b"a", {"id": 0x800}, "11 bits"),
        ("can0", bytes(9), {"id": 1}, "8 bytes"),
        ("mil0", b"\x0a\0\0", {}, "4 bytes"),
        ("spi0", b"a", {}, "use a script"),
    ],
)
def test_a_bad_packet_is_refused(
    port: str, data: bytes, options: dict[str, Any], cause: str
) -> None:
    link = Machine(leonid.built_in_image("pus"), board="ut700").link(port)
    with pytest.raises(ValueError, match=cause):
        link.send(data, **options)
