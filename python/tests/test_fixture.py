"""The fixture `boot`, in a pytest session of its own."""

import pytest
from conftest import Build


def test_a_failed_guest_fails_its_test_and_shows_its_console(
    build: Build, pytester: pytest.Pytester
) -> None:
    pytester.makepyfile(f"""
        def start(boot, letters):
            machine = boot({str(build("shell.c"))!r}, timing="fast")
            machine.uart().write(letters)
            return machine

        def test_good(boot):
            start(boot, "0").run_to_text("bye")

        def test_unnoticed_exit(boot):
            start(boot, "3").run_to_text("bye")

        def test_unnoticed_crash_after_a_snapshot(boot):
            start(boot, "c").save_snapshot("saved")
            boot.from_snapshot("saved").run_to_text("last")

        def test_own_assertion(boot):
            assert start(boot, "MARK").run_to_text("MARK") == ""
    """)
    result = pytester.runpytest_subprocess(timeout=60)
    result.assert_outcomes(passed=1, failed=3)
    result.stdout.fnmatch_lines(
        [
            "*leonid.GuestExited: *code 3",
            "*leonid.GuestCrashed*",
            "*Console of leon3*",
            "ready",
            "MARK",
        ]
    )
