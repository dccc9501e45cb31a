"""One id for each node and UE, where one file knows it by name and another by its MAC address."""

import polars as pl

from asra.ingest.intake import Intake, quote
from asra.ingest.reports import LISTED, NAME, USTEER_NODE, Reports, optional
from asra.schema.base import MAC_PATTERN

_NODE_LISTS = ("forbid", "prefer", "avoid")


def with_one_id_each(reports: Reports) -> Reports:
    readings, ues, nodes = reports.readings, reports.ues, reports.nodes
    if NAME in nodes:
        readings, ues, nodes = _with_node_aliases(readings, ues, nodes, _name_aliases(nodes))
    if "bssid" in nodes:
        readings, ues, nodes = _with_node_aliases(readings, ues, nodes, _node_aliases(nodes))
    if NAME in ues:
        named = _unique_names(ues, "ue")
        renamed = pl.col("ue").replace(named[NAME], named["ue"])
        readings, ues = readings.with_columns(renamed), ues.with_columns(renamed)
    if "mac" in ues:
        named = ues.select("ue", "mac").filter(pl.col("ue") != pl.col("mac")).unique()
        named = named.filter(pl.col("mac").is_unique())
        renamed = pl.col("ue").replace(named["mac"], named["ue"])
        readings, ues = readings.with_columns(renamed), ues.with_columns(renamed)
    return Reports(readings, ues, nodes)


def warn_of_lookalikes(ids: pl.Series, noun: str, intake: Intake) -> None:
    """Ids must match exactly, but `Lobby` beside `LOBBY`, or 007 beside 7, is most often one thing."""
    keys = ids.str.normalize("NFKC").str.to_lowercase().str.replace_all(":", "", literal=True)
    keys = keys.str.strip_chars_start("0").str.strip_chars_end(".")
    if count := len(keys) - keys.n_unique():
        first, second = ids.filter(keys == keys.filter(keys.is_duplicated())[0])[:2]
        message = (
            f"Ids that look alike were kept as different {noun}, such as {quote(first)} and {quote(second)}."
        )
        intake.warn("ids_alike", message, count)


def _with_node_aliases(
    readings: pl.DataFrame, ues: pl.DataFrame, nodes: pl.DataFrame, aliases: dict[str, str]
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    if not aliases:
        return readings, ues, nodes
    lists = (pl.col(field).list.eval(pl.element().replace(aliases)) for field in _NODE_LISTS if field in ues)
    return (
        readings.with_columns(pl.col("node").replace(aliases)),
        ues.with_columns(pl.col("serving").replace(aliases), *lists),
        nodes.with_columns(pl.col("id").replace(aliases)),
    )


def _unique_names(frame: pl.DataFrame, field: str) -> pl.DataFrame:
    """The names that gave way to an id, where a name stands for just one."""
    named = frame.select(NAME, field).filter(pl.col(NAME) != pl.col(field)).unique()
    return named.filter(pl.col(NAME).is_unique())


def _name_aliases(nodes: pl.DataFrame) -> dict[str, str]:
    """Such a name means its node wherever else it stands. If a node table has the name, it stays the id."""
    listed = set(nodes.filter(optional(nodes, LISTED, pl.Boolean))["id"])
    pairs = _unique_names(nodes, "id").iter_rows()
    return dict((node, name) if name in listed else (name, node) for name, node in pairs)


def _node_aliases(nodes: pl.DataFrame) -> dict[str, str]:
    """A BSSID or a usteer name gives way to the node table's id, and else to a name."""
    node_id = pl.col("id")
    is_mac = node_id.str.contains(MAC_PATTERN)
    is_listed = optional(nodes, LISTED, pl.Boolean).fill_null(False)
    addressed = (
        nodes.select("id", is_listed, address=pl.coalesce("bssid", pl.when(is_mac).then(node_id)))
        .drop_nulls()
        .sort(~pl.col(LISTED), is_mac, node_id.str.contains(USTEER_NODE), maintain_order=True)
        .with_columns(best=node_id.first().over("address"), is_listed=pl.col(LISTED).any().over("id"))
    )
    gives_way = (is_mac | node_id.str.contains(USTEER_NODE)) & ~pl.col(LISTED) & (node_id != pl.col("best"))
    return dict(addressed.filter(gives_way).select("id", "best").iter_rows())
