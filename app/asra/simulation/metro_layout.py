"""A metropolitan network on the ground: its sites and hot spots, and the power that each UE receives.

Sites are 500 m apart on a hexagonal grid, with a macro path loss and 65° sector antennas. A hot spot's
access point is at its centre.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from asra.simulation.layout import SHADOWING_DB, Floats, ap_rssi_dbm, site_rsrp_dbm

Heard = tuple[NDArray[np.intp], Floats]
"""A row for each listener: nodes, the strongest first, and their power in dBm."""

_SITE_DISTANCE_M = 500.0
_HOT_SPOT_SPREAD_M = 25.0
_CANDIDATES = 4
_REPORTED = 3
_NET_GAIN_DB = 4.0  # the antenna's gain, less walls
_BEAM_WIDTH_DEGREES = 65.0
_FRONT_TO_BACK_DB = 25.0
_CARRIER_LOSS_DB = 7.5
_FADING_DB = 2.0
_WIFI_SHADOWING_DB = 4.0
_HANDSET_LOSS_DB = 2.0
_HIGHEST_RSRP_DBM = -45.0


@dataclass(frozen=True)
class MetroLayout:
    """Positions in metres. Cell `site · sectors + sector` exists once on each carrier."""

    sites: Floats
    hot_spots: Floats
    sectors: int

    @classmethod
    def draw(cls, random: np.random.Generator, sites: int, hot_spots: int, sectors: int) -> "MetroLayout":
        row, column = np.divmod(np.arange(sites), math.ceil(math.sqrt(sites)))
        grid = _SITE_DISTANCE_M * np.column_stack([column + row % 2 / 2, row * math.sqrt(3) / 2])
        return cls(grid, _anywhere(random, grid, hot_spots), sectors)

    def place_ues(self, random: np.random.Generator, count: int, hot_spot_share: float) -> Floats:
        anywhere = _anywhere(random, self.sites, count)
        if not len(self.hot_spots):
            return anywhere
        gathered = random.normal(random.choice(self.hot_spots, count), _HOT_SPOT_SPREAD_M)
        return np.where(random.random((count, 1)) < hot_spot_share, gathered, anywhere)

    def hear_cells(self, random: np.random.Generator, ues: Floats, carriers: int) -> list[Heard]:
        """The three strongest cells of each carrier. All cells of a site lie in the same shadow."""
        distance_m, site = _nearest(ues, self.sites, _CANDIDATES)
        site_dbm = site_rsrp_dbm(distance_m) + random.normal(_NET_GAIN_DB, SHADOWING_DB, site.shape)
        cell_dbm = (site_dbm[..., None] - self._pattern_loss_db(ues, site)).reshape(len(ues), -1)
        cell = (site[..., None] * self.sectors + np.arange(self.sectors)).reshape(len(ues), -1)
        heard = []
        for carrier in range(carriers):
            faded_dbm = random.normal(cell_dbm - carrier * _CARRIER_LOSS_DB, _FADING_DB)
            heard.append(_strongest(cell, np.minimum(faded_dbm, _HIGHEST_RSRP_DBM)))
        return heard

    def hear_aps(self, random: np.random.Generator, ues: Floats) -> Heard:
        distance_m, ap = _nearest(ues, self.hot_spots, _CANDIDATES)
        mean_dbm = ap_rssi_dbm(np.maximum(distance_m, 3)) - _HANDSET_LOSS_DB
        return _strongest(ap, random.normal(mean_dbm, _WIFI_SHADOWING_DB))

    def aps_hear_aps(self, count: int) -> Heard:
        """Each access point's `count` nearest others."""
        distance_m, ap = _nearest(self.hot_spots, self.hot_spots, count + 1)
        return ap[:, 1:], ap_rssi_dbm(distance_m[:, 1:]).round()

    def _pattern_loss_db(self, ues: Floats, site: NDArray[np.intp]) -> Floats:
        """By UE, site and sector: min(12·(angle / beam width)², front-to-back ratio). One sector is omni."""
        if self.sectors == 1:
            return np.zeros((*site.shape, 1))
        towards = ues[:, None] - self.sites[site]
        bearing = np.degrees(np.arctan2(towards[..., 1], towards[..., 0]))
        angle = (bearing[..., None] - np.arange(self.sectors) * 360 / self.sectors + 180) % 360 - 180
        return np.asarray(np.minimum(12 * (angle / _BEAM_WIDTH_DEGREES) ** 2, _FRONT_TO_BACK_DB))


def _anywhere(random: np.random.Generator, sites: Floats, count: int) -> Floats:
    """Points spread evenly over the sites' tiles of the plane."""
    tile_m = _SITE_DISTANCE_M * np.array([1, math.sqrt(3) / 2])
    return np.asarray(random.choice(sites, count) + random.uniform(-0.5, 0.5, (count, 2)) * tile_m)


def _nearest(listeners: Floats, nodes: Floats, count: int) -> tuple[Floats, NDArray[np.intp]]:
    distance_m, node = KDTree(nodes).query(listeners, k=list(range(1, min(count, len(nodes)) + 1)))
    return np.asarray(distance_m), np.asarray(node)


def _strongest(node: NDArray[np.intp], power_dbm: Floats) -> Heard:
    """In whole dB, as devices report."""
    best = np.argsort(-power_dbm, axis=1)[:, :_REPORTED]
    return np.take_along_axis(node, best, axis=1), np.take_along_axis(power_dbm, best, axis=1).round()
