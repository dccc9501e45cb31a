"""Which band a table's Wi-Fi channels are in. 6 GHz repeats the channel numbers of the other two."""

import re

import polars as pl

from asra.ingest.reports import optional
from asra.ingest.tables.headers import BAND
from asra.ingest.tables.values import Values
from asra.ingest.wifi.radio import SIX_GHZ_CLASSES, channel_at, frequency_of, operating_class

_SIX_GHZ = re.compile(r"6\s*(?:ghz|g|e)?", re.IGNORECASE)
_FREQUENCY = re.compile(r"([2567])[.,]?([0-9]{2,3})(?:\.0)?\s*(?:[gm]hz)?", re.IGNORECASE)
_OF_CELLS = ("rsrp_dbm", "rsrp_index", "pci", "cell_id")


def with_frequencies(rows: pl.DataFrame, values: Values) -> pl.DataFrame:
    """From a column of frequencies or of bands. One that tells nothing of Wi-Fi is left unread."""
    column = values.layout.helpers.get(BAND)
    if column is None or "frequency_mhz" in rows:
        return rows
    given = rows.select(optional(rows, "channel"), band=values.grid.column(column))
    known = given.unique()
    known = known.with_columns(
        frequency_mhz=pl.Series([_frequency_mhz(*row) for row in known.iter_rows()], dtype=pl.Float64)
    )
    found = given.join(known, on=given.columns, how="left", nulls_equal=True, maintain_order="left")
    is_cell = pl.any_horizontal(optional(rows, field).is_not_null() for field in _OF_CELLS)
    found = rows.select(pl.when(~is_cell).then(found["frequency_mhz"]))
    if not found["frequency_mhz"].count():
        return rows
    values.layout.used_helpers.add(column)
    return rows.hstack(found)


def _frequency_mhz(channel: float | None, band: str | None) -> int | None:
    text = (band or "").strip()
    if channel and _SIX_GHZ.fullmatch(text):
        return frequency_of(int(channel), SIX_GHZ_CLASSES[0])
    number = _FREQUENCY.fullmatch(text)
    frequency_mhz = int(number[1] + number[2].ljust(3, "0")) if number else 0
    is_primary = operating_class(frequency_mhz) and channel in (None, channel_at(frequency_mhz))
    return frequency_mhz if is_primary else None
