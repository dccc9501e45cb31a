"""gzip, zip and tar, also inside each other, unpacked within the limits."""

import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO, cast

from asra.errors import MalformedError, TooLargeError, UnsupportedFormatError
from asra.ingest.files import InputFile, errors_in
from asra.ingest.limits import MEBIBYTE, Limits, require_at_most

_HEAD_BYTES = 4096
_KEPT_BYTES = 32 * MEBIBYTE
_ZIP_ENTRY = b"PK\x01\x02"
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, OverflowError, zlib.error, lzma.LZMAError)

Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Member:
    """A file that is not an archive. Its size is known to be within the limits."""

    name: str
    open: Opener
    head: bytes
    is_one_of_many: bool = False
    is_workbook: bool = False

    def read(self) -> bytes:
        with self.open() as stream:
            return stream.read()


class Unpacker:
    def __init__(self, limits: Limits, given_bytes: int) -> None:
        require_at_most(limits.max_bytes, given_bytes, "bytes")
        self._limits = limits
        self._given_bytes = given_bytes
        self._unpacked_bytes = 0
        self._member_count = 0

    def members(self, file: InputFile) -> Iterator[Member]:
        whole = Member(file.name, partial(io.BytesIO, file.content), file.content[:_HEAD_BYTES])
        return self._unpack(whole, depth=1)

    def _unpack(self, packed: Member, depth: int) -> Iterator[Member]:
        list_entries = self._lister(packed.head)
        if list_entries is None:
            yield packed
            return
        with _unpacking(packed.name):
            require_at_most(self._limits.max_archive_depth, depth, "archives inside each other")
            entries = list_entries(packed)
            self._member_count += len(entries)
            require_at_most(self._limits.max_members, self._member_count, "archive members")
        is_workbook = any(name == "xl/workbook.xml" for name, _ in entries)
        is_one_of_many = packed.is_one_of_many or len(entries) > 1
        for inner_name, opener in entries:
            name = "/".join(part for part in (packed.name, inner_name) if part)
            with _unpacking(name):
                member = self._measure(name, opener, is_one_of_many)
            if not is_workbook and not _is_litter(inner_name):
                yield from self._unpack(member, depth + 1)
        if is_workbook:
            yield Member(packed.name, packed.open, packed.head, packed.is_one_of_many, is_workbook=True)

    def _lister(self, head: bytes) -> Callable[[Member], list[tuple[str, Opener]]] | None:
        if head.startswith(b"\x1f\x8b"):
            return lambda packed: [("", lambda: cast(IO[bytes], gzip.GzipFile(fileobj=packed.open())))]
        if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return self._zip_entries
        return self._tar_entries if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:100] else None

    def _zip_entries(self, packed: Member) -> list[tuple[str, Opener]]:
        content = packed.read()
        # Counted first, since opening the archive makes an object of every entry.
        require_at_most(self._limits.max_members, content.count(_ZIP_ENTRY), "archive members")
        archive = zipfile.ZipFile(io.BytesIO(content))
        entries = sorted((each for each in archive.infolist() if not each.filename.endswith("/")), key=_name)
        if any(each.flag_bits & 1 for each in entries):
            raise UnsupportedFormatError("is encrypted; unpack it first")
        # Python unpacks the other methods without a bound on one step's output.
        if any(each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in entries):
            raise UnsupportedFormatError("is packed by a method other than deflate; unpack it first")
        declared_bytes = sum(each.file_size for each in entries)
        self._limits.check_unpacked(self._unpacked_bytes + declared_bytes, self._given_bytes)
        return [(each.filename, partial(archive.open, each)) for each in entries]

    def _tar_entries(self, packed: Member) -> list[tuple[str, Opener]]:
        archive = tarfile.TarFile(fileobj=io.BytesIO(packed.read()))
        entries: dict[str, Opener] = {}
        for count, each in enumerate(archive, 1):
            require_at_most(self._limits.max_members, count, "archive members")
            if each.isfile():
                entries[each.name] = cast(Opener, partial(archive.extractfile, each))
        return sorted(entries.items())

    def _measure(self, name: str, opener: Opener, is_one_of_many: bool) -> Member:
        """Unpack once just to count, so that a refusal holds little in memory. A small file is kept."""
        with opener() as stream:
            start = stream.read(_KEPT_BYTES)
            size = len(start)
            while size:
                self._unpacked_bytes += size
                self._limits.check_unpacked(self._unpacked_bytes, self._given_bytes)
                size = len(stream.read(MEBIBYTE))
        opener = partial(io.BytesIO, start) if len(start) < _KEPT_BYTES else opener
        return Member(name, opener, start[:_HEAD_BYTES], is_one_of_many)


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    with errors_in(name):
        try:
            yield
        except (TooLargeError, UnsupportedFormatError):
            raise
        except (*_DAMAGE, zipfile.BadZipFile, tarfile.TarError) as error:
            raise MalformedError(f"is a damaged or incomplete archive: {error}") from None


def _name(entry: zipfile.ZipInfo) -> str:
    return entry.filename


def _is_litter(path: str) -> bool:
    """What macOS and Windows add to a folder."""
    name = path.rpartition("/")[2]
    return name.startswith("._") or name in (".DS_Store", "Thumbs.db", "desktop.ini")
