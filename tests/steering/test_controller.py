"""The loop apart from any protocol."""

import json
from datetime import UTC, datetime, timedelta
from itertools import count
from types import SimpleNamespace

import pytest

from asra.schema import Handover, Snapshot
from asra.steering import Controller, Tuning
from asra.steering.steps import run_steps
from tests.export.networks import ap, cell
from tests.steering.bench import Recording


def handovers(*moves):
    rates = {"reason": "chosen", "rate_before_mbps": 1, "rate_after_mbps": 2}
    return [Handover(ue=ue, from_=old, to=new, step=int(step), **rates) for ue, old, new, step in moves]


@pytest.mark.parametrize("trouble", [False, "refused", "pending"])
def test_a_move_that_is_not_done_stops_those_that_need_its_room_and_no_others(trouble):
    asked = []

    def move(step):
        asked.append("".join(handover.ue for handover in step))
        return [trouble if handover.ue == "u" else True for handover in step]

    results = run_steps(handovers("uab1", "vcb1", "wda2", "xec2", "yfd3"), move)
    assert asked == ["uv", "x"]
    assert [result for _, result in results[1:]] == ["done", "skipped", "done", "skipped"]


def test_nobody_is_swapped_with_a_ue_that_refuses_again():
    results = run_steps(handovers("uab1", "vba1"), lambda step: ["refused"], doubtful={"v"})
    assert [(handover.ue, result) for handover, result in results] == [("v", "refused"), ("u", "skipped")]


def test_the_limit_holds_across_steps_and_a_wrong_answer_is_an_error():
    chain = handovers("uab1", "vcb1", "wda2")
    assert [result for _, result in run_steps(chain, lambda step: None, 1)] == [
        "pending",
        "skipped",
        "skipped",
    ]
    for answer in ([True], ["ok", "ok"]):
        with pytest.raises(ValueError, match="each of its 2 handovers"):
            run_steps(chain, lambda step, answer=answer: answer)


def sent(snapshots, **tuning):
    """What the service is asked about each of these snapshots."""
    planner, bodies = Recording(), []
    controller = Controller(planner, iter(snapshots).__next__, tuning=Tuning(**tuning))
    for _ in snapshots:
        controller.step()
        bodies.append(json.loads(planner.body))
    return bodies


def one_ue(*measurements, nodes=None, at_s=0, **fields):
    ue = {"id": "u", "serving": "a", "measurements": list(measurements), **fields}
    at = datetime(2026, 1, 1, tzinfo=UTC) + timedelta(seconds=at_s)
    return {"measured_at": at, "nodes": nodes or [ap("a"), ap("b")], "ues": [ue]}


def test_the_snapshots_own_settings_stand():
    own = one_ue() | {"network": "mine", "policy": {"handover_margin": 0, "beta": 2}, "solver": {"seed": 7}}
    for body in sent([own, Snapshot(**own)], max_moves=3):
        assert body["network"] == "mine"
        assert body["policy"] == {"beta": 2, "min_dwell_s": 40, "max_handovers": 3}
        assert body["solver"] == {"seed": 7, "gap": 1e-3}


def test_each_reading_is_averaged_once_and_what_is_no_reading_never():
    rounds = [(-60, 0), (-70, 0), (-70, 10), (0, 0), (-80, 0)]
    snapshots = [
        one_ue({"node": "a", "rssi_dbm": dbm, "age_s": age_s}, at_s=10 * number)
        for number, (dbm, age_s) in enumerate(rounds)
    ]
    averages = [body["ues"][0]["measurements"][0]["rssi_dbm"] for body in sent(snapshots, smoothing=0.5)]
    assert averages == [-60, -65, -65, 0, -80]


def test_an_average_follows_its_link_when_the_order_changes():
    a, b = {"node": "a", "rcpi": 100}, {"node": "b", "rcpi": 60}
    later = one_ue(b | {"rcpi": 64}, a, nodes=[ap("b"), ap("a")])
    assert sent([one_ue(a, b), later], smoothing=0.5)[1]["ues"][0]["measurements"] == [b | {"rcpi": 62}, a]


@pytest.mark.parametrize(
    ("own_cell", "forbid", "expected"),
    [({}, [], ["b"]), ({}, ["d"], ["d", "b"]), ({}, ["a"], ["a"]), ({"enabled": False}, [], None)],
)
def test_hysteresis_is_between_cells_of_a_channel_and_never_strands_a_ue(own_cell, forbid, expected):
    nodes = [
        cell("a", channel=1, **own_cell),
        cell("b", channel=1),
        cell("c", channel=1),
        cell("d", channel=2),
    ]
    heard = [
        {"node": node, "rsrp_dbm": dbm} for node, dbm in zip("abcd", (-100, -93, -92, -100), strict=True)
    ]
    [body] = sent([one_ue(*heard, nodes=nodes, forbid=forbid)])
    assert body["ues"][0].get("forbid") == expected


def test_a_refusal_holds_the_ue_for_ever_longer(client):
    heard = [{"node": node, "rate_mbps": rate} for node, rate in zip("abcd", (1, 40, 30, 20), strict=True)]
    times_s, asked_s = [0, 290, 300, 890, 900], []
    snapshots = (one_ue(*heard, nodes=list(map(ap, "abcd")), at_s=at_s) for at_s in times_s)
    controller = Controller(client, snapshots.__next__, lambda step: ["refused"], network="refusing")
    asked_s = [at_s for at_s in times_s if controller.step().moves]
    assert asked_s == [0, 300, 900]


def test_a_slow_planner_takes_nothing_from_a_pending_handovers_patience(client, monkeypatch):
    heard = [{"node": "a", "rate_mbps": 1}, {"node": "b", "rate_mbps": 40}]
    snapshots = (one_ue(*heard, at_s=at_s) for at_s in (0, 41, 49, 51))
    monkeypatch.setattr("asra.steering.controller.time", SimpleNamespace(monotonic=count(0, 40).__next__))
    controller = Controller(client, snapshots.__next__, lambda step: None, network="slow-planner")
    results = [[result for _, result in controller.step().settled] for _ in range(4)]
    assert results == [[], [], [], ["failed"]]
