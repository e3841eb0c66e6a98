"""Devices that are written in Python."""

import ast
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

from ._core import Context, Core
from ._errors import Error
from ._values import Bytes, Time, as_bytes, as_time, unsigned

T = TypeVar("T")


class Device:
    """A block of 32-bit registers on the bus, with an interrupt line and DMA.

    Derive from it, and pass an instance to `Machine(devices=[...])`. `plug_and_play` is the vendor,
    device and version under which drivers find it.
    """

    __slots__ = ("__dict__", "__weakref__", "_leonid_socket")

    def __init__(
        self,
        address: int,
        size: int = 0x100,
        *,
        irq: int | None = None,
        plug_and_play: tuple[int, int, int] | None = None,
    ) -> None:
        self._leonid_socket = Socket(self, address, size, irq, plug_and_play)

    # What a device overrides.

    def read(self, offset: int) -> int:
        """The guest reads the word that lies `offset` bytes into the block."""
        raise NotImplementedError(f"the guest reads offset {offset:#x} of {type(self).__name__}")

    def write(self, offset: int, value: int) -> None:
        """The guest writes a word. A narrow write repeats its value across the word."""
        raise NotImplementedError(f"the guest writes offset {offset:#x} of {type(self).__name__}")

    def reset(self) -> None:
        """The machine boots, or its watchdog resets it. The event and the interrupt are withdrawn."""

    def on_event(self) -> None:
        """The time that was given to `schedule` has come."""
        raise NotImplementedError(f"{type(self).__name__} calls schedule, and so needs on_event")

    def save_state(self) -> Any:
        """All that changes in the device, for a checkpoint or a snapshot. By default, its attributes."""
        return vars(self)

    def restore_state(self, state: Any) -> None:
        """Takes a copy of what `save_state` gave."""
        vars(self).clear()
        vars(self).update(state)

    # What a device calls, from the methods above or between two runs.

    @property
    def cycle(self) -> int:
        """The present cycle."""
        socket = socket_of(self)
        return (socket.context or socket.core).cycle()

    @property
    def byte_lanes(self) -> int:
        """The bits of the word that the guest reads or writes: `0xff00_0000` for its first byte."""
        context = socket_of(self).context
        return context.byte_lanes() if context else 0xFFFF_FFFF

    def schedule(self, delay: Time | None) -> None:
        """Asks for one call of `on_event`. It replaces an earlier request, and `None` withdraws that."""
        socket = socket_of(self)
        cycles = None if delay is None else socket.core.cycles(as_time(delay))
        socket.act(lambda context: context.schedule(cycles))

    def raise_interrupt(self) -> None:
        """Makes the device's interrupt pending, once."""
        socket_of(self).with_interrupt().act(Context.raise_interrupt)

    def hold_interrupt(self, high: bool) -> None:
        """Keeps the interrupt pending until this is called with `False`."""
        socket_of(self).with_interrupt().act(lambda context: context.hold_interrupt(bool(high)))

    def dma_read(self, address: int, size: int) -> bytes:
        """Reads at a physical address. It raises `BusError` where nothing answers."""
        address, size = unsigned(address, "address"), unsigned(size, "size")
        return socket_of(self).act(lambda context: context.dma_read(address, size))

    def dma_write(self, address: int, data: Bytes) -> None:
        """Writes at a physical address. It raises `BusError` where nothing answers."""
        address, contents = unsigned(address, "address"), as_bytes(data)
        socket_of(self).act(lambda context: context.dma_write(address, contents))


def socket_of(device: Device) -> "Socket":
    if not isinstance(device, Device):
        raise TypeError(f"{device!r} is not an instance of leonid.Device")
    try:
        return device._leonid_socket
    except AttributeError:
        raise TypeError(
            f"{type(device).__name__}.__init__ must call super().__init__(address)"
        ) from None


class Socket:
    """What joins a device to the native module.

    That module hides its references from the garbage collector, so those of a socket are weak.
    """

    def __init__(
        self,
        device: Device,
        address: int,
        size: int,
        irq: int | None,
        plug_and_play: tuple[int, int, int] | None,
    ) -> None:
        self.name, self._device = type(device).__name__, weakref.ref(device)
        self.address = unsigned(address, "address")
        self.last = unsigned(address + unsigned(size, "size") - 1, "the device's last address")
        self.irq = None if irq is None else unsigned(irq, "irq", 8)
        if irq == 0:
            raise ValueError("interrupt lines count from 1; for none, leave irq out")
        self.plug_and_play = plug_and_play
        self._core: weakref.ref[Core] | None = None
        self.context: Context | None = None
        # The state on its way to or from a snapshot.
        self.saved: str | None = None

    def placement(self) -> dict[str, Any]:
        if self._core:
            raise Error(f"this {self.name} has been given to another machine; make a new one")
        self.saved = None
        return {
            "name": self.name,
            "socket": self,
            "first": self.address,
            "last": self.last,
            "irq": self.irq,
            "plug_and_play": self.plug_and_play,
        }

    def plug_into(self, core: Core) -> None:
        self._core = weakref.ref(core)

    def start(self) -> None:
        """Gives the device the state that a snapshot has for it, or else a reset."""
        if self.saved is None:
            return self.core.reset_device(self.address)
        try:
            state = ast.literal_eval(self.saved)
        except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
            raise Error(f"cannot open the snapshot: the state of {self.name} is damaged") from None
        self.device.restore_state(state)

    def save(self) -> None:
        """A snapshot may come from anywhere, so it holds literals and never a pickle."""
        state = self.device.save_state()
        self.saved = repr(state)
        try:
            is_literal = ast.literal_eval(self.saved) == state
        except (ValueError, SyntaxError):
            is_literal = False
        if not is_literal:
            raise Error(
                f"a snapshot holds only Python literals, so {self.name} needs its own save_state "
                f"and restore_state; its state is {self.saved:.200}"
            )

    @property
    def device(self) -> Device:
        if (device := self._device()) is None:
            raise Error(f"{self.name} has gone with its machine")
        return device

    @property
    def core(self) -> Core:
        if not (core := self._core and self._core()):
            raise Error(f"this {self.name} is not part of a machine")
        return core

    def with_interrupt(self) -> "Socket":
        if self.irq is None:
            raise Error(f"{self.name} has no interrupt line; pass irq to Device.__init__")
        return self

    def act(self, action: Callable[[Context], T]) -> T:
        return action(self.context) if self.context else self.core.call_device(self.address, action)

    def serve(self, context: Context, what: str, offset: int, value: int) -> int:
        """The native module calls this for each access, reset and event."""
        try:
            self.context = context
            if what == "read":
                return unsigned(
                    self.device.read(offset), f"the result of {self.name}.read({offset})"
                )
            if what == "write":
                self.device.write(offset, value)
            else:
                getattr(self.device, what)()
            return 0
        finally:
            self.context = None
