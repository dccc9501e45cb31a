"""hostapd logs: readings from beacon reports, and the serving AP from where each station's events arrive."""

import polars as pl

from asra.ingest.intake import Intake, examples
from asra.ingest.reports import ADVICE, Reports, optional, without_repeats
from asra.ingest.wifi.beacons import parse_beacon
from asra.ingest.wifi.log_lines import DISCONNECTED, REPORT, read_events
from asra.ingest.wifi.origins import ORIGIN, find_aps

_ACCEPTED = "00"
_BEACON = {
    "node": pl.String,
    "op_class": pl.Float64,
    "channel": pl.Float64,
    "ssid": pl.String,
    "rcpi": pl.Float64,
}
_ADVICE = "a hostapd log names only an interface, so give each AP's interface in a node table (--nodes)"


class HostapdReader:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._events: list[pl.DataFrame] = []
        self._heard: list[pl.DataFrame] = []

    def read(self, file: str, text: bytes) -> None:
        events = read_events(file, text, self._intake)
        reports = events.filter(event=REPORT)
        self._intake.count_readings(reports.height)
        accepted = reports.filter(mode=_ACCEPTED)
        beacons = pl.DataFrame(list(map(self._beacon, accepted["report"])), _BEACON, orient="row")
        heard = accepted.select("ue", "file", "measured_at").hstack(beacons).drop_nulls("node")
        message = "Beacon reports that are refusals, empty or cut short were skipped."
        self._intake.warn("beacon_reports_empty", message, reports.height - heard.height)
        self._heard.append(heard)
        self._events.append(events.select("ue", "event", "measured_at", *ORIGIN))

    def reports(self, nodes: pl.DataFrame) -> Reports:
        """`nodes` is what the other files say of nodes."""
        if not self._events:
            return Reports()
        heard = pl.concat(self._heard)
        facts = heard.select("op_class", "channel", "ssid", "file", id="node", kind=pl.lit("ap"))
        facts = without_repeats(facts, facts.columns)
        self._warn_of_strangers(facts, nodes)
        readings = heard.select("ue", "node", "rcpi", "file", "measured_at")
        return Reports(readings, _associations(pl.concat(self._events), nodes), facts)

    def _beacon(self, hexadecimal: str | None) -> tuple[object, ...]:
        if (beacon := parse_beacon(hexadecimal or "")) is None:
            return (None,) * len(_BEACON)
        return beacon.bssid, beacon.op_class, beacon.channel, beacon.ssid, beacon.rcpi

    def _warn_of_strangers(self, facts: pl.DataFrame, nodes: pl.DataFrame) -> None:
        known = pl.concat([nodes["id"], nodes.select(optional(nodes, "bssid", pl.String)).to_series()])
        with_ssid = facts.drop_nulls("ssid")["id"]
        ids = facts["id"].unique(maintain_order=True)
        ids = ids.filter(~ids.is_in(pl.concat([known, with_ssid]).implode()))
        message = f"Beacon reports name APs of unknown SSID, which any UE may be sent to: {examples(ids)}."
        self._intake.warn("ssid_unknown", f"{message} Give their ssid in a node table.", len(ids))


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
        serving=pl.when(is_attached).then("ap"),
    )
