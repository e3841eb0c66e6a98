"""Devices that are written in Python."""

import signal
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from conftest import Build

import leonid
from leonid import Device, Machine

ADDRESS = 0x8000_0A00
SOURCE, TARGET, START, ACKNOWLEDGE = 0, 4, 8, 12


class Mover(Device):
    """Reverses a text by DMA, and holds its interrupt until the guest acknowledges it."""

    def __init__(self, delay: str | None = "1000c") -> None:
        super().__init__(ADDRESS, irq=5, plug_and_play=(0x09, 0x123, 1))
        self.delay, self.registers, self.log = delay, {}, []

    def reset(self) -> None:
        self.log.append(("reset", self.cycle))

    def read(self, offset: int) -> int:
        assert offset == ACKNOWLEDGE
        self.hold_interrupt(False)
        return 0

    def write(self, offset: int, value: int) -> None:
        self.registers[offset] = value
        if offset == START:
            assert (value, self.byte_lanes) == (0x0808_0808, 0x00FF_0000)
            self.log.append(("start", self.cycle))
            self.schedule(self.delay)

    def on_event(self) -> None:
        self.log.append(("event", self.cycle))
        self.dma_write(self.registers[TARGET], self.dma_read(self.registers[SOURCE], 8)[::-1])
        self.hold_interrupt(True)


def at_main(build: Build, device: Device, **options: Any) -> Machine:
    machine = Machine(build("driver.c"), devices=[device], **options)
    machine.run_to_symbol("main")
    return machine


@pytest.mark.parametrize("engine", ["jit", "interp"])
def test_dma_and_a_held_interrupt(build: Build, engine: str) -> None:
    machine = at_main(build, mover := Mover(), engine=engine)
    machine.write_variable("ignored", 2)
    machine.run_to_exit()
    assert machine.console == "desserts\n" and machine.read_variable("interrupts") >= 3
    start = mover.log[1][1]
    assert mover.log == [("reset", 0), ("start", start), ("event", start + 1000)]
    assert bytes.fromhex("09123025") in machine.read_memory(0x800F_F000, 0x100)
    with pytest.raises(leonid.Error, match="look at its attributes"):
        machine.read_memory(ADDRESS, 4)


def test_a_device_acts_between_runs(build: Build) -> None:
    machine = at_main(build, mover := Mover(delay=None))
    mover.schedule("1ms")
    with pytest.raises(leonid.GuestAsleep):
        machine.run_to_exit()
    with pytest.raises(leonid.BusError, match="0xa0000000"):
        mover.dma_read(0xA000_0000, 4)
    mover.dma_write(machine.address_of("target"), b"outside")
    mover.raise_interrupt()
    machine.run_to_exit()
    assert (machine.console, machine.read_variable("interrupts"), mover.cycle) == (
        "outside\n",
        1,
        machine.cycle,
    )


def test_the_watchdog_resets_a_device(build: Build, caplog: pytest.LogCaptureFixture) -> None:
    machine = at_main(build, mover := Mover(delay="1ms"))
    machine.write_variable("wants_reset", 1)
    machine.run_to_exit()
    assert [what for what, _ in mover.log] == ["reset", "start", "reset", "start", "event"]
    assert "watchdog" in caplog.text


def raise_own(*_: object) -> None:
    raise LookupError("own")


@pytest.mark.parametrize(
    ("method", "body", "exception", "cause"),
    [
        ("read", raise_own, LookupError, "own"),
        ("write", raise_own, LookupError, "own"),
        ("on_event", raise_own, LookupError, "own"),
        ("read", lambda *_: None, TypeError, r"result of Faulty.read\(12\) must be an integer"),
        ("read", lambda *_: 1 << 32, ValueError, "0xffffffff"),
        ("read", Device.read, NotImplementedError, "offset 0xc of Faulty"),
        ("on_event", lambda it: it.dma_write(0xA000_0000, b"x"), leonid.BusError, "0xa0000000"),
        ("on_event", lambda it: it.machine.run_for("1ms"), leonid.Error, "machine is running"),
        (
            "on_event",
            lambda _: signal.default_int_handler(signal.SIGINT, None),
            KeyboardInterrupt,
            None,
        ),
    ],
)
def test_an_exception_reaches_the_caller_and_stops_the_machine(
    build: Build,
    method: str,
    body: Callable[..., Any],
    exception: type[BaseException],
    cause: str | None,
) -> None:
    faulty = type("Faulty", (Mover,), {method: body})
    device = faulty()
    device.machine = machine = at_main(build, device)
    checkpoint = machine.checkpoint()
    with pytest.raises(exception, match=cause) as caught:
        machine.run_to_exit()
    assert "serve" in [entry.name for entry in caught.traceback]
    for call in machine.run_to_exit, machine.checkpoint:
        with pytest.raises(leonid.Error, match=f"cannot go on.*{exception.__name__}"):
            call()
    delattr(faulty, method)
    machine.restore(checkpoint)
    machine.run_to_exit()
    assert (machine.console, device.machine) == ("desserts\n", machine)


def test_an_exception_outside_a_run_reaches_its_caller(build: Build) -> None:
    with pytest.raises(LookupError):
        at_main(build, type("Faulty", (Mover,), {"reset": raise_own})())
    with pytest.raises(NotImplementedError):
        at_main(build, Device(ADDRESS)).write_memory(ADDRESS, bytes(4))


def test_dma_reaches_another_device(build: Build) -> None:
    class Inbox(Device):
        def write(self, offset: int, value: int) -> None:
            self.received = offset, value

    machine = Machine(build("driver.c"), devices=[mover := Mover(), inbox := Inbox(0x2000_0000)])
    mover.dma_write(0x2000_0004, b"\1\2\3\4")
    assert inbox.received == (4, 0x0102_0304)
    with pytest.raises(NotImplementedError, match="Inbox"):
        mover.dma_read(0x2000_0000, 4)
    with pytest.raises(leonid.Error, match="cannot go on"):
        machine.run_for("1ms")


def test_checkpoints_and_snapshots_hold_a_device_and_its_event(
    build: Build, tmp_path: Path
) -> None:
    machine, path = at_main(build, mover := Mover("1ms")), tmp_path / "snapshot"
    machine.run_for("500us")
    checkpoint = machine.checkpoint()
    machine.save_snapshot(path)
    machine.run_to_exit()
    end = machine.cycle, list(mover.log)
    for _ in range(2):
        machine.restore(checkpoint)
        machine.run_to_exit()
        assert (machine.cycle, mover.log) == end

    later = Machine.from_snapshot(path, devices=[other := Mover()])
    later.run_to_exit()
    assert (later.cycle, other.log, later.console) == (*end, "desserts\n")
    with pytest.raises(leonid.Error, match="needs a device .* 0x80000a00"):
        Machine.from_snapshot(path)
    mover.log.append(object())
    with pytest.raises(leonid.Error, match="Mover needs its own save_state"):
        machine.save_snapshot(path)


def test_a_device_that_cannot_be_attached_is_named(build: Build) -> None:
    class Forgetful(Device):
        def __init__(self) -> None:
            pass

    machine = at_main(build, taken := Device(ADDRESS))
    for device, exception, cause in [
        (Device(0x8000_0100), leonid.Error, "cannot attach Device: the board already has"),
        (Device(ADDRESS, 6), leonid.Error, "whole words"),
        (Device(ADDRESS, irq=40), leonid.Error, "no interrupt line 40"),
        (taken, leonid.Error, "another machine"),
        (Forgetful(), TypeError, r"must call super\(\)"),
        (Mover, TypeError, "not an instance"),
    ]:
        with pytest.raises(exception, match=cause):
            at_main(build, device)
    with pytest.raises(leonid.Error, match="no interrupt line"):
        taken.raise_interrupt()
    with pytest.raises(leonid.Error, match="not part of a machine"):
        Mover().raise_interrupt()
    assert machine.console == ""
