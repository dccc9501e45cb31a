"""The rules that others use, each run until nobody moves.

All get the aids that the planner has: every reading at once, which stations are busy, the rates of ns-3's
radio, and stations that always do as they are asked. None sends a station to an AP below `least_dbm`.
"""

import numpy as np

from benchmarks.ns3.floors import APS, STATIONS, Floor

CARRIER_SENSE_DBM = -82
ROUNDS = 10
# What one station alone on an AP gets in ns-3: `python -m benchmarks.ns3 --tune`.
LONE_RSSI_DBM = (-82, -81, -78, -77, -76, -75, -74)
LONE_RATE_MBPS = (28, 35, 35.5, 45.7, 50, 52, 60)


def strongest_signal(floor: Floor) -> np.ndarray:
    return floor.strongest


def load_aware_greedy(floor: Floor, margin: float, least_dbm: float) -> np.ndarray:
    """Each busy station in turn takes the AP with the best rate on an equal share, if better by `margin`.

    It has the `neighbours` too: an AP's time is first divided among itself and the busy APs that it hears.
    """
    association, rate_mbps = floor.strongest, _lone_rate_mbps(floor)
    contends = _contends(floor)
    for station in np.tile(np.flatnonzero(floor.busy), ROUNDS):
        others, here = np.arange(STATIONS) != station, association[station]
        busy = np.bincount(association, floor.busy & others, APS)
        free = (1 - _idle_airtime(floor, association)) / (1 + contends @ (busy > 0))
        offer_mbps = rate_mbps[station] * free / (busy + 1)
        best = np.where(floor.rssi_dbm[station] >= least_dbm, offer_mbps, 0).argmax()
        if floor.rssi_dbm[station, best] >= least_dbm and offer_mbps[best] > offer_mbps[here] * (1 + margin):
            association[station] = best
    return association


def usteer(floor: Floor, threshold: int, least_dbm: float, kick_stations: int | None) -> np.ndarray:
    """usteer's count rule, and with `kick_stations` its load rule. Only busy stations count, or move.

    A station tries the APs from the strongest down. One refuses it if another that hears it well enough has
    `threshold` fewer stations. An AP that is 75 % busy with `kick_stations` or more drops its weakest.
    """
    association, counted = floor.strongest, np.zeros(STATIONS, bool)

    def join(station: int, barred: int | None = None) -> None:
        counted[station] = False
        count = np.bincount(association, counted, APS)
        heard = [ap for ap in np.argsort(-floor.rssi_dbm[station], kind="stable") if ap != barred]
        if candidates := [ap for ap in heard if floor.rssi_dbm[station, ap] >= least_dbm]:
            fewest = count[candidates].min()
            association[station] = next(ap for ap in candidates if count[ap] < fewest + threshold)
        counted[station] = True

    order = np.random.default_rng(floor.seed).permutation(np.flatnonzero(floor.busy))
    for station in np.tile(order, ROUNDS):
        join(station)
    for ap in np.tile(np.arange(APS), ROUNDS if kick_stations else 0):
        own = np.flatnonzero(counted & (association == ap))
        if len(own) >= kick_stations and _utilization(floor, association)[ap] >= 0.75:
            join(own[floor.rssi_dbm[own, ap].argmin()], barred=ap)
    return association


def dawn(floor: Floor, good_dbm: float, least_dbm: float, station_gap: int | None) -> np.ndarray:
    """DAWN's score: +15 from `good_dbm` up, −15 at −80 dBm or less, −15 on a channel over 170/255 busy.

    Each round, an AP moves one busy station that scores more elsewhere. With `station_gap`, an equal score
    is enough where the other AP has more than that many fewer busy stations.
    """
    association, rssi_dbm = floor.strongest, floor.rssi_dbm
    signal_score = 15.0 * (rssi_dbm >= good_dbm) - 15.0 * (rssi_dbm <= -80)
    for ap in np.tile(np.arange(APS), ROUNDS):
        score = signal_score - 15 * (_utilization(floor, association) > 170 / 255)
        count = np.bincount(association, floor.busy, APS)
        roomier = count[ap] - 1 - count > (np.inf if station_gap is None else station_gap)
        own = np.flatnonzero(floor.busy & (association == ap))
        for station in own[rssi_dbm[own, ap].argsort(kind="stable")]:
            lead = score[station] - score[station, ap]
            better = ((lead > 0) | ((lead == 0) & roomier)) & (rssi_dbm[station] >= least_dbm)
            if better.any():
                association[station] = np.lexsort((rssi_dbm[station], -count, lead, better))[-1]
                break
    return association


def _lone_rate_mbps(floor: Floor) -> np.ndarray:
    return np.interp(floor.rssi_dbm, LONE_RSSI_DBM, LONE_RATE_MBPS)


def _contends(floor: Floor) -> np.ndarray:
    same_channel = (floor.channel[:, None] == floor.channel) & ~np.eye(APS, dtype=bool)
    return 1.0 * (same_channel & (floor.ap_rssi_dbm >= CARRIER_SENSE_DBM))


def _idle_airtime(floor: Floor, association: np.ndarray) -> np.ndarray:
    rate_mbps = _lone_rate_mbps(floor)[np.arange(STATIONS), association]
    return np.bincount(association, floor.demand_mbps / rate_mbps, APS)


def _utilization(floor: Floor, association: np.ndarray) -> np.ndarray:
    """The part of the time that each AP finds its channel busy, with its own traffic or a neighbour's."""
    own = np.bincount(association, floor.busy, APS) + _idle_airtime(floor, association)
    return np.minimum(own + _contends(floor) @ own, 1)
