"""A first association, from prices on each node's resources and seats.

Each UE spreads itself over its links by a softmax of their worth, and each node takes a damped
Newton step towards demand = supply. The temperature falls until nearly every UE has one link.
"""

import math

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints, Record, Records
from utmax.compiled import kernel, step
from utmax.network import Network, record
from utmax.water_filling import best_use

_TEMPERATURES = np.geomspace(0.5, 0.02, 24)
_NEGLIGIBLE = 8.0  # in temperatures: a link this far behind the best gets none of the UE
_UNSERVED_WORTH = -8.0  # for each unit of weight; it keeps prices finite under overload
_GOLDEN_RATIO = 0.6180339887498949

# The last five fields are sums over one pass; each slope is the response to that node's own price.
_MARKET = record(
    level=float, log_level=float, seat_price=float,
    load=float, load_slope=float, heads=float, heads_slope=float, top_level=float,
)  # fmt: skip


def priced_association(network: Network, stop: Flags) -> Ints:
    """Each UE's link at prices that nearly clear the market. It may overfill a node."""
    markets = np.zeros(network.nodes.size, _MARKET)
    widest = int((network.ues["stop"] - network.ues["start"]).max())
    return _clear_markets(network, markets, np.empty((2, widest)), _TEMPERATURES, stop)


@kernel
def _clear_markets(
    network: Network, markets: Records, scratch: Floats, temperatures: Floats, stop: Flags
) -> Ints:
    for node in range(markets.size):
        fair_load = 0.0
        for link in network.links[network.nodes[node].start : network.nodes[node].stop]:
            fair_load += link.weight / (network.ues[link.ue].stop - network.ues[link.ue].start)
            top_level = (link.hi + max(link.offset, 0.0)) / link.weight
            markets[node].top_level = max(markets[node].top_level, top_level)
        markets[node].level = network.nodes[node].budget / fair_load
        markets[node].log_level = math.log(markets[node].level)

    wanted = np.full(network.ues.size, NONE, np.int32)
    for temperature in temperatures:
        for ue in range(wanted.size):
            wanted[ue] = _spread(network, markets, ue, temperature, scratch[0], scratch[1])
        if stop[0]:
            break
        for node in range(markets.size):
            _adjust(network.nodes[node], markets[node])
    return wanted


@step
def _spread(
    network: Network, markets: Records, index: int, temperature: float, odds: Floats, shares: Floats
) -> int:
    """Add a UE's demand to its nodes, and return one link drawn by its odds."""
    ue = network.ues[index]
    own = network.ue_links[ue.start : ue.stop]
    best = unserved = -math.inf if ue.pinned else _UNSERVED_WORTH * (1 + ue.attached) * ue.weight
    for k in range(own.size):
        link = network.links[own[k]]
        market = markets[link.node]
        shares[k], utility = best_use(link, market.level, market.log_level)
        odds[k] = utility - shares[k] / market.level - market.seat_price
        best = max(best, odds[k])

    scale = 1.0 / (temperature * ue.weight)
    total = _odds((best - unserved) * scale)
    for k in range(own.size):
        odds[k] = _odds((best - odds[k]) * scale)
        total += odds[k]

    # A low-discrepancy draw splits identical UEs in proportion, with no random numbers.
    drawn, draw = NONE, index * _GOLDEN_RATIO - math.floor(index * _GOLDEN_RATIO)
    for k in range(own.size):
        if odds[k] > 0:
            link, part = network.links[own[k]], odds[k] / total
            market, response = markets[link.node], part * (1 - part) * scale
            market.heads += part
            market.heads_slope += response
            market.load += part * shares[k]
            market.load_slope += response * shares[k] ** 2 / market.level
            if link.lo < shares[k] < link.hi:
                market.load_slope += part * link.weight * market.level
            if 0 <= draw < part:
                drawn = own[k]
            draw -= part
    return drawn


@step
def _odds(behind: float) -> float:
    if behind > _NEGLIGIBLE:
        return 0.0
    return math.exp(-behind) if behind > 0 else 1.0


@step
def _adjust(node: Record, market: Record) -> None:
    log_step = (node.budget - market.load) / (market.load_slope + 0.1 * node.budget)
    market.level = min(market.level * math.exp(0.7 * max(-1.0, min(1.0, log_step))), 10 * market.top_level)
    market.log_level = math.log(market.level)
    seat_step = (market.heads - node.seats) / (market.heads_slope + 1.0)
    market.seat_price = max(0.0, market.seat_price + 0.7 * max(-2.0, min(2.0, seat_step)))
    market.load = market.load_slope = market.heads = market.heads_slope = 0.0
