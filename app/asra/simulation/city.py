"""A generated city of any size: sites on a hexagonal grid, with access points and their hot spots."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from asra.radio import cellular, wifi
from asra.schema.settings import Policy
from asra.schema.snapshot import SnapshotHeader
from asra.snapshot import SnapshotTables, build_snapshot
from asra.snapshot.limits import check_size
from asra.snapshot.table import pick

Floats = NDArray[np.float64]
Heard = tuple[NDArray[np.intp], Floats]
"""A row for each UE: nodes, and their peak rates, which are 0 where the UE reports nothing."""

_UES_PER_SITE = 40
_APS_PER_SITE = 4
_LEAST_SITES = 2
_SITE_DISTANCE_M = 300.0
_HOT_SPOT_SPREAD_M = 25.0
_SHADOWING_DB = 8.0
_HIGHEST_SINR_DB = 28.0
_INTERFERING_SITES = 7
_REPORTED_NODES = 4
_LOWEST_REPORTED_MBPS = 1.0


def generate_city(ue_count: int, *, seed: int = 0, serving: bool = True, beta: float = 0.0) -> SnapshotTables:
    """One site and four APs for every 40 UEs, half of them in hot spots, and about 3.7 links for each UE.

    With `serving`, each UE starts on its best base station.
    """
    check_size(ues=ue_count)
    random = np.random.default_rng(seed)
    sites = _hexagonal_grid(max(_LEAST_SITES, round(ue_count / _UES_PER_SITE)))
    aps = _scatter(random, sites.repeat(_APS_PER_SITE, axis=0))
    in_hot_spot = random.random((ue_count, 1)) < 0.5
    near_ap = random.normal(random.choice(aps, ue_count), _HOT_SPOT_SPREAD_M)
    ues = np.where(in_hot_spot, near_ap, _scatter(random, random.choice(sites, ue_count)))

    site, site_rate_mbps = _hear_sites(random, ues, sites)
    ap, ap_rate_mbps = _hear_aps(ues, aps)
    node, rate_mbps = np.hstack([site, ap + len(sites)]), np.hstack([site_rate_mbps, ap_rate_mbps])
    heard = rate_mbps > 0

    kinds = ["bs"] * len(sites) + ["ap"] * len(aps)
    is_ap = np.arange(len(kinds)) >= len(sites)
    node_ids = [f"bs-{number}" for number in range(len(sites))] + [
        f"ap-{number}" for number in range(len(aps))
    ]
    return build_snapshot(
        nodes={
            "id": node_ids,
            "kind": kinds,
            "min_share": np.where(is_ap, np.nan, 0.005),
            "max_share": np.where(is_ap, 0.5, np.nan),
            "max_ues": np.where(is_ap, 10, np.nan),
        },
        ues={
            "id": [f"ue-{number}" for number in range(ue_count)],
            **({"serving": pick(node_ids, site[:, 0])} if serving else {}),
        },
        measurements={"ue": heard.nonzero()[0], "node": node[heard], "rate_mbps": rate_mbps[heard].round(4)},
        header=SnapshotHeader(policy=Policy(beta=beta)),
    )


def _hexagonal_grid(count: int) -> Floats:
    row, column = np.divmod(np.arange(count), math.ceil(math.sqrt(count)))
    return _SITE_DISTANCE_M * np.column_stack([column + row % 2 / 2, row * math.sqrt(3) / 2])


def _scatter(random: np.random.Generator, sites: Floats) -> Floats:
    """A point in each site's tile of the plane."""
    return sites + random.uniform(-0.5, 0.5, sites.shape) * _SITE_DISTANCE_M * np.array([1, math.sqrt(3) / 2])


def _nearest(ues: Floats, nodes: Floats, count: int) -> tuple[Floats, NDArray[np.intp]]:
    distance_m, node = KDTree(nodes).query(ues, k=min(count, len(nodes)))
    return np.asarray(distance_m), np.asarray(node)


def _hear_sites(random: np.random.Generator, ues: Floats, sites: Floats) -> Heard:
    """The strongest sites first. All share one 20 MHz channel, with the macro path loss of TR 36.942."""
    distance_m, site = _nearest(ues, sites, _INTERFERING_SITES)
    path_loss_db = 128.1 + 37.6 * np.log10(np.maximum(distance_m, 35) / 1000)
    rsrp_dbm = 15.2 - path_loss_db + random.normal(0, _SHADOWING_DB, site.shape)
    ue = np.arange(len(ues)).repeat(site.shape[1])
    sinr_db = cellular.sinr_db(rsrp_dbm.ravel(), ue, 15, interference=1, noise_figure_db=9).reshape(
        site.shape
    )
    best = np.argsort(-sinr_db, axis=1)[:, :_REPORTED_NODES]
    # The radios' own distortion adds to the noise.
    sinr_db = -10 * np.log10(10 ** (-sinr_db / 10) + 10 ** (-_HIGHEST_SINR_DB / 10))
    rate_mbps = cellular.peak_rate_mbps(np.take_along_axis(sinr_db, best, axis=1), rate_model="shannon")
    rate_mbps[:, 1:] *= rate_mbps[:, 1:] >= _LOWEST_REPORTED_MBPS
    return np.take_along_axis(site, best, axis=1), rate_mbps


def _hear_aps(ues: Floats, aps: Floats) -> Heard:
    distance_m, ap = _nearest(ues, aps, _REPORTED_NODES)
    return ap, wifi.peak_rate_mbps(-17 - 35 * np.log10(np.maximum(distance_m, 1)))
