"""Node prices by Newton's method, for crowded networks.

There thousands of UEs tie between a few nodes, and prices that each move on their own overshoot. This
minimises the same smoothed dual as `node_prices`, in all prices x = (λ, μ, ν) at once:

    supply·x + Σ over UEs of T·size·ln Σ over its options of exp(worth / (T·size)) − T·Σ ln x

The last term keeps prices positive. As T falls, the minima lead to the relaxation's optimum: a barrier
method (Boyd and Vandenberghe, *Convex Optimization*, chapter 11).
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.dual.node_prices import NodePrices
from utmax.model.problem import SHARE_TOLERANCE
from utmax.state.network import Network

_COOLING = 4.0  # from one temperature to the next: fewer of them, but more steps at each
_HOTTEST = 0.1  # of the highest penalty for each unit of weight
_MOST_STEPS, _MOST_HALVINGS = 30, 20
_TO_BOUNDARY = 0.95  # the most of the way to 0 that a price goes in one step
_CENTRED = 0.3  # in temperatures for each node: a step that promises less is the last
_SURE = 1e-6  # a UE with less than this part of it elsewhere adds no curvature
_GOLDEN_RATIO = 0.6180339887498949


@np.errstate(all="ignore")  # a step that overflows is not taken, and any prices give a bound
def newton_prices(
    network: Network, unserved_worth: Floats, size: Floats, coldest: float, stop: Flags
) -> NodePrices:
    """The prices at the temperature `coldest`, or as far as it got before `stop`."""
    dual, nodes = _SmoothedDual(network, unserved_worth, size), network.nodes.size
    prices = np.ones(2 * nodes + 1)
    prices[:nodes] = network.nodes["seats"] / network.nodes["budget"]
    hottest = max(_HOTTEST * float((-unserved_worth / network.ues["weight"]).max()), coldest)
    spare = hottest / prices  # the estimate of supply − demand, as in a primal-dual method
    for temperature in np.geomspace(hottest, coldest, round(math.log(hottest / coldest, _COOLING)) + 1):
        value = dual.evaluate(prices, temperature)
        for _ in range(_MOST_STEPS):
            direction, promise = dual.newton_step(prices, spare, temperature)
            change = (temperature - spare * direction) / prices - spare
            spare = np.maximum(spare + change, (1 - _TO_BOUNDARY) * spare)
            longest = _TO_BOUNDARY / max(_TO_BOUNDARY, (-direction / prices).max())
            for length in longest * 0.5 ** np.arange(_MOST_HALVINGS):
                reached = dual.evaluate(prices + length * direction, temperature)
                if reached < value - 0.1 * length * promise:
                    prices, value = prices + length * direction, reached
                    break
            if stop[0] or value != reached or promise < _CENTRED * temperature * nodes:
                break
        if stop[0]:
            break
    handover = float(prices[-1]) if network.max_handovers < network.ues.size else 0.0
    return NodePrices(1 / prices[:nodes], prices[nodes:-1], handover, dual.draw())


def _solve(hessian: sparse.csr_array, right: Floats) -> Floats:
    """It is positive definite, so it needs no pivoting. Where rounding spoils that, there is no step."""
    try:
        factors = splu(
            hessian.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        )
    except RuntimeError:
        return np.zeros(right.size)
    return np.nan_to_num(factors.solve(right), posinf=0.0, neginf=0.0)


class _SmoothedDual:
    """Links are in the order of their UEs. `evaluate` leaves each one's share, and its `part` of its UE."""

    def __init__(self, network: Network, unserved_worth: Floats, size: Floats) -> None:
        self._network, self._size, self._first = network, size, network.ues["start"].astype(np.intp)
        links, nodes = network.links[network.ue_links], network.nodes
        self._link = {name: np.ascontiguousarray(links[name]) for name in links.dtype.names}
        self._ue, self._node = links["ue"].astype(np.intp), links["node"].astype(np.intp)
        self._chosen = network.chosen[network.ue_links] * float(network.max_handovers < network.ues.size)
        self._unserved_worth = np.where(network.ues["pinned"], -np.inf, unserved_worth)
        handovers = network.max_handovers + (network.max_handovers >= network.ues.size)
        self._supply = np.r_[nodes["budget"] + SHARE_TOLERANCE, nodes["seats"], max(handovers, 0.5)]
        self._share = self._part = np.empty(0)

    def evaluate(self, prices: Floats, temperature: float) -> float:
        link, nodes, heat = self._link, self._network.nodes.size, temperature * self._size
        price, log_price = prices[self._node], np.log(prices)
        self._share = np.clip(link["weight"] / price - link["offset"], link["lo"], link["hi"])
        utility = np.clip(link["base"] - link["weight"] * log_price[self._node], link["at_lo"], link["at_hi"])
        worth = utility - price * self._share - prices[nodes:][self._node] - prices[-1] * self._chosen
        best = np.maximum(np.maximum.reduceat(worth, self._first), self._unserved_worth)
        odds = np.exp(np.maximum((worth - best[self._ue]) / heat[self._ue], -60.0))
        total = np.bincount(self._ue, odds) + np.exp(np.maximum((self._unserved_worth - best) / heat, -60.0))
        self._part = odds / total[self._ue]
        smoothed = best + heat * np.log(total)
        return float((self._supply * prices).sum() + smoothed.sum() - temperature * log_price.sum())

    def newton_step(self, prices: Floats, spare: Floats, temperature: float) -> tuple[Floats, float]:
        """The step from the prices last evaluated, and twice the fall that it promises."""
        link, node, part, share = self._link, self._node, self._part, self._share
        nodes, count = self._network.nodes.size, prices.size
        demand = np.r_[np.bincount(node, part * share), np.bincount(node, part), (part * self._chosen).sum()]
        gradient = self._supply - demand - temperature / prices
        curvature = spare / prices
        free = (link["lo"] < share) & (share < link["hi"])
        curvature[:nodes] += np.bincount(node, part * link["weight"] * free) / prices[:nodes] ** 2

        # The rest of the Hessian is the covariance of what each UE uses, over its temperature.
        at = np.flatnonzero((part > _SURE) & (part < 1 - _SURE))
        columns = np.column_stack([node[at], nodes + node[at], np.full(at.size, count - 1)]).ravel()
        uses = np.column_stack([share[at], np.ones(at.size), self._chosen[at]])
        uses *= np.sqrt(part[at] / (temperature * self._size[self._ue[at]]))[:, None]
        by_link = sparse.csr_array((uses.ravel(), columns, 3 * np.arange(at.size + 1)), (at.size, count))
        by_link.eliminate_zeros()
        shape = (self._size.size, at.size)
        by_ue = sparse.csr_array((np.sqrt(part[at]), (self._ue[at], np.arange(at.size))), shape) @ by_link
        hessian = by_link.T @ by_link * (1 + 1e-9) - by_ue.T @ by_ue + sparse.diags_array(curvature)
        direction = _solve(hessian, -gradient)
        return direction, float(-(gradient * direction).sum())

    def draw(self) -> Ints:
        """Each UE's link or -1. A low-discrepancy draw splits identical UEs in proportion."""
        ues, filled = self._network.ues, np.cumsum(self._part)
        before = (filled - self._part)[self._first]
        position = np.searchsorted(filled, before + (np.arange(ues.size) + 0.5) * _GOLDEN_RATIO % 1)
        return np.where(position < ues["stop"], self._network.ue_links.take(position, mode="clip"), NONE)
