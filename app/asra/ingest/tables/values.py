"""The typed values of a table's fields."""

from functools import cached_property

import polars as pl

from asra.errors import InputError
from asra.ingest.cells import read_flags, read_ids, read_lists, read_macs, read_text
from asra.ingest.intake import Intake, examples, quote
from asra.ingest.reports import NO_LIMIT
from asra.ingest.tables.choices import read_choices
from asra.ingest.tables.grid import Grid
from asra.ingest.tables.headers import header_key
from asra.ingest.tables.hearings import read_neighbour_lists
from asra.ingest.tables.layout import Layout, Source
from asra.ingest.tables.numbers import DecimalMark, find_decimal_mark, read_numbers
from asra.ingest.times import read_times

_IDS = ("ue", "node", "id", "serving", "mac", "bssid", "a1_id", "plmn")
_WORDS = ("kind", "standard", "scheduler", "wifi_standard")
_TEXTS = ("ssid", "interface", "radio_id")
_FLAGS = ("pinned", "hold", "enabled")
_LISTS = ("forbid", "prefer", "avoid", "ssids")
_TIMES = ("measured_at", "last_handover_at")
_NOT_NUMBERS = {*_IDS, *_WORDS, *_TEXTS, *_FLAGS, *_LISTS, *_TIMES, "neighbours"}
_SHOWN_COLUMNS = 12


class Values:
    def __init__(self, grid: Grid, layout: Layout, intake: Intake) -> None:
        self.grid, self.layout, self.intake = grid, layout, intake

    def place(self) -> pl.DataFrame:
        return self.grid.rows.to_frame().with_columns(file=pl.lit(self.grid.file))

    def read(self, field: str, source: Source) -> pl.Series:
        grid, rows = self.grid, self.grid.rows
        if field in _IDS:
            return _join([self._ids(field, grid.column(column)) for column in source], "-").alias(field)
        if len(source) > 1 and field not in _TIMES:
            raise InputError("only ids and times can be joined with +", f"--column {field}")
        cells = _join([grid.column(column) for column in source], " ")
        if field in _TIMES:
            advice = f"--column {field}=DATE+TIME joins two columns, and --column {field}= reads none"
            return read_times(cells, rows, self.intake, advice).alias(field)
        if field in _WORDS:
            return read_choices(cells, rows, field).alias(field)
        if field in _TEXTS:
            return read_text(cells).alias(field)
        if field in _FLAGS:
            return read_flags(cells, rows).alias(field)
        if field in _LISTS:
            return read_lists(cells, of_ids=field != "ssids").alias(field)
        if field == "neighbours":
            return read_neighbour_lists(cells, rows).alias(field)
        numbers = read_numbers(cells, rows, field, self._decimal_mark, self.intake.options.missing)
        is_max_assoc = field == "max_ues" and header_key(cells.name) == "maxassoc"
        return (numbers.replace(0, NO_LIMIT) if is_max_assoc else numbers).alias(field)

    def warn_of_unused_columns(self) -> None:
        used, grid = self.layout.used_columns(), self.grid
        unused = [
            header or f"column {column + 1}"
            for column, header in enumerate(grid.headers)
            if column not in used and grid.column(column).count()
        ]
        message = f"Columns that hold no known field were not read: {examples(unused, _SHOWN_COLUMNS)}."
        self.intake.warn("columns_unused", message, len(unused))

    def _ids(self, field: str, cells: pl.Series) -> pl.Series:
        if field in ("mac", "bssid"):
            return read_macs(cells, self.grid.rows)
        # pandas writes whole numbers as floats once their column has a gap.
        if 0 < cells.null_count() < len(cells) and cells.str.contains(r"^\d+\.0$").all():
            message = f"Ids such as {quote(cells.drop_nulls()[0])} were read without their '.0'."
            self.intake.warn("ids_as_floats", message, cells.count())
            cells = cells.str.strip_suffix(".0")
        return read_ids(cells, self.grid.rows)

    @cached_property
    def _decimal_mark(self) -> DecimalMark | None:
        sources = (sources for field, sources in self.layout.sources.items() if field not in _NOT_NUMBERS)
        columns = [column for each in sources for source in each for column in source]
        shown = [self.grid.column(column) for column in (*columns, *self.layout.node_columns)]
        return self.intake.options.decimal or find_decimal_mark(shown, self.grid.has_semicolons)


def _join(parts: list[pl.Series], separator: str) -> pl.Series:
    """Null where any part is."""
    joined = parts[0]
    for part in parts[1:]:
        joined = (joined + separator + part).alias(f"{joined.name}+{part.name}")
    return joined
