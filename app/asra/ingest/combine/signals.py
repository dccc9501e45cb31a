"""Wi-Fi readings on one scale, and of one direction for each UE."""

from itertools import groupby
from operator import itemgetter

import polars as pl

from asra.ingest.intake import Intake, examples
from asra.ingest.reports import EXACT, UPLINK, optional
from asra.ingest.wifi.rcpi import LOUD_RCPI, RcpiReport, judge_scale, standard_rcpi

_RCPI, _UPLINK = pl.col("rcpi"), pl.col(UPLINK)


def with_standard_rcpis(readings: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    if "rcpi" not in readings:
        return readings
    is_raw = _RCPI.is_not_null() & optional(readings, EXACT, pl.Boolean).is_null()
    loud = readings.filter(is_raw, _RCPI.is_between(LOUD_RCPI, 255, closed="none"))["ue"].unique()
    if loud.is_empty():
        return readings
    suspects = readings.filter(pl.col("ue").is_in(loud.implode()))
    uplink = optional(readings, UPLINK).max().over("ue", "node")
    suspects = suspects.with_columns(uplink, optional(readings, "rsni")).filter(is_raw)
    rows = suspects.select("ue", "node", "rcpi", "rsni", UPLINK).sort("ue", maintain_order=True).iter_rows()
    scales = {
        ue: judge_scale([RcpiReport(*row[1:]) for row in own]) for ue, own in groupby(rows, itemgetter(0))
    }
    signed = [ue for ue, scale in scales.items() if scale.is_signed]
    unsure = [ue for ue, scale in scales.items() if not scale.is_sure]
    message = (
        f"Stations that send signed dBm in place of an RCPI were read as n − 256 dBm: {examples(signed)}."
    )
    intake.warn("rcpi_as_dbm", message, len(signed))
    message = (
        "Stations report one AP only, with an RCPI that is either above −30 dBm or signed dBm: "
        f"{examples(unsure)}. It was read as signed only beside an RSNI of 0."
    )
    intake.warn("rcpi_ambiguous", message, len(unsure))
    standard = _RCPI.replace({float(byte): float(standard_rcpi(byte)) for byte in range(256)})
    is_signed = is_raw & pl.col("ue").is_in(pl.Series(signed, dtype=pl.String).implode())
    return readings.with_columns(rcpi=pl.when(is_signed).then(standard).otherwise(_RCPI))


def in_one_direction(readings: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """What an AP hears of a station can be many dB from what the station hears of the AP.

    So a UE's links are compared by downlink if all have one, and else by uplink if all have that. Only
    otherwise are the two mixed, with the downlink where there is one.
    """
    if UPLINK not in readings:
        return readings
    readings = readings.with_columns(optional(readings, "rssi_dbm"), optional(readings, "rcpi"))
    # An RCPI of 0 is below −109.5 dBm, where nothing is decoded, so it does not stand against an uplink.
    is_down = (_RCPI.is_between(1, 220) | (pl.col("rssi_dbm") < 0)).fill_null(False)
    if readings[UPLINK].count() and readings.select(is_down.any()).item():
        readings = _without_other_direction(readings, is_down, intake)
    rssi_dbm = pl.coalesce(_UPLINK, "rssi_dbm").alias("rssi_dbm")
    return readings.with_columns(rssi_dbm, pl.when(_UPLINK.is_null()).then(_RCPI)).drop(UPLINK)


def _without_other_direction(readings: pl.DataFrame, is_down: pl.Expr, intake: Intake) -> pl.DataFrame:
    max_age_s = intake.options.policy.max_age_s
    is_fresh = pl.lit(True) if max_age_s is None else (pl.col("age_s") <= max_age_s).fill_null(True)
    up, down = pl.col("has_up"), pl.col("has_down")
    marked = readings.with_columns(
        has_up=((_UPLINK < 0) & is_fresh).any().over("ue", "node"),
        has_down=(is_down & is_fresh).any().over("ue", "node"),
    ).with_columns(lacks_down=(up & ~down).any().over("ue"), lacks_up=(down & ~up).any().over("ue"))
    mixed = marked.filter("lacks_down", "lacks_up")["ue"].unique(maintain_order=True)
    message = (
        "What one AP hears of a UE (uplink) is set against what the UE hears of another (downlink) for "
        f"{examples(mixed)}. The two can differ by many dB, so a move may rest on that alone; "
        "beacon reports of every AP settle it."
    )
    intake.warn("directions_mixed", message, len(mixed))
    by_uplink = up & (~down | (pl.col("lacks_down") & ~pl.col("lacks_up")))
    is_kept = (
        pl.when(by_uplink)
        .then(_UPLINK.is_not_null() | ~is_down)
        .otherwise(_UPLINK.is_null() | is_down | ~down)
    )
    chosen = marked.filter(is_kept).with_columns(pl.when(by_uplink | ~is_down).then(_UPLINK))
    return chosen.select(readings.columns)
