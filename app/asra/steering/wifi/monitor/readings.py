"""What each station hears, all of one kind: the power of beacons, as the station reports it.

A rate measured on the serving link is never set against a table's rate elsewhere. Nor is the signal that an
access point hears set against reports as it is, since the two directions can be many dB apart. It stands in
only for a serving access point that the station did not report, moved by the site's usual difference.
"""

from collections.abc import Mapping
from statistics import median
from typing import Any

from asra.ingest.wifi.rcpi import RcpiReport, station_dbm
from asra.steering.wifi.devices.device import AccessPoint
from asra.steering.wifi.monitor.association import Link
from asra.steering.wifi.monitor.survey import Survey

Readings = dict[str, dict[str, Any]]
"""A snapshot's measurements, by their node."""

_LOUDEST_DBM, _FAINTEST_DBM = -1.0, -150.0


def readings_of(
    links: Mapping[str, Link], surveys: Mapping[str, Survey], access_points: list[AccessPoint], now_s: float
) -> dict[str, Readings]:
    by_bssid = {ap.bssid: ap for ap in access_points}
    readings = {
        mac: _reported(link, surveys[mac], by_bssid, now_s) if mac in surveys else {}
        for mac, link in links.items()
    }
    differences_db = [
        readings[mac][ap.id]["rssi_dbm"] - station.signal_dbm
        for mac, (ap, station) in links.items()
        if station.signal_dbm and ap.id in readings[mac]
    ]
    downlink_lead_db = median(differences_db or [0])
    for mac, (ap, station) in links.items():
        if station.signal_dbm and ap.id not in readings[mac]:
            readings[mac][ap.id] = _measurement(ap, station.signal_dbm + downlink_lead_db)
    return readings


def _reported(
    link: Link, survey: Survey, by_bssid: Mapping[str | None, AccessPoint], now_s: float
) -> Readings:
    heard = [
        (ap, report, age_s)
        for report, age_s in survey.fresh_reports(now_s)
        if (ap := by_bssid.get(report.bssid)) and ap.ssid == link.ap.ssid
    ]
    powers_dbm = station_dbm(
        [
            RcpiReport(
                ap.id, report.rcpi, report.rsni, link.station.signal_dbm if ap.id == link.ap.id else None
            )
            for ap, report, _ in heard
        ]
    )
    return {
        ap.id: _measurement(ap, dbm) | {"age_s": round(max(age_s, 0), 3)}
        for (ap, _, age_s), dbm in zip(heard, powers_dbm, strict=True)
        if dbm is not None
    }


def _measurement(ap: AccessPoint, dbm: float) -> dict[str, Any]:
    return {"node": ap.id, "rssi_dbm": min(max(dbm, _FAINTEST_DBM), _LOUDEST_DBM)}
