"""Python's ends of the UARTs and the links."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from ._core import Core
from ._values import TIMEOUT, Bytes, Time, as_bytes, as_time, text_as_bytes, unsigned

Kind: TypeAlias = Literal["data", "error", "time_code", "remote"]

__tracebackhide__ = True


class Uart:
    """The far end of a UART, from `Machine.uart`. Each byte of the guest's is read once."""

    def __init__(self, core: Core, number: int, owner: object) -> None:
        core.uart_open(number)
        self._core, self._number, self._owner = core, number, owner

    def write(self, data: str | Bytes) -> None:
        """Queues bytes, or text as UTF-8, for the guest. None is ever lost."""
        self._core.uart_write(self._number, text_as_bytes(data))

    def read(self, size: int, *, timeout: Time = TIMEOUT) -> bytes:
        """Runs until the guest has sent `size` bytes, and returns them."""
        return self._core.uart_read(self._number, unsigned(size, "size"), as_time(timeout))

    def read_until(self, end: str | Bytes, *, timeout: Time = TIMEOUT) -> bytes:
        """Runs until the guest has sent `end`, and returns all up to and including it."""
        if not (wanted := text_as_bytes(end)):
            raise ValueError("the text to wait for is empty")
        return self._core.uart_read_until(self._number, wanted, as_time(timeout))

    def read_available(self) -> bytes:
        """Returns what has come and is unread. It does not run the machine."""
        return self._core.uart_read_available(self._number)


@dataclass(frozen=True, kw_only=True)
class Packet:
    """What came over a link. Its last bit arrived in `cycle`. Only CAN has `id` and `extended`."""

    data: bytes
    cycle: int
    kind: Kind = "data"
    id: int | None = None
    extended: bool = False


class Link:
    """The far end of a cable, or a member of a bus, from `Machine.link`."""

    def __init__(self, core: Core, port: str, owner: object) -> None:
        core.link_open(port)
        self._core, self._port, self._owner = core, port, owner

    def send(
        self, data: Bytes, *, kind: Kind = "data", id: int | None = None, extended: bool = False
    ) -> None:
        """Queues a packet. It leaves when the link runs and the guest's controller has room."""
        id = None if id is None else unsigned(id, "id")
        self._core.link_send(
            self._port, {"data": as_bytes(data), "kind": kind, "id": id, "extended": extended}
        )

    def receive(self, *, timeout: Time = TIMEOUT) -> Packet:
        """Runs until the next packet has arrived, and returns it."""
        cycle, fields = self._core.link_receive(self._port, as_time(timeout))
        return Packet(cycle=cycle, **fields)

    def receive_available(self) -> list[Packet]:
        """Returns the packets that have arrived. It does not run the machine."""
        arrived = self._core.link_receive_available(self._port)
        return [Packet(cycle=cycle, **fields) for cycle, fields in arrived]
