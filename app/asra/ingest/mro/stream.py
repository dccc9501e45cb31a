"""The `<v>` rows of an MRO file, read as a stream and handed on in batches."""

import codecs
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from asra.errors import InputError, MalformedError, TooLargeError, UnsupportedFormatError
from asra.ingest.decoding import marked_encoding
from asra.ingest.files import errors_in
from asra.ingest.intake import Intake, quote
from asra.ingest.limits import MEBIBYTE, require_at_most

SERVING_RSRP = "ltescrsrp"
_BATCH_ROWS = 50_000
_BATCH_CHARACTERS = 16 * MEBIBYTE
_LONGEST_TOKEN = 2 * MEBIBYTE
_MOST_NAMES = 10_000
# What is kept of an <object>, and the attributes that may hold it.
OBJECT_FIELDS = {
    "cell": ("id", "objectid"),
    "group": ("mmegroupid",),
    "code": ("mmecode",),
    "s1ap": ("mmeues1apid",),
    "time": ("timestamp",),
}


@dataclass
class Batch:
    """Rows under one `<smr>`, which may come from many files."""

    columns: list[str]
    objects: list[tuple[str | None, ...]] = field(default_factory=list)
    """The file, the eNB and the OBJECT_FIELDS of each object."""
    owners: list[int] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)


def plain_name(name: str) -> str:
    """Without a namespace or one vendor's `MR.`, and in lower case."""
    return name.rpartition(":")[2].lower().removeprefix("mr.")


class MroStream:
    def __init__(self, intake: Intake) -> None:
        self._intake, self._max_depth = intake, intake.limits.max_depth
        self._full: list[Batch] = []
        self._batch = Batch([])
        self._characters = 0
        self._batched: tuple[str | None, ...] | None = None
        """The last object in the batch."""
        self._tags = {"v": "v"}
        self._attribute_names: dict[tuple[str, ...], list[str]] = {}

    def read(self, file: str, stream: IO[bytes]) -> Iterator[Batch]:
        """The batches that this file fills. The last rows wait for the next file, or for `rest`."""
        self._begin(file)
        chunk = stream.read(MEBIBYTE)
        # All that is read from the file is ASCII, so any code page that it declares may pass as UTF-8.
        decoder = codecs.getincrementaldecoder(marked_encoding(chunk) or "utf-8")("replace")
        text = decoder.decode(chunk).lstrip("\ufeff \t\r\n")
        while chunk:
            chunk = stream.read(MEBIBYTE)
            with errors_in(file):
                self._feed(text, is_last=not chunk)
            yield from self._full
            self._full.clear()
            text = decoder.decode(chunk)

    def rest(self) -> list[Batch]:
        return [self._batch] if self._batch.texts else []

    def _begin(self, file: str) -> None:
        self._file = file
        self._enb: str | None = None
        self._object: tuple[str | None, ...] | None = None
        self._pieces: list[str] = []
        self._depth = self._fed_bytes = 0
        self._is_wanted = self._has_rsrp = self._is_report_file = False
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._pieces.append
        parser.StartDoctypeDeclHandler = _refuse_declarations

    def _feed(self, text: str, *, is_last: bool) -> None:
        try:
            self._parser.Parse(text.rstrip("\x1a\0") if is_last else text, is_last)
        except expat.ExpatError as error:
            message = f"is not well-formed XML: {expat.ErrorString(error.code)}"
            raise MalformedError(message, f"line {error.lineno}") from None
        self._fed_bytes += len(text.encode())
        self._characters += len(text)
        if len(self._batch.texts) >= _BATCH_ROWS or self._characters > _BATCH_CHARACTERS:
            self._start_batch(self._batch.columns)
        pending = max(self._fed_bytes - self._parser.CurrentByteIndex, sum(map(len, self._pieces)))
        require_at_most(_LONGEST_TOKEN, pending, "bytes in one tag or text")
        require_at_most(_MOST_NAMES, len(self._parser.intern), "XML names")
        if is_last and not self._has_rsrp:
            if not self._is_report_file:
                raise UnsupportedFormatError("is XML, but not an LTE MRO file: no <smr> names MR.LteScRSRP")
            message = "Files with no MR.LteScRSRP, as an idle eNB's and MRS files are, gave no UEs"
            self._intake.warn("mro_without_reports", f"{message}, first {quote(self._file)}.")

    def _start_batch(self, columns: list[str]) -> None:
        self._full += self.rest()
        self._batch, self._characters, self._batched = Batch(columns), 0, None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._pieces.clear()
        self._depth += 1
        if self._depth > self._max_depth:
            raise TooLargeError(f"is past the limit of {self._max_depth} levels of nesting")
        if name == "v":
            return
        tag = self._tags.get(name) or self._tags.setdefault(name, plain_name(name))
        if tag == "object" and self._is_wanted:
            self._object = (self._file, self._enb, *map(attributes.get, self._names_in(tuple(attributes))))
        elif tag == "enb":
            named = {plain_name(key): value for key, value in attributes.items()}
            self._enb, self._is_report_file = named.get("id") or named.get("enbid"), True
        elif tag == "bulkpmmrdatafile":
            self._is_report_file = True

    def _end(self, name: str) -> None:
        self._depth -= 1
        tag = self._tags[name]
        if tag == "v" and self._object is not None:
            batch = self._batch
            if self._object is not self._batched:
                batch.objects.append(self._object)
                self._batched = self._object
            batch.owners.append(len(batch.objects) - 1)
            batch.lines.append(self._parser.CurrentLineNumber)
            batch.texts.append("".join(self._pieces))
        elif tag == "v" and self._is_wanted:
            line = self._parser.CurrentLineNumber
            raise InputError(f"<v> {quote(''.join(self._pieces))} is outside any <object>", f"line {line}")
        elif tag == "object":
            self._object = None
        elif tag == "smr":
            columns = [plain_name(column) for column in "".join(self._pieces).split()]
            self._is_wanted = SERVING_RSRP in columns
            self._has_rsrp |= self._is_wanted
            self._object = self._object if self._is_wanted else None
            if self._is_wanted and columns != self._batch.columns:
                self._start_batch(columns)
        self._pieces.clear()

    def _names_in(self, given: tuple[str, ...]) -> list[str]:
        """How this object spells each of the OBJECT_FIELDS."""
        if given not in self._attribute_names:
            require_at_most(_MOST_NAMES, len(self._attribute_names), "XML names")
            spelt = {plain_name(name): name for name in given}
            self._attribute_names[given] = [
                next((spelt[name] for name in names if name in spelt), "") for names in OBJECT_FIELDS.values()
            ]
        return self._attribute_names[given]


def _refuse_declarations(name: str, system_id: str | None, public_id: str | None, has_subset: int) -> None:
    """Entities are declared only there, and expat fetches no outside DTD by itself."""
    if has_subset:
        raise MalformedError("has declarations in its DOCTYPE; XML entities are never expanded")
