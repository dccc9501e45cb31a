"""A table as text under its headers, whatever file it came from."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from asra.ingest.intake import Intake

HEADER_SEARCH_ROWS = 100
HeaderScore = Callable[[Sequence[str]], float]
"""How much a row looks like the header; 0 for not at all."""

_UNIT = re.compile(r"[(\[]?(dbm|db|mbps|mbit/s|mhz|khz|s|utc|-|)[)\]]?", re.IGNORECASE)
PADDING = " \t\r\n\0\x1a\xa0\u200b\u202f\u3000\ufeff"


@dataclass(frozen=True)
class Grid:
    file: str
    headers: list[str]
    cells: pl.DataFrame
    """Trimmed text, null where empty, in columns named by their position from 0."""
    rows: pl.Series
    """The number of each row, as a spreadsheet shows it."""

    def column(self, position: int) -> pl.Series:
        """The cells of one column, named by its header."""
        return self.cells.to_series(position).alias(self.headers[position])


def find_header(rows: Sequence[Sequence[str]], score: HeaderScore) -> tuple[int, float]:
    """The likeliest header among the first rows, and its score. With no sign of one, the first full row."""
    ranks = [(score(row), any(cell.strip(PADDING) for cell in row)) for row in rows]
    best = max(ranks, default=(0.0, False))
    return ranks.index(best) if ranks else 0, best[0]


def make_grid(
    file: str, header: Sequence[str] | None, body: pl.DataFrame, first_row: int, intake: Intake
) -> Grid:
    """Trim the cells, and leave out empty rows, repeats of the header and a row of units."""
    names = [str(position) for position in range(body.width)]
    cells = body.rename(dict(zip(body.columns, names, strict=True))).select(
        pl.all().str.strip_chars(PADDING).replace("", None)
    )
    if header is None:
        headers = [str(position + 1) for position in range(body.width)]
    else:
        headers = [name.strip(PADDING) for name in header]
    is_kept = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    if header is not None and is_kept.any():
        named = [(name, text) for name, text in zip(names, headers, strict=True) if text][:10]
        is_repeat = pl.all_horizontal(True, *(pl.col(name).eq_missing(text) for name, text in named))
        is_kept &= ~cells.select(is_repeat).to_series()
        units = [cell or "" for cell in cells.row(0)]
        if any(len(cell) > 1 for cell in units) and all(map(_UNIT.fullmatch, units)):
            is_kept[0] = False
            intake.warn("rows_skipped", "Rows of titles or units around the header were skipped.")
    rows = pl.int_range(first_row, first_row + body.height, dtype=pl.UInt32, eager=True).alias("row")
    return Grid(file, headers, cells.filter(is_kept), rows.filter(is_kept))


def warn_of_titles(rows: Sequence[Sequence[str]], intake: Intake) -> None:
    count = sum(any(cell.strip(PADDING) for cell in row) for row in rows)
    intake.warn("rows_skipped", "Rows of titles or units around the header were skipped.", count)
