"""A generated city of any size: sites on a hexagonal grid, with access points and their hot spots."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from asra.radio import cellular, wifi
from asra.schema.settings import Policy
from asra.schema.snapshot import SnapshotHeader
from asra.simulation import layout
from asra.snapshot import SnapshotTables, build_snapshot
from asra.snapshot.limits import check_size
from asra.snapshot.table import pick

Floats = NDArray[np.float64]
Heard = tuple[NDArray[np.intp], Floats]
"""A row for each UE: nodes, and their peak rates, which are 0 where the UE reports nothing."""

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
    sites, aps = layout.lay_out(random, ue_count)
    ues = layout.place_ues(random, sites, aps, ue_count)

    site, site_rate_mbps = _hear_sites(random, ues, sites)
    ap, ap_rate_mbps = _hear_aps(ues, aps)
    node, rate_mbps = np.hstack([site, ap + len(sites)]), np.hstack([site_rate_mbps, ap_rate_mbps])
    heard = rate_mbps > 0

    nodes = layout.node_columns(len(sites), len(aps))
    return build_snapshot(
        nodes=nodes,
        ues={
            "id": [f"ue-{number}" for number in range(ue_count)],
            **({"serving": pick(list(nodes["id"]), site[:, 0])} if serving else {}),
        },
        measurements={"ue": heard.nonzero()[0], "node": node[heard], "rate_mbps": rate_mbps[heard].round(4)},
        header=SnapshotHeader(policy=Policy(beta=beta)),
    )


def _nearest(ues: Floats, nodes: Floats, count: int) -> tuple[Floats, NDArray[np.intp]]:
    distance_m, node = KDTree(nodes).query(ues, k=min(count, len(nodes)))
    return np.asarray(distance_m), np.asarray(node)


def _hear_sites(random: np.random.Generator, ues: Floats, sites: Floats) -> Heard:
    """The strongest sites first. All share one 20 MHz channel."""
    distance_m, site = _nearest(ues, sites, _INTERFERING_SITES)
    rsrp_dbm = layout.site_rsrp_dbm(distance_m) + random.normal(0, layout.SHADOWING_DB, site.shape)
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
    return ap, wifi.peak_rate_mbps(layout.ap_rssi_dbm(distance_m))
