"""The first stage of the fit: for each carrier, one change to the offsets towards it, and one to those away.

These few numbers bring most of the gain, and cannot overfit. They are found by pattern search. A change that
spans the network is never refused for one ring or one UE: it is only cut back where it is unsafe.
"""

from collections.abc import Callable, Iterator

import numpy as np

from asra.offsets.kernels.records import Offsets
from asra.offsets.limits import nearest_safe, rounded_down, rounded_up
from asra.offsets.network import SampledNetwork
from utmax.arrays import NONE, Floats, Ints

# Towards a carrier, and away from it. Opposite steps shift its border; the others narrow its hysteresis.
_STEPS_DB = ((2, -2), (2, 2), (2, 0), (0, 2), (1, -1), (1, 0), (0, 1))
# Carriers may be so far apart that small steps move nobody.
_LEAPS_DB = tuple((db, -db) for db in (24, 20, 16, 12, 8, 6, 4))
_PASSES = 2
_MOST_CARRIERS = 8
"""Only those with the most readings are searched here. The later stages reach all."""
_LEAST_GAIN = 1.0


def fit_carriers(
    network: SampledNetwork, start: Offsets, carrier: Ints, go_on: Callable[[], bool]
) -> Offsets:
    loads = network.loads(start.db)
    best, best_utility = start, network.fitted_utility(loads, loads.rest)
    wanted_db, potential_db = start.db, start.potential_db
    for change_db, bias_db in _directions(network, start, carrier):
        origin = best
        for sign in (1, -1):
            while go_on():
                trial_db, trial_potential_db = wanted_db + sign * change_db, potential_db + sign * bias_db
                trial = nearest_safe(start, trial_db, trial_potential_db, start.lowest_db)
                rest = network.replay(trial.db)[0]
                # `_keep_floor` will hold back those who would fall below it.
                utility = network.fitted_utility(loads, np.where(loads.below_floor[rest], loads.rest, rest))
                if not utility >= best_utility + _LEAST_GAIN:
                    break
                best, best_utility, wanted_db, potential_db = trial, utility, trial_db, trial_potential_db
            if best is not origin:
                break
    return _keep_floor(network, start, best)


def _directions(network: SampledNetwork, start: Offsets, carrier: Ints) -> Iterator[tuple[Floats, Floats]]:
    """Changes to try: to each relation's offset, and to each cell's potential."""
    readings = np.bincount(carrier[network.reports.link_cell])
    carriers = np.argsort(-readings, kind="stable")[: min(_MOST_CARRIERS, np.count_nonzero(readings))]
    for towards_db, away_db in _LEAPS_DB + _STEPS_DB * _PASSES:
        for each in carriers[1:] if len(carriers) <= 2 else carriers:
            inside = carrier == each
            leaves, enters = inside[start.source], inside[start.target]
            change_db = towards_db * (enters & ~leaves) + away_db * (leaves & ~enters)
            yield change_db.astype(np.float64), inside * (towards_db - away_db) / 2


def _keep_floor(network: SampledNetwork, start: Offsets, offsets: Offsets) -> Offsets:
    """Move the offsets that leave a UE below the floor, or circling by way of no relation, back a place.

    It ends, since a UE rests where it did once all that it passes are back at the start.
    """
    hearing, lowest_db, highest_db = network.hearing, start.lowest_db.copy(), start.highest_db.copy()
    circled = network.circles(*network.replay(start.db))
    while True:
        rest, bar_dbm = network.replay(offsets.db)
        circles = network.circles(rest, bar_dbm) & ~circled
        if not (fallen := np.flatnonzero(network.below_floor[rest] | circles)).size:
            return offsets
        change_db = np.append(offsets.db - start.db, 0.0)
        culprits = []
        for ue in fallen.tolist():
            first, end = hearing.first_link[ue : ue + 2]
            pairs = hearing.pair_relation[hearing.first_pair[first] : hearing.first_pair[end]]
            pairs, last = pairs.reshape(end - first, -1), rest[ue] - first
            passed = np.where(bar_dbm[first:end, None] != np.inf, pairs, NONE)
            into, lowered = passed[:, last], change_db[passed[last]] < 0
            way_out = passed[last, np.argmax(np.where(lowered, hearing.rsrp_dbm[first:end], -np.inf))]
            direct = passed[change_db[passed] > 0] if circles[ue] else into[change_db[into] > 0]
            if not direct.size and lowered.any():
                direct = np.array([way_out])
            culprits.append(direct if direct.size else passed[change_db[passed] != 0])
        relations = np.unique(np.concatenate(culprits))
        raised, lowered = relations[change_db[relations] > 0], relations[change_db[relations] < 0]
        highest_db[raised] = rounded_down(offsets.db[raised] - 1)
        lowest_db[lowered] = rounded_up(offsets.db[lowered] + 1)
        offsets = nearest_safe(
            start, np.minimum(offsets.wanted_db, highest_db), offsets.potential_db, lowest_db
        )
