"""What every certified result must satisfy, judged by the enumeration."""

import math
from itertools import pairwise

import pytest

from tests.solver.enumeration import Enumeration

NOISE = 1e-7


def assert_scheme_is_as_stated(network, result, label):
    oracle, association = Enumeration(network), result.link.tolist()
    assert all(link in oracle.options(ue) for ue, link in enumerate(association)), label
    outcome = oracle.outcome(association)
    assert outcome is not None, label
    assert result.utility == pytest.approx(outcome.utility, abs=NOISE * (1 + outcome.weight)), label
    assert result.served_weight == pytest.approx(outcome.weight), label
    return outcome


def assert_bounds_hold(result, optimum, label):
    """`optimum` is the highest utility among the schemes that serve the result's weights."""
    known = [point for point in result.trace if point.upper_bound is not None]
    uppers, lowers = [point.upper_bound for point in known], [point.lower_bound for point in known]
    assert uppers[-1] == result.upper_bound >= optimum - NOISE, label
    assert uppers == sorted(uppers, reverse=True), label
    assert all(before <= after + NOISE for before, after in pairwise(lowers)), label
    if result.served_weight:
        assert result.gap == pytest.approx(
            math.expm1(min((result.upper_bound - result.utility) / result.served_weight, 700))
        )
