"""The checker against an enumeration that shares no code with it, on random networks at random prices.

    python -m tests.planning.checker_audit 100000

Random prices leave a wide gap, in which a fault could hide. So the bound is also held against the exact value
of the formula that it bounds from above, which it mostly equals.
"""

import sys
from collections import Counter
from unittest.mock import patch

import numpy as np

import utmax
from asra.planning import checker
from tests.solver.enumeration import TOLERANCE, Enumeration
from tests.solver.networks import random_network


def subsets_of(count):
    return (np.arange(2**count)[:, None] >> np.arange(count)) & 1


def set_utilities(model, node, links):
    """The utility of each subset of these links, or −inf. The load is piecewise linear in the level."""
    net, member = model.net, subsets_of(len(links))
    ues = [net["link_ue"][link] for link in links]
    weight, demand = np.take(net["weight"], ues), np.take(net["demand_mbps"], ues)
    peak, beta, budget = np.take(net["peak_rate_mbps"], links), net["beta_mbps"][node], net["budget"][node]
    lo, hi = np.array([model.limits(link) for link in links]).T
    floor, offset = (0 * lo, 0 * lo) if net["round_robin"][node] else (lo, beta / peak)
    kinks = np.sort(np.concatenate([(floor + offset) / weight, (hi + offset) / weight]))
    shares = np.clip(kinks[:, None] * weight - offset, floor, hi)
    loads, rows = member @ shares.T, np.arange(len(member))
    left = np.clip((loads <= budget).sum(axis=1) - 1, 0, len(kinks) - 2)
    rise = loads[rows, left + 1] - loads[rows, left]
    part = np.clip((budget - loads[rows, left]) / np.maximum(rise, 1e-300), 0, 1)[:, None]
    share = (1 - part) * shares[left] + part * shares[left + 1]

    total = beta + np.minimum(peak * share, np.maximum(demand, -1.01 * beta))
    bonus = [net["bonus"][link] - model.is_chosen(link) * np.log1p(net["handover_margin"]) for link in links]
    feasible = (member.sum(axis=1) <= net["max_ues"][node]) & (
        (member * share).sum(axis=1) <= budget + TOLERANCE
    )
    feasible &= ~(member & ((share < lo - TOLERANCE) | (total <= 1e-12))).any(axis=1)
    return np.where(
        feasible, (member * weight * (np.log(np.maximum(total, 1e-12)) + bonus)).sum(axis=1), -np.inf
    )


class Associations:
    """Every association at once: `link` has a row for each, and `utility` is −inf if infeasible."""

    def __init__(self, net):
        self.net, self.model = net, Enumeration(net)
        options = [self.model.options(ue) for ue in range(net["ue_count"])]
        self.link = np.stack(np.meshgrid(*options), axis=-1).reshape(-1, len(options)).astype(int)
        self.chosen = np.array([*map(self.model.is_chosen, range(len(net["link_ue"]))), False])
        limit = np.inf if net["max_handovers"] is None else net["max_handovers"]
        self.utility = np.where(self.chosen[self.link].sum(axis=1) <= limit, 0.0, -np.inf)
        self.sets = []
        for node in range(net["node_count"]):
            if links := [k for own in options for k in own if k != -1 and net["link_node"][k] == node]:
                bit = np.zeros(self.chosen.size, int)
                bit[links] = 2 ** np.arange(len(links))
                self.sets.append((links, set_utilities(self.model, node, links)))
                self.utility += self.sets[-1][1][bit[self.link].sum(axis=1)]
        weight, attached = np.array(net["weight"]), np.not_equal(net["serving_node"], -1)
        self.weights = ((self.link != -1) @ np.column_stack([weight * attached, weight])).round(8)

    def rivals(self, row):
        """The associations that serve the same weights as this one."""
        return (self.weights == self.weights[row]).all(axis=1)

    def best(self):
        rows = np.flatnonzero(np.isfinite(self.utility))
        return rows[np.lexsort((self.utility[rows], *self.weights[rows].T[::-1]))[-1]]

    def exact_bound(self, row, prices, handover_price):
        total = ((self.link[self.rivals(row)] != -1) @ prices).max()
        total += handover_price * (self.net["max_handovers"] or 0)
        for links, utility in self.sets:
            charge = prices[np.take(self.net["link_ue"], links)] + handover_price * self.chosen[links]
            barred = (subsets_of(len(links)) @ self.chosen[links] > 0) & (self.net["max_handovers"] == 0)
            total += (utility - subsets_of(len(links)) @ charge)[~barred].max()
        return total


def audit(seed):
    """`false`, or else how near the bound came: `exact`, `above`, `absurd prices` or `no scheme`."""
    random = np.random.default_rng(seed)
    net = random_network(seed, *[((1, 6), (1, 3), 3), ((7, 9), (1, 2), 2), ((9, 11), (1, 1), 1)][seed % 3])
    every = Associations(net)
    if not np.isfinite(every.utility).any():
        return "no scheme"
    row = every.best() if random.random() < 0.7 else random.choice(np.flatnonzero(np.isfinite(every.utility)))
    prices = np.array(net["weight"]) * random.normal(
        random.uniform(-3, 2), random.uniform(0, 1), net["ue_count"]
    )
    handover_price = 0.0 if net["max_handovers"] is None else random.exponential(0.3)
    if absurd := random.random() < 0.1:
        prices[random.random(prices.size) < 0.5] = random.choice([-1, 1]) * 10.0 ** random.choice(
            [9, 17, 308]
        )
        handover_price = random.choice([handover_price, -1.0, 1e17])

    # A node of 11 links stands in for a large one when fewer of them are enumerated.
    with patch.object(checker, "_ENUMERATED_UES", random.choice([0, 2, checker._ENUMERATED_UES])):
        bound = checker.proved_bound(utmax.Problem(**net), every.link[row] != -1, prices, handover_price)
    if not bound >= every.utility[every.rivals(row)].max():
        return "false"
    if absurd:
        return "absurd prices"
    excess = bound - every.exact_bound(row, prices, handover_price)
    return "false" if excess < 0 else "exact" if excess < 1e-5 * sum(net["weight"]) else "above"


if __name__ == "__main__":
    verdicts = [audit(seed) for seed in range(int(sys.argv[1]))]
    print(dict(Counter(verdicts)))
    if false := [seed for seed, verdict in enumerate(verdicts) if verdict == "false"]:
        sys.exit(f"false bounds at seeds {false[:20]}")
