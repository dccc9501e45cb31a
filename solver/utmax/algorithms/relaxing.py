"""The first stage of `auto`: price the nodes, round the convex relaxation, and take its bound."""

import numpy as np

from utmax.arrays import NONE, Flags, Floats
from utmax.dual.convex_bound import offer_convex_bound, supply_at, worths_at
from utmax.dual.newton import newton_prices
from utmax.dual.node_prices import NodePrices, Schedule, price_nodes
from utmax.state.association import associate, total_utility
from utmax.state.run import Run

_PENALTY = 8.0  # for each unit of unserved weight: above what a UE's utility varies by, yet soon reached
# Chains of moves mend rough prices among busy UEs. Small UEs need finer ones.
_ROUGH = Schedule(np.geomspace(0.5, 0.02, 24), momentum=0.0, hopeless=0.25, penalty=_PENALTY)
_FINE = Schedule(np.geomspace(0.5, 0.01, 60), momentum=0.7, hopeless=1.0, penalty=_PENALTY)
_ASTRAY = 0.02  # a rounding so far from the bound, for each unit of weight, is worth Newton's slower steps
_COLDEST, _LEAST_SIZE = 1e-3, 0.05  # for those: a temperature, and a size for each unit of weight
_SMALL_SHARE, _MANY_SMALL = 0.2, 0.1  # a UE is small if it can do with that share; and so many are many
_FEW_UES = 30  # on these, chains are quick whatever the traffic
_WIDEST_MARGIN = 2.0


class Relaxation:
    """`prices` are the nodes', `worths` the links' at those, and `rounding` is a feasible association."""

    def __init__(self, run: Run, stop: Flags | None = None) -> None:
        self._run, network = run, run.network
        stop = run.clock.stop if stop is None else stop
        self.has_small_ues = _has_small_ues(run)
        ues = network.ues
        self.unserved_worth: Floats = -_PENALTY * (1 + ues["attached"]) * ues["weight"]
        self._take(price_nodes(network, _FINE if self.has_small_ues else _ROUGH, stop))
        if self.has_small_ues and not stop[0] and (gap := self._gap()) > _ASTRAY * ues["weight"].sum():
            first, size = self.prices, np.maximum(self.worths.size, _LEAST_SIZE * ues["weight"])
            self._take(newton_prices(network, self.unserved_worth, size, _COLDEST, stop))
            if not self._gap() < gap:
                self._take(first)

    def _take(self, prices: NodePrices) -> None:
        network, ues = self._run.network, self._run.network.ues
        self.prices, self.worths = prices, worths_at(network, prices)
        claim = 1e3 * (self.worths.best - self.unserved_worth) if self.has_small_ues else None
        self.rounding = associate(network, np.where(ues["pinned"], ues["present"], prices.link), claim)

    def _gap(self) -> float:
        """Between the dual and the rounding, with the unserved UEs at their penalty in both."""
        left_out, best = self.rounding.link == NONE, np.maximum(self.worths.best, self.unserved_worth)
        primal = total_utility(self.rounding) + self.unserved_worth[left_out].sum()
        return float(supply_at(self._run.network, self.prices) + best.sum() - primal)

    def offer(self) -> None:
        """Hand the rounding and the bound to the incumbent."""
        self._run.incumbent.offer(self.rounding)
        self.offer_bound()
        self._run.report("prices")

    def offer_bound(self) -> None:
        """For the weights that are served now."""
        offer_convex_bound(self._run.incumbent, self._run.network, self.prices, self.worths)

    def ue_prices(self) -> Floats:
        """Midway between each UE's best option and its next, so that both nodes have some leeway."""
        best, second = self.worths.best, self.worths.second
        if any(self._run.incumbent.best.unserved):
            rival = self.unserved_worth
            best, second = np.maximum(best, rival), np.maximum(second, np.minimum(best, rival))
        return best - 0.5 * np.minimum(best - second, _WIDEST_MARGIN * self._run.network.ues["weight"])


def _has_small_ues(run: Run) -> bool:
    links = run.network.links
    if run.network.ues.size <= _FEW_UES:
        return False
    return bool(np.mean(links["hi"] < _SMALL_SHARE) > _MANY_SMALL)
