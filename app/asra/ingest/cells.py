"""Cells as ids, lists and flags, and the error that names a bad one."""

import polars as pl

from asra.errors import InputError
from asra.ingest.intake import quote
from asra.ingest.reports import with_plain_macs

NO_VALUE = ["nil", "n/a", "#n/a", "null", "-", "--", "−", "–", "—", "\\n", "<na>"]
"""In lower case. None of these is ever an id."""
NO_NUMBER = [*NO_VALUE, "na", "n.a.", "nan", "nat", "none"]
FLAGS = dict.fromkeys(["true", "yes", "y", "t", "x", "1", "1.0"], True) | dict.fromkeys(
    ["false", "no", "n", "f", "0", "0.0"], False
)
_STATES = dict.fromkeys(["on", "up", "enabled", "active"], True) | dict.fromkeys(
    ["off", "down", "disabled", "inactive"], False
)
_ROUNDED_BY_SPREADSHEET = r"^\d[.,]\d+E\+\d\d$"
_KEPT_AS_TEXT = r'^="(.*)"$'
"""How exports keep a spreadsheet from turning 007 into 7."""
_TWO_BYTES = "([0-9A-Fa-f]{2})" * 2
_DOTTED_MAC = rf"^{_TWO_BYTES}\.{_TWO_BYTES}\.{_TWO_BYTES}$"
_BARE_MAC = f"^{_TWO_BYTES * 3}$"
_UNUSUAL_ID = r"[^ -~]|^[-=<#\\]|[.,]\d+E|^.{4}\..{4}\.|^..[:-]..[:-]|^(?i:nil|n/a|null)$"
"""Matches every id that reading could change or refuse."""
_WITH_COLONS = "${1}:${2}:${3}:${4}:${5}:${6}"


def refuse_cells(is_bad: pl.Series, cells: pl.Series, rows: pl.Series, message: str) -> None:
    """Raise for the first bad cell, if there is one. The message follows its value."""
    if is_bad.any():
        first = is_bad.arg_true()[0]
        value = "an empty cell" if cells[first] is None else quote(cells[first])
        place = (
            f"line {rows[first]}" if rows.name == "line" else f"row {rows[first]}, column {quote(cells.name)}"
        )
        raise InputError(f"{value} {message}", place)


def transform(cells: pl.Series, change: pl.Expr) -> pl.Series:
    """Apply an expression of `pl.first()` once to each distinct cell."""
    distinct = cells.drop_nulls().unique()
    changed = distinct.to_frame("cell").select(change).to_series()
    if changed.dtype == cells.dtype and changed.equals(distinct):
        return cells
    return cells.replace_strict(distinct, changed, default=None, return_dtype=changed.dtype).cast(
        changed.dtype
    )


def without(placeholders: list[str], text: pl.Expr) -> pl.Expr:
    return pl.when(~text.str.to_lowercase().is_in(placeholders)).then(text)


def read_text(cells: pl.Series) -> pl.Series:
    return transform(cells, without(NO_VALUE, pl.first().str.normalize("NFC")))


def read_ids(cells: pl.Series, rows: pl.Series) -> pl.Series:
    if not cells.str.contains(_UNUSUAL_ID).any():
        return cells
    message = "is an id that a spreadsheet has rounded; export the column as text"
    refuse_cells(cells.str.contains(_ROUNDED_BY_SPREADSHEET), cells, rows, message)
    return transform(cells, without(NO_VALUE, _plain_id(pl.first())))


def read_macs(cells: pl.Series, rows: pl.Series) -> pl.Series:
    """Twelve bare digits are a MAC address only in a field that holds nothing else."""
    return read_ids(transform(cells, pl.first().str.replace(_BARE_MAC, _WITH_COLONS)), rows)


def read_lists(cells: pl.Series, *, of_ids: bool) -> pl.Series:
    """Items with semicolons, bars or commas between them, also as Python and JSON write a list."""
    item = pl.element().str.strip_chars(" '\"")
    items = (
        without(NO_VALUE, pl.first())
        .str.replace(r"^\[(.*)\]$", "$1")
        .str.extract_all(r"[^;|,]+")
        .list.eval((_plain_id(item) if of_ids else item).filter(item != ""))
    )
    return cells.to_frame("cell").select(pl.when(items.list.len() > 0).then(items)).to_series()


def read_flags(cells: pl.Series, rows: pl.Series) -> pl.Series:
    words = transform(cells, without(NO_NUMBER, pl.first().str.to_lowercase()))
    refuse_cells(~words.is_in([*FLAGS, *_STATES]), cells, rows, "is not true or false")
    return words.replace_strict(FLAGS | _STATES, default=None, return_dtype=pl.Boolean)


def _plain_id(text: pl.Expr) -> pl.Expr:
    text = text.str.normalize("NFC").str.replace_all("\xa0", " ", literal=True)
    text = text.str.replace(_KEPT_AS_TEXT, "${1}").str.replace(_DOTTED_MAC, _WITH_COLONS)
    return with_plain_macs(text)
