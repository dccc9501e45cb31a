"""hostapd logs: readings from beacon reports, and the serving AP from where each station's events arrive."""

import polars as pl

from asra.ingest.intake import Intake, examples
from asra.ingest.reports import (
    ADVICE,
    HEARSAY,
    LEFT,
    PRESENCE,
    STRANGER,
    UNCAPPED,
    Reports,
    optional,
    without_repeats,
)
from asra.ingest.wifi.beacons import parse_beacon
from asra.ingest.wifi.log_lines import DISCONNECTED, REPORT, read_events
from asra.ingest.wifi.origins import ORIGIN, find_aps
from asra.ingest.wifi.radio import Radio

_ACCEPTED = "00"
_AP = (
    {"id": pl.String, "ssid": pl.String} | dict.fromkeys(Radio._fields, pl.Float64) | {"standard": pl.String}
)
_BEACON = {"ap": pl.UInt32, "rcpi": pl.Float64, "rsni": pl.Float64}
_ADVICE = "a hostapd log names only an interface, so give each AP's interface in a node table (--nodes)"


class HostapdReader:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._events: list[pl.DataFrame] = []
        self._heard: list[pl.DataFrame] = []
        self._aps: dict[tuple[str, str | None, Radio], int] = {}
        """What reports say of APs, each with its number."""

    def read(self, file: str, text: bytes) -> None:
        self._intake.formats.add("hostapd log")
        events = read_events(file, text, self._intake)
        reports = events.filter(event=REPORT)
        self._intake.count_readings(reports.height)
        accepted = reports.filter(mode=_ACCEPTED)
        beacons = pl.DataFrame(list(map(self._beacon, accepted["report"])), _BEACON, orient="row")
        heard = accepted.select("ue", "file", "measured_at").hstack(beacons).drop_nulls("ap")
        message = "Beacon reports that are refusals, empty, garbled or cut short were skipped."
        self._intake.warn("beacon_reports_empty", message, reports.height - heard.height)
        self._heard.append(heard)
        self._events.append(events.select("ue", "event", "measured_at", *ORIGIN))

    def reports(self, nodes: pl.DataFrame) -> Reports:
        """`nodes` is what the other files say of nodes."""
        if not self._events:
            return Reports()
        heard = pl.concat(self._heard)
        aps = pl.DataFrame([(bssid, ssid, *radio) for bssid, ssid, radio in self._aps], _AP, orient="row")
        said = without_repeats(heard.select("ap", "file"), ["ap"])
        facts = aps[said["ap"]].with_columns(
            said["file"], pl.lit(True).alias(HEARSAY), pl.lit(True).alias(UNCAPPED), kind=pl.lit("ap")
        )
        readings = heard.drop("ap").with_columns(node=aps["id"].gather(heard["ap"]))
        return Reports(readings, _associations(pl.concat(self._events), nodes), self._marked(facts, nodes))

    def _beacon(self, hexadecimal: str | None) -> tuple[int | None, ...]:
        if (beacon := parse_beacon(hexadecimal or "")) is None:
            return (None,) * len(_BEACON)
        number = self._aps.setdefault((beacon.bssid, beacon.ssid, beacon.radio), len(self._aps))
        return number, beacon.rcpi, beacon.rsni

    def _marked(self, facts: pl.DataFrame, nodes: pl.DataFrame) -> pl.DataFrame:
        """Stations also report other people's APs. Ours are those that are listed, or have their SSID."""
        known = pl.concat([nodes["id"], nodes.select(optional(nodes, "bssid", pl.String)).to_series()])
        ids = facts["id"].unique(maintain_order=True)
        is_known = ids.is_in(known.implode())
        if is_known.any():
            is_ours = pl.col("id").is_in(known.implode())
            ssids = pl.concat(
                [nodes.select(optional(nodes, "ssid", pl.String)), facts.filter(is_ours).select("ssid")]
            )
            on_our_ssid = facts.join(ssids, on="ssid", how="semi")["id"]
            strangers = ids.filter(~is_known & ~ids.is_in(on_our_ssid.implode()))
            message = (
                f"APs that only beacon reports name interfere, and no UE is sent to them: "
                f"{examples(strangers)}. Put those that are yours in the node table."
            )
            self._intake.warn("aps_not_listed", message, len(strangers))
            return facts.with_columns(pl.col("id").is_in(strangers.implode()).alias(STRANGER))
        ids = ids.filter(~ids.is_in(facts.drop_nulls("ssid")["id"].implode()))
        message = f"Beacon reports name APs of unknown SSID, which any UE may be sent to: {examples(ids)}."
        self._intake.warn("ssid_unknown", f"{message} List your own in a node table, by bssid.", len(ids))
        return facts


def _associations(events: pl.DataFrame, nodes: pl.DataFrame) -> pl.DataFrame:
    """Each station's last event at each AP: the one it left often notices after the next one has."""
    events = events.with_row_index("position").with_columns(pl.col("position").min().over("ue"))
    last = events.sort("measured_at", maintain_order=True).filter(pl.struct("ue", *ORIGIN).is_last_distinct())
    aps = find_aps(last.select(ORIGIN).unique(), nodes)
    last = last.join(aps, on=ORIGIN, nulls_equal=True, maintain_order="left")
    # One AP's log may be split over several files.
    last = last.filter(pl.col("ap").is_null() | pl.struct("ue", "ap").is_last_distinct())
    is_attached = pl.col("event") != DISCONNECTED
    return last.sort("position", maintain_order=True).select(
        "ue",
        "file",
        "measured_at",
        pl.when(is_attached).then(pl.lit(_ADVICE)).alias(ADVICE),
        pl.when(~is_attached).then(pl.lit(LEFT)).alias(PRESENCE),
        serving=pl.when(is_attached).then("ap"),
    )
