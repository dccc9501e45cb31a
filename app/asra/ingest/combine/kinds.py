"""Whether each node is a base station or an access point, and the readings that fit it."""

import polars as pl

from asra.errors import InputError
from asra.ingest.intake import Intake, examples, quote
from asra.ingest.reports import CELLULAR_READINGS, POWER, READINGS, WIFI_READINGS, optional, refuse_first

_NAMES = {"bs": "a base station", "ap": "an access point"}
_OWN_READINGS = {"bs": CELLULAR_READINGS, "ap": WIFI_READINGS}


def with_kinds(nodes: pl.DataFrame, readings: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """As stated; else as the node's readings and fields show; else as `--kind` says."""
    node_id, stated, option = pl.col("id"), pl.col("kind"), intake.options.kind

    def is_read_as(*fields: str) -> pl.Expr:
        return node_id.is_in(readings["node"].filter(_any_of(readings, fields)).unique().implode())

    has_wifi, has_sinr = is_read_as(*WIFI_READINGS), is_read_as("sinr_db")
    is_wifi_standard = optional(nodes, "standard", pl.String).str.starts_with("802")
    is_bs = pl.coalesce(
        ~is_wifi_standard,
        pl.when(is_read_as("rsrp_dbm", "rsrp_index")).then(True),
        pl.when(has_wifi != has_sinr).then(has_sinr),
        pl.when(_any_of(nodes, ("pci", "plmn"))).then(True),
        pl.when(_any_of(nodes, ("ssid", "bssid"))).then(False),
        pl.lit(option and option == "bs", pl.Boolean),
        pl.when(has_wifi).then(False),
    )
    kinds = nodes.select(pl.coalesce(stated, is_bs.replace_strict({True: "bs", False: "ap"}, default=None)))
    inferred = nodes.with_columns(kinds).filter(nodes["kind"].is_null())
    if option and inferred.height and option not in inferred["kind"]:
        node, kind = inferred.select("id", "kind").row(0)
        raise InputError(
            f"is {option}, but the columns show node {quote(node)} to be {_NAMES[kind]}", "--kind"
        )
    return _with_kind_of_file(nodes.with_columns(kinds), readings, intake)


def _with_kind_of_file(nodes: pl.DataFrame, readings: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """A node that nobody hears is of the same kind as those heard in its file, if they all agree."""
    if not nodes["kind"].has_nulls():
        return nodes
    heard = readings.select("file", id="node").unique().join(nodes.select("id", "kind"), on="id")
    by_file = heard.unique(["file", "kind"]).filter(pl.col("file").is_unique())
    of_file = pl.col("file").replace_strict(by_file["file"], by_file["kind"], default=None)
    unknown = nodes.filter(pl.col("kind").is_null())["id"]
    nodes = nodes.with_columns(pl.col("kind").fill_null(of_file))
    message = "node {id} could be a base station or an access point; give --kind bs, --kind ap or --nodes"
    refuse_first(nodes.filter(pl.col("kind").is_null()), message)
    message = f"Nodes with no reading were given the kind of the others in their file: {examples(unknown)}."
    intake.warn("kind_assumed", message, len(unknown))
    return nodes


def fit_readings(readings: pl.DataFrame, nodes: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """A plain power becomes an RSRP or an RSSI. A cell's RSSI or an AP's SINR yields to one that fits."""
    on_ap = readings["node"].is_in(nodes.filter(kind="ap")["id"].implode())
    for kind, other, is_on in (("bs", "ap", ~on_ap), ("ap", "bs", on_ap)):
        foreign = [field for field in _OWN_READINGS[other] if field in readings]
        is_foreign = is_on & _any_of(readings, foreign)
        if is_foreign.any():
            names = " or ".join(field for field in foreign if readings[field].filter(is_foreign).count())
            fits = _any_of(readings, [field for field in READINGS if field not in foreign])
            advice = f"for one column of both RSRP and RSSI, give --column {POWER}=HEADER"
            message = f"node {{node}} is {_NAMES[kind]}, and {names} is for {_NAMES[other]}; {advice}"
            refuse_first(readings.filter(is_foreign & ~fits), message)
            message = f"Values of {names} for {_NAMES[kind]} were not used, since they do not set its rate."
            intake.warn("readings_unused", message, int(is_foreign.sum()))
            readings = readings.with_columns(pl.when(~is_on).then(pl.col(foreign)))
    if POWER not in readings:
        return readings
    return readings.with_columns(
        optional(readings, "rsrp_dbm").fill_null(pl.when(~on_ap).then(POWER)),
        optional(readings, "rssi_dbm").fill_null(pl.when(on_ap).then(POWER)),
    ).drop(POWER)


def _any_of(frame: pl.DataFrame, fields: list[str] | tuple[str, ...]) -> pl.Series:
    """Which rows give at least one of these fields."""
    given = pl.repeat(False, frame.height, eager=True)
    for field in fields:
        if field in frame:
            given |= frame[field].is_not_null()
    return given
