"""Tables of which AP hears which: a row for each pair, or a node table's column `neighbours`."""

import re
from typing import NamedTuple

import msgspec
import polars as pl

from asra.ingest.cells import NO_VALUE, read_ids, refuse_cells
from asra.ingest.intake import Intake
from asra.ingest.reports import NEIGHBOURS
from asra.ingest.tables.grid import GridLoader
from asra.ingest.tables.headers import HEARING_TABLE_KEYS
from asra.ingest.tables.layout import UnknownTableError, Vocabulary, show_headers
from asra.ingest.tables.numbers import read_numbers

_PAIR = re.compile(r"\s*(.+?)\s*[:=\s]\s*([-−]\d+(?:\.\d+)?)\s*(?:dBm)?\s*(?:[;|,]|$)", re.IGNORECASE)
_NOBODY = ("none", "[]")


class Hearing(NamedTuple):
    listener: str
    heard: str | None
    """None says only that the listener has been scanned."""
    rssi_dbm: float | None
    place: str


class _Neighbour(msgspec.Struct, forbid_unknown_fields=True):
    node: str
    rssi_dbm: float


def read_hearings(load: GridLoader, intake: Intake) -> list[Hearing]:
    vocabulary = Vocabulary(HEARING_TABLE_KEYS, {})
    grid = load(vocabulary.score, None)
    sources = vocabulary.lay_out(grid.headers, intake).sources
    if set(sources) != set(HEARING_TABLE_KEYS):
        expected = "is neither a scan nor a table with the columns node, neighbour and rssi_dbm"
        raise UnknownTableError(f"{expected}; it has {show_headers(grid.headers)}")
    intake.formats.add("table of neighbours")
    intake.count_readings(len(grid.rows))
    cells = {field: grid.column(source[0][0]) for field, source in sources.items()}
    listeners, heard = (read_ids(cells[field], grid.rows) for field in ("node", "neighbour"))
    refuse_cells(listeners.is_null(), cells["node"], grid.rows, "is not a node id")
    powers = read_numbers(cells["rssi_dbm"], grid.rows, "rssi_dbm", None, intake.options.missing)
    unread = int((heard.is_not_null() & (powers.fill_null(0) == 0)).sum())
    intake.warn(
        "reading_missing", "Nodes named with an empty or missing reading were taken as not heard.", unread
    )
    places = (f"{grid.file}, row {row}" for row in grid.rows)
    return list(map(Hearing, listeners, heard, powers, places))


def read_neighbour_lists(cells: pl.Series, rows: pl.Series) -> pl.Series:
    """`hall:-70;lab:-81`, the snapshot's JSON, or `none`. A column with no power in it is something else."""
    texts = cells.drop_nulls().unique()
    parsed = {text: _parse_list(text) for text in texts if text.lower() not in NO_VALUE}
    if any(parsed.values()) or cells.str.contains(r"[:=]\s*[-−]?\d+(?:[;|,]|$)").any():
        is_bad = cells.is_in([text for text, pairs in parsed.items() if pairs is None])
        refuse_cells(is_bad, cells, rows, "is not a list of neighbours, such as hall:-70;lab:-81, or none")
    lists = pl.Series([parsed.get(text) for text in cells], dtype=NEIGHBOURS)
    return lists if all(pairs is not None for pairs in parsed.values()) else lists.clear(len(lists))


def _parse_list(text: str) -> list[dict[str, object]] | None:
    if text.lower() in _NOBODY:
        return []
    if text.startswith("[{"):
        try:
            listed = msgspec.json.decode(text.replace("'", '"'), type=list[_Neighbour])
        except msgspec.DecodeError:
            return None
        return [msgspec.structs.asdict(each) for each in listed]
    pairs, position = list[dict[str, object]](), 0
    while found := _PAIR.match(text, position):
        pairs.append({"node": found[1], "rssi_dbm": float(found[2].replace("−", "-"))})
        position = found.end()
    return pairs if position == len(text) else None
