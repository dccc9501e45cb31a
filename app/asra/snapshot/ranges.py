"""Checks each column of a table against the range, choices or pattern of its field."""

import re
from collections.abc import Callable
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from asra.schema.base import PATTERNS_IN_WORDS, TIME_IN_WORDS
from asra.snapshot.fields import FieldSpec
from asra.snapshot.table import Table

# Values that are out of range for one field but usual for another.
_LOOKALIKES = {
    "rsrp_dbm": (1, 127, "an RSRP index, which belongs in rsrp_index"),
    "rsrp_index": (-200, -18, "dBm, which belongs in rsrp_dbm"),
    "rssi_dbm": (1, 255, "an RCPI, which belongs in rcpi, or a mark for 'not heard'"),
    "rcpi": (-200, -2, "dBm, which belongs in rssi_dbm"),
}
_LONGEST_QUOTE = 60


class RowError(Exception):
    """A fault in one cell. Whoever knows where the table came from turns it into an InputError."""

    def __init__(self, table: Table, row: int, field: str | None, message: str) -> None:
        super().__init__(message)
        self.table = table
        self.row = row
        self.field = field
        self.message = message


def refuse(table: Table, faulty: NDArray[np.bool_], field: str | None, message: str) -> None:
    """Raise for the first faulty row, if there is one."""
    if faulty.any():
        raise RowError(table, int(faulty.argmax()), field, message)


def quote(text: str) -> str:
    """A user's text for a message: escaped, and cut if it is long."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def check_ranges(table: Table) -> None:
    for field, column in table.columns.items():
        spec = table.specs[field]
        if spec.required and (np.isnan(column).any() if spec.is_numeric else None in column):
            refuse(table, ~table.given(field), field, "is required")
        if spec.is_numeric:
            _check_numbers(table, spec, column)
        elif not spec.holds_objects:
            _check_texts(table, spec)


def _check_numbers(table: Table, spec: FieldSpec, values: NDArray[np.float64]) -> None:
    refuse(table, np.isinf(values), spec.name, "must be a finite number")
    rules = spec.rules
    faulty = (
        (values < rules.get("minimum", -np.inf))
        | (values <= rules.get("exclusiveMinimum", -np.inf))
        | (values > rules.get("maximum", np.inf))
    )
    if spec.type == "integer":
        faulty |= np.floor(values) < values
    if "enum" in rules:
        faulty |= ~(np.isin(values, rules["enum"]) | np.isnan(values))
    if spec.sentinel is not None:
        faulty &= values != spec.sentinel
    if faulty.any():
        value = values[faulty.argmax()]
        low, high, lookalike = _LOOKALIKES.get(spec.name, (0, -1, ""))
        hint = f"; it looks like {lookalike}" if low <= value <= high else ""
        refuse(table, faulty, spec.name, f"must be {_describe_range(spec)}, not {value:.15g}{hint}")


def _describe_range(spec: FieldSpec) -> str:
    rules = spec.rules
    if "enum" in rules:
        return "one of " + ", ".join(map(str, rules["enum"]))
    noun = "a whole number" if spec.type == "integer" else "a number"
    if "exclusiveMinimum" in rules:
        return f"{noun} above {rules['exclusiveMinimum']:.15g} and at most {rules['maximum']:.15g}"
    return f"{noun} from {rules['minimum']:.15g} to {rules['maximum']:.15g}" if "minimum" in rules else noun


def _check_texts(table: Table, spec: FieldSpec) -> None:
    column = table.columns[spec.name]
    is_list = spec.type == "array"
    texts = [text for cell in column if cell for text in cell] if is_list else column
    if None in texts:
        texts = [text for text in texts if text is not None]
    if rule := _text_rule(spec, texts):
        accepts, expected = rule
        faulty = {text for text in set(texts) if not accepts(text)}
        for row, cell in enumerate(column if faulty else ()):
            for text in (cell or ()) if is_list else (cell,):
                if text in faulty:
                    raise RowError(table, row, spec.name, f"must be {expected}, not {quote(text)}")


def _text_rule(spec: FieldSpec, texts: list[str]) -> tuple[Callable[[str], object], str] | None:
    """A test of one text and what it expects, or None if all are plainly sound."""
    rules = spec.rules
    if "enum" in rules:
        return rules["enum"].__contains__, _describe_range(spec)
    if "pattern" in rules:
        return re.compile(rules["pattern"]).fullmatch, PATTERNS_IN_WORDS[rules["pattern"]]
    if rules.get("format") == "date-time":
        return _is_time, TIME_IN_WORDS
    if "maxLength" in rules:
        lengths = range(rules["minLength"], rules["maxLength"] + 1)
        if not all(length in lengths for length in set(map(len, texts))):
            return (lambda text: len(text) in lengths), f"{lengths[0]} to {lengths[-1]} characters long"
    return None


def _is_time(text: str) -> bool:
    try:
        datetime.fromisoformat(text)
    except ValueError:
        return False
    return True
