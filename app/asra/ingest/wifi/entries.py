"""The objects of a dump, read with their types checked, and the reports gathered from them."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import polars as pl

from asra.errors import InputError, UnsupportedFormatError
from asra.ingest.intake import Intake, quote
from asra.ingest.reports import ADVICE, Reports, with_plain_macs
from asra.schema.base import MAC_PATTERN

_MAC = re.compile(MAC_PATTERN)
_SURROGATE = re.compile("[\ud800-\udfff]")
_TEXT, _NUMBER = pl.String(), pl.Float64()
_READING = {"ue": _TEXT, "node": _TEXT, "rssi_dbm": _NUMBER, "rcpi": _NUMBER}
_UE = {"ue": _TEXT, "serving": _TEXT, ADVICE: _TEXT, "signal": _NUMBER}
_NODE = dict.fromkeys(("id", "ssid", "bssid", "interface", "standard"), _TEXT) | dict.fromkeys(
    ("channel", "op_class", "max_ues"), _NUMBER
)


def is_mac(text: str) -> bool:
    return _MAC.fullmatch(text) is not None


class Entry(NamedTuple):
    parent: str
    key: str
    fields: dict[str, Any]

    @property
    def place(self) -> str:
        return f"{self.parent}/{self.key[:64]}".lstrip("/")

    def children(self, *, only: bool = False) -> Iterator["Entry"]:
        """The objects in this one. With `only`, it may hold nothing else."""
        place = self.place
        for key, value in self.fields.items():
            if isinstance(value, dict):
                yield Entry(place, key if key.isascii() else _valid(key), value)
            elif only:
                raise self.unknown(key)

    def unknown(self, key: str) -> UnsupportedFormatError:
        message = f"{quote(key)} does not belong in a snapshot, nor in a DAWN or usteer dump that is read"
        return UnsupportedFormatError(message, self.place or None)

    def whole(self, name: str) -> int | None:
        value = self.fields.get(name)
        if value is None:
            return None
        if type(value) not in (int, float) or not abs(value) < 2**32 or value % 1:
            raise InputError(f"must be a whole number, not {quote(value)}", f"{self.place}/{name}")
        return int(value)

    def flag(self, name: str) -> bool | None:
        value = self.fields.get(name)
        if value not in (None, True, False):
            raise InputError(f"must be true or false, not {quote(value)}", f"{self.place}/{name}")
        return None if value is None else bool(value)

    def text(self, name: str) -> str | None:
        value = self.fields.get(name)
        if not isinstance(value, str | None):
            raise InputError(f"must be a text, not {quote(value)}", f"{self.place}/{name}")
        return _valid(value) if value else None


def _valid(text: str) -> str:
    return _SURROGATE.sub("\ufffd", text)


class Entries:
    def __init__(self, file: str, intake: Intake) -> None:
        self.intake, self._file = intake, file
        self._readings: list[tuple[str, str, int | None, int | None]] = []
        self._ues: list[tuple[str, str | None, str | None, int | None]] = []
        self._nodes: dict[tuple[Any, ...], None] = {}

    def add_reading(self, ue: str, node: str, rssi_dbm: int | None, rcpi: int | None = None) -> None:
        self._readings.append((ue, node, rssi_dbm, rcpi))

    def add_ue(self, ue: str, advice: str | None = None) -> None:
        self._ues.append((ue, None, advice, None))

    def add_association(self, ue: str, node: str, rssi_dbm: int | None) -> None:
        self._ues.append((ue, node, None, rssi_dbm or None))

    def add_node(self, node_id: str, **fields: str | int | None) -> None:
        self._nodes[tuple(map({"id": node_id, **fields}.get, _NODE))] = None

    def reports(self) -> Reports:
        readings = self._frame(self._readings, _READING, "ue", "node")
        is_empty = pl.all_horizontal(pl.col("rssi_dbm", "rcpi").is_null())
        message = "Nodes named with an empty or missing reading were taken as not heard."
        self.intake.warn("reading_missing", message, readings.select(is_empty.sum()).item())
        self.intake.count_readings(readings.height)
        # After a roam both APs may list a client for a while. The last counts, so the stronger goes last.
        ues = self._frame(self._ues, _UE, "ue", "serving").with_row_index("position")
        ues = ues.sort(pl.col("position").min().over("ue"), "signal", maintain_order=True)
        nodes = self._frame(list(self._nodes), _NODE, "id", "bssid").with_columns(kind=pl.lit("ap"))
        return Reports(readings.filter(~is_empty), ues.drop("position", "signal"), nodes)

    def _frame(self, rows: list[Any], schema: dict[str, Any], *ids: str) -> pl.DataFrame:
        frame = pl.DataFrame(rows, schema, orient="row")
        return frame.with_columns(
            *(with_plain_macs(pl.col(name)).alias(name) for name in ids), file=pl.lit(self._file)
        )
