"""A first association, from prices on each node's resources and seats.

Each UE spreads itself over its links by a softmax of their worth, and each node takes a damped
Newton step towards demand = supply. The temperature falls until nearly every UE has one link.
"""

import math

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints, Record, Records
from utmax.compiled import kernel, step
from utmax.network import LINK, Network, record
from utmax.water_filling import best_use

_TEMPERATURES = np.geomspace(0.5, 0.02, 24)
_NEGLIGIBLE = 8.0  # in temperatures: a link this far behind the best gets none of the UE
_HOPELESS = 0.25  # for each unit of weight: this much further behind, it is not looked at again
_UNSERVED_WORTH = -8.0  # for each unit of weight; it keeps prices finite under overload
_GOLDEN_RATIO = 0.6180339887498949

# The links still in play, in the order of their UEs and in single precision: a pass is bound by memory.
_OFFER = record(link=np.int32, node=np.int32, **dict.fromkeys(LINK.names[2:], np.float32))  # type: ignore[index]
# A shopper has the next `count` offers.
_SHOPPER = record(count=np.int32, unserved_worth=np.float32)
# The last five fields are sums over one pass; each slope is the response to that node's own price.
_MARKET = record(
    level=float, log_level=float, price=float, seat_price=float, top_level=float,
    load=float, free_weight=float, load_slope=float, heads=float, heads_slope=float,
)  # fmt: skip


def priced_association(network: Network, stop: Flags) -> Ints:
    """Each UE's link at prices that nearly clear the market. It may overfill a node."""
    ues = network.ues
    markets, offers = np.zeros(network.nodes.size, _MARKET), np.empty(network.links.size, _OFFER)
    shoppers = np.empty(ues.size, _SHOPPER)
    _open_markets(network, markets, shoppers, offers)
    scratch = np.empty((2, int(shoppers["count"].max())))
    return _clear_markets(network.nodes, markets, shoppers, offers, scratch, _TEMPERATURES, stop)


@kernel
def _open_markets(network: Network, markets: Records, shoppers: Records, offers: Records) -> None:
    """The first levels are those at which every UE would be split evenly."""
    for index in range(shoppers.size):
        ue, shopper = network.ues[index], shoppers[index]
        shopper.count = ue.stop - ue.start
        shopper.unserved_worth = -math.inf if ue.pinned else _UNSERVED_WORTH * (1 + ue.attached) * ue.weight
        for position in range(ue.start, ue.stop):
            link, offer = network.links[network.ue_links[position]], offers[position]
            offer.link, offer.node, offer.weight = network.ue_links[position], link.node, link.weight
            offer.offset, offer.lo, offer.hi = link.offset, link.lo, link.hi
            offer.at_lo, offer.at_hi, offer.base = link.at_lo, link.at_hi, link.base
            market = markets[link.node]
            market.load += link.weight / shopper.count
            market.top_level = max(market.top_level, (link.hi + max(link.offset, 0.0)) / link.weight)
    for node in range(markets.size):
        _set_level(markets[node], network.nodes[node].budget / markets[node].load)


@kernel
def _clear_markets(
    nodes: Records, markets: Records, shoppers: Records, offers: Records,
    scratch: Floats, temperatures: Floats, stop: Flags,
) -> Ints:  # fmt: skip
    wanted, odds, shares = np.full(shoppers.size, NONE, np.int32), scratch[0], scratch[1]
    for temperature in temperatures:
        read = kept = 0
        for ue in range(shoppers.size):
            shopper, count = shoppers[ue], shoppers[ue].count
            shopper.count, scale, total = _compare(markets, shopper, offers, read, kept, temperature, odds, shares)
            # A low-discrepancy draw splits identical UEs in proportion, with no random numbers.
            wanted[ue], draw = NONE, ue * _GOLDEN_RATIO - math.floor(ue * _GOLDEN_RATIO)
            for k in range(shopper.count):
                offer, part = offers[kept + k], odds[k] / total
                _add_demand(markets[offer.node], offer, shares[k], part, scale)
                wanted[ue] = offer.link if 0 <= draw < part else wanted[ue]
                draw -= part
            read, kept = read + count, kept + shopper.count
        if stop[0]:
            break
        for node in range(markets.size):
            _adjust(nodes[node], markets[node])
    return wanted


@step
def _compare(
    markets: Records, shopper: Record, offers: Records, read: int, kept: int,
    temperature: float, odds: Floats, shares: Floats,
) -> tuple[int, float, float]:  # fmt: skip
    """Move a UE's hopeful offers from `read` to `kept`, and list their odds and shares.

    Returns how many they are, 1 / temperature for this UE, and the sum of the odds with that of the bench.
    """
    best = float(shopper.unserved_worth)
    for k in range(shopper.count):
        offer = offers[read + k]
        market = markets[offer.node]
        shares[k], utility = best_use(offer, market.level, market.log_level)
        odds[k] = utility - shares[k] * market.price - market.seat_price
        best = max(best, odds[k])

    weight = offers[read].weight
    scale, hopeless = 1.0 / (temperature * weight), (_NEGLIGIBLE * temperature + _HOPELESS) * weight
    count, total = 0, _odds((best - shopper.unserved_worth) * scale)
    for k in range(shopper.count):
        behind = best - odds[k]
        offers[kept + count], shares[count], odds[count] = offers[read + k], shares[k], _odds(behind * scale)
        total += odds[count]
        count += behind < hopeless or best == shopper.unserved_worth
    return count, scale, total


@step
def _odds(behind: float) -> float:
    """Nearly exp(−behind), and several times as quick."""
    return max(1.0 - behind / _NEGLIGIBLE, 0.0) ** 8


@step
def _add_demand(market: Record, offer: Record, share: float, part: float, scale: float) -> None:
    response = part * (1 - part) * scale
    market.heads += part
    market.heads_slope += response
    market.load += part * share
    market.load_slope += response * share * share
    market.free_weight += part * offer.weight * ((offer.lo < share) & (share < offer.hi))


@step
def _adjust(node: Record, market: Record) -> None:
    seat_step = (market.heads - node.seats) / (market.heads_slope + 1.0)
    market.seat_price = max(0.0, market.seat_price + 0.7 * max(-2.0, min(2.0, seat_step)))
    slope = market.load_slope * market.price + market.free_weight * market.level + 0.1 * node.budget
    log_step = 0.7 * max(-1.0, min(1.0, (node.budget - market.load) / slope))
    _set_level(market, min(market.level * math.exp(log_step), 10 * market.top_level))


@step
def _set_level(market: Record, level: float) -> None:
    market.level, market.log_level, market.price = level, math.log(level), 1 / level
    market.load = market.free_weight = market.load_slope = market.heads = market.heads_slope = 0.0
