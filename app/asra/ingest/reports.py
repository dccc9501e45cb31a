"""What every reader produces: readings, reports about UEs, and facts about nodes, not yet combined."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import polars as pl

from asra.errors import InputError
from asra.ingest.intake import quote
from asra.schema.base import MAC_PATTERN

POWER = "power_dbm"
"""A received power that is an RSRP or an RSSI, as its node's kind turns out."""
CELLULAR_READINGS = ("rsrp_dbm", "rsrp_index", "sinr_db")
WIFI_READINGS = ("rssi_dbm", "rcpi")
READINGS = ("rate_mbps", *CELLULAR_READINGS, *WIFI_READINGS, POWER)
PLACE = ("file", "row")
ADVICE = "serving_advice"
"""What to tell the user if no report at all says which node serves this UE."""
LISTED = "is_listed"
"""Of a node: it comes from a node table, whose word stands against that of any measurement file."""
HEARSAY = "is_hearsay"
"""Of a node: a station says it, and the node's own word stands against that."""
STRANGER = "is_stranger"
"""Of a node: it is heard, and nothing lists it. It interferes, and is never a target."""
UNCAPPED = "is_from_device"
"""Of a node: the UEs that it is said to serve are a device's own count."""
NAME = "name"
"""Of a node or a UE: what its table calls it, where a surer id took the place of that."""
BUSY, OWN_BUSY, STATIONS = "busy", "own_busy", "stations"
"""Of an AP: the part of the time that its channel is busy, its own part in that, and its client count."""
PRESENCE = "presence"
"""Of a report about a UE: null if it shows the UE to be there, and else one of the next three."""
HEARD, LEFT, REPORTED = "heard", "left", "reported"
"""An AP heard it; it disconnected; it was there at the report's time."""
LOOSE_CAP, PROBED_VHT = "is_cap_loose", "probed_vht"
"""Of a UE: its AP does not offer 802.11ac, so its flags may understate it; its probes show 802.11ac."""
UPLINK = "uplink_dbm"
"""Of a reading: how the AP hears the station."""
EXACT = "is_exact"
"""Of a reading: it is a snapshot's, whose fields mean what they say."""
NO_LIMIT = 2007
"""The `max_ues` of an AP with no limit: 802.11 has that many association ids."""
NEIGHBOURS = pl.List(pl.Struct({"node": pl.String, "rssi_dbm": pl.Float64}))
USTEER_NODE = r"(?:^|#)hostapd\."
TIME = pl.Datetime("us", "UTC")


def _empty(*texts: str) -> Any:
    schema = dict.fromkeys((*texts, "file"), pl.String) | {"row": pl.UInt32}
    return field(default_factory=lambda: pl.DataFrame(schema=schema))


@dataclass(frozen=True)
class Reports:
    """Columns have the snapshot's names, and any but the ids and the place may be left out.

    Readings and UEs may have a `measured_at` and an `age_s`. Ids may repeat.
    """

    readings: pl.DataFrame = _empty("ue", "node")  # noqa: RUF009
    ues: pl.DataFrame = _empty("ue", "serving")  # noqa: RUF009
    nodes: pl.DataFrame = _empty("id", "kind")  # noqa: RUF009

    @classmethod
    def joined(cls, parts: Sequence["Reports"]) -> Self:
        parts = [Reports(), *parts]
        return cls(
            stack(part.readings for part in parts),
            stack(part.ues for part in parts),
            stack(part.nodes for part in parts),
        )


def stack(frames: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(frames, how="diagonal_relaxed")


def without_repeats(frame: pl.DataFrame, columns: Sequence[str]) -> pl.DataFrame:
    """Of equal rows, the first keeps a node's place in the order and the last has the last word."""
    values = pl.struct(columns) if len(columns) > 1 else pl.col(columns[0])
    return frame.filter(values.is_first_distinct() | values.is_last_distinct())


def optional(frame: pl.DataFrame, name: str, dtype: pl.DataType | type[pl.DataType] = pl.Float64) -> pl.Expr:
    """A column that the frame may lack."""
    return pl.col(name) if name in frame.columns else pl.lit(None, dtype).alias(name)


def with_plain_macs(ids: pl.Expr) -> pl.Expr:
    """MAC addresses in lower case with colons, so that they match from file to file."""
    plain = ids.str.to_lowercase().str.replace_all("-", ":", literal=True)
    return pl.when(ids.str.contains(MAC_PATTERN)).then(plain).otherwise(ids)


def refuse_first(rows: pl.DataFrame, message: str) -> None:
    """Raise for the first of these rows, if there is one. `{id}` in the message is that row's id."""
    if rows.height:
        first = rows.row(0, named=True)
        quoted = {name: value if isinstance(value, int) else quote(value) for name, value in first.items()}
        raise InputError(message.format(**quoted), place_of(rows) or None)


def place_of(rows: pl.DataFrame) -> str:
    """Where the first of these rows came from."""
    first = rows.row(0, named=True)
    place = [first["file"], *(f"{noun} {first[noun]}" for noun in ("row", "line") if first.get(noun))]
    return ", ".join(filter(None, place))
