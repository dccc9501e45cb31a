import json
import random
from collections import Counter
from itertools import groupby

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asra.simulation.city import generate_city
from asra.snapshot import write_snapshot
from tests.snapshots import ap, bs, by_ue, carried_out, network, plan, ue


def crowded_network(seed):
    """Few seats and large guarantees, with UEs placed at random, so that moves must wait for each other."""
    draw = random.Random(seed)
    nodes = [
        draw.choice([ap, bs])(f"n{n}", max_ues=draw.randint(1, 3), background_load=draw.choice([0, 0.3]))
        for n in range(draw.randint(2, 6))
    ]
    ues = []
    for n in range(draw.randint(2, 10)):
        hears = {node["id"]: draw.randint(4, 40) for node in draw.sample(nodes, min(3, len(nodes)))}
        fields = {"serving": draw.choice([*hears, *hears, None]), "min_rate_mbps": draw.choice([0, 0, 5])}
        ues.append(ue(f"u{n}", hears, weight=draw.choice([1, 1, 2]), **fields))
    return network(
        nodes, ues, policy={"beta": draw.choice([-0.5, 0, 2]), "handover_margin": draw.choice([0, 0.2])}
    )


def is_overfull(node, ues, beta):
    """By the model's own words, for UEs with no demand."""
    floors = [
        max(0.001 * (node["kind"] == "bs"), max(one["min_rate_mbps"], -1.01 * beta) / heard["rate_mbps"])
        for one in ues
        for heard in one["measurements"]
        if heard["node"] == node["id"]
    ]
    if node["kind"] == "ap":
        level = max(floor / one["weight"] for floor, one in zip(floors, ues, strict=True))
        floors = [level * one["weight"] for one in ues]
    return len(ues) > node["max_ues"] or sum(floors) > 1 - node["background_load"] + 1e-8


def on_a_cycle(move, moves):
    reached = {move["to"]}
    for _ in moves:
        reached |= {one["to"] for one in moves if one["from"] in reached}
    return move["from"] in reached


@settings(max_examples=150)
@given(st.integers(0, 10**6).map(crowded_network))
def test_replaying_handovers_by_step_never_overfills_a_node(document):
    scheme = plan(document)
    nodes, served = {node["id"]: node for node in document["nodes"]}, by_ue(scheme)
    where = {one["id"]: one["serving"] for one in document["ues"] if one["id"] in served and one["serving"]}

    def overfull(node, arriving=()):
        ues = [one for one in document["ues"] if where.get(one["id"]) == node or one["id"] in arriving]
        return is_overfull(nodes[node], ues, document["policy"]["beta"])

    steps = [move["step"] for move in scheme["handovers"]]
    assert steps == sorted(steps)
    for _, group in groupby(scheme["handovers"], lambda move: move["step"]):
        moves = list(group)
        alone = [move for move in moves if not on_a_cycle(move, moves)]
        # The worst order within a step: all arrive before any leaves.
        for move in alone:
            assert not overfull(move["to"], [one["ue"] for one in alone if one["to"] == move["to"]])
        where |= {move["ue"]: move["to"] for move in moves}
        assert not any(overfull(move["to"]) for move in moves)
    assert where.items() <= served.items()


@settings(max_examples=60)
@given(st.integers(0, 10**6).map(crowded_network))
def test_planning_again_moves_nobody(document):
    scheme = plan(document)
    again = plan(carried_out(document, scheme))
    assert (again["handovers"], by_ue(again)) == ([], by_ue(scheme))


@pytest.mark.parametrize(("beta", "gap"), [(0, 1e-4), (1, 1e-4), (1, 1e-2), (-0.2, 1e-3)])
def test_planning_a_city_again_moves_nobody(beta, gap):
    city = json.loads(write_snapshot(generate_city(1000, beta=beta))) | {
        "solver": {"gap": gap, "time_limit_s": 300}
    }
    scheme = plan(city)
    assert scheme["handovers"]
    assert plan(carried_out(city, scheme))["handovers"] == []


def steps_of(seats, **moves):
    ues = [ue(id, {source: 1, target: 50}, serving=source) for id, (source, target) in moves.items()]
    scheme = plan(network([ap(id, max_ues=count) for id, count in seats.items()], ues))
    return {move["ue"]: move["step"] for move in scheme["handovers"]}


def test_a_chain_of_full_nodes_is_run_from_its_free_end():
    assert steps_of(Counter("wxyz"), a="wx", b="xy", c="yz") == {"c": 1, "b": 2, "a": 3}


def test_a_cycle_of_full_nodes_shares_a_step():
    assert steps_of(Counter("xyz"), a="xy", b="yz", c="zx") == {"a": 1, "b": 1, "c": 1}


def test_a_cycle_with_a_free_seat_is_run_one_move_at_a_time():
    assert steps_of(Counter("xxyz"), a="xy", b="yz", c="zx") == {"c": 1, "b": 2, "a": 3}
