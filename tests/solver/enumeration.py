"""The model written out plainly, and solved by trying every association. It shares no code with the solver.

A network here is the dict of arguments that `utmax.Problem` takes, with a list for each array.
"""

import itertools
import math
from functools import cache
from typing import NamedTuple

TOLERANCE = 1e-9


class Outcome(NamedTuple):
    attached_weight: float
    weight: float
    utility: float

    @property
    def weights(self):
        return round(self.attached_weight, 8), round(self.weight, 8)


class Enumeration:
    def __init__(self, network):
        self.net = network
        self.node_utility = cache(self._node_utility)

    def limits(self, link):
        net = self.net
        ue, node, peak = net["link_ue"][link], net["link_node"][link], net["peak_rate_mbps"][link]
        lo = max(
            net["min_share"][node], net["min_rate_mbps"][ue] / peak, -1.01 * net["beta_mbps"][node] / peak
        )
        return lo, max(lo, min(net["max_share"][node], net["demand_mbps"][ue] / peak))

    def fits(self, link):
        net, node = self.net, self.net["link_node"][link]
        room = min(net["max_share"][node], net["budget"][node])
        return net["allowed"][link] and self.limits(link)[0] <= room + TOLERANCE

    def staying_link(self, ue):
        net = self.net
        own = (link for link, owner in enumerate(net["link_ue"]) if owner == ue)
        return next((k for k in own if net["link_node"][k] == net["serving_node"][ue] and self.fits(k)), None)

    def options(self, ue):
        net, stay = self.net, self.staying_link(ue)
        if net["pinned"][ue]:
            return [] if stay is None else [stay]
        if net["held"][ue] and stay is not None:
            return [stay, -1]
        return [link for link, owner in enumerate(net["link_ue"]) if owner == ue and self.fits(link)] + [-1]

    def is_chosen(self, link):
        return self.staying_link(self.net["link_ue"][link]) not in (None, link)

    def shares(self, node, links):
        """The node's shares by bisection on its level, or None if it cannot serve these links."""
        net, budget = self.net, self.net["budget"][node]
        limits = [self.limits(link) for link in links]

        def at(level):
            for link, (lo, hi) in zip(links, limits, strict=True):
                share = net["weight"][net["link_ue"][link]] * level
                if not net["round_robin"][node]:
                    share = max(lo, share - net["beta_mbps"][node] / net["peak_rate_mbps"][link])
                yield min(share, hi)

        if len(links) > net["max_ues"][node] or sum(lo for lo, _ in limits) > budget + 10 * TOLERANCE:
            return None
        low, high = 0.0, 1e7
        for _ in range(85):
            middle = (low + high) / 2
            low, high = (middle, high) if sum(at(middle)) <= budget else (low, middle)
        shares = list(at(low))
        meets_floors = all(share >= lo - TOLERANCE for share, (lo, _) in zip(shares, limits, strict=True))
        return shares if meets_floors and sum(shares) <= budget + TOLERANCE else None

    def _node_utility(self, node, links):
        net, shares, total = self.net, self.shares(node, links), 0.0
        if shares is None:
            return None
        for link, share in zip(links, shares, strict=True):
            ue, beta = net["link_ue"][link], net["beta_mbps"][node]
            rate = min(net["peak_rate_mbps"][link] * share, max(net["demand_mbps"][ue], -1.01 * beta))
            if beta + rate <= 1e-12:
                return None
            bonus = net["bonus"][link] - self.is_chosen(link) * math.log(1 + net["handover_margin"])
            total += net["weight"][ue] * (math.log(beta + rate) + bonus)
        return total

    def outcome(self, association):
        """None if the association, a link or -1 for each UE, is infeasible."""
        net, used = self.net, [link for link in association if link != -1]
        if net["max_handovers"] is not None and sum(map(self.is_chosen, used)) > net["max_handovers"]:
            return None
        utility = 0.0
        for node in range(net["node_count"]):
            value = self.node_utility(node, tuple(link for link in used if net["link_node"][link] == node))
            if value is None:
                return None
            utility += value
        served = [net["link_ue"][link] for link in used]
        attached = sum(net["weight"][ue] for ue in served if net["serving_node"][ue] != -1)
        return Outcome(attached, sum(net["weight"][ue] for ue in served), utility)

    def feasible(self):
        """Every feasible association, with its outcome."""
        self.is_chosen = cache(self.is_chosen)
        for association in itertools.product(*map(self.options, range(self.net["ue_count"]))):
            if outcome := self.outcome(association):
                yield association, outcome

    def best(self):
        """The best outcome, or None if the pins cannot hold."""
        return max(
            (outcome for _, outcome in self.feasible()), key=lambda o: (o.weights, o.utility), default=None
        )
