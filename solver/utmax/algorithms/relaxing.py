"""The first stage of `auto`: price the nodes, round the convex relaxation, and take its bound."""

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.dual.convex_bound import convex_bound, supply_at, worths_at
from utmax.dual.newton import newton_prices
from utmax.dual.node_prices import NodePrices, Schedule, price_nodes
from utmax.primal.handover_budget import has_handover_budget
from utmax.primal.moves import MANY_LINKS
from utmax.state.association import Association, associate, total_utility
from utmax.state.run import Run

_PENALTY = 8.0  # for each unit of unserved weight: above what a UE's utility varies by, yet soon reached
# Chains of moves mend rough prices among busy UEs. Small UEs need finer ones.
_ROUGH = Schedule(np.geomspace(0.5, 0.02, 24), momentum=0.0, hopeless=0.25, penalty=_PENALTY)
_FINE = Schedule(np.geomspace(0.5, 0.01, 60), momentum=0.7, hopeless=1.0, penalty=_PENALTY)
# No link is hopeless while the price of a handover is still rising.
_BUDGETED = Schedule(np.geomspace(0.5, 0.01, 120), momentum=0.7, hopeless=np.inf, penalty=_PENALTY)
_SMALL_SHARE, _MANY_SMALL = 0.05, 0.15  # a link is small if its UE can do with that share; so many are many
_FEW_UES = 30  # on these, chains are quick whatever the traffic
_WIDEST_MARGIN = 2.0  # for each unit of weight, between a UE's best option and its next

_ASTRAY = 0.1  # a rounding so far from the bound, for each unit of weight, is worth Newton's slower steps
_COLDEST, _LEAST_SIZE = 1e-3, 0.05  # for those: a temperature, and a size for each unit of weight
# A higher penalty serves a little more weight, but each part of a seat that rounding wastes then costs more.
_CROWD_PENALTY, _HIGHEST_PRIORITY, _EASING = 16.0, 100.0, 0.6
_PARTS = [step / 8 for step in range(9)]  # of a step of the penalty: each takes a pass over the links
_BARELY = 0.5  # for each unit of weight: a UE that is worth less than this more served than unserved


class Relaxation:
    """`prices` are the nodes', `worths` the links' at those, and `rounding` is a feasible association.

    It `is_crowd` if the prices needed Newton's method.
    """

    def __init__(self, run: Run, stop: Flags | None = None) -> None:
        self._run, self._network, ues = run, run.network, run.network.ues
        self._stop = run.clock.stop if stop is None else stop
        self.has_small_ues, self.is_crowd = _has_small_ues(run), False
        has_large_nodes = run.network.links.size > MANY_LINKS * run.network.nodes.size
        self.unserved_worth: Floats = -_PENALTY * (1 + ues["attached"]) * ues["weight"]
        fine = _BUDGETED if has_handover_budget(run.network) else _FINE
        self._take(price_nodes(run.network, fine if self.has_small_ues else _ROUGH, self._stop))
        self.rounding = self._associate(self.prices.link)
        if self.has_small_ues and not self._stop[0]:
            primal = total_utility(self.rounding) + self.unserved_worth[self.rounding.link == NONE].sum()
            is_astray = self._dual_value() - primal > _ASTRAY * ues["weight"].sum()
            if is_astray or has_large_nodes:
                self._price_crowd()

    def offer(self) -> None:
        """Hand the rounding and the bound to the incumbent."""
        self._run.incumbent.offer(self.rounding)
        self.offer_bound()
        self._run.report("prices")

    def offer_bound(self) -> float:
        """The bound for the weights that are served now."""
        incumbent = self._run.incumbent
        multipliers = convex_bound(self._network, self.prices, self.worths, incumbent.unserved_groups)
        incumbent.tighten_by_prices(multipliers, incumbent.best.unserved)
        return multipliers.bound

    def match_served_weight(self) -> None:
        """Lower the penalty for as long as that lowers the bound.

        The penalty is the multiplier of the served weight. It is too high if the relaxation serves more
        than the scheme. The bound is convex in the prices, so a line search mends a step that goes too far.
        """
        bound = self.offer_bound()
        while any(self._run.incumbent.best.unserved) and not self._run.is_over():
            prices, worth = self.prices, self.unserved_worth
            self._take_newton_prices(_EASING * worth)
            part = self._search_line(prices, self.prices)
            self.unserved_worth = (1 - part + part * _EASING) * worth
            bound, before = self.offer_bound(), bound
            self._run.report("prices")
            if part < 1 or not bound < before - 0.01 * self._run.incumbent.allowance:
                return

    def ue_prices(self) -> Floats:
        """Midway between each UE's best option and its next, so that both nodes have some leeway."""
        best, second = self.worths.best, self.worths.second
        if any(self._run.incumbent.best.unserved):
            rival = self.unserved_worth
            best, second = np.maximum(best, rival), np.maximum(second, np.minimum(best, rival))
        margin = np.minimum(best - second, _WIDEST_MARGIN * self._network.ues["weight"])
        return np.asarray(best - 0.5 * margin)

    def _price_crowd(self) -> None:
        """An attached UE outweighs any one other. Those barely worth serving are left to fill up last, so
        that the rest find room, and a node that is still too full keeps those that lose most elsewhere.
        """
        weight, attached, first = self._network.ues["weight"], self._network.ues["attached"], self.prices
        priority = 1.0 if attached.all() else min(2 * weight.max() / weight.min(), _HIGHEST_PRIORITY)
        self.unserved_worth = -_CROWD_PENALTY * weight * np.where(attached, priority, 1.0)
        before = self._dual_value()
        self._take_newton_prices(self.unserved_worth)
        if not self._dual_value() < before:
            self._take(first)
            return
        best, second, self.is_crowd = self.worths.best, self.worths.second, True
        link = np.where(best - self.unserved_worth > _BARELY * weight, self.prices.link, NONE)
        self.rounding = self._associate(link, 1e3 * (best - np.maximum(second, self.unserved_worth)))

    def _search_line(self, start: NodePrices, end: NodePrices) -> float:
        """Take the prices between these two that give the lowest bound. Returns their part of the way."""

        def bound_at(part: float) -> float:
            self._take(start.towards(end, part))
            return self.offer_bound()

        part = min(_PARTS, key=bound_at)
        self._take(start.towards(end, part))
        return part

    def _take_newton_prices(self, unserved_worth: Floats) -> None:
        size = np.maximum(self.worths.size, _LEAST_SIZE * self._network.ues["weight"])
        self.unserved_worth = unserved_worth
        self._take(newton_prices(self._network, unserved_worth, size, _COLDEST, self._stop))

    def _take(self, prices: NodePrices) -> None:
        self.prices, self.worths = prices, worths_at(self._network, prices)

    def _associate(self, link: Ints, claim: Floats | None = None) -> Association:
        """Beyond the handover limit, the UEs that gain least stay."""
        network, present = self._network, self._network.ues["present"]
        link = np.where(network.ues["pinned"], present, link)
        movers = np.flatnonzero(network.chosen[link] & (link != NONE))
        if movers.size > network.max_handovers:
            gain = self.worths.link[link[movers]] - self.worths.link[present[movers]]
            staying = movers[np.argsort(-gain, kind="stable")[network.max_handovers :]]
            link[staying] = present[staying]
        return associate(network, link, claim)

    def _dual_value(self) -> float:
        """With the unserved UEs at their penalty."""
        best = np.maximum(self.worths.best, self.unserved_worth)
        return supply_at(self._network, self.prices) + float(best.sum())


def _has_small_ues(run: Run) -> bool:
    links = run.network.links
    return run.network.ues.size > _FEW_UES and bool(np.mean(links["hi"] < _SMALL_SHARE) > _MANY_SMALL)
