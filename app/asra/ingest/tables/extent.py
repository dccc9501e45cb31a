"""How much memory a workbook would take, found before it is loaded."""

import io
import zipfile
from collections.abc import Iterator
from functools import reduce
from string import ascii_uppercase, digits

import polars as pl

from asra.errors import MalformedError
from asra.ingest.limits import MEBIBYTE, Limits

_FILLED_CELL = r"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']\w+["'](?:[^<>]*[^<>/])?>"""
_REFERENCE = r"""\br\s*=\s*["'](?<column>[A-Za-z]{1,7})(?<row>\d{1,12})"""
_USUAL_CELL = r'^<c r="[A-Z]{1,3}[0-9]{1,7}"'
_SHARED_TEXT_USE = r"""\bt\s*=\s*["']s["'][^<>]*>\s*<(?:\w+:)?v>\d{1,9}"""
_STATED_COUNT = r"""uniqueCount\s*=\s*["']\+?\d+"""
_LETTERS = 26
_CELLS_PER_BYTE = 1
_SHORT_TEXT_BYTES = 1000


def check_extent(content: bytes, limits: Limits) -> None:
    """A sheet loads as a full rectangle of texts, so one far cell or long text could take all memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        long_texts = _long_shared_texts(archive)
        cells = text_bytes = 0
        for part in archive.infolist():
            rows = columns = 0
            for chunk in _chunks(archive, part):
                found = _references(chunk.str.extract_all(_FILLED_CELL)[0])
                rows = max([rows, *found["row"].cast(pl.Int64, strict=False).drop_nulls().top_k(1)])
                columns = max([columns, *map(_column_number, found["column"].drop_nulls().unique())])
                _check_stated_count(chunk, part)
                if long_texts:
                    uses = chunk.str.extract_all(_SHARED_TEXT_USE)[0].str.extract(r"(\d+)$")
                    text_bytes += int(uses.replace_strict(long_texts, default=0, return_dtype=pl.Int64).sum())
            limits.check_table(rows, columns)
            cells += rows * columns
        limits.check_fill(cells, _CELLS_PER_BYTE * sum(part.file_size for part in archive.infolist()))
        limits.check_unpacked(text_bytes, len(content))


def _references(cells: pl.Series) -> pl.DataFrame:
    """The `column` and `row` of each cell's tag. The usual spelling can be cut, which is quicker."""
    if not cells.str.contains(_USUAL_CELL).all():
        return cells.str.extract_groups(_REFERENCE).struct.unnest()
    names = cells.str.slice(len('<c r="')).str.splitn('"', 2).struct.field("field_0")
    return pl.DataFrame(
        {"column": names.str.strip_chars_end(digits), "row": names.str.strip_chars_start(ascii_uppercase)}
    )


def _check_stated_count(chunk: pl.Series, part: zipfile.ZipInfo) -> None:
    """Room is reserved for as many shared texts as are stated, and if that fails the process aborts."""
    stated = chunk.str.extract_all(_STATED_COUNT)[0].str.extract(r"(\d+)$").cast(pl.Float64, strict=False)
    if (stated > max(part.file_size, MEBIBYTE)).any():
        raise MalformedError("is a damaged workbook: it states far more texts than it holds")


def _chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[pl.Series]:
    """The part's text, cut only before a cell or a row."""
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(4 * MEBIBYTE):
            text = rest + chunk
            cut = max(text.rfind(b"<c "), text.rfind(b"row>"))
            cut = cut if cut >= len(rest) else len(text)
            yield pl.Series([text[:cut].decode("latin-1")])
            rest = text[cut:]
    yield pl.Series([rest.decode("latin-1")])


def _long_shared_texts(archive: zipfile.ZipFile) -> dict[str, int]:
    """Their lengths, by the number that cells refer to them with."""
    names = [name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")]
    items = (item for name in names[:1] for item in io.BytesIO(_item_lines(archive.read(name))))
    return {str(number): len(item) for number, item in enumerate(items) if len(item) > _SHORT_TEXT_BYTES}


def _item_lines(shared_texts: bytes) -> bytes:
    return shared_texts.replace(b"\n", b" ").replace(b"</si>", b"\n").replace(b"<si/>", b"\n")


def _column_number(letters: str) -> int:
    return reduce(lambda number, letter: number * _LETTERS + ord(letter) - ord("A") + 1, letters.upper(), 0)
