"""Reading scripts and snapshots, and writing a snapshot so that no older one is damaged."""

import os
import stat
import uuid
from pathlib import Path

from ._errors import Error


def read(path: str | os.PathLike[str]) -> bytes:
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise Error(f"cannot read {path}: it is not a plain file")
        return Path(path).read_bytes()
    except OSError as cause:
        raise Error(f"cannot read {path}: {cause.strerror}") from cause


def replace(path: str | os.PathLike[str], contents: bytes) -> None:
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise Error(f"cannot write {path}: it is not a plain file")
    temporary = target.with_name(f".leonid-{uuid.uuid4().hex}")
    try:
        with temporary.open("xb") as file:
            try:
                file.write(contents)
                file.flush()
                os.fsync(file.fileno())
                temporary.replace(target)
            finally:
                temporary.unlink(missing_ok=True)
    except OSError as cause:
        raise Error(f"cannot write {path}: {cause.strerror}") from cause
