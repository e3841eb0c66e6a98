"""Leonid, a deterministic LEON / SPARC V8 emulator that counts cycles.

Start with `Machine`. The manual is `docs/python.md` in Leonid's sources.
"""

from ._core import VERSION as _VERSION
from ._device import Device
from ._errors import (
    BudgetError,
    BusError,
    Error,
    GuestAsleep,
    GuestCrashed,
    GuestError,
    GuestExited,
    GuestFailed,
    GuestTimeout,
)
from ._machine import Checkpoint, Machine, built_in_image
from ._measurement import Measurement
from ._ports import Link, Packet, Uart

__version__: str = _VERSION
__all__ = [
    "BudgetError",
    "BusError",
    "Checkpoint",
    "Device",
    "Error",
    "GuestAsleep",
    "GuestCrashed",
    "GuestError",
    "GuestExited",
    "GuestFailed",
    "GuestTimeout",
    "Link",
    "Machine",
    "Measurement",
    "Packet",
    "Uart",
    "built_in_image",
]

# Tracebacks then show the names that users write.
for _name in __all__:
    globals()[_name].__module__ = __name__
