"""Node prices: the dual of the convex relaxation, in which a UE may be split among its links.

With a price λ ≥ 0 on each node's budget, μ ≥ 0 on its seats and ν ≥ 0 on a chosen handover,

    utility ≤ Σ (λ·budget + μ·seats) + ν·max_handovers + Σ over the UEs served of max (φ(λ) − μ − ν)

at any prices, by weak duality. To lower it, the max over a UE's links is smoothed to a softmax (Nesterov,
*Smooth minimization of non-smooth functions*), and each price takes a damped Newton step towards
demand = supply while the temperature falls. The last softmax is rounded to a first association.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from utmax.arrays import Flags, Floats, Ints, Record, Records
from utmax.dual.demand import CHOOSER, MARKET, OFFER, Slice, add_up_demand, list_offers
from utmax.native.compiled import kernel, step
from utmax.native.threads import run_pieces, slices_of
from utmax.state.network import Network

_DAMPING = 0.7  # neighbours step at once, so full steps would overshoot


class Schedule(NamedTuple):
    """One pass for each of `temperatures`. More passes and `momentum` buy prices nearer the best.

    A link that is `hopeless` sizes behind a UE's best is dropped, which makes passes quicker. An unserved
    UE costs `penalty` for each unit of weight, and twice that if it is attached.
    """

    temperatures: Floats
    momentum: float
    hopeless: float
    penalty: float


class NodePrices(NamedTuple):
    """`level` (1 / λ) and `seat` are by node. `link` is the rounding, by UE: it may overfill a node."""

    level: Floats
    seat: Floats
    handover: float
    link: Ints

    def towards(self, other: "NodePrices", part: float) -> "NodePrices":
        """The prices `part` of the way to `other`, with this rounding."""
        return NodePrices(
            1 / ((1 - part) / self.level + part / other.level),
            (1 - part) * self.seat + part * other.seat,
            (1 - part) * self.handover + part * other.handover,
            self.link,
        )


def price_nodes(network: Network, schedule: Schedule, stop: Flags) -> NodePrices:
    """Prices at which demand nearly meets supply."""
    ues, ends = network.ues, slices_of(network.ues.size)
    markets = np.zeros((len(ends), network.nodes.size + 1), MARKET)
    offers, choosers = np.empty(network.links.size, OFFER), np.empty(ues.size, CHOOSER)
    widest = int((ues["stop"] - ues["start"]).max())
    slices = [
        Slice(first, choosers[first:end], offers[ues["start"][first] :], own, *np.empty((2, widest)))
        for (first, end), own in zip(ends, markets, strict=True)
    ]
    run_pieces(len(slices), lambda index: list_offers(network, slices[index], schedule.penalty))
    for count, temperature in enumerate(schedule.temperatures.tolist()):
        _set_prices(network, markets, count == 0, schedule.momentum)
        run_pieces(len(slices), partial(_add_up_slice, slices, temperature, schedule.hopeless))
        if stop[0]:
            break
    level, seat = markets[0]["level"], markets[0]["seat_price"]
    return NodePrices(level[:-1].copy(), seat[:-1].copy(), float(seat[-1]), choosers["wanted"].copy())


def _add_up_slice(slices: list[Slice], temperature: float, hopeless: float, index: int) -> None:
    add_up_demand(slices[index], temperature, hopeless)


@kernel
def _set_prices(network: Network, markets: Records, opening: bool, momentum: float) -> None:
    """Add up the slices' copies of each market, price it, and hand it out again with its sums cleared."""
    for index in range(network.nodes.size + 1):
        market = markets[0, index]
        for copy in range(1, len(markets)):
            _add_sums(market, markets[copy, index])
        if index == network.nodes.size:
            _adjust_seat_price(market, network.max_handovers, momentum)
        else:
            node = network.nodes[index]
            _adjust_seat_price(market, node.seats, momentum)
            level = node.budget / market.load if opening else _next_level(market, node.budget, momentum)
            market.level = max(min(1e3 * market.top_level, level), 1e-200)
            market.log_level, market.price = math.log(market.level), 1 / market.level
        market.load = market.free_weight = market.load_slope = market.heads = market.heads_slope = 0.0
        for copy in range(1, len(markets)):
            markets[copy, index] = market


@step
def _add_sums(market: Record, other: Record) -> None:
    market.top_level = max(market.top_level, other.top_level)
    market.load += other.load
    market.free_weight += other.free_weight
    market.load_slope += other.load_slope
    market.heads += other.heads
    market.heads_slope += other.heads_slope


@step
def _adjust_seat_price(market: Record, seats: int, momentum: float) -> None:
    newton = (market.heads - seats) / (market.heads_slope + 1.0)
    market.seat_step = _damped(newton, market.seat_step, momentum, 2.0)
    market.seat_price = max(0.0, market.seat_price + market.seat_step)


@step
def _next_level(market: Record, budget: float, momentum: float) -> float:
    slope = market.load_slope * market.price + market.free_weight * market.level + 0.1 * budget
    market.log_step = _damped((budget - market.load) / slope, market.log_step, momentum, 1.0)
    return float(market.level * math.exp(market.log_step))


@step
def _damped(newton: float, last: float, momentum: float, longest: float) -> float:
    """Momentum ends where the direction turns."""
    carried = momentum * last / _DAMPING if newton * last > 0 else 0.0
    return _DAMPING * max(-longest, min(longest, newton + carried))
