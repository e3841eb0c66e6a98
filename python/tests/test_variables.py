"""Variables by name, with and without their types."""

from typing import Any

import pytest
from conftest import Build

import leonid
from leonid import Machine

STATE = {
    "mode": -2,
    "rates": [[1, 2, 3], [-4, -5, -6]],
    "points": [{"x": 1.5, "y": 2.5}, {"x": -1e100, "y": 0.25}],
    "low": 5,
    "middle": -100,
    "flag": True,
    "word": 0xA102_0304,
    "bytes": b"\xa1\2\3\4",
    "top": 0xA,
    "name": b"abc\0\0\0",
    "trims": [-1, 1],
}


def at_main(build: Build, *flags: str) -> Machine:
    machine = Machine(build("variables.c", "twin.c", *flags))
    machine.run_to_symbol("main")
    return machine


@pytest.mark.parametrize(
    "flags", ["-gdwarf-2 -gstrict-dwarf", "-gdwarf-3", "-gdwarf-4", "-gdwarf-5 -gz"]
)
def test_values_have_their_types_and_the_guest_sees_writes(build: Build, flags: str) -> None:
    machine = at_main(build, *flags.split())
    read, write = machine.read_variable, machine.write_variable
    assert read("state") == STATE
    assert (read("state.mode").name, read("state.flag"), read("state.name[1]")) == (
        "LOST",
        True,
        ord("b"),
    )
    assert (read("negative"), read("large"), read("constant"), read("calls")) == (
        -7,
        0xFEDCBA9876543210,
        0.5,
        41,
    )
    assert read("pointer") == machine.address_of("negative")
    assert machine.address_of("state.rates[1][0x1]") == machine.address_of("state") + 12

    write("state", {"mode": "STANDBY", "name": "hi", "points": [{"y": 3}, {}]})
    write("state.rates[1][2]", -32768)
    write("state.middle", -256)
    write("negative", -(2**31))
    machine.run_to_exit()
    assert machine.console == "5 -32768 5 -256 hi -2147483648\n"
    assert (read("state.points[0]"), read("state.flag"), read("calls")) == (
        {"x": 1.5, "y": 3.0},
        True,
        42,
    )


@pytest.mark.parametrize(
    ("name", "value", "exception", "cause"),
    [
        ("state.middle", 256, ValueError, "holds -256 to 255"),
        ("state.low", -1, ValueError, "holds 0 to 7"),
        ("state.flag", 2, ValueError, "holds 0 to 1"),
        ("state.low", 1.0, TypeError, "needs an integer"),
        ("state.mode", "FAST", ValueError, "can be SAFE, STANDBY, LOST"),
        ("state.name", "too long", ValueError, "has 6 bytes"),
        ("state.name", 3, TypeError, "needs bytes"),
        ("state.points[0].y", 1e100, ValueError, "cannot hold"),
        ("state.rates[0]", [1], ValueError, "has 3 elements"),
        (
            "state",
            {"low": 0, "rates": [[0, 0, 0], [0, 0, 1 << 15]]},
            ValueError,
            r"state.rates\[1\]\[2\]",
        ),
        ("state", {"low": 0, "high": 0}, leonid.Error, "no member `high`: it has mode, rates"),
        ("state.rates[2]", 0, leonid.Error, "has 2 elements"),
        ("state.rates[-1]", 0, leonid.Error, "can follow `state.rates`"),
        ("pointer[0]", 0, leonid.Error, "not an array"),
        ("stat", 0, leonid.Error, "no variable `stat`"),
        ("__bss_end", 0, leonid.Error, "no known size"),
        ("main", 0, leonid.Error, "no variable `main`"),
    ],
)
def test_a_bad_write_changes_nothing(
    build: Build, name: str, value: Any, exception: type[Exception], cause: str
) -> None:
    machine = at_main(build)
    with pytest.raises(exception, match=cause):
        machine.write_variable(name, value)
    assert machine.read_variable("state") == STATE


def test_two_statics_of_one_name_are_told_apart_by_address(build: Build) -> None:
    machine = at_main(build)
    with pytest.raises(leonid.Error, match="several symbols") as caught:
        machine.read_variable("twin")
    addresses = [word for word in str(caught.value).split() if word.startswith("0x")]
    assert [machine.read_variable(address) for address in addresses] == [1, 2]


def test_without_types_the_size_decides(build: Build) -> None:
    machine = at_main(build, "-g0")
    assert machine.read_variable("negative") == 2**32 - 7
    assert machine.read_variable("state")[:4] == b"\xff\xff\xff\xfe"
    with pytest.raises(TypeError, match="type is not known"):
        machine.write_variable("constant", 1.5)
    with pytest.raises(leonid.Error, match="type is not known"):
        machine.read_variable("state.low")
    machine.write_variable("negative", -9)
    assert machine.run_to_text("\n").endswith(" -9\n")


def test_a_rust_variable_is_found_by_its_path_or_its_last_part() -> None:
    def find_state(value: Any) -> Any:
        """The RTOS keeps it inside a semaphore, whose members are its own business."""
        parts = value.values() if isinstance(value, dict) else []
        return (
            value
            if parts and "battery" in value
            else next(filter(None, map(find_state, parts)), None)
        )

    machine = Machine(leonid.built_in_image("pus"), board="gr712rc")
    for name in "STATE", "pus::satellite::STATE":
        state = find_state(machine.read_variable(name))
        assert (state["battery"], state["mode"].name, state["reports_each_second"]) == (
            800,
            "Safe",
            False,
        )
