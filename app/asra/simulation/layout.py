"""Where a generated city's sites, access points and UEs are, and the power that arrives over a distance."""

import math

import numpy as np
from numpy.typing import NDArray

from asra.snapshot.table import Column

Floats = NDArray[np.float64]

SHADOWING_DB = 8.0
_UES_PER_SITE = 40
_APS_PER_SITE = 4
_LEAST_SITES = 2
_SITE_DISTANCE_M = 300.0
_HOT_SPOT_SPREAD_M = 25.0


def lay_out(random: np.random.Generator, ue_count: int) -> tuple[Floats, Floats]:
    """The positions of the sites, on a hexagonal grid, and of the access points."""
    count = max(_LEAST_SITES, round(ue_count / _UES_PER_SITE))
    row, column = np.divmod(np.arange(count), math.ceil(math.sqrt(count)))
    sites = _SITE_DISTANCE_M * np.column_stack([column + row % 2 / 2, row * math.sqrt(3) / 2])
    return sites, _scatter(random, sites.repeat(_APS_PER_SITE, axis=0))


def place_ues(random: np.random.Generator, sites: Floats, aps: Floats, count: int) -> Floats:
    """Half of them in the hot spots around access points, and half anywhere."""
    in_hot_spot = random.random((count, 1)) < 0.5
    near_ap = random.normal(random.choice(aps, count), _HOT_SPOT_SPREAD_M)
    return np.where(in_hot_spot, near_ap, _scatter(random, random.choice(sites, count)))


def node_columns(site_count: int, ap_count: int) -> dict[str, Column]:
    """The snapshot's nodes: the sites, then the access points."""
    is_ap = np.arange(site_count + ap_count) >= site_count
    return {
        "id": [f"bs-{number}" for number in range(site_count)]
        + [f"ap-{number}" for number in range(ap_count)],
        "kind": ["bs"] * site_count + ["ap"] * ap_count,
        "min_share": np.where(is_ap, np.nan, 0.005),
        "max_share": np.where(is_ap, 0.5, np.nan),
        "max_ues": np.where(is_ap, 10, np.nan),
    }


def site_rsrp_dbm(distance_m: Floats) -> Floats:
    """Before shadowing, with the macro path loss of TR 36.942."""
    path_loss_db: Floats = 128.1 + 37.6 * np.log10(np.maximum(distance_m, 35) / 1000)
    return 15.2 - path_loss_db


def ap_rssi_dbm(distance_m: Floats) -> Floats:
    return np.asarray(-17 - 35 * np.log10(np.maximum(distance_m, 1)))


def _scatter(random: np.random.Generator, sites: Floats) -> Floats:
    """A point in each site's tile of the plane."""
    tile = np.array([1, math.sqrt(3) / 2])
    offset_m: Floats = random.uniform(-0.5, 0.5, sites.shape) * _SITE_DISTANCE_M * tile
    return sites + offset_m
