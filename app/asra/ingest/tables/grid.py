"""A table as text under its headers, whatever file it came from."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import takewhile

import polars as pl

from asra.ingest.intake import Intake, examples

HEADER_SEARCH_ROWS = 100
HeaderScore = Callable[[Sequence[str]], float]
"""How much a row looks like the header; 0 for not at all."""

_UNIT = re.compile(r"dbm|db|mbps|mbit/s|mhz|khz|s|utc|units?|-|\(.*\)|\[.*\]|", re.IGNORECASE)
_TOTAL = re.compile(r"(?:(?:grand )?totals?|sum|average|summe|gesamt|итого|合计|总计):?", re.IGNORECASE)
_REMARK = re.compile(
    r"```|#|[-=+*]{3}|\(?\d+ (?:rows?|records?)\b"
    r"|(?:end of|total|exported|generated|created|source|notes?)[ :]",
    re.IGNORECASE,
)
_RULE_OR_COMMENT = r"^(?:[-=+:]{3,}$|# )"
_MOST_FOOTERS = 10
PADDING = " \t\r\n\0\x1a\xa0\u200b\u202f\u3000\ufeff"


@dataclass(frozen=True)
class Grid:
    file: str
    headers: list[str]
    cells: pl.DataFrame
    """Trimmed text, null where empty, in columns named by their position from 0."""
    rows: pl.Series
    """The number of each row, as a spreadsheet shows it."""
    has_semicolons: bool = False
    """As spreadsheets write where the point separates thousands."""
    is_sheet: bool = False

    def column(self, position: int) -> pl.Series:
        """The cells of one column, named by its header."""
        return self.cells.to_series(position).alias(self.headers[position])


GridLoader = Callable[[HeaderScore | None, str | None], Grid]
"""Loads a file's table, given how to find its header (None if it has none) and the sheet to read."""


def find_header(rows: Sequence[Sequence[str]], score: HeaderScore) -> tuple[int, float]:
    """The likeliest header among the first rows, and its score. With no sign of one, the first full row."""
    ranks = [(score(row), any(cell.strip(PADDING) for cell in row)) for row in rows]
    best = max(ranks, default=(0.0, False))
    return ranks.index(best) if ranks else 0, best[0]


def make_grid(
    file: str, header: Sequence[str] | None, body: pl.DataFrame, first_row: int, intake: Intake
) -> Grid:
    """Trim the cells, and leave out empty rows, repeats of the header, a row of units, rules and comments."""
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
        if any(units) and all(map(_UNIT.fullmatch, units)):
            is_kept[0] = False
            intake.warn("rows_skipped", "Rows of titles or units around the header were skipped.")
    is_kept &= ~_rules_and_comments(cells, intake)
    rows = pl.int_range(first_row, first_row + body.height, dtype=pl.UInt32, eager=True).alias("row")
    if not is_kept.all():
        cells, rows = cells.filter(is_kept), rows.filter(is_kept)
    end = cells.height - _count_footers(cells, intake)
    return Grid(file, headers, cells.head(end), rows.head(end))


def _rules_and_comments(cells: pl.DataFrame, intake: Intake) -> pl.Series:
    """Lines such as the `----+----` of psql and Markdown, which would otherwise be read as UEs."""
    is_found = cells.select(pl.coalesce(pl.all()).str.contains(_RULE_OR_COMMENT).fill_null(False)).to_series()
    if is_found.any():
        is_rule = pl.all().str.contains(_RULE_OR_COMMENT).fill_null(True)
        is_found &= cells.select(pl.all_horizontal(is_rule)).to_series()
        intake.warn("comments_skipped", "Ruled lines and # comments were skipped.", int(is_found.sum()))
    return is_found


def _count_footers(cells: pl.DataFrame, intake: Intake) -> int:
    """Totals, and remarks such as `(42 rows)`, would otherwise be read as UEs."""
    last_rows = reversed(cells.slice(1).tail(_MOST_FOOTERS).rows())
    filled = ([cell for cell in row if cell] for row in last_rows)
    footers = list(takewhile(_is_footer, filled))
    message = (
        f"Rows of totals or remarks below the table were skipped: {examples(row[0] for row in footers)}."
    )
    intake.warn("footer_skipped", message, len(footers))
    return len(footers)


def _is_footer(filled: list[str]) -> bool:
    return bool(_TOTAL.fullmatch(filled[0]) or (len(filled) == 1 and _REMARK.match(filled[0])))


def warn_of_titles(rows: Sequence[Sequence[str]], intake: Intake) -> None:
    count = sum(any(cell.strip(PADDING) for cell in row) for row in rows)
    intake.warn("rows_skipped", "Rows of titles or units around the header were skipped.", count)
