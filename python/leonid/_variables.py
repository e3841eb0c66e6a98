"""The guest's variables as Python values."""

import operator
import re
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ._core import Core, Type
from ._errors import Error
from ._values import text_as_bytes

STEP = re.compile(r"\.(\w+)|\[(0x[0-9a-fA-F]+|[1-9]\d*|0)\]")
FLOATS = {4: ">f", 8: ">d"}
# Rust's wrappers of one value, whose inner fields differ between releases of Rust.
WRAPPER = re.compile(
    r"(UnsafeCell|SyncUnsafeCell|Cell|Atomic|Align\d+)<.*|Atomic([IU](\d+|size)|Bool|Ptr<.*)"
)


class Enumerator(int):
    """A value of an enumeration, with its `name`."""

    name: str

    def __repr__(self) -> str:
        return f"<{self.name}: {int(self)}>"

    __str__ = int.__repr__


@dataclass
class Layout:
    """How the bits of a value are read. `width` is that of a bit field."""

    of_type: Type | None
    size: int
    width: int | None = None

    @staticmethod
    def of(of_type: Type, width: int | None = None) -> "Layout":
        layout = Layout(of_type, of_type.size(), width)
        is_wrapper = WRAPPER.fullmatch(of_type.name()) and len(layout.members) == 1
        return next(iter(layout.members.values()))[1] if is_wrapper else layout

    @property
    def bits(self) -> int:
        return self.size * 8 if self.width is None else self.width

    @cached_property
    def kind(self) -> str:
        if self.of_type is None:
            return "unsigned" if self.size in (1, 2, 4, 8) else "bytes"
        kind = self.of_type.kind()
        is_bytes = kind == "other" or (kind == "float" and self.size not in FLOATS)
        return "bytes" if is_bytes or (self.elements and self.elements[0].is_byte()) else kind

    def is_byte(self) -> bool:
        is_char = self.of_type is not None and self.of_type.name() == "char"
        return self.size == 1 and (is_char or self.kind == "unsigned") and not self.enumerators

    @cached_property
    def elements(self) -> tuple["Layout", int] | None:
        found = self.of_type.elements() if self.of_type else None
        return (Layout.of(found[0]), found[1]) if found else None

    @cached_property
    def members(self) -> dict[str, tuple[int, "Layout"]]:
        """Each with its first bit."""
        found = self.of_type.members() if self.of_type else []
        return {name: (bit, Layout.of(of_type, width)) for name, bit, width, of_type in found}

    @cached_property
    def enumerators(self) -> dict[str, int]:
        return dict(self.of_type.enumerators()) if self.of_type else {}

    def member(self, path: str, name: str) -> tuple[int, "Layout"]:
        if name not in self.members:
            has = (
                f"it has {', '.join(self.members) or 'none'}"
                if self.of_type
                else "its type is not known"
            )
            raise Error(f"`{path}` has no member `{name}`: {has}")
        return self.members[name]

    def element(self, path: str, index: int) -> tuple[int, "Layout"]:
        if not self.elements:
            raise Error(
                f"`{path}` is not an array" + ("" if self.of_type else ", or its type is not known")
            )
        element, count = self.elements
        if 0 < count <= index:
            raise Error(f"`{path}` has {count} elements, and so none at {index}")
        return index * element.bits, element

    def decode(self, data: bytes, bit: int) -> Any:
        if self.kind == "structure":
            return {
                name: it.decode(data, bit + offset) for name, (offset, it) in self.members.items()
            }
        if self.kind == "array" and self.elements:
            element, count = self.elements
            return [
                element.decode(data, bit + it * element.bits)
                for it in range(count if self.size else 0)
            ]
        span, shift = self.span(data, bit)
        if self.kind == "bytes":
            return data[span]
        if self.kind == "float":
            return struct.unpack(FLOATS[self.size], data[span])[0]
        number = (int.from_bytes(data[span], "big") >> shift) % (1 << self.bits)
        if self.kind == "bool":
            return number != 0
        if self.kind == "signed" and number * 2 >> self.bits:
            number -= 1 << self.bits
        for name, value in self.enumerators.items():
            if value == number:
                named = Enumerator(number)
                named.name = name
                return named
        return number

    def encode(self, data: bytearray, bit: int, path: str, value: Any) -> None:
        span, shift = self.span(data, bit)
        if self.kind == "structure":
            require(isinstance(value, Mapping), path, "a dict", value)
            for name, part in value.items():
                offset, member = self.member(path, name)
                member.encode(data, bit + offset, f"{path}.{name}", part)
        elif self.kind == "array" and self.elements:
            element, count = self.elements
            require(isinstance(value, Sequence), path, "a list", value)
            if len(value) != count:
                raise ValueError(f"`{path}` has {count} elements, not {len(value)}")
            for index, part in enumerate(value):
                element.encode(data, bit + index * element.bits, f"{path}[{index}]", part)
        elif self.kind == "bytes":
            require(isinstance(value, str | bytes | bytearray | memoryview), path, "bytes", value)
            if len(contents := text_as_bytes(value)) > self.size:
                raise ValueError(
                    f"`{path}` has {self.size} bytes, and so cannot hold {len(contents)}"
                )
            data[span] = contents.ljust(self.size, b"\0")
        elif self.kind == "float":
            require(hasattr(value, "__float__"), path, "a number", value)
            try:
                data[span] = struct.pack(FLOATS[self.size], value)
            except (OverflowError, struct.error):
                raise ValueError(f"`{path}` cannot hold {value}") from None
        else:
            mask = (1 << self.bits) - 1 << shift
            word = (
                int.from_bytes(data[span], "big") & ~mask | self.number(path, value) << shift & mask
            )
            data[span] = word.to_bytes(span.stop - span.start, "big")

    def number(self, path: str, value: Any) -> int:
        if isinstance(value, str) and self.enumerators:
            if value not in self.enumerators:
                raise ValueError(
                    f"`{path}` can be {', '.join(self.enumerators)}, but not {value!r}"
                )
            return self.enumerators[value]
        wanted = "an integer" if self.of_type else "an integer, since its type is not known"
        require(hasattr(value, "__index__"), path, wanted, value)
        number, half = operator.index(value), (1 << self.bits) // 2
        least = -half if self.kind == "signed" or self.of_type is None else 0
        most = {"bool": 1, "signed": half - 1}.get(self.kind, 2 * half - 1)
        if not least <= number <= most:
            raise ValueError(f"`{path}` holds {least} to {most}, but not {number}")
        return number

    def span(self, data: bytes | bytearray, bit: int) -> tuple[slice, int]:
        """The bytes that hold the value, and the bits that follow it in the last of them."""
        end = bit + self.bits
        if end > len(data) * 8:
            raise Error("the debug information is damaged: a member lies outside its structure")
        return slice(bit // 8, (end + 7) // 8), -end % 8


def require(holds: bool, path: str, wanted: str, value: object) -> None:
    if not holds:
        raise TypeError(f"`{path}` needs {wanted}, not {value!r}")


def find(core: Core, path: str) -> tuple[int, Layout] | None:
    """The first bit and the layout of `name.member[index]`. A symbol itself may have dots."""
    for cut in reversed([it.start() for it in re.finditer(r"[.\[]|\Z", path)]):
        if found := core.find_variable(path[:cut]):
            break
    else:
        return None
    address, size, of_type, is_code = found
    if is_code:
        return None
    bit, layout = address * 8, Layout.of(of_type) if of_type else Layout(None, size)
    while cut < len(path):
        if not (step := STEP.match(path, cut)):
            raise Error(f"`{path}`: only `.member` and `[index]` can follow `{path[:cut]}`")
        member, index = step.groups()
        offset, layout = (
            layout.member(path[:cut], member)
            if member
            else layout.element(path[:cut], int(index, 0))
        )
        bit, cut = bit + offset, step.end()
    return bit, layout


def address_of(core: Core, path: str) -> int:
    found = find(core, path)
    return found[0] // 8 if found else core.find_place(path)


def fetch(core: Core, cpu: int, path: str) -> tuple[int, Layout, bytes]:
    if not (found := find(core, path)):
        raise Error(f"the image has no variable `{path}`; a compiler may remove or split one")
    bit, layout = found
    if layout.bits == 0:
        raise Error(f"`{path}` has no known size; use read_memory at its address_of")
    return bit, layout, core.read_memory(cpu, bit // 8, (bit % 8 + layout.bits + 7) // 8)


def read(core: Core, cpu: int, path: str) -> Any:
    bit, layout, data = fetch(core, cpu, path)
    return layout.decode(data, bit % 8)


def write(core: Core, cpu: int, path: str, value: Any) -> None:
    bit, layout, before = fetch(core, cpu, path)
    data = bytearray(before)
    layout.encode(data, bit % 8, path, value)
    core.write_memory(cpu, bit // 8, bytes(data))
