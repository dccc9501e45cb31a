"""Who is there: a device that only probed, has left, or has long been silent is no UE."""

import polars as pl

from asra.ingest.intake import Intake, examples
from asra.ingest.reports import HEARD, LEFT, PRESENCE, REPORTED, STRANGER, Reports, optional

_LONG_SILENCE_S = 300
_PRESENCE, _AGE = pl.col(PRESENCE), pl.col("age_s")


def only_present(reports: Reports, intake: Intake) -> Reports:
    """A UE stays if any one report shows it to be there. Reports have their ages."""
    readings, ues, nodes = reports.readings, _with_departures(reports), reports.nodes
    if PRESENCE in ues:
        max_age_s = intake.options.policy.max_age_s
        is_away = _PRESENCE.is_in([LEFT, HEARD] if intake.lists_clients else [LEFT]).fill_null(False)
        is_silent = (
            _PRESENCE.eq(REPORTED) & ((_LONG_SILENCE_S if max_age_s is None else max_age_s) < _AGE)
        ).fill_null(False)
        is_silent &= ~optional(ues, "pinned", pl.Boolean).fill_null(False)
        away, silent = _only(ues, is_away), _only(ues, is_away | is_silent)
        silent = silent.filter(~silent.is_in(away.implode()))
        intake.warn_of_unassociated(len(away), examples(away))
        if max_age_s is None:
            message = (
                f"UEs silent for over {_LONG_SILENCE_S // 60} minutes were planned, though they may have "
                f"left: {examples(silent)}. --max-age sets them aside."
            )
            intake.warn("ues_silent", message, len(silent))
        else:
            message = f"UEs with no report within --max-age were taken to have left: {examples(silent)}."
            intake.warn("ues_gone", message, len(silent))
            away = pl.concat([away, silent])
        if len(away):
            is_kept = ~pl.col("ue").is_in(away.implode())
            readings, ues = readings.filter(is_kept), ues.filter(is_kept)
    if STRANGER in nodes:
        nodes = nodes.filter(
            ~pl.col(STRANGER).fill_null(False) | pl.col("id").is_in(readings["node"].implode())
        )
    return Reports(readings, ues, nodes)


def _only(ues: pl.DataFrame, condition: pl.Expr) -> pl.Series:
    """The UEs of which every report meets the condition."""
    is_met = ues.select(condition).to_series()
    if not is_met.any():
        return ues["ue"].clear()
    some = ues["ue"].filter(is_met).unique(maintain_order=True)
    return some.filter(~some.is_in(ues["ue"].filter(~is_met).implode()))


def _with_departures(reports: Reports) -> pl.DataFrame:
    """A station that an AP's newest dump no longer lists has left that AP."""
    ues, nodes = reports.ues, reports.nodes
    if "measured_at" not in nodes or not nodes["measured_at"].count():
        return ues
    newest = nodes.group_by("id").agg(pl.col("measured_at").max())
    listed_at = pl.col("serving").replace_strict(newest["id"], newest["measured_at"], default=None)
    has_left = optional(ues, PRESENCE, pl.String).is_null() & (pl.col("measured_at") < listed_at)
    return ues.with_columns(
        pl.when(has_left).then(pl.lit(LEFT)).otherwise(optional(ues, PRESENCE, pl.String)).alias(PRESENCE),
        serving=pl.when(has_left).then(None).otherwise("serving"),
    )
