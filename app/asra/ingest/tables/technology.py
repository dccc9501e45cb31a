"""Which radio technology a table's rows are of. Drive tests mix 2G and 3G with LTE under the same headers."""

from dataclasses import replace

import polars as pl

from asra.ingest.cells import transform
from asra.ingest.intake import Intake, examples
from asra.ingest.reports import optional
from asra.ingest.tables.grid import Grid
from asra.ingest.tables.headers import TECHNOLOGY, header_key
from asra.ingest.tables.layout import Layout
from asra.ingest.tables.values import Values

_OLDER = (
    r"^(?:[23](?:5|75|9)?g$|gsm|e?gprs|edge|geran|umts|utra|w?cdma|tdscdma|(?:dc)?hs[du]?pa|evdo|ehrpd|1xrtt)"
)
_LTE, _NR = r"^(?:4g|lte|eutra|[ft]ddlte|tdlte)", r"^(?:5g(?:nr|sa|nsa)?|nr(?:sa|nsa)?)$"
_NR_HEADERS = {"channel": {"nrarfcn"}, "cell_id": {"nci"}, "rsrp_dbm": {"ssrsrp", "ssrsrpdbm"}}
_HIGHEST_EARFCN = 262_143
_LETTERS = pl.first().str.normalize("NFKC").str.to_lowercase().str.replace_all(r"[\W_]", "")


def without_older_rows(grid: Grid, layout: Layout, intake: Intake) -> Grid:
    """What such a row calls RSRP is another quantity, and its cell cannot be planned."""
    stated = layout.sources.get("standard", [()])
    column = layout.helpers.get(TECHNOLOGY, stated[0][0] if len(stated) == 1 and stated[0] else None)
    if column is None or not _is_cellular(layout):
        return grid
    cells = grid.column(column)
    is_older = transform(cells, _LETTERS.str.contains(_OLDER)).fill_null(False)
    if not is_older.any():
        return grid
    layout.used_helpers.add(column)
    kinds = examples(cells.filter(is_older).unique(maintain_order=True))
    message = f"Rows of 2G and 3G cells were set aside, first row {grid.rows.filter(is_older)[0]}: {kinds}."
    intake.warn("rows_not_lte", message, int(is_older.sum()))
    return replace(grid, cells=grid.cells.filter(~is_older), rows=grid.rows.filter(~is_older))


def with_standards(rows: pl.DataFrame, field: str, values: Values, *, is_only: bool) -> pl.DataFrame:
    """A cell that states no standard gets the one that its channel, its headers or its rows show."""
    layout, shown = values.layout, list[pl.Expr]()
    if "channel" in rows and (rows["channel"] > _HIGHEST_EARFCN).any():
        shown.append(pl.when(pl.col("channel") > _HIGHEST_EARFCN).then(pl.lit("nr")))
    for name, keys in _NR_HEADERS.items():
        headers = {header_key(values.grid.headers[each[0]]) for each in layout.sources.get(name, ()) if each}
        if name in rows and headers and headers <= keys:
            shown.append(pl.when(pl.col(name).is_not_null()).then(pl.lit("nr")))
    if is_only and (column := layout.helpers.get(TECHNOLOGY)) is not None:
        is_lte, is_nr = _LETTERS.str.contains(_LTE), _LETTERS.str.contains(_NR)
        words = transform(
            values.grid.column(column), pl.when(is_lte).then(pl.lit("lte")).when(is_nr).then(pl.lit("nr"))
        )
        if words.count() and _is_cellular(layout):
            layout.used_helpers.add(column)
            # On non-standalone 5G, phones say 5G and give the LTE cell that anchors it.
            shown.append(
                pl.lit(rows.select(field, word=words).select(pl.col("word").min().over(field))["word"])
            )
    if not shown:
        return rows
    return rows.with_columns(standard=pl.coalesce(optional(rows, "standard", pl.String), *shown))


def _is_cellular(layout: Layout) -> bool:
    """To a table of Wi-Fi readings, 2G and 5G are bands."""
    of_cells = ("rsrp_dbm", "rsrp_index", "sinr_db", "pci", "cell_id", "standard")
    return any(name in layout.sources for name in of_cells) and not {"ssid", "bssid"} & set(layout.sources)
