"""The fixture `boot`. pytest finds this module through the package's entry point."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import Any

import pytest

from ._core import Core
from ._device import Device
from ._machine import Machine

_MACHINES = pytest.StashKey[list[Machine]]()


@pytest.fixture
def boot(request: pytest.FixtureRequest) -> Iterator[type[Machine]]:
    """`leonid.Machine`, for machines whose failure fails the test and whose console is in its report."""
    machines = request.node.stash[_MACHINES] = list[Machine]()

    class Watched(Machine):
        def _start(self, core: Core, devices: list[Device]) -> None:
            super()._start(core, devices)
            machines.append(self)

    yield Watched
    try:
        for machine in machines:
            machine.check()
    finally:
        machines.clear()


@pytest.hookimpl(trylast=True)
def pytest_runtest_call(item: pytest.Item) -> None:
    """Checks the machines as a part of the test, which then fails and does not pass with an error."""
    for machine in item.stash.get(_MACHINES, []):
        machine.check()


# The newer kind of wrapper would keep pytest 7 from starting.
@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report = (yield).get_result()
    for machine in item.stash.get(_MACHINES, []) if report.failed else []:
        # A board need not have a UART.
        with suppress(ValueError):
            title = f"Console of {machine.board} up to cycle {machine.cycle}"
            report.sections.append((title, machine.console or "(nothing)"))
