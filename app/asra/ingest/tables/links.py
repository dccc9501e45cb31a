"""A table's slots as readings and as facts of nodes."""

import polars as pl

from asra.ingest.cells import refuse_cells
from asra.ingest.reports import NAME, PLACE, POWER, READINGS, STRANGER, Reports, optional, without_repeats
from asra.ingest.tables.bands import with_frequencies
from asra.ingest.tables.headers import NODE_FIELDS
from asra.ingest.tables.identities import with_node_identities
from asra.ingest.tables.marks import is_no_id, is_placeholder, missing_numbers
from asra.ingest.tables.slots import Slot
from asra.ingest.tables.technology import with_standards
from asra.ingest.tables.values import Values

_POWERS = ("rsrp_dbm", "rsrp_index", POWER)


def read_links(values: Values, slot: Slot, ues: pl.DataFrame, *, is_only: bool) -> pl.DataFrame:
    """A row for each of the table's. `node` is null where the id means none."""
    links = ues.select("ue", *PLACE, optional(ues, "measured_at", pl.Null))
    links = links.with_columns(values.read(field, source) for field, source in slot.items())
    links = _without_sinr_marks(links, values)
    links = links.with_columns(
        is_read=pl.any_horizontal(False, *(pl.col(each).is_not_null() for each in READINGS if each in slot))
    )
    if is_only and "bssid" not in slot and "pci" not in slot:
        nameless = links["is_read"] & links["node"].is_null()
        refuse_cells(nameless, values.grid.column(slot["node"][0]), links["row"], "is not a node id")
    if (is_none := is_no_id(links["node"], values.intake)).any():
        links = links.with_columns(pl.when(~is_none).then("node"))
    if is_only:
        links = with_node_identities(with_frequencies(links, values), "node", values)
    return with_standards(links, "node", values, is_only=is_only)


def link_reports(slots: list[pl.DataFrame], values: Values) -> list[Reports]:
    intake, parts = values.intake, []
    for links in slots:
        if "pci" in links and links["node"].has_nulls():
            links = _named_by_pci(links, slots)
        nameless = int((links["is_read"] & links["node"].is_null()).sum())
        intake.warn("reading_without_node", "Readings that name no node were dropped.", nameless)
        if links["node"].has_nulls() or not links["is_read"].all():
            is_real = pl.col("is_read") | ~is_placeholder(pl.col("node"), intake)
            links = links.filter(pl.col("node").is_not_null(), is_real)
        message = "Nodes named with an empty or missing reading were taken as not heard."
        intake.warn("reading_missing", message, int((~links["is_read"]).sum()))
        facts = [field for field in (*NODE_FIELDS, NAME, STRANGER) if field in links]
        nodes = links.select(pl.col("node").alias("id"), *facts, *PLACE)
        readings = links.filter("is_read").drop("is_read", *facts)
        intake.count_readings(readings.height)
        parts.append(Reports(readings=readings, nodes=without_repeats(nodes, ["id", *facts])))
    return parts


def _named_by_pci(links: pl.DataFrame, slots: list[pl.DataFrame]) -> pl.DataFrame:
    """A phone knows a neighbour only by channel and PCI. Unless one cell has those, it is a stranger."""
    key = ["channel", "pci"]
    cells = pl.concat(each.select("node", *(optional(each, name) for name in key)) for each in slots)
    cells = (
        cells.drop_nulls(["node", "pci"])
        .unique()
        .filter(pl.struct(key).is_unique())
        .rename({"node": "match"})
    )
    keyed = links.with_columns(optional(links, "channel"))
    match = keyed.join(cells, on=key, how="left", nulls_equal=True, maintain_order="left")["match"]
    is_open = pl.col("node").is_null() & pl.col("pci").is_not_null() & pl.col("is_read")
    numbers = (pl.col(name).cast(pl.Int64, strict=False) for name in key)
    stranger = pl.concat_str(pl.lit("pci"), *numbers, separator="-", ignore_nulls=True)
    return keyed.with_columns(
        (is_open & pl.lit(match).is_null()).alias(STRANGER),
        node=pl.when(is_open).then(pl.coalesce(pl.lit(match), stranger)).otherwise("node"),
    )


def _without_sinr_marks(links: pl.DataFrame, values: Values) -> pl.DataFrame:
    """A `--missing` value such as −1 is also a usual SINR. It is a mark only where the power is one too."""
    if "sinr_db" not in links or not values.intake.options.missing:
        return links
    is_mark = (
        links["sinr_db"].is_in(missing_numbers(values.intake.options.missing).implode()).fill_null(False)
    )
    powers = [pl.col(field).is_null() for field in _POWERS if field in links]
    is_unheard = links.select(pl.all_horizontal(powers) if powers else pl.repeat(False, pl.len())).to_series()
    message = "SINRs that equal a --missing value were kept, since a SINR can have that value."
    values.intake.warn("missing_kept", message, int((is_mark & ~is_unheard).sum()))
    return links.with_columns(pl.when(~(is_mark & is_unheard)).then("sinr_db"))
