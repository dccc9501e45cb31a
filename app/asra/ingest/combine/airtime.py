"""The airtime that radios outside the snapshot take, from how long each AP finds its channel busy.

Busy time includes the radio's own traffic and that of the snapshot's other radios, which the plan accounts
for itself. So only what those cannot explain is background:

    background = busy − own − Σ own of the radios on overlapping channels that it may hear

A radio without clients has no traffic of its own. One with clients has what its dump says, or else all of
its busy time. The result errs low, and never counts a radio twice.
"""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from asra.ingest.intake import Intake, examples
from asra.ingest.reports import BUSY, OWN_BUSY, STATIONS, optional

_MOST_LOAD = 0.99
_NOTABLE = 0.25


def with_background_load(nodes: pl.DataFrame, ues: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """A `background_load` that is stated stands."""
    if BUSY not in nodes or not nodes[BUSY].count():
        return nodes
    # Where UEs name no serving node, any AP's stations may be among them.
    has_clients = pl.col("id").is_in(ues["serving"].drop_nulls().implode())
    has_clients |= (optional(nodes, STATIONS) > 0).fill_null(False) & ues["serving"].has_nulls()
    radio = pl.coalesce(optional(nodes, "radio_id", pl.String), "id").alias("radio")
    radios = (
        nodes.filter(kind="ap")
        .group_by(radio, maintain_order=True)
        .agg(
            "id",
            has_clients=has_clients.any(),
            busy=pl.col(BUSY).max().clip(0, 1),
            own=optional(nodes, OWN_BUSY).max().clip(0, 1),
            mhz=optional(nodes, "frequency_mhz").max(),
            width_mhz=optional(nodes, "bandwidth_mhz").max().fill_null(20),
        )
    )
    radios = radios.with_columns(
        used=pl.when("has_clients").then(pl.coalesce("own", "busy", 0)).otherwise(0),
        known=pl.when("has_clients").then(pl.col("own").fill_null(0)).otherwise(0),
    )
    radios = radios.with_columns(
        load=(pl.col("busy") - pl.Series(_explained(radios, nodes))).clip(0, _MOST_LOAD).round(3)
    )
    stated = optional(nodes, "background_load")
    unclear = radios.filter(pl.col("busy") - pl.col("known") - pl.col("load") > _NOTABLE)["id"].list.first()
    unclear = unclear.filter(unclear.is_in(nodes.filter(stated.is_null())["id"].implode()))
    message = (
        f"Channels are busy, and nothing says how much of that is the planned APs' own: {examples(unclear)}. "
        "All was taken for theirs; if others use the channel, give background_load in a node table."
    )
    intake.warn("busy_time_unclear", message, len(unclear))
    load = radio.replace_strict(radios["radio"], radios["load"], default=None)
    return nodes.with_columns(background_load=pl.coalesce(stated, pl.when(load > 0).then(load)))


def _explained(radios: pl.DataFrame, nodes: pl.DataFrame) -> NDArray[np.float64]:
    """For each radio: its own airtime, and that of the radios which it may hear."""
    used = radios["used"].cast(pl.Float64).to_numpy()
    spans = radios.select("mhz", "width_mhz").fill_null(0).to_numpy()
    distinct, span = np.unique(spans, axis=0, return_inverse=True)
    mhz, width_mhz = distinct.T
    # Either primary channel may be at an edge of its band. An unknown channel meets none.
    overlaps = (np.abs(mhz[:, None] - mhz) < np.maximum(width_mhz[:, None], width_mhz)) & (mhz > 0)
    explained = np.maximum((overlaps @ np.bincount(span, used))[span], used)
    if "neighbours" in nodes:
        radio_of = {node: row for row, ids in enumerate(radios["id"].to_list()) for node in ids}
        for node, neighbours in nodes.select("id", "neighbours").drop_nulls().iter_rows():
            own = radio_of.get(node, 0)
            heard = {radio_of.get(each["node"], own) for each in neighbours} - {own}
            explained[own] = used[own] + sum(used[row] for row in heard if overlaps[span[own], span[row]])
    return np.asarray(explained)
