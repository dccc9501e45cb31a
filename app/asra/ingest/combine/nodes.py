"""One row for each node, from all that the files say of it."""

import polars as pl

from asra.ingest.intake import Intake, examples
from asra.ingest.reports import (
    BUSY,
    HEARSAY,
    LISTED,
    OWN_BUSY,
    PLACE,
    STATIONS,
    STRANGER,
    UNCAPPED,
    optional,
    refuse_first,
    stack,
)
from asra.ingest.tables.headers import NODE_FIELDS
from asra.ingest.wifi.radio import WIDEST_MHZ

_RANK = "rank"
_OF_THE_CHANNEL = ("channel", "frequency_mhz", "op_class")


def merge_nodes(facts: pl.DataFrame, ues: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """Field by field, a node table stands against a node's own word, and that against a station's.

    Among equals the later one counts.
    """
    serving = ues.select(pl.col("serving").alias("id"), *PLACE).drop_nulls("id")
    facts = stack([facts, serving.unique("id", keep="first", maintain_order=True)])
    flags = (
        optional(facts, name, pl.Boolean).fill_null(False) for name in (LISTED, HEARSAY, STRANGER, UNCAPPED)
    )
    facts = facts.with_columns(flags).with_row_index("position")
    facts = facts.with_columns((pl.col(LISTED).cast(pl.Int8) - pl.col(HEARSAY).cast(pl.Int8)).alias(_RANK))
    _refuse_namesakes(facts)
    fields = [field for field in NODE_FIELDS if field in facts]
    loads = [name for name in (BUSY, OWN_BUSY, STATIONS) if name in facts]
    order = (_RANK, "measured_at") if "measured_at" in facts else (_RANK,)
    nodes = (
        _without_overruled(facts.sort(order, nulls_last=True, maintain_order=True))
        .group_by("id")
        .agg(
            pl.col(*fields, *loads).last(ignore_nulls=True),
            pl.col(LISTED, HEARSAY, UNCAPPED).any(),
            pl.col(STRANGER).all(),
            pl.col("position").min(),
        )
        .sort("position")
    )
    origins = facts.select(PLACE)[nodes["position"]]
    _warn_of_differences(facts, [field for field in fields if field != "neighbours"], intake)
    if nodes[LISTED].any():
        unlisted = nodes.filter(~pl.col(LISTED), ~pl.col(STRANGER))["id"]
        message = f"Nodes that the node table does not list were added with defaults: {examples(unlisted)}."
        intake.warn("nodes_not_listed", message, len(unlisted))
    return nodes.drop("position").hstack(origins)


def _without_overruled(facts: pl.DataFrame) -> pl.DataFrame:
    """A frequency and a class go with their channel, and a width must fit a standard of higher rank."""

    def final(value: pl.Expr, field: str) -> pl.Expr:
        return pl.when(pl.col(field).is_not_null()).then(value).last(ignore_nulls=True).over("id")

    linked = [field for field in _OF_THE_CHANNEL if field in facts]
    for field in linked[:-1]:
        is_overruled = (pl.col(field) != final(pl.col(field), field)).fill_null(False)
        facts = facts.with_columns(pl.when(~is_overruled).then(pl.col(linked)))
    if "standard" in facts and "bandwidth_mhz" in facts:
        widest = final(pl.col("standard").replace_strict(WIDEST_MHZ, default=None), "standard")
        widest = pl.when(pl.col(_RANK) < final(pl.col(_RANK), "standard")).then(widest)
        width = pl.col("bandwidth_mhz")
        facts = facts.with_columns(bandwidth_mhz=pl.when(width > widest).then(widest).otherwise(width))
    return facts


def _refuse_namesakes(facts: pl.DataFrame) -> None:
    stated = facts.drop_nulls("kind")
    differs = pl.col("kind") != pl.col("kind").first().over("id")
    refuse_first(stated.filter(differs), "node {id} is {kind} here, and of another kind elsewhere")
    if "bssid" in facts:
        local = facts.filter(pl.col("id").str.starts_with("hostapd."), pl.col("bssid").is_not_null())
        message = (
            "{id} is a different AP in another dump; take all usteer dumps on one AP, which knows the rest"
        )
        refuse_first(local.filter(pl.col("bssid") != pl.col("bssid").first().over("id")), message)


def _warn_of_differences(facts: pl.DataFrame, fields: list[str], intake: Intake) -> None:
    counts = facts.group_by("id", _RANK, maintain_order=True).agg(pl.col(fields).drop_nulls().n_unique())
    for field in fields:
        ids = counts.filter(pl.col(field) > 1)["id"]
        message = (
            f"Nodes have differing values of a field, and the last was used: {field} of {examples(ids)}."
        )
        intake.warn("node_fields_differ", message, len(ids))
