"""Cells as numbers, in the spellings of spreadsheets around the world."""

from collections.abc import Sequence
from typing import Literal

import polars as pl

from asra.ingest.cells import NO_NUMBER, refuse_cells, transform
from asra.ingest.intake import quote
from asra.ingest.reports import POWER, READINGS
from asra.ingest.tables.marks import marks_of
from asra.schema.snapshot import UNAVAILABLE

DecimalMark = Literal["point", "comma"]

_UNITS = {"dbm": "dbm", "db": "db", "mbps": "mbps|mbit/s", "mhz": "mhz", "khz": "khz", "s": "s"}
# A reading in dB is never in the thousands, so a mark in it is always the decimal one.
_FRACTIONS = ("share", "load", "fraction")
_SMALL_UNITS = ("dbm", "db", "index", "rcpi", *_FRACTIONS)
_WHOLE_FIELDS = ("channel", "cell_id", "max_ues")
_MAYBE_GROUPED = r"^[1-9]\d{0,2}[.,]\d{3}$"
_GROUPED = {"point": r"^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$", "comma": r"^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$"}
_SPACED = r"^[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?$"
_LOWEST_RSRP_INDEX = -17
_LOWEST_DBM = -200


def find_decimal_mark(columns: Sequence[pl.Series], has_semicolons: bool) -> DecimalMark | None:
    """The mark that these columns show. None if they hold only the likes of 1,200, or both marks."""
    doubtful = f",|{_MAYBE_GROUPED}" if has_semicolons else ","
    if not any(column.str.contains(doubtful).any() for column in columns):
        return "point"
    cells = pl.concat([column.unique().alias("cell") for column in columns])
    marks = cells.filter(~cells.str.contains(_MAYBE_GROUPED)).str.extract(r"^[^.,]*\d([.,])\d[^.,]*$")
    shown = marks.drop_nulls().unique().to_list()
    return None if len(shown) != 1 else "comma" if shown == [","] else "point"


def read_numbers(
    cells: pl.Series, rows: pl.Series, field: str, mark: DecimalMark | None, missing: Sequence[str] = ()
) -> pl.Series:
    """Null where a cell is empty, a placeholder such as `N/A`, or one of the `missing` values."""
    unit = field.rpartition("_")[2]
    if unit in _SMALL_UNITS:
        mark = None
    elif field in _WHOLE_FIELDS:
        mark = "point"
    elif mark is None:
        message = (
            "could have a decimal mark or a thousands separator; give --decimal point or --decimal comma"
        )
        refuse_cells(cells.str.contains(_MAYBE_GROUPED), cells, rows, message)
    numbers = cells.cast(pl.Float64, strict=False)
    if mark == "comma" or numbers.null_count() > cells.null_count():
        numbers = transform(cells, _as_number(pl.first(), unit, mark))
    numbers = numbers.fill_nan(None)
    is_finite = numbers.is_finite().fill_null(False)
    doubtful = cells.filter(~is_finite)
    is_placeholder = doubtful.str.to_lowercase().is_in([*NO_NUMBER, *(each.lower() for each in missing)])
    message = f"is not a number for {field}; if it stands for no value, give it as --missing"
    if field not in READINGS:
        message += "; --column FIELD= leaves a field out"
    refuse_cells(~is_placeholder, doubtful, rows.filter(~is_finite), message)
    if marks := marks_of(field, missing):
        is_finite &= ~numbers.is_in(pl.Series(marks, dtype=pl.Float64).implode()).fill_null(False)
    numbers = numbers.set(~is_finite, None)
    _check_scale(numbers, cells, rows, field)
    return numbers


def _as_number(cell: pl.Expr, unit: str, mark: DecimalMark | None) -> pl.Expr:
    text = cell.str.normalize("NFKC").str.replace_all("[−–—‐‒]", "-").str.replace(r"^'?(-?)\s*", "$1")
    if unit in _UNITS:
        text = text.str.replace(rf"(?i)\s*({_UNITS[unit]})$", "")
    if unit in _FRACTIONS:
        text = text.str.replace(r"\s*%$", "e-2")
    text = text.str.replace(r"^\(([\d., ]+)\)$|^([\d., ]+)-$", "-${1}${2}")  # as accountants write a minus
    text = pl.when(text.str.contains(_SPACED)).then(text.str.replace_all("[ '’]", "")).otherwise(text)
    if mark is not None:
        ungrouped = text.str.replace_all("," if mark == "point" else ".", "", literal=True)
        text = pl.when(text.str.contains(_GROUPED[mark])).then(ungrouped).otherwise(text)
    return text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)


def _check_scale(numbers: pl.Series, cells: pl.Series, rows: pl.Series, field: str) -> None:
    """Name the option that mends a column of indices taken for dBm, or the reverse."""
    if field == "rsrp_index":
        message = f"looks like dBm, not an RSRP index; {_option('rsrp_dbm', cells)}"
        refuse_cells(numbers < _LOWEST_RSRP_INDEX, cells, rows, message)
    if field not in ("rsrp_dbm", "rssi_dbm", POWER):
        return
    is_positive = (numbers > 0) & (numbers != UNAVAILABLE)
    advice = 'if it means "not heard", give it as --missing'
    refuse_cells(numbers < _LOWEST_DBM, cells, rows, f"is too low for a power in dBm; {advice}")
    if (numbers < _LOWEST_RSRP_INDEX).any() or (field == POWER and numbers.drop_nulls().n_unique() == 1):
        message = f"is not a power in dBm; {advice}"
    elif field == POWER:
        message = f"looks like an RSRP index or an RCPI, not dBm; {advice}"
    elif field == "rsrp_dbm":
        message = f"looks like an RSRP index, not dBm; {_option('rsrp_index', cells)}"
    else:
        message = f"looks like an RCPI or a percentage, not dBm; for an RCPI, {_option('rcpi', cells)}"
    refuse_cells(is_positive, cells, rows, message)


def _option(field: str, cells: pl.Series) -> str:
    return f"read it with --column {quote(f'{field}={cells.name}')}"
