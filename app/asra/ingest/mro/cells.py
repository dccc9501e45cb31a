"""Which cell a neighbour is, when a report gives only its channel and PCI."""

import polars as pl

from asra.ingest.intake import Intake, examples
from asra.ingest.mro.rows import CELLS_PER_ENB
from asra.ingest.reports import optional

_NAME = ["earfcn", "pci"]
_ASKED = ["serving_eci", *_NAME]


def known_cells(nodes: pl.DataFrame) -> pl.DataFrame:
    """The `node`, `eci`, `earfcn` and `pci` of the LTE cells that other files name, where given."""
    node_id = pl.col("id")
    enb, local = (
        node_id.str.extract(r"^(\d{1,7})-(\d{1,3})$", part).cast(pl.Int64, strict=False) for part in (1, 2)
    )
    stated, whole = (each.cast(pl.Int64, strict=False) for each in (optional(nodes, "cell_id"), node_id))
    is_other = (pl.col("kind") == "ap") | (optional(nodes, "standard", pl.String) != "lte")
    cells = nodes.filter(~is_other.fill_null(False)).select(
        node=node_id,
        eci=pl.coalesce(
            pl.when(local < CELLS_PER_ENB).then(enb * CELLS_PER_ENB + local),
            *(pl.when(number >= CELLS_PER_ENB).then(number) for number in (stated, whole)),
        ),
        earfcn=optional(nodes, "channel").cast(pl.Int32, strict=False),
        pci=optional(nodes, "pci").cast(pl.Int32, strict=False),
    )
    return cells.group_by("node", maintain_order=True).agg(pl.all().first(ignore_nulls=True))


def match_by_pci(known: pl.DataFrame, serving: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """A cell listed without an ECI is the serving cell with its channel and PCI, if each is the only such."""
    is_only = pl.struct(_NAME).is_unique()
    seen = serving.select(*_NAME, seen="eci").drop_nulls().unique().filter(is_only)
    seen = seen.filter(~pl.col("seen").is_in(known["eci"].drop_nulls().implode()))
    is_match = pl.col("eci").is_null() & pl.col("seen").is_not_null() & is_only
    known = known.join(seen, on=_NAME, how="left", maintain_order="left")
    ids = known.filter(is_match)["node"]
    message = f"Nodes with no cell_id were matched to MRO serving cells by channel and PCI: {examples(ids)}."
    intake.warn("cells_matched_by_pci", message, len(ids))
    return known.with_columns(eci=pl.when(is_match).then("seen").otherwise("eci")).drop("seen")


def name_cells(serving: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    """Add `node`: the id that another file has for this ECI, or else `eNB-cell`."""
    eci, named = pl.col("eci"), known.drop_nulls("eci").unique("eci", keep="first")
    ecis = serving.select(eci.unique()).join(named.select("eci", "node"), on="eci", how="left")
    ecis = ecis.with_columns(
        pl.col("node").fill_null(pl.format("{}-{}", eci // CELLS_PER_ENB, eci % CELLS_PER_ENB))
    )
    return serving.join(ecis, on="eci", maintain_order="left")


def resolve_neighbours(
    heard: pl.DataFrame, cells: pl.DataFrame, intake: Intake
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Add `node`: the one cell with that channel and PCI, or of several the one on the serving cell's eNB.

    Any other neighbour is a stranger called `pci-EARFCN-PCI`. The second frame lists those.
    """
    cells = cells.drop_nulls(_NAME).unique(["node", *_NAME]).with_columns(enb=pl.col("eci") // CELLS_PER_ENB)
    anywhere = cells.group_by(_NAME).agg(pl.col("node", "eci").first(), count=pl.len())
    on_site = cells.filter(pl.struct("enb", *_NAME).is_unique()).select(
        "enb", *_NAME, near="node", near_eci="eci"
    )
    is_unique = (pl.col("count") == 1) & pl.col("eci").ne_missing(pl.col("serving_eci"))
    is_near = (pl.col("count") > 1) & (pl.col("near_eci") != pl.col("serving_eci"))
    asked = (
        heard.group_by(_ASKED)
        .len("reports")
        .with_columns(enb=pl.col("serving_eci") // CELLS_PER_ENB)
        .join(anywhere, on=_NAME, how="left")
        .join(on_site, on=["enb", *_NAME], how="left")
        .with_columns(node=pl.when(is_unique).then("node").when(is_near).then("near"))
    )
    is_open, is_shared = pl.col("node").is_null(), pl.col("count").fill_null(0) > 1
    is_serving = (pl.col("count") == 1).fill_null(False) & is_open
    no_targets = "interfere, and no UE is sent to them"
    for code, concerned, message in (
        ("pci_unknown", pl.col("count").is_null(), f"are in no file or node table {no_targets}"),
        ("pci_ambiguous", is_open & is_shared, f"several cells share {no_targets}; plan a smaller area"),
        ("pci_assumed", ~is_open & is_shared, "several cells share were taken for the serving eNB's own"),
        ("pci_of_serving_cell", is_serving, "are the serving cell's own were dropped"),
    ):
        found = asked.filter(concerned)
        pairs = found.select(_NAME).unique().sort(_NAME).iter_rows()
        names = examples("/".join("NIL" if part is None else str(part) for part in pair) for pair in pairs)
        intake.warn(code, f"Neighbours whose EARFCN/PCI {message}: {names}.", int(found["reports"].sum()))
    stranger = pl.format("pci-{}-{}", *(pl.col(part).cast(pl.String).fill_null("NIL") for part in _NAME))
    asked = asked.filter(~is_serving).with_columns(
        is_open.alias("is_open"), pl.col("node").fill_null(stranger)
    )
    strangers = asked.filter("is_open").select("node", *_NAME).unique().sort(_NAME)
    named = heard.join(asked.select(*_ASKED, "node"), on=_ASKED, nulls_equal=True, maintain_order="left")
    return named, strangers
