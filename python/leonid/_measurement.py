"""The cycles from one place in the code to another, held to a budget."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from ._core import Core
from ._errors import BudgetError

__tracebackhide__ = True


class Measurement:
    """What `Machine.measure` found, in cycles. It has its figures once the `with` block has ended."""

    count: int
    """How many passages came to an end."""
    least: int
    mean: float
    most: int
    longest_began: int
    """The cycle in which the longest passage began."""
    timing_basis: str
    """How far to trust the figures, in one sentence."""

    def __repr__(self) -> str:
        return f"Measurement({', '.join(f'{name}={it!r}' for name, it in vars(self).items())})"


@contextmanager
def measure(core: Core, start: str, end: str | None, budget: int | None) -> Iterator[Measurement]:
    measurement, key = Measurement(), core.start_meter(start, end, budget)
    try:
        yield measurement
    finally:
        text, basis = core.finish_meter(key)
    core.check()

    figures, path = json.loads(text), f"from {start} to {end or 'its return'}"
    if count := figures["count"]:
        for name in ("count", "least", "mean", "most", "longest_began"):
            setattr(measurement, name, figures[name])
        measurement.timing_basis = basis
    if budget is not None and figures["over_budget"]:
        raise BudgetError(
            f"{path}: {figures['over_budget']} of {count} passages took more than {budget} cycles; "
            f"the longest took {figures['most']}, and began in cycle {figures['longest_began']}"
        )
    if budget is not None and (figures["unfinished"] or 0) > budget:
        raise BudgetError(
            f"{path}: a passage is still under way after {figures['unfinished']} cycles, "
            f"and its budget is {budget}"
        )
    if not count:
        raise BudgetError(f"nothing was measured: the guest never went all the way {path}")
