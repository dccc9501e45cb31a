"""What the product refuses. Each error survives pickling, so it can cross from a solver process."""


class InputError(ValueError):
    """Bad input: `message` says what is wrong, and `place` where, as in `ues[3].weight` or `row 12`."""

    def __init__(self, message: str, place: str | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class MalformedError(InputError):
    """The input cannot be parsed at all."""


class TooLargeError(InputError):
    """The input is past one of the stated limits."""


class UnsupportedFormatError(InputError):
    """The input is in a format that no reader knows."""


class UnknownUeError(InputError):
    """The UE asked about is not in the snapshot."""


class UnsupportedMachineError(RuntimeError):
    """This processor or system cannot run what was asked for."""
