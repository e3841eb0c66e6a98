"""The exceptions. The native module raises most of them, and finds them by name."""


class Error(Exception):
    """Leonid cannot do what was asked. All its other exceptions derive from this."""


class BusError(Error):
    """Nothing answers at an address."""


class BudgetError(Error):
    """A passage took longer than its budget, or none was measured."""


class GuestError(Error):
    """The guest did something else than what a run waited for."""


class GuestCrashed(GuestError):
    """The guest crashed, or its system reported a fatal error. The message is the crash report."""


class GuestExited(GuestError):
    """The guest ended too early, or with another code than was expected."""

    def __init__(self, message: str, code: int) -> None:
        super().__init__(message, code)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[0])


class GuestFailed(GuestError):
    """The guest printed a text of `fail_on`."""


class GuestTimeout(GuestError):
    """The timeout has passed, in guest time. The machine can run on."""


class GuestAsleep(GuestError):
    """Every processor sleeps, and nothing on the board can wake one. Input from Python still can."""
