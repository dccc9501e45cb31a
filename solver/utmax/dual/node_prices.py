"""A first association, from prices on each node's resources and seats.

Each UE spreads itself over its links by a softmax of their worth, and each node takes a damped
Newton step towards demand = supply. The temperature falls until nearly every UE has one link.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints, Record, Records
from utmax.native.compiled import inline, kernel, step
from utmax.native.threads import run_pieces, slices_of
from utmax.state.network import Network, record
from utmax.state.water_filling import best_use

_TEMPERATURES = np.geomspace(0.5, 0.02, 24)
_NEGLIGIBLE = 8.0  # in temperatures: a link this far behind the best gets none of the UE
_HOPELESS = 0.25  # for each unit of weight: this much further behind, it is not looked at again
_UNSERVED_WORTH = -8.0  # for each unit of weight; it keeps prices finite under overload
_GOLDEN_RATIO = 0.6180339887498949

# The links still in play, in the order of their UEs and in single precision: a pass is bound by memory.
_OFFER = record(
    link=np.int32, node=np.int32, weight=np.float32, offset=np.float32, lo=np.float32, hi=np.float32,
    at_lo=np.float32, at_hi=np.float32, base=np.float32,
)  # fmt: skip
# A UE has the next `count` offers, and has drawn the link `wanted`.
_SHOPPER = record(count=np.int32, wanted=np.int32, unserved_worth=np.float32)
# The last five fields are sums over one pass; each slope is the response to that node's own price.
_MARKET = record(
    level=float, log_level=float, price=float, seat_price=float, top_level=float,
    load=float, free_weight=float, load_slope=float, heads=float, heads_slope=float,
)  # fmt: skip


class _Crowd(NamedTuple):
    """The UEs from `first` on, which one thread takes, with its own copy of the markets to add up in."""

    first: int
    shoppers: Records
    offers: Records
    markets: Records
    odds: Floats
    shares: Floats


def priced_association(network: Network, stop: Flags) -> Ints:
    """Each UE's link at prices that nearly clear the market. It may overfill a node."""
    ues, slices = network.ues, slices_of(network.ues.size)
    markets, offers = (
        np.zeros((len(slices), network.nodes.size), _MARKET),
        np.empty(network.links.size, _OFFER),
    )
    shoppers, widest = np.empty(ues.size, _SHOPPER), int((ues["stop"] - ues["start"]).max())
    crowds = [
        _Crowd(
            first, shoppers[first:end], offers[ues["start"][first] :], own, np.empty(widest), np.empty(widest)
        )
        for (first, end), own in zip(slices, markets, strict=True)
    ]
    run_pieces(len(crowds), lambda index: _list_offers(network, crowds[index]))
    _set_prices(network.nodes, markets, True)
    for temperature in _TEMPERATURES.tolist():
        run_pieces(len(crowds), partial(_shop_in, crowds, temperature))
        if stop[0]:
            break
        _set_prices(network.nodes, markets, False)
    return np.array(shoppers["wanted"])


def _shop_in(crowds: list[_Crowd], temperature: float, index: int) -> None:
    _shop(crowds[index], temperature)


@kernel
def _list_offers(network: Network, crowd: _Crowd) -> None:
    """Also add up each node's weight as if every UE were split evenly, as its `load`."""
    listed = 0
    for index in range(crowd.shoppers.size):
        ue, shopper = network.ues[crowd.first + index], crowd.shoppers[index]
        shopper.count = ue.stop - ue.start
        shopper.unserved_worth = -math.inf if ue.pinned else _UNSERVED_WORTH * (1 + ue.attached) * ue.weight
        for position in network.ue_links[ue.start : ue.stop]:
            link, offer = network.links[position], crowd.offers[listed]
            offer.link, offer.node, offer.weight = position, link.node, link.weight
            offer.offset, offer.lo, offer.hi = link.offset, link.lo, link.hi
            offer.at_lo, offer.at_hi, offer.base = link.at_lo, link.at_hi, link.base
            listed += 1
            market = crowd.markets[link.node]
            market.load += link.weight / shopper.count
            market.top_level = max(market.top_level, (link.hi + max(link.offset, 0.0)) / link.weight)


@kernel
def _shop(crowd: _Crowd, temperature: float) -> None:
    """Add each UE's demand to its nodes, and draw one link by its odds."""
    read = kept = 0
    for index in range(crowd.shoppers.size):
        shopper, ue = crowd.shoppers[index], crowd.first + index
        count, scale, total = _compare(crowd, shopper, read, kept, temperature)
        # A low-discrepancy draw splits identical UEs in proportion, with no random numbers.
        wanted, draw = NONE, ue * _GOLDEN_RATIO - math.floor(ue * _GOLDEN_RATIO)
        for k in range(count):
            offer, part = crowd.offers[kept + k], crowd.odds[k] / total
            _add_demand(crowd.markets[offer.node], offer, crowd.shares[k], part, scale)
            wanted = offer.link if (draw >= 0) & (draw < part) else wanted
            draw -= part
        read, kept = read + shopper.count, kept + count
        shopper.count, shopper.wanted = count, wanted


@kernel
def _set_prices(nodes: Records, markets: Records, opening: bool) -> None:
    """Add up the crowds' copies of each market, price it, and hand it out again with its sums cleared."""
    for node in range(nodes.size):
        market = markets[0, node]
        for copy in range(1, len(markets)):
            _add_sums(market, markets[copy, node])
        market.level = nodes[node].budget / market.load if opening else _adjust(nodes[node], market)
        market.log_level, market.price = math.log(market.level), 1 / market.level
        market.load = market.free_weight = market.load_slope = market.heads = market.heads_slope = 0.0
        for copy in range(1, len(markets)):
            markets[copy, node] = market


@inline
def _compare(
    crowd: _Crowd, shopper: Record, read: int, kept: int, temperature: float
) -> tuple[int, float, float]:
    """Move a UE's hopeful offers from `read` to `kept`, and list their odds and shares.

    Returns how many they are, 1 / temperature for this UE, and the sum of the odds with that of no link.
    """
    offers, odds, shares, best = crowd.offers, crowd.odds, crowd.shares, float(shopper.unserved_worth)
    for k in range(shopper.count):
        offer = offers[read + k]
        market = crowd.markets[offer.node]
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
def _add_sums(market: Record, other: Record) -> None:
    market.top_level = max(market.top_level, other.top_level)
    market.load += other.load
    market.free_weight += other.free_weight
    market.load_slope += other.load_slope
    market.heads += other.heads
    market.heads_slope += other.heads_slope


@step
def _adjust(node: Record, market: Record) -> float:
    """Move the price of a seat, and return the next level."""
    seat_step = (market.heads - node.seats) / (market.heads_slope + 1.0)
    market.seat_price = max(0.0, market.seat_price + 0.7 * max(-2.0, min(2.0, seat_step)))
    slope = market.load_slope * market.price + market.free_weight * market.level + 0.1 * node.budget
    log_step = 0.7 * max(-1.0, min(1.0, (node.budget - market.load) / slope))
    return float(min(market.level * math.exp(log_step), 10 * market.top_level))
