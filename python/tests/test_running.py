"""Booting, each goal of a run, and each way in which a guest can miss it."""

import gc
import signal
import subprocess
import sys
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path
from typing import Any

import pytest
from conftest import ROOT, Build

import leonid
from leonid import Machine

WAITS: list[Callable[[Machine], object]] = [
    lambda it: it.run_for("1ms"),
    lambda it: it.run_to_time("20ms"),
    lambda it: it.run_to_symbol("work"),
    lambda it: it.run_to_text("never"),
    lambda it: it.run_to_exit(7),
    lambda it: it.uart().read(100),
    lambda it: it.link("eth0").receive(),
]


def shell(build: Build, letters: str = "", **options: Any) -> Machine:
    machine = Machine(build("shell.c"), **options)
    machine.uart().write(letters)
    return machine


@pytest.mark.parametrize(
    "board", "leon3 leon3-rtl qemu-leon3 at697 ut699 ut700 gr712rc gr716 gr740".split()
)
def test_the_demo_boots_on_each_board(board: str) -> None:
    machine = Machine(
        leonid.built_in_image("demo-gr740" if board == "gr740" else "demo"), board=board
    )
    assert machine.run_to_text("demo") == "Leonid RTOS demo"
    assert machine.board == board


def test_the_images_choose_the_board_and_options_change_it(tmp_path: Path) -> None:
    demo = leonid.built_in_image("demo-gr740")
    machine = Machine(demo, frequency_hz=1_000_000, cpus=1)
    assert (machine.board, machine.cycles("2ms"), machine.cycles(timedelta(seconds=1))) == (
        "gr740",
        2000,
        10**6,
    )
    with pytest.raises(ValueError, match="no processor 1"):
        machine.read_register("pc", cpu=1)
    with pytest.raises(leonid.Error, match='try board="leon3"'):
        Machine(leonid.built_in_image("demo"), board="gr740")

    (board := tmp_path / "own.toml").write_text(
        (ROOT / "emu/boards/leon3.toml").read_text().replace('"leon3"', '"own"', 1)
    )
    machine = Machine(
        (b"\x01\0\0\0" * 2, 0x4000_0000), board=board, ram_size=1 << 20, entry=0x4000_0004
    )
    assert (machine.board, machine.read_register("pc")) == ("own", 0x4000_0004)


@pytest.mark.parametrize(
    ("options", "exception", "cause"),
    [
        ({"board": "gr999"}, leonid.Error, "neither a board file nor one of leon3"),
        ({"board": __file__}, leonid.Error, "test_running.py: "),
        ({"cpus": 9}, ValueError, "cpus"),
        ({"cpus": -1}, ValueError, "cpus"),
        ({"frequency_hz": 0}, ValueError, "frequency_hz"),
        ({"frequency_hz": 5e7}, TypeError, "must be an integer"),
        ({"timing": "quick"}, ValueError, '"exact" or "fast"'),
        ({"entry": 2}, leonid.Error, "entry point"),
        ({"fail_on": ""}, ValueError, "empty"),
    ],
)
def test_a_bad_option_is_named(
    build: Build, options: dict[str, Any], exception: type[Exception], cause: str
) -> None:
    with pytest.raises(exception, match=cause):
        shell(build, **options)


@pytest.mark.parametrize("image", ["missing.elf", __file__, b"", b"\x7fELF"])
def test_a_bad_image_is_an_error(image: str | bytes) -> None:
    with pytest.raises(leonid.Error):
        Machine(image)


def test_times_need_a_unit(build: Build) -> None:
    machine = shell(build)
    for time, exception in (5, TypeError), ("5", ValueError), (timedelta(-1), ValueError):
        with pytest.raises(exception, match="unit|negative"):
            machine.run_for(time)
    machine.run_for("1ms")
    machine.run_to_time("3ms")
    machine.run_to_time("2ms")
    assert 150_000 <= machine.cycle < 150_050


def test_a_symbol_stops_each_processor_that_comes_to_it(build: Build) -> None:
    machine = shell(build, "wWp", cpus=2)
    stops = [
        (cpu := machine.run_to_symbol("work"), machine.read_register("o0", cpu=cpu))
        for _ in range(3)
    ]
    assert stops == [(0, 10), (0, 1000), (1, 7)]
    assert machine.read_register("%pc", cpu=1) == machine.address_of("work")
    with pytest.raises(leonid.Error, match="no symbol `wor`: it has work"):
        machine.run_to_symbol("wor")


def test_each_byte_of_a_uart_is_read_once(build: Build) -> None:
    machine = shell(build, "abéd\nu", board="gr712rc")
    assert machine.run_to_text("dy") == "ready"
    assert machine.uart().read(2) == b"\na"
    assert machine.uart(1).read(1) == b"U"
    assert machine.run_to_text("é") == "bé"
    assert (machine.uart().read_available(), machine.uart().read_available()) == (b"d\n", b"")
    assert machine.console == "ready\nabéd\n"
    with pytest.raises(ValueError, match="no UART 9"):
        machine.uart(9)


@pytest.mark.parametrize("wait", WAITS)
@pytest.mark.parametrize(
    ("letter", "exception", "cause"),
    [
        ("c", leonid.GuestCrashed, r"(?s)crashed.*shell\.c.*Backtrace.*last words"),
        ("3", leonid.GuestExited, "exited with code 3"),
        ("0", leonid.GuestExited, "exited with code 0"),
        ("f", leonid.GuestFailed, '"FAIL"'),
        ("s", leonid.GuestAsleep, "every CPU sleeps"),
    ],
)
def test_no_wait_takes_another_end_for_its_goal(
    build: Build,
    wait: Callable[[Machine], object],
    letter: str,
    exception: type[Exception],
    cause: str,
) -> None:
    machine = shell(build, letter, fail_on="FAIL")
    for _ in range(2):
        with pytest.raises(exception, match=cause):
            wait(machine)


def test_an_exit_must_have_the_expected_code(build: Build) -> None:
    with shell(build, "-") as machine:
        machine.run_to_exit(-1)
    with pytest.raises(leonid.GuestExited, match="with code 3, and not with 0") as caught:
        shell(build, "3").run_to_exit()
    assert caught.value.code == 3
    with pytest.raises(leonid.GuestFailed):
        shell(build, "0", fail_on=["other", "bye"]).run_to_exit()


def test_a_failure_just_after_the_goal_is_not_lost(
    build: Build, caplog: pytest.LogCaptureFixture
) -> None:
    def after_last_words() -> Machine:
        machine = shell(build, "c", timing="fast")
        machine.run_to_text("last")
        return machine

    with pytest.raises(leonid.GuestCrashed), after_last_words():
        pass
    machine = after_last_words()
    for call in (
        machine.checkpoint,
        lambda: machine.run_to_text("words"),
        lambda: machine.run_for("0s"),
    ):
        with pytest.raises(leonid.GuestCrashed):
            call()
    after_last_words()
    assert "crashed" in caplog.text


def test_a_crash_can_be_left_to_the_other_processors(
    build: Build, caplog: pytest.LogCaptureFixture
) -> None:
    machine = shell(build, "c", on_crash="continue")
    with pytest.raises(leonid.GuestCrashed):
        machine.run_for("1ms")
    assert [
        (it.name, it.levelname) for it in caplog.records if "CPU 0 has crashed" in it.message
    ] == [("leonid", "WARNING")]


def test_a_machine_runs_on_after_a_timeout_or_a_sleep(build: Build) -> None:
    machine = shell(build)
    with pytest.raises(
        leonid.GuestTimeout, match=r'(?s)print "x" within 1ms.*CPU 0: .* main\+.*ready'
    ):
        machine.run_to_text("x", timeout="1ms")
    machine.uart().write("s0")
    with pytest.raises(leonid.GuestAsleep):
        machine.run_to_exit()
    machine.raise_interrupt(4)
    machine.run_to_exit()
    assert machine.uart().read_available() == b"ready\ninterrupt\nbye\n"


def test_pins_and_memory(build: Build) -> None:
    machine = shell(build)
    machine.write_gpio(0b101)
    assert (machine.read_gpio(), machine.read_memory(0x8000_0800, 4)) == (0b101, b"\0\0\0\5")
    with pytest.raises(ValueError, match="no GPIO port 1"):
        machine.read_gpio(port=1)
    with pytest.raises(leonid.BusError, match="0xa0000000"):
        machine.write_memory(0xA000_0000, bytes(4))
    with pytest.raises(TypeError):
        machine.write_memory(0x4000_0000, 4)


def test_threads_and_engines_agree(build: Build) -> None:
    def cycles(machine: Machine) -> int:
        machine.run_to_exit()
        return machine.cycle

    with ThreadPoolExecutor() as pool:
        assert (
            len(
                set(
                    pool.map(
                        cycles, [shell(build, "WW0", engine=it) for it in ("jit", "interp", "jit")]
                    )
                )
            )
            == 1
        )


def test_a_machine_is_freed_without_the_garbage_collector(build: Build) -> None:
    gc.disable()
    try:
        machine = shell(build, devices=[device := leonid.Device(0x8000_0A00)])
        references = weakref.ref(machine._core), weakref.ref(device)
        del machine, device
        assert [it() for it in references] == [None, None]
    finally:
        gc.enable()


def test_ctrl_c_ends_a_run_and_the_machine_can_go_on(build: Build) -> None:
    # The signal is sent by a thread, which also shows that the run lets threads work.
    script = f"""
import leonid, os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
machine = leonid.Machine({str(build("shell.c"))!r})
def interrupt_when_running():
    try:
        while True:
            machine.cycle
    except leonid.Error:
        os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=interrupt_when_running).start()
try:
    machine.run_for("100h")
finally:
    machine.uart().write("0")
    machine.run_to_exit()
    print(machine.console)
"""
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=60, check=False
    )
    assert (result.returncode, result.stdout) == (-signal.SIGINT, "ready\nbye\n\n"), result.stderr
