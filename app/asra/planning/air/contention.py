"""Which radios there are, and which of them take turns.

Two radios whose bands overlap contend if either hears the other at the level at which 802.11 defers. Where
neither has a list of `neighbours`, what the UEs hear stands in for it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from asra.radio import RatedReadings
from asra.radio.bands import occupied_band_mhz
from asra.snapshot import SnapshotTables
from utmax.arrays import Flags, Floats

Indices = NDArray[np.intp]

CARRIER_SENSE_DBM = -82.0
# Of the radios that a UE hears in one stretch of spectrum, only so many count, the loudest first.
_LOUDEST = 24


class Heard(NamedTuple):
    """Each UE's loudest reading of each radio that may meet another, by group, loudest first."""

    group: Indices
    """ue · radios + the stretch of spectrum, which is a run of overlapping bands."""
    radio: Indices
    power_dbm: Floats
    """−inf where the measurement gives only a rate."""

    def beside(self, group: Indices) -> tuple[Indices, Indices]:
        """Pairs of a position in `group` and a reading of that group."""
        start = np.searchsorted(self.group, group)
        count = np.minimum(np.searchsorted(self.group, group, side="right") - start, _LOUDEST)
        position = np.repeat(np.arange(len(group)), count)
        return position, np.arange(len(position)) + (start - np.cumsum(count) + count)[position]


@dataclass(frozen=True)
class Radios:
    """Every node belongs to one radio: a base station to its own, which has no band."""

    of_node: Indices
    band_mhz: Floats
    """A row for each radio: the lower and the upper edge. NaN if it has no channel, or is off."""
    stretch: Indices
    surveyed: Flags
    """Whether its `neighbours` are given."""

    def __len__(self) -> int:
        return len(self.band_mhz)

    def overlap_mhz(self, one: Indices, other: Indices) -> Floats:
        (low, high), (other_low, other_high) = self.band_mhz[one].T, self.band_mhz[other].T
        width_mhz = np.minimum(high, other_high) - np.maximum(low, other_low)
        return np.where((one != other) & (width_mhz > 0), width_mhz, 0.0)

    def pair_key(self, one: Indices, other: Indices) -> Indices:
        return np.asarray(np.minimum(one, other) * len(self) + np.maximum(one, other))

    @property
    def may_meet(self) -> Flags:
        """Whether any other radio lies in its stretch of spectrum."""
        return np.asarray(np.bincount(self.stretch, minlength=1)[self.stretch] > 1)


class Contention(NamedTuple):
    """The pairs of radios that take turns, in the order of their `Radios.pair_key`."""

    pairs: Indices
    key: Indices
    assumed: Flags
    """Neither has `neighbours`."""


def find_radios(snapshot: SnapshotTables) -> Radios:
    first, of_node = np.unique(snapshot.first_of_radio, return_inverse=True)
    count, on = len(first), snapshot.nodes.flags("enabled")
    low_mhz, high_mhz = np.full(count, np.nan), np.full(count, np.nan)
    width_mhz, op_class = (snapshot.nodes.numbers(field)[on] for field in ("bandwidth_mhz", "op_class"))
    low, high = occupied_band_mhz(snapshot.primary_mhz[on], width_mhz, op_class)
    np.fmin.at(low_mhz, of_node[on], low)
    np.fmax.at(high_mhz, of_node[on], high)
    order = np.argsort(low_mhz, kind="stable")
    stretch = np.zeros(count, np.intp)
    stretch[order[1:]] = np.cumsum(~(low_mhz[order[1:]] < np.fmax.accumulate(high_mhz[order])[:-1]))
    surveyed = np.bincount(of_node, snapshot.nodes.given("neighbours"), count) > 0
    return Radios(of_node, np.column_stack([low_mhz, high_mhz]), stretch, surveyed)


def heard_by_ues(snapshot: SnapshotTables, readings: RatedReadings, radios: Radios) -> Heard:
    radio = radios.of_node[snapshot.measurement_node]
    on = snapshot.nodes.flags("enabled")[snapshot.measurement_node]
    rows = np.flatnonzero(radios.may_meet[radio] & on & ~(readings.stale | readings.no_reading))
    ue, radio = snapshot.measurement_ue[rows].astype(np.intp), radio[rows]
    group = ue * len(radios) + radios.stretch[radio]
    power_dbm = np.where(np.isnan(readings.power_dbm[rows]), -np.inf, readings.power_dbm[rows])
    order = np.lexsort((radio, -power_dbm, group))
    order = order[np.sort(np.unique((ue * len(radios) + radio)[order], return_index=True)[1])]
    return Heard(group[order], radio[order], power_dbm[order])


def find_contention(snapshot: SnapshotTables, radios: Radios, heard: Heard) -> Contention:
    listener, neighbour, rssi_dbm = snapshot.neighbours
    one, other = radios.of_node[listener], radios.of_node[neighbour]
    loud = (rssi_dbm >= CARRIER_SENSE_DBM) & (radios.overlap_mhz(one, other) > 0)
    assumed = _assumed_to_contend(radios, heard)
    key = np.union1d(radios.pair_key(one, other)[loud], assumed)
    return Contention(np.column_stack(np.divmod(key, len(radios))), key, np.isin(key, assumed))


def _assumed_to_contend(radios: Radios, heard: Heard) -> Indices:
    """Unsurveyed radios of which one UE hears both at the level of carrier sense, or with a rate alone."""
    kept = ~radios.surveyed[heard.radio] & (
        np.isinf(heard.power_dbm) | (heard.power_dbm >= CARRIER_SENSE_DBM)
    )
    unsurveyed = Heard(heard.group[kept], heard.radio[kept], heard.power_dbm[kept])
    first, second = unsurveyed.beside(unsurveyed.group)
    one, other = unsurveyed.radio[first], unsurveyed.radio[second]
    return np.unique(radios.pair_key(one, other)[(first > second) & (radios.overlap_mhz(one, other) > 0)])
