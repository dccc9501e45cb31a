"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import polars as pl

from asra.errors import InputError, MalformedError
from asra.ingest.intake import Intake
from asra.ingest.limits import MEBIBYTE
from asra.ingest.tables.grid import (
    HEADER_SEARCH_ROWS,
    PADDING,
    Grid,
    HeaderScore,
    find_header,
    make_grid,
    warn_of_titles,
)

# Of equals the first wins: commas between semicolons are decimal marks.
_SEPARATORS = "\t;|,"
_SAMPLE_BYTES = 2 * MEBIBYTE
_BATCH_CELLS = 500_000
_CELLS_PER_BYTE = 2
_EXCEL_HINT = re.compile(rb'"?sep=.?"?[,;\t]*(?=\n)')


def read_delimited(
    file: str, text: bytes, intake: Intake, score: HeaderScore | None, sheet: str | None
) -> Grid:
    """Read UTF-8 text. Without a `score` the first row is data."""
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
    sample = text[:_SAMPLE_BYTES].decode(errors="ignore")
    samples = {separator: _first_rows(sample, separator) for separator in _SEPARATORS}
    separator = max(samples, key=lambda each: _fit([row for row, _ in samples[each]], score))
    rows = [row for row, _ in samples[separator]]
    if not any(cell.strip(PADDING) for row in rows for cell in row):
        raise MalformedError("is empty")
    header, width, first_row = None, max(map(len, rows)), 1
    if score is not None:
        position, _ = find_header(rows, score)
        warn_of_titles(rows[:position], intake)
        header, width, first_row = rows[position], len(rows[position]), position + 2
        text = b"".join(text.split(b"\n", lines := samples[separator][position][1])[lines:])
    if text.endswith(b"\n\n"):
        text = text.rstrip(b"\n")
    line_count = text.count(b"\n")
    intake.limits.check_table(line_count, width)
    intake.limits.check_fill(line_count * (width + 1), _CELLS_PER_BYTE * len(text))
    # One spare column catches rows that are too long.
    body = _parse_fast(text, separator, width + 1)
    if body is None:
        body = _parse_carefully(text, separator, width + 1, first_row)
    overflow = (body.to_series(width).str.strip_chars(PADDING) != "").arg_true()
    if len(overflow):
        advice = "put quotes around values that hold a separator, such as a decimal comma"
        raise InputError(
            f"has more than the table's {width} columns; {advice}", f"row {first_row + overflow[0]}"
        )
    grid = make_grid(file, header, body.drop(str(width)), first_row, intake)
    return replace(grid, has_semicolons=separator == ";")


def _first_rows(sample: str, separator: str) -> list[tuple[list[str], int]]:
    """Each with the number of its last line."""
    reader = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
    rows = []
    try:
        for row in islice(reader, HEADER_SEARCH_ROWS):
            rows.append((row, reader.line_num))
    except csv.Error as error:
        if not rows and separator not in sample:
            return []
        if not rows:
            raise MalformedError(f"is not a table: {error}", f"line {reader.line_num}") from None
    return rows


def _fit(rows: list[list[str]], score: HeaderScore | None) -> tuple[float, int]:
    return find_header(rows, score)[1] if score else 0, sum(len(row) > 1 for row in rows)


def _parse_fast(text: bytes, separator: str, width: int) -> pl.DataFrame | None:
    """None if the text has a quote inside a cell, or another oddity that polars may misread."""
    plain = rf'[^{re.escape(separator)}\n"]'
    if b'"' in text and re.search(rf'"(?<={plain}"){plain}'.encode(), text):
        return None
    try:
        return pl.read_csv(
            separator.encode() * (width - 1) + b"\n" + text,
            has_header=False,
            separator=separator,
            schema={str(position): pl.String for position in range(width)},
        ).slice(1)
    except pl.exceptions.PolarsError:
        return None


def _parse_carefully(text: bytes, separator: str, width: int, first_row: int) -> pl.DataFrame:
    schema = {str(position): pl.String for position in range(width)}
    rows = _even_rows(text, separator, width, first_row)
    frames = [pl.DataFrame(schema=schema)]
    while batch := list(islice(rows, _BATCH_CELLS // width + 1)):
        frames.append(pl.DataFrame(batch, schema=schema, orient="row"))
    return pl.concat(frames)


def _even_rows(text: bytes, separator: str, width: int, row_number: int) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(text), "utf-8")
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            yield [*row[: width - 1], *[""] * (width - 1 - len(row)), "".join(row[width - 1 :])]
            row_number += 1
    except csv.Error as error:
        raise MalformedError(
            f"has a quote that is not closed properly ({error})", f"row {row_number}"
        ) from None
