"""The files that commands read and write. A path of `-` is standard input or output."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from asra.errors import InputError

if TYPE_CHECKING:
    from asra.planning import SchemeTables

STANDARD_STREAM = Path("-")

MeasurementFiles = Annotated[
    list[Path], typer.Argument(help="A JSON snapshot, or measurement files to combine. - is standard input.")
]


def read_scheme_file(path: Path) -> "SchemeTables":
    from asra.ingest import InputFile
    from asra.planning import read_scheme

    content = InputFile.from_path(path).content
    try:
        return read_scheme(content)
    except InputError as error:
        raise InputError(f"not a scheme: {error}", str(path)) from None


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a path that cannot be written or that would overwrite another."""
    taken = {os.path.realpath(path) for path in inputs if path != STANDARD_STREAM}
    for path in filter(None, outputs):
        if (real := os.path.realpath(path)) in taken:
            raise InputError("is already an input or output of this command", str(path))
        taken.add(real)
        if path != STANDARD_STREAM:
            _check_writable(path)


def write_output(path: Path, content: bytes) -> None:
    try:
        if path == STANDARD_STREAM:
            sys.stdout.buffer.write(content)
            sys.stdout.buffer.flush()
        else:
            path.write_bytes(content)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does, and typer ends the command quietly.
        raise
    except OSError as error:
        name = "standard output" if path == STANDARD_STREAM else str(path)
        raise InputError(f"cannot be written: {error.strerror}", name) from None


def _check_writable(path: Path) -> None:
    try:
        if path.is_dir():
            raise InputError("cannot be written: it is a folder", str(path))
        if not path.parent.is_dir():
            raise InputError("cannot be written: its folder does not exist", str(path))
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError("cannot be written: permission denied", str(path))
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from None
