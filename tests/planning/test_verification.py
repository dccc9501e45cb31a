import copy
import json
from functools import reduce
from operator import getitem

import pytest

from asra.errors import InputError
from asra.planning import read_scheme, verify
from tests.snapshots import ap, bs, network, plan, read, ue

# b leaves x for y in step 1, and a takes its seat in step 2.
DOCUMENT = network(
    [bs(), ap("x", max_ues=1), ap("y")],
    [
        ue("a", {"bs": 1, "x": 50}, serving="bs"),
        ue("b", {"x": 1, "y": 50}, serving="x"),
        ue("c", {"bs": 10, "x": 1}, serving="bs", pinned=True),
        ue("d", {"bs": 10, "y": 1}, serving="bs"),
        ue("e", {}),
    ],
    policy={"max_handovers": 2},
)
REMOVED = object()


@pytest.fixture(scope="module")
def scheme():
    return plan(DOCUMENT)


def faults(scheme, changes, document=DOCUMENT):
    scheme = copy.deepcopy(scheme)
    for place, value in changes.items():
        *parents, last = (int(part) if part.isdigit() else part for part in place.split("."))
        parent = reduce(getitem, parents, scheme)
        if value is REMOVED:
            del parent[last]
        else:
            parent[last] = value(parent[last]) if callable(value) else value
    return "\n".join(verify(read(document), read_scheme(json.dumps(scheme).encode())))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"utility": lambda value: value + 0.001}, "utility: is"),
        ({"served_weight": 5}, "served_weight: is 5"),
        ({"served_weight_bound": 3}, "served_weight_bound: is not between"),
        ({"served_weight_bound": 5}, "not proved highest"),
        ({"upper_bound": 1}, "upper_bound: is below the utility"),
        ({"upper_bound": 99}, "status: is optimal, but the gap"),
        ({"upper_bound": None}, "with an upper_bound"),
        ({"gap": 0.5}, "gap: is 0.5"),
        ({"status": "heuristic"}, "certified"),
        ({"solver.algorithm": "asrao"}, "solver.algorithm"),
        ({"basis.beta": 1}, "utility: is"),
        ({"basis.measured_at": "2020-01-01T00:00:00Z"}, "another time"),
        ({"assignments.2.share": 0.500001}, "share of 'c'"),
        ({"assignments.2.rate_mbps": 5.01}, "rate_mbps of 'c'"),
        ({"assignments.0.ue": "nobody"}, "'nobody' is not in the snapshot"),
        ({"assignments.0.node": "nowhere"}, "'nowhere' is not in the snapshot"),
        ({"assignments.0.node": "y"}, "'a' has no link to 'y'"),
        ({"assignments.1.ue": "a"}, "assigned twice"),
        ({"assignments.1.node": "x"}, "node 'x' has more UEs than"),
        ({"assignments.2.node": "x"}, "'c' is on a link that it may not use"),
        ({"assignments.2": REMOVED}, "'c' is pinned"),
        ({"assignments.3": REMOVED}, "unserved: 'd' is missing"),
        ({"assignments.3.node": "y"}, "3 are chosen, and max_handovers is 2"),
        ({"unserved": []}, "unserved: 'e' is missing"),
        ({"unserved": lambda rows: rows * 2}, "twice"),
        ({"unserved.0.reason": "capacity"}, "reason of 'e'"),
        ({"handovers.0": REMOVED}, "handovers: 'b' is missing"),
        ({"handovers": lambda rows: [*rows, {**rows[0], "ue": "d"}]}, "'d' does not belong"),
        ({"handovers.0.to": "bs"}, "to of 'b'"),
        ({"handovers.0.reason": "forced"}, "reason of 'b'"),
        ({"handovers.0.rate_before_mbps": 0.5}, "rate_before_mbps of 'b'"),
        ({"handovers.0.step": 3}, "adds UE 'a' to full node 'x'"),
        ({"handovers.1.step": 1}, "adds UE 'a' to full node 'x'"),
        ({"nodes.0.ues_after": 9}, "ues_after of 'bs'"),
        ({"kpis.after.throughput_mbps": 999}, "kpis.after.throughput_mbps"),
        ({"kpis.before": None}, "kpis.before: should not be null"),
    ],
)
def test_tampering_is_caught(scheme, changes, words):
    assert words in faults(scheme, changes)


def test_the_order_of_rows_is_free(scheme):
    assert not faults(scheme, dict.fromkeys(("assignments", "handovers", "nodes"), lambda rows: rows[::-1]))


def test_a_scheme_for_other_readings_is_caught(scheme):
    other = copy.deepcopy(DOCUMENT)
    other["ues"][0]["measurements"][1]["rate_mbps"] = 40
    assert "rate_mbps of 'a'" in faults(scheme, {}, other)


def test_a_baseline_cannot_claim_a_proof():
    document = {**DOCUMENT, "policy": {}, "solver": {"algorithm": "prmax"}}
    assert "gives a heuristic scheme" in faults(plan(document), {"status": "optimal"}, document)


@pytest.mark.parametrize(
    ("place", "value"), [("assignments.0.share", float("nan")), ("utility", REMOVED), ("handovers.0.step", 0)]
)
def test_what_is_not_a_scheme_is_refused(scheme, place, value):
    with pytest.raises(InputError, match=place.rpartition(".")[2]):
        faults(scheme, {place: value})
