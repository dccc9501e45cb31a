"""The truth that no steering rule sees: where UEs walk, and what they really receive."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from asra.radio import cellular, wifi
from asra.schema import Radio
from asra.simulation import layout
from asra.simulation.loop.settings import Scenario
from asra.snapshot.table import Column

Floats = NDArray[np.float64]

_WALKING_M_PER_S = 1.4
_MEAN_REST_S = 240.0
_WALKING_AT_FIRST = 1 / 3
_SHADOWING_DISTANCE_M = 50.0
_LTE_SPACING_KHZ = 15
_IDLE_MEDIAN_MBPS, _IDLE_SIGMA = 0.1, 1.0
_CHANNELS = (36, 40, 44, 48, 149, 153, 157, 161)
_FAINTEST_NEIGHBOUR_DBM = -90.0


class World:
    """The generated city, in motion. Matrices have a row for each UE and a column for each node."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._random = random = np.random.default_rng(scenario.seed)
        self._sites, self._aps = sites, aps = layout.lay_out(random, scenario.ues)
        self.site_count = len(sites)
        self.nodes = layout.node_columns(len(sites), len(aps))
        if scenario.channels:
            self.nodes |= _share_channels(aps, len(sites), scenario.channels)
        self.demand_mbps = _draw_demands(scenario)
        """NaN for a busy UE."""
        self.ue_ids = [f"ue-{number}" for number in range(scenario.ues)]
        self.ignores_steering = random.random(scenario.ues) < scenario.stubborn

        self._position = layout.place_ues(random, sites, aps, scenario.ues)
        self._destination = self._draw_destinations(self._position)
        resting = random.random(scenario.ues) > _WALKING_AT_FIRST
        self._rest_s = random.exponential(_MEAN_REST_S, scenario.ues) * resting
        self._shadowing_db = random.normal(0, layout.SHADOWING_DB, (scenario.ues, len(sites)))
        self._listen()

    def advance(self) -> None:
        """One interval later. Shadowing decorrelates with the distance walked (Gudmundson's model)."""
        walked_m = self._walk()
        kept = np.exp(-walked_m / _SHADOWING_DISTANCE_M)[:, None]
        fresh_db = self._random.normal(0, layout.SHADOWING_DB, self._shadowing_db.shape)
        self._shadowing_db = kept * self._shadowing_db + np.sqrt(1 - kept**2) * fresh_db
        self._listen()

    def _walk(self) -> Floats:
        interval_s = self.scenario.interval_s
        reach_m = _WALKING_M_PER_S * (interval_s - self._rest_s).clip(min=0)
        self._rest_s = (self._rest_s - interval_s).clip(min=0)
        heading = self._destination - self._position
        distance_m = np.linalg.norm(heading, axis=1)
        walked_m: Floats = np.minimum(reach_m, distance_m)
        self._position += heading * (walked_m / distance_m.clip(min=1e-9))[:, None]
        arrived = (reach_m > 0) & (reach_m >= distance_m)
        self._rest_s[arrived] = self._random.exponential(_MEAN_REST_S, arrived.sum())
        self._destination[arrived] = self._draw_destinations(self._position[arrived])
        return walked_m

    def _draw_destinations(self, origins: Floats) -> Floats:
        """The nearest of a few places drawn as UEs are, so that trips are short and hot spots stay hot."""
        draws = self.site_count
        places = layout.place_ues(self._random, self._sites, self._aps, len(origins) * draws).reshape(
            -1, draws, 2
        )
        nearest = np.linalg.norm(places - origins[:, None], axis=2).argmin(axis=1)
        return np.asarray(places[np.arange(len(origins)), nearest])

    def _listen(self) -> None:
        rsrp_dbm = layout.site_rsrp_dbm(cdist(self._position, self._sites)) + self._shadowing_db
        rssi_dbm = layout.ap_rssi_dbm(cdist(self._position, self._aps))
        radio, ue = Radio(), np.arange(len(rsrp_dbm)).repeat(self.site_count)
        sinr_db = cellular.sinr_db(
            rsrp_dbm.ravel(), ue, _LTE_SPACING_KHZ, radio.interference, radio.noise_figure_db
        ).reshape(rsrp_dbm.shape)
        self.peak_rate_mbps = np.hstack([cellular.peak_rate_mbps(sinr_db), wifi.peak_rate_mbps(rssi_dbm)])
        self.best_site = rsrp_dbm.argmax(axis=1)
        self.power_dbm = np.hstack([rsrp_dbm, rssi_dbm])
        self.readings_dbm = self._random.normal(self.power_dbm, self.scenario.noise_db)


def _draw_demands(scenario: Scenario) -> Floats:
    """From a generator of their own, so that a seed gives the same walks whatever part is idle."""
    random = np.random.default_rng([scenario.seed, 1])
    demand_mbps = random.lognormal(np.log(_IDLE_MEDIAN_MBPS), _IDLE_SIGMA, scenario.ues).round(6)
    demand_mbps[: max(round((1 - scenario.idle) * scenario.ues), 1)] = np.nan
    return demand_mbps


def _share_channels(aps: Floats, site_count: int, channel_count: int) -> dict[str, Column]:
    """Each access point in turn takes the channel on which it hears the least, and knows its neighbours."""
    rssi_dbm = layout.ap_rssi_dbm(cdist(aps, aps))
    np.fill_diagonal(rssi_dbm, -np.inf)
    chosen = np.zeros(len(aps), np.intp)
    for ap in range(len(aps)):
        chosen[ap] = np.bincount(chosen[:ap], 10 ** (rssi_dbm[ap, :ap] / 10), channel_count).argmin()
    neighbours = [
        [
            {"node": f"ap-{other}", "rssi_dbm": round(float(heard_dbm[other]), 1)}
            for other in np.flatnonzero(heard_dbm >= _FAINTEST_NEIGHBOUR_DBM)
        ]
        for heard_dbm in rssi_dbm
    ]
    return {
        "channel": np.append(np.full(site_count, np.nan), np.take(_CHANNELS, chosen)),
        "neighbours": [*[None] * site_count, *neighbours],
    }
