from datetime import UTC, datetime

import pytest

from asra.schema import Snapshot
from asra.simulation.loop.rivals import RIVALS, LoadAwareGreedy, StrongestSignal, StrongestWithOffset
from asra.snapshot import read_snapshot
from tests.export.networks import ap, cell


class Recorder:
    def __init__(self, obeyed=True):
        self.requests, self._obeyed = [], obeyed

    def execute(self, requests):
        self.requests += requests
        return [self._obeyed] * len(requests)


def asked(rule, readings, *, ues=1, at_s=0, obeyed=True, nodes=None, **controls):
    """The moves that the rule asks of UEs that are all on node a and all hear the same."""
    heard = [{"node": node, **reading} for node, reading in zip("ab", readings, strict=True)]
    snapshot = Snapshot(
        measured_at=datetime.fromtimestamp(at_s, UTC),
        nodes=nodes or (ap("a"), ap("b")),
        ues=[{"id": str(number), "serving": "a", "measurements": heard, **controls} for number in range(ues)],
    )
    network = Recorder(obeyed)
    rule.steer(read_snapshot(snapshot.model_dump_json(exclude_defaults=True).encode()), network)
    return network.requests


@pytest.mark.parametrize(("rssi_dbm", "moves"), [(-68, []), (-66, [(0, 1)])])
def test_strongest_signal_waits_for_the_hysteresis(rssi_dbm, moves):
    assert asked(StrongestSignal(hysteresis_db=3), [{"rssi_dbm": -70}, {"rssi_dbm": rssi_dbm}]) == moves


@pytest.mark.parametrize(("offset_db", "moves"), [(10, []), (12, [(0, 1)])])
def test_the_offset_is_set_against_the_power_of_the_whole_carrier(offset_db, moves):
    # -90 dBm on each of 1,200 subcarriers is -59.2 dBm.
    rule = StrongestWithOffset(hysteresis_db=0, wifi_offset_db=offset_db)
    assert asked(rule, [{"rsrp_dbm": -90}, {"rssi_dbm": -70}], nodes=(cell("a"), ap("b"))) == moves


@pytest.mark.parametrize(("margin", "seats", "count"), [(0, 64, 5), (0.5, 64, 4), (0, 2, 2)])
def test_greedy_evens_out_the_load_within_its_margin_and_the_seats(margin, seats, count):
    nodes = (ap("a"), ap("b", max_ues=seats))
    assert len(asked(LoadAwareGreedy(margin=margin), [{"rate_mbps": 10}] * 2, ues=10, nodes=nodes)) == count


@pytest.mark.parametrize(("obeyed", "times_s"), [(True, [0, 30, 60]), (False, [0, 10, 30, 70])])
def test_a_rival_dwells_after_a_move_and_backs_off_after_a_failure(obeyed, times_s):
    rule, readings = LoadAwareGreedy(dwell_s=30, back_off_s=10), [{"rate_mbps": 1}, {"rate_mbps": 10}]
    assert [at_s for at_s in range(0, 80, 10) if asked(rule, readings, at_s=at_s, obeyed=obeyed)] == times_s


@pytest.mark.parametrize("rival", [StrongestSignal, StrongestWithOffset, LoadAwareGreedy])
def test_a_rival_keeps_off_a_forbidden_node(rival):
    readings = [{"rssi_dbm": -80}, {"rssi_dbm": -50}]
    assert asked(rival(), readings) == [(0, 1)]
    assert asked(rival(), readings, forbid=["b"]) == []


def test_the_rivals_of_the_loop_back_off_as_the_planner_does():
    rule, readings = RIVALS["greedy"](), [{"rate_mbps": 1}, {"rate_mbps": 10}]
    times_s = [at_s for at_s in range(0, 1000, 30) if asked(rule, readings, at_s=at_s, obeyed=False)]
    assert times_s == [*range(0, 300, 30), 270 + 300]


def test_greedy_leaves_alone_ues_that_have_what_they_want():
    readings = [{"rate_mbps": 10}, {"rate_mbps": 100}]
    assert asked(LoadAwareGreedy(), readings, ues=5, demand_mbps=1) == []
    assert asked(LoadAwareGreedy(), readings, ues=5, demand_mbps=4) != []


def test_greedy_sees_no_gain_in_an_access_point_that_takes_turns_with_its_own():
    def moves(channel):
        nodes = (ap("a", neighbours=[{"node": "b", "rssi_dbm": -60}]), ap("b", channel=channel))
        return len(asked(LoadAwareGreedy(margin=0.1), [{"rate_mbps": 10}] * 2, ues=2, nodes=nodes))

    assert (moves(36), moves(44)) == (0, 1)
