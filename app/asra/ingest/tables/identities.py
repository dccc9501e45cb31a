"""Which of a table's columns is the identity, where a name or a local number stands beside a surer id.

Names repeat and addresses do not, so a MAC address goes before a device's name and a BSSID before an AP's.
A local cell id, 0 to 255, is a cell only together with its eNB. A column headed `ue`, `node` or `id`, or
placed with `--column`, is taken at its word.
"""

import polars as pl

from asra.ingest.cells import refuse_cells, transform
from asra.ingest.intake import examples
from asra.ingest.mro.rows import CELLS_PER_ENB
from asra.ingest.reports import NAME
from asra.ingest.tables.headers import ENB, header_key
from asra.ingest.tables.values import Values

_UE_NAMES = ("client", "sta", "station", "device", "deviceid")
_AP_NAMES = ("ap", "apid", "apname", "name")
_CELL_NUMBERS = ("cell", "cellid", "localcellid", "ci", "servingcell", "servingcellid")
_HIGHEST_ECI = 2**28 - 1


def with_ue_addresses(ues: pl.DataFrame, values: Values) -> pl.DataFrame:
    if "mac" not in ues or _header(values, "ue") not in _UE_NAMES:
        return ues
    return ues.with_columns(pl.col("ue").alias(NAME), ue=pl.coalesce("mac", "ue"))


def with_node_identities(rows: pl.DataFrame, field: str, values: Values) -> pl.DataFrame:
    """`field` is the column of ids. What it held before goes to NAME."""
    header = _header(values, field)
    if "bssid" in rows and header in _AP_NAMES and (field == "node" or rows[field].is_duplicated().any()):
        return _by_bssid(rows, field)
    if header in _CELL_NUMBERS and _is_local(rows[field]):
        return _by_enb(rows, field, _enbs(rows, values), _whole(rows[field]), values)
    # Drive test apps call the eNB the node.
    if header == "node" and "cell_id" in rows and _is_local(rows["cell_id"]):
        enbs = _whole(rows[field])
        is_shared = rows.select((pl.col("cell_id").drop_nulls().n_unique().over(field) > 1).any()).item()
        if is_shared and enbs.count() == rows[field].count():
            return _by_enb(rows.drop("cell_id"), field, enbs, _whole(rows["cell_id"]), values)
    return rows


def with_serving_identities(ues: pl.DataFrame, links: pl.DataFrame) -> pl.DataFrame:
    """A serving node that is given by name is the one of that name in its row, or that the UE hears."""
    named = links.select("ue", "row", serving=NAME, identity="node").drop_nulls()
    by_row = named.select("row", "serving", same_row="identity")
    only = named.unique(["ue", "serving", "identity"]).filter(pl.struct("ue", "serving").is_unique())
    ues = ues.join(by_row, on=["row", "serving"], how="left", maintain_order="left")
    ues = ues.join(only.drop("row"), on=["ue", "serving"], how="left", maintain_order="left")
    found = pl.coalesce("same_row", "identity")
    is_placed = found.is_not_null().any().over("ue", "serving")
    serving = pl.when(is_placed).then(found).otherwise("serving")
    return ues.with_columns(serving.alias("serving")).drop("same_row", "identity")


def _header(values: Values, field: str) -> str | None:
    layout = values.layout
    if field in layout.chosen or len(layout.sources.get(field, ())) != 1:
        return None
    return header_key(values.grid.headers[layout.sources[field][0][0]])


def _by_bssid(rows: pl.DataFrame, field: str) -> pl.DataFrame:
    """The BSSIDs of one AP on one channel are one radio."""
    name = pl.col(field)
    where = [each for each in ("frequency_mhz", "channel") if each in rows]
    if where and "radio_id" not in rows:
        radio_id = pl.format("{}/{}", name.str.head(200), pl.coalesce(where).cast(pl.Int64, strict=False))
        rows = rows.with_columns(radio_id=pl.when(pl.col("bssid").is_not_null()).then(radio_id))
    return rows.with_columns(name.alias(NAME), pl.coalesce("bssid", name).alias(field))


def _whole(ids: pl.Series) -> pl.Series:
    """Null where an id is no whole number. A spreadsheet may write 12 as 12.0."""
    numbers = ids.cast(pl.Float64, strict=False)
    return numbers.set((numbers % 1 != 0).fill_null(False), None).cast(pl.Int64, strict=False)


def _is_local(ids: pl.Series) -> bool:
    """Most are. A phone that changes to 3G may show that cell's long id for a row or two."""
    numbers = _whole(ids)
    return numbers.count() == ids.count() and 2 * numbers.is_between(0, CELLS_PER_ENB - 1).sum() > ids.count()


def _enbs(rows: pl.DataFrame, values: Values) -> pl.Series | None:
    """From a column of whole ECIs, or else from one of eNBs."""
    if "cell_id" in rows and (rows["cell_id"] >= CELLS_PER_ENB).any():
        return (rows["cell_id"] // CELLS_PER_ENB).cast(pl.Int64, strict=False)
    if (column := values.layout.helpers.get(ENB)) is None:
        return None
    values.layout.used_helpers.add(column)
    cells = values.read("id", (column,)).alias(values.grid.headers[column])
    base = 16 if "hex" in cells.name.lower() else 10
    enbs = transform(cells, pl.first().str.strip_suffix(".0").str.to_integer(base=base, strict=False))
    refuse_cells(cells.is_not_null() & enbs.is_null(), cells, values.grid.rows, "is not an eNB's number")
    return enbs


def _by_enb(
    rows: pl.DataFrame, field: str, enbs: pl.Series | None, cells: pl.Series, values: Values
) -> pl.DataFrame:
    """Ids become `eNB-cell`, as those of MRO files are."""
    if enbs is None:
        if _header(values, field) != "cell":
            distinct = rows[field].drop_nulls().unique().sort()
            message = (
                f"Cell ids such as {examples(distinct, 3)} look local to an eNB, so cells of different "
                f"eNBs may be taken for one. If so, give --column {field}=ENB+CELL."
            )
            values.intake.warn("cell_ids_local", message, len(distinct))
        return rows
    eci = enbs * CELLS_PER_ENB + cells
    is_local = (cells < CELLS_PER_ENB) & (eci <= _HIGHEST_ECI)
    whole = pl.when(is_local).then(eci).cast(pl.Float64)
    joined = pl.when(is_local).then(pl.format("{}-{}", enbs, cells)).otherwise(field)
    cell_id = pl.coalesce(whole, "cell_id") if "cell_id" in rows else whole
    return rows.with_columns(pl.col(field).alias(NAME), joined.alias(field), cell_id=cell_id)
