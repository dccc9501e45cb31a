"""A file as it was handed to us."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from asra.errors import InputError
from asra.ingest.limits import Limits, require_at_most


@dataclass(frozen=True)
class InputFile:
    name: str
    """Only for messages: the format is recognised from the content. Empty for the body of a request."""
    content: bytes = field(repr=False)

    @classmethod
    def from_path(cls, path: Path, max_bytes: int = Limits.max_bytes) -> Self:
        """Read a file, a pipe, or standard input for `-`."""
        is_stdin = str(path) == "-"
        name = "standard input" if is_stdin else str(path)
        with errors_in(name):
            try:
                size = 0 if is_stdin else path.stat().st_size
                require_at_most(max_bytes, size, "bytes")
                with nullcontext(sys.stdin.buffer) if is_stdin else path.open("rb") as stream:
                    content = stream.read((size or max_bytes) + 1)
            except OSError as error:
                raise InputError(f"cannot be read: {error.strerror}") from None
            require_at_most(max_bytes, len(content), "bytes")
        return cls(name, content)

    @classmethod
    def from_paths(cls, paths: Sequence[Path]) -> list[Self]:
        """Files that together are past the limit are refused before any is read."""
        sizes = (os.path.getsize(path) for path in paths if os.path.isfile(path))  # noqa: PTH113, PTH202
        with errors_in(str(paths[0]) if len(paths) == 1 else "the input"):
            require_at_most(Limits.max_bytes, sum(sizes), "bytes")
        return [cls.from_path(path) for path in paths]


@contextmanager
def errors_in(name: str) -> Iterator[None]:
    """Put a file's name before the place of any input error."""
    try:
        yield
    except InputError as error:
        place = ", ".join(part for part in (name, error.place) if part)
        raise type(error)(error.message, place or None) from None
