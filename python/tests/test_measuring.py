"""Measurements and budgets."""

import pytest
from conftest import Build
from test_running import shell

import leonid


def test_a_measurement_agrees_with_the_clock_and_changes_no_cycle(build: Build) -> None:
    plain, measured = shell(build, "wW0"), shell(build, "wW0")
    durations = []
    for _ in range(2):
        plain.run_to_symbol("work")
        began = plain.cycle
        plain.run_to_symbol(plain.read_register("o7") + 8)
        durations.append(plain.cycle - began)
    plain.run_to_exit()

    measured.run_to_symbol("work")
    with (
        measured.measure("work", budget=f"{durations[1]}c") as calls,
        measured.measure("work", "puts") as rest,
    ):
        measured.run_to_symbol("work")
        measured.run_to_exit()
    assert (calls.count, calls.least, calls.most, calls.longest_began) == (2, *durations, began)
    assert calls.mean == sum(durations) / 2 and "VHDL" in calls.timing_basis
    assert rest.count == 1 and rest.most > sum(durations)
    assert measured.cycle == plain.cycle


@pytest.mark.parametrize(
    ("letters", "cause"),
    [
        ("wWw", "1 of 3 passages took more than 1000 cycles"),
        ("wh", "still under way"),
        ("", "nothing was measured"),
    ],
)
def test_a_budget_fails(build: Build, letters: str, cause: str) -> None:
    machine = shell(build, letters)
    with pytest.raises(leonid.BudgetError, match=cause), machine.measure("work", budget="1000c"):
        machine.run_for("5ms")


def test_a_crash_is_not_hidden_by_a_measurement(build: Build) -> None:
    machine = shell(build, "c")
    checkpoint = machine.checkpoint()
    with pytest.raises(leonid.GuestCrashed), machine.measure("work"):
        with pytest.raises(leonid.Error, match="during a measurement"):
            machine.restore(checkpoint)
        machine.run_for("5ms")
    machine.restore(checkpoint)
    with pytest.raises(leonid.Error, match="not a function's start"), machine.measure("work+4"):
        pass
