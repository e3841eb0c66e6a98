"""The examples of docs/python.md, in order and in one namespace."""

import re
import subprocess
from pathlib import Path
from typing import Any

import pytest
from conftest import ROOT

import leonid

PAGE = ROOT / "docs/python.md"


def test_the_examples_run(
    boot: type[leonid.Machine], tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    Path("docs").symlink_to(ROOT / "docs")
    page, names = PAGE.read_text(), dict[str, Any]()
    for block in re.finditer(r"```(python|console)\n(.*?)```", page, re.DOTALL):
        if block[1] == "console":
            subprocess.run(block[2].removeprefix("$ "), shell=True, check=True)
        else:
            lines_before = "\n" * page.count("\n", 0, block.start(2))
            exec(compile(lines_before + block[2], PAGE, "exec"), names)  # noqa: S102
    [test] = [it for name, it in names.items() if name.startswith("test_")]
    test(boot)


def test_the_page_names_all_of_the_api() -> None:
    classes = leonid.Machine, leonid.Device, leonid.Uart, leonid.Link
    members = {name for it in classes for name in vars(it) if not name.startswith("_")}
    assert members - set(re.findall(r"\w+", PAGE.read_text())) == set()
