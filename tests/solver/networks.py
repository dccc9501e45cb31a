"""Seeded random networks, as arguments for `utmax.Problem`."""

import math
import os
import random

import numpy as np

from tests.solver.enumeration import Enumeration


def random_network(seed, ues=(1, 7), nodes=(1, 4), most_links=3):
    """Each control is switched on in some of the networks, so that they meet alone and together."""
    draw = random.Random(seed)
    ue_count, node_count = draw.randint(*ues), draw.randint(*nodes)

    def column(length, usual, *others, chance=0.35):
        rate = draw.choice([0.2, 0.5, 1.0]) if draw.random() < chance else 0.0
        return [draw.choice(others) if draw.random() < rate else usual for _ in range(length)]

    heard = [
        draw.sample(range(node_count), min(node_count, draw.randint(1, most_links))) for _ in range(ue_count)
    ]
    links = [(ue, node) for ue, own in enumerate(heard) for node in own]
    draw.shuffle(links)
    tied_rates = draw.random() < 0.3
    attached = draw.choice([0.0, 0.6, 1.0])
    serving = [draw.choice(own) if draw.random() < attached else -1 for own in heard]
    crowd = max(1, ue_count // node_count)

    def with_serving(flags):
        return [
            flag and node != -1 and draw.random() < 0.4 for flag, node in zip(flags, serving, strict=True)
        ]

    return {
        "ue_count": ue_count,
        "node_count": node_count,
        "link_ue": [ue for ue, _ in links],
        "link_node": [node for _, node in links],
        "peak_rate_mbps": [
            draw.choice([5, 10, 40]) if tied_rates else math.exp(draw.uniform(0, 5)) for _ in links
        ],
        "bonus": column(len(links), 0.0, 0.405, -0.405),
        "allowed": [ok or draw.random() < 0.7 for ok in column(len(links), True, False)],
        "weight": column(ue_count, 1.0, 0.5, 2.0, 3.0, 0.07, 11.3, chance=0.5),
        "demand_mbps": column(ue_count, math.inf, 0.1, 2.0, 8.0, 30.0),
        "min_rate_mbps": column(ue_count, 0.0, 0.5, 2.0, 5.0, 10.0, chance=0.5),
        "serving_node": serving,
        "pinned": with_serving(column(ue_count, False, True)),
        "held": with_serving(column(ue_count, False, True)),
        "budget": column(node_count, 1.0, 0.9, 0.5, 0.2),
        "beta_mbps": column(node_count, draw.choice([0.0, 1.0, -0.2, 5.0, -1.0]), 0.0, 2.0, -0.5, chance=0.2),
        "min_share": column(node_count, 0.001, 0.0, 0.1 / crowd, 0.25 / crowd),
        "max_share": column(node_count, 1.0, 0.5, 0.3),
        "max_ues": column(node_count, 64, crowd, crowd + 1, 2 * crowd, chance=0.5),
        "round_robin": [draw.random() < 0.55 for _ in range(node_count)],
        "handover_margin": draw.choice([0.0, 0.0, 0.1]),
        "max_handovers": draw.choice([None, None, None, 0, 1, 2, ue_count // 3]),
    }


def seeds(count):
    """`SOLVER_SEEDS=1000:3000` runs the same tests on other networks, and on more."""
    first, _, last = os.environ.get("SOLVER_SEEDS", f"0:{count}").partition(":")
    return range(int(first), int(last))


def solvable_networks(count, **sizes):
    """The networks of `seeds(count)` whose pins can hold."""
    for seed in seeds(count):
        network = random_network(seed, **sizes)
        pins = [-1] * network["ue_count"]
        oracle = Enumeration(network)
        for ue in np.flatnonzero(network["pinned"]):
            pins[ue] = oracle.staying_link(ue)
        if None not in pins and oracle.outcome(pins):
            yield seed, network
