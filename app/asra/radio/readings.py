"""The peak rate and received power of each measurement of a snapshot."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from asra.radio import cellular, wifi
from asra.radio.rates import rate_at
from asra.snapshot import SnapshotTables
from asra.snapshot.sentinels import real_readings

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

# A bit a second. Anything slower is no link, and its logarithm would swamp the solver's tolerances.
_LOWEST_RATE_MBPS = 1e-6
_REPORTING_STEP_DB = 1.0


@dataclass(frozen=True)
class RatedReadings:
    """One entry for each measurement. At most one of `no_reading`, `stale` and `too_weak` is set."""

    peak_rate_mbps: Floats
    """Meaningful only where the measurement is `usable`."""
    power_dbm: Floats
    """Over the whole carrier; NaN if not given, or stale."""
    reported_dbm: Floats
    """The same as reported: the RSRP or the RSSI."""
    sinr_db: Floats
    """On a base station: as given, else estimated. NaN if neither."""
    no_reading: Flags
    stale: Flags
    too_weak: Flags
    disagrees: Flags
    """It has both a power in dBm and an index, and they differ."""

    @property
    def usable(self) -> Flags:
        return ~(self.no_reading | self.stale | self.too_weak)


def rate_readings(snapshot: SnapshotTables) -> RatedReadings:
    """A given rate is used as it is; next the SINR; next the received power."""
    measurements, node = snapshot.measurements, snapshot.measurement_node
    max_age_s = snapshot.header.policy.max_age_s
    stale = measurements.numbers("age_s") > (np.inf if max_age_s is None else max_age_s)
    power_dbm, disagrees = _reported_power_dbm(snapshot)
    power_dbm[stale] = np.nan
    reported_dbm, sinr_db = power_dbm.copy(), real_readings(measurements, "sinr_db")

    has_power, on_ap = ~np.isnan(power_dbm), snapshot.is_ap[node]
    if (rows := np.flatnonzero(has_power & ~on_ap)).size:
        rsrp_dbm, spacing_khz = power_dbm[rows], _spacing_khz(snapshot)[node[rows]]
        radio, group = snapshot.header.radio, _channel_groups(snapshot, rows)
        estimate_db = cellular.sinr_db(
            rsrp_dbm, group, spacing_khz, radio.interference, radio.noise_figure_db
        )
        sinr_db[rows] = np.where(np.isnan(sinr_db[rows]), estimate_db, sinr_db[rows])
        bandwidth_mhz = snapshot.nodes.numbers("bandwidth_mhz")[node[rows]]
        power_dbm[rows] = cellular.carrier_power_dbm(rsrp_dbm, bandwidth_mhz, spacing_khz)

    rate_mbps = measurements.numbers("rate_mbps")
    level = np.where(on_ap, power_dbm, sinr_db)
    if (rows := np.flatnonzero(np.isnan(rate_mbps) & ~np.isnan(level))).size:
        rate_mbps[rows] = rate_at(snapshot, snapshot.measurement_ue[rows], node[rows], level[rows])
    no_reading, too_weak = np.isnan(rate_mbps) & ~stale, (rate_mbps < _LOWEST_RATE_MBPS) & ~stale
    return RatedReadings(rate_mbps, power_dbm, reported_dbm, sinr_db, no_reading, stale, too_weak, disagrees)


def below_min_sinr(snapshot: SnapshotTables, sinr_db: Floats) -> Flags:
    """The default is the floor of `attenuated_shannon`. It adds none to `shannon`, nor to a given rate."""
    least_db = snapshot.header.radio.min_sinr_db
    return np.less(sinr_db, -np.inf if least_db == cellular.LOWEST_SINR_DB else least_db)


def _reported_power_dbm(snapshot: SnapshotTables) -> tuple[Floats, Flags]:
    """Each measurement's RSRP or RSSI, from dBm if that is a reading and else from the index."""
    measurements = snapshot.measurements
    dbm = np.fmax(real_readings(measurements, "rsrp_dbm"), real_readings(measurements, "rssi_dbm"))
    indexed_dbm = wifi.rssi_dbm_of_rcpi(real_readings(measurements, "rcpi"))
    if measurements.has("rsrp_index"):
        is_nr = snapshot.follows("nr")[snapshot.measurement_node]
        indexed_dbm = np.fmax(
            indexed_dbm, cellular.rsrp_dbm_of_index(real_readings(measurements, "rsrp_index"), is_nr)
        )
    return np.where(np.isnan(dbm), indexed_dbm, dbm), np.abs(dbm - indexed_dbm) > _REPORTING_STEP_DB


def _spacing_khz(snapshot: SnapshotTables) -> Floats:
    return snapshot.nodes.numbers("subcarrier_spacing_khz", np.where(snapshot.follows("nr"), 30, 15))


def _channel_groups(snapshot: SnapshotTables, rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """A number for each of these measurements, the same for those of one UE on one channel.

    A cell that is off interferes with no other, so it counts as having a channel of its own.
    """
    nodes = snapshot.nodes
    numbers = np.where(nodes.flags("enabled"), nodes.numbers("channel", -1), -2 - np.arange(len(nodes)))
    channels, channel = np.unique(numbers, return_inverse=True)
    pair = (
        snapshot.measurement_ue[rows].astype(np.intp) * len(channels)
        + channel[snapshot.measurement_node[rows]]
    )
    return np.unique(pair, return_inverse=True)[1]
