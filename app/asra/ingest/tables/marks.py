"""Values that stand for "none". A `--missing` value does so only in a field that cannot mean it otherwise."""

from collections.abc import Sequence

import polars as pl

from asra.ingest.cells import NO_NUMBER
from asra.ingest.intake import Intake
from asra.ingest.reports import READINGS
from asra.schema.snapshot import UNAVAILABLE, Measurement, Node, Ue
from asra.snapshot.fields import field_specs

_NO_IDS = ["-1", str(UNAVAILABLE), str(2**32 - 1), str(2**63 - 1), "00:00:00:00:00:00", "ff:ff:ff:ff:ff:ff"]
_PLAIN_NUMBERS = range(2**16 - 1)
"""100 may mean "not heard" in one column, and be a cell in another."""
_SINR_DB = (-23, 40)
"""What a UE can report."""
_IDENTIFYING = ("pci", "channel", "cell_id")


def is_no_id(ids: pl.Series, intake: Intake) -> pl.Series:
    given = [each.strip() for each in intake.options.missing]
    marks = [
        each for each in given if not (each.isdecimal() and len(each) < 9 and int(each) in _PLAIN_NUMBERS)
    ]
    return ids.is_in([*_NO_IDS, *marks]).fill_null(False)


def is_placeholder(ids: pl.Expr, intake: Intake) -> pl.Expr:
    """Text such as `None` or a `--missing` value, which is an id only beside a reading."""
    return ids.str.to_lowercase().is_in([*NO_NUMBER, *(each.lower() for each in intake.options.missing)])


def missing_numbers(missing: Sequence[str]) -> pl.Series:
    texts = pl.Series(list(missing), dtype=pl.String).str.extract(r"^\s*([-−+]?[\d.,]+)\s*[A-Za-z/]*$")
    return texts.str.replace("−", "-").str.replace(",", ".").cast(pl.Float64, strict=False).drop_nulls()


def marks_of(field: str, missing: Sequence[str]) -> list[float]:
    """The numbers that mean no value in this field."""
    marks: list[float] = missing_numbers(missing).to_list() if missing else []
    if field in READINGS and field != "sinr_db":
        return marks
    spec = (field_specs(Ue) | field_specs(Node) | field_specs(Measurement)).get(field.removeprefix("ue_"))
    rules = spec.rules if spec else {}
    low, high = _SINR_DB if field == "sinr_db" else (rules.get("minimum", 1e-9), rules.get("maximum", 1e9))
    unknown = [-1, UNAVAILABLE, 2**63 - 1] if field in _IDENTIFYING else []
    return [*unknown, *(mark for mark in marks if not low <= mark <= high)]
