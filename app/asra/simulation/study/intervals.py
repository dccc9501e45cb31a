"""95 % confidence intervals, by a percentile bootstrap over topologies."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from utmax.arrays import Floats

_RESAMPLES = 1000


class Estimate(NamedTuple):
    value: Floats
    low: Floats
    high: Floats


def resample(samples: Floats, statistic: Callable[[Floats], ArrayLike]) -> Floats:
    """The statistic of the samples, then of each resample. Topologies stay whole, so comparisons are paired.

    Every call draws the same topologies, so what two calls return can be combined row by row.
    """
    draws = np.random.default_rng(0).integers(len(samples), size=(_RESAMPLES, len(samples)))
    return np.array([statistic(samples), *(statistic(samples[draw]) for draw in draws)])


def resample_mean(samples: Floats) -> Floats:
    return resample(samples, lambda drawn: drawn.mean(axis=0))


def estimate(resampled: Floats) -> Estimate:
    low, high = np.percentile(resampled[1:], (2.5, 97.5), axis=0)
    return Estimate(resampled[0], low, high)
