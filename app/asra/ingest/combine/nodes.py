"""One row for each node, from all that the files say of it."""

import polars as pl

from asra.ingest.intake import Intake, examples
from asra.ingest.reports import LISTED, PLACE, optional, refuse_first, stack
from asra.ingest.tables.headers import NODE_FIELDS


def merge_nodes(facts: pl.DataFrame, ues: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """Field by field, a node table stands against measurement files. Among equals the later one counts."""
    serving = ues.select(pl.col("serving").alias("id"), *PLACE).drop_nulls("id")
    facts = stack([facts, serving.unique("id", keep="first", maintain_order=True)])
    facts = facts.with_columns(optional(facts, LISTED, pl.Boolean).fill_null(False))
    _refuse_namesakes(facts)
    fields = [field for field in NODE_FIELDS if field in facts]
    nodes = (
        facts.with_row_index("position")
        .sort(LISTED, maintain_order=True)
        .group_by("id")
        .agg(pl.col(fields).last(ignore_nulls=True), pl.col(LISTED).any(), pl.col("position").min())
        .sort("position")
    )
    origins = facts.select(PLACE)[nodes["position"]]
    _warn_of_differences(facts, fields, intake)
    if nodes[LISTED].any():
        unlisted = nodes.filter(~pl.col(LISTED))["id"]
        message = f"Nodes that the node table does not list were added with defaults: {examples(unlisted)}."
        intake.warn("nodes_not_listed", message, len(unlisted))
    return nodes.drop("position").hstack(origins)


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
    counts = facts.group_by("id", LISTED, maintain_order=True).agg(pl.col(fields).drop_nulls().n_unique())
    for field in fields:
        ids = counts.filter(pl.col(field) > 1)["id"]
        message = (
            f"Nodes have differing values of a field, and the last was used: {field} of {examples(ids)}."
        )
        intake.warn("node_fields_differ", message, len(ids))
