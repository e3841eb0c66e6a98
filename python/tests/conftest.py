"""Guests for the tests, built with the SPARC cross compiler on the test kit's runtime."""

import subprocess
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeAlias

import pytest

pytest_plugins = ["pytester"]

ROOT = Path(__file__).parents[2]
RUNTIME = ROOT / "tests/testkit/runtime"
GCC = "sparc64-linux-gnu-gcc -m32 -mcpu=leon3 -ffreestanding -nostdlib -static -fno-pie -no-pie -Og".split()

Build: TypeAlias = Callable[..., Path]


@pytest.fixture(scope="session")
def build(tmp_path_factory: pytest.TempPathFactory) -> Build:
    """Builds files of `guests/` with any flags, or a program of `docs/c` as the manual does."""
    runtime = tmp_path_factory.mktemp("runtime")
    gcc = [
        *GCC,
        "-mlong-double-64",
        f"-isystem{RUNTIME}/include",
        "-Wl,--build-id=none,-z,noexecstack",
    ]
    sources = RUNTIME.glob("*.[cS]")
    subprocess.run([*gcc, "-c", "-fno-math-errno", *sources], cwd=runtime, check=True)

    @cache
    def build(name: str, *more: str) -> Path:
        elf = tmp_path_factory.mktemp("guest") / "guest.elf"
        if name.startswith("docs/"):
            inputs = ["-Wl,-Ttext=0x40000000", ROOT / "docs/c/start.S", ROOT / name]
        else:
            inputs = [f"-T{RUNTIME}/link.ld", name, *sorted(runtime.glob("*.o"))]
        subprocess.run(
            [*gcc, "-g", *inputs, *more, "-o", elf],
            cwd=Path(__file__).parent / "guests",
            check=True,
        )
        return elf

    return build
