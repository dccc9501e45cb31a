from itertools import islice

import numpy as np
import pytest

from asra.client import ApiError, Client, UnreachableError
from asra.schema.problem import ProblemDetails
from asra.simulation.loop.clock import simulated_clock
from asra.simulation.loop.planner import Patient, Planner
from asra.simulation.loop.rivals import LoadAwareGreedy, StrongestSignal
from asra.simulation.loop.rounds import play
from asra.simulation.loop.score import ReversalCounter, Score
from asra.simulation.loop.settings import PlannerSettings, Scenario


def rounds(rules, count, **scenario):
    """For each rule, its scores."""
    return list(
        zip(*play(Scenario(ues=120, **scenario), rules, islice(simulated_clock(10), count)), strict=True)
    )


@pytest.mark.parametrize(("back_in_round", "reversals"), [(1, 1), (3, 1), (4, 0)])
def test_a_return_within_three_rounds_is_one_reversal(back_in_round, reversals):
    counter, home, away = ReversalCounter(), np.array([0, 0]), np.array([1, 0])
    assert counter.add_handovers(0, home, away) == 1
    counts = [counter.count_returns(number, home if number >= back_in_round else away) for number in range(6)]
    assert sum(counts) == reversals


class Daring:
    """Sends UE 0 to an access point that is in reach for this round only."""

    name, smoothing, cell_hysteresis_db = "daring", 0, 0

    def steer(self, snapshot, network):
        rates_mbps = network._world.peak_rate_mbps[0]
        out_of_reach = int(np.flatnonzero(rates_mbps == 0)[-1])
        rates_mbps[out_of_reach] = 10
        assert network.execute([(0, out_of_reach)]) == [True]


def test_a_move_undone_by_a_lost_link_is_reversed_but_not_by_the_rule():
    [[score]] = rounds([Daring()], 1, stubborn=0, interval_s=0.01)
    assert (score.handovers, score.lost_links, score.reversals, score.reversals_by_rule) == (1, 1, 1, 0)


def test_all_rules_meet_the_same_world():
    first, _, second = rounds([LoadAwareGreedy(), StrongestSignal(), LoadAwareGreedy()], 5)
    assert first == second == rounds([LoadAwareGreedy()], 5)[0]
    assert first != rounds([LoadAwareGreedy()], 5, seed=1)[0]


def test_the_planner_beats_strongest_signal_and_does_not_undo_its_moves(service):
    with Client(service.url) as client:
        rules = [Planner(client, "loop-compared", PlannerSettings()), StrongestSignal(dwell_s=0)]
        restless_greedy = LoadAwareGreedy(dwell_s=0, margin=0.2, smoothing=0.2)
        ours, strongest, greedy = map(Score.over, rounds([*rules, restless_greedy], 10))
    assert ours.reversed_part < greedy.reversed_part
    assert ours.geometric_mean_mbps > 1.25 * strongest.geometric_mean_mbps
    assert ours.reversed_by_rule_part < 0.02 < strongest.reversed_by_rule_part


def test_the_planner_stops_asking_ues_that_ignore_it(service):
    with Client(service.url) as client:
        planner = Planner(client, "loop-ignored", PlannerSettings(tries=2))
        # Nothing changes from round to round but the service's memory.
        [scores] = rounds([planner], 15, stubborn=1, noise_db=0, interval_s=0.01)
    assert Score.over(scores).handovers == 0
    asked = [score.failed_requests for score in scores]
    assert asked[0] == asked[1] > asked[2]
    assert asked[-1] == 0


class Refusing:
    def __init__(self, error):
        self._error = error

    def evaluate(self, _):
        raise self._error


def refusal(status):
    return ApiError(ProblemDetails(title="", status=status, detail="", code=""))


@pytest.mark.parametrize("error", [UnreachableError("down"), refusal(429), refusal(500)])
def test_a_patient_planner_sits_out_trouble_but_not_a_wrong_key(error):
    warnings = []
    rounds([Patient(Planner(Refusing(error), "n", PlannerSettings()), warnings.append)], 2)
    assert warnings == [error, error]
    with pytest.raises(ApiError):
        rounds([Patient(Planner(Refusing(refusal(401)), "n", PlannerSettings()), warnings.append)], 1)
