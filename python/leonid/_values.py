"""Checks on what callers pass, with messages that say what to write."""

import operator
from datetime import timedelta
from typing import TypeAlias

Time: TypeAlias = str | timedelta
Bytes: TypeAlias = bytes | bytearray | memoryview

TIMEOUT = "10s"


def as_time(time: Time) -> str:
    """A bare number is refused, since it could mean seconds or cycles."""
    if isinstance(time, timedelta):
        if time < timedelta(0):
            raise ValueError("a time cannot be negative")
        return f"{time // timedelta(microseconds=1)}us"
    if not isinstance(time, str):
        raise TypeError(
            f'a time needs a unit, as in "5ms" or "5000c" for cycles; {time!r} has none'
        )
    return time


def as_bytes(data: Bytes) -> bytes:
    """Unlike `bytes`, it does not take a number for a count of zeros."""
    return bytes(memoryview(data))


def text_as_bytes(text: str | Bytes) -> bytes:
    return text.encode() if isinstance(text, str) else as_bytes(text)


def unsigned(value: int, what: str, bits: int = 32) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{what} must be an integer, not {value!r}") from None
    if not 0 <= number < 1 << bits:
        raise ValueError(f"{what} must be from 0 to {(1 << bits) - 1:#x}, not {number:#x}")
    return number
