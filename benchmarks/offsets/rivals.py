"""Other ways to set offsets. Each is tuned on all the samples that the fit gets, and keeps no safety rule."""

from itertools import product
from operator import itemgetter

import numpy as np

VALUES_DB = np.array([*range(-24, -6, 2), *range(-6, 7), *range(8, 26, 2)])
ROUNDS = 24
THRESHOLDS = (0.4, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0)
"""Of the mean load."""


def score(samples, offsets):
    return sum(np.log(sample.replay(offsets).typical_mbps) for sample in samples)


def best_single_offset(samples):
    """One value from the first carrier to the second, and its opposite back."""
    first = (samples[0].channel == samples[0].channel[0]).astype(int)
    return max(
        (db * np.subtract.outer(first, first) for db in VALUES_DB), key=lambda each: score(samples, each)
    )


def tuned_onos_mlb(samples):
    """The best state of any run over a grid of its settings.

    The rule has three aids that onos-mlb lacks: its thresholds need not be whole percents, it may count load
    for each MHz, and it is stopped at its best round.
    """
    neighbours = np.zeros((len(samples[0].ids),) * 2, bool)
    for sample in samples:
        neighbours[sample.cell[:, :, None], sample.cell[:, None, :]] = True
    np.fill_diagonal(neighbours, False)
    settings = product(THRESHOLDS, THRESHOLDS, (1, 2, 3), (np.ones(len(neighbours)), samples[0].width_mhz))
    runs = (_best_round(samples, neighbours, *each) for each in settings if each[0] <= each[1])
    return max(runs, key=lambda each: score(samples, each))


def _best_round(samples, neighbours, target, overload, places, size):
    """The rule of onos-mlb's pkg/controller/handler.go, meeting the samples in turn."""
    place, states = np.full(neighbours.shape, len(VALUES_DB) // 2), []
    for number in range(ROUNDS):
        result = samples[number % len(samples)].replay(VALUES_DB[place])
        states.append((result.typical_mbps, VALUES_DB[place]))
        load = result.ues / size / np.mean(result.ues / size)
        light = load < target
        rises, falls = np.outer(load > overload, light), (light & (load < overload))[:, None]
        place = np.clip(place + places * neighbours * (rises.astype(int) - falls), 0, len(VALUES_DB) - 1)
    best_on_each = (max(states[first :: len(samples)], key=itemgetter(0))[1] for first in range(len(samples)))
    return max(best_on_each, key=lambda each: score(samples, each))
