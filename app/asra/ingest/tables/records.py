"""Tables as JSON: a list of records, JSON Lines, and the other layouts of pandas' `to_json`."""

import json
from itertools import chain
from typing import Any

import polars as pl

from asra.errors import MalformedError
from asra.ingest.intake import Intake
from asra.ingest.tables.grid import Grid, HeaderScore, make_grid
from asra.ingest.tables.headers import is_known_header

Records = list[dict[str, Any]]
_CELLS_PER_VALUE = 10


def find_records(documents: list[Any], intake: Intake) -> Records | None:
    """None unless they are records in which a key is a table's header, or options say where fields are."""
    match documents:
        case [{"columns": [*names], "data": [*rows]}] if all(isinstance(row, list) for row in rows):
            records: list[Any] = [dict(zip(map(str, names), row, strict=False)) for row in rows]
        case [{"data": [*records]} | {"records": [*records]} | {"rows": [*records]}]:
            pass
        case [dict() as indexed] if indexed and all(map(str.isdecimal, indexed)):
            records = list(indexed.values())
        case [dict() as columns] if _are_columns(columns):
            rows = next(iter(columns.values()))
            records = [{name: cells[row] for name, cells in columns.items()} for row in rows]
        case _:
            records = list(
                chain.from_iterable(each if isinstance(each, list) else [each] for each in documents)
            )
    if not (records and all(type(record) is dict for record in records)):
        return None
    is_placed = intake.options.column or intake.options.node_columns
    # Any JSON object may have a `name` or an `id`, so a lone one needs more than that.
    is_lone = len(documents) == 1 and records[0] is documents[0] and len(records[0]) > 1
    return records if is_placed or sum(map(is_known_header, records[0])) > is_lone else None


def read_records(
    file: str, records: Records, intake: Intake, score: HeaderScore | None, sheet: str | None
) -> Grid:
    """Values become text, so that they pass the same checks as any other table's."""
    names = list(dict.fromkeys(chain.from_iterable(records)))
    intake.limits.check_table(len(records), len(names))
    intake.limits.check_fill(len(records) * len(names), _CELLS_PER_VALUE * sum(map(len, records)))
    try:
        cells = pl.DataFrame(
            pl.Series(str(position), [_as_text(record.get(name)) for record in records], pl.String)
            for position, name in enumerate(names)
        )
        "".join(names).encode()
    except UnicodeError:
        raise MalformedError("has an escape that is half of a character") from None
    return make_grid(file, names if score else None, cells, 1, intake)


def _are_columns(columns: dict[str, Any]) -> bool:
    """Each holds its cells by the same row numbers."""
    first = next(iter(columns.values()), None)
    is_numbered = isinstance(first, dict) and all(map(str.isdecimal, first))
    return is_numbered and all(
        isinstance(each, dict) and list(each) == list(first or ()) for each in columns.values()
    )


def _as_text(value: object) -> str | None:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    # pandas writes whole-number ids as floats once their column has a gap.
    return str(value).removesuffix(".0")
