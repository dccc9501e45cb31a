"""What the UEs ask of each node at given node prices: the gradient of the smoothed dual, and its slopes.

Each UE spreads itself over its links by a softmax of their worths. Its temperature is in proportion to
its *size*, what it pays on its best link, so that nearly idle UEs choose as sharply as busy ones.
"""

import math
from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Floats, Record, Records
from utmax.native.compiled import inline, kernel, step
from utmax.state.network import Network, record
from utmax.state.water_filling import best_use

_NEGLIGIBLE = 8.0  # in temperatures: a link this far behind the best gets none of the UE
_LEAST_PRICE = 0.3  # for each unit of weight, in a UE's size: on a node with room to spare it pays nothing
_GOLDEN_RATIO = 0.6180339887498949

# The links still in play, in the order of their UEs and in single precision: a pass is bound by memory.
OFFER = record(
    link=np.int32, node=np.int32, weight=np.float32, offset=np.float32, lo=np.float32, hi=np.float32,
    at_lo=np.float32, at_hi=np.float32, base=np.float32, chosen=np.float32,
)  # fmt: skip
# A UE has the next `count` offers, and has drawn the link `wanted`.
CHOOSER = record(count=np.int32, wanted=np.int32, unserved_worth=np.float32)
# A node's prices, their last steps, and five sums over one pass; each slope is the response to the node's
# own price. One more market follows the nodes', whose heads are the chosen handovers.
MARKET = record(
    level=float, log_level=float, price=float, seat_price=float, top_level=float, log_step=float,
    seat_step=float, load=float, free_weight=float, load_slope=float, heads=float, heads_slope=float,
)  # fmt: skip


class Slice(NamedTuple):
    """The UEs from `first` on, which one thread takes, with its own copy of the markets to add up in."""

    first: int
    choosers: Records
    offers: Records
    markets: Records
    odds: Floats
    shares: Floats


@kernel
def list_offers(network: Network, piece: Slice, penalty: float) -> None:
    """Also add up each node's busy weight as if every UE were split evenly, as its `load`."""
    listed = 0
    for index in range(piece.choosers.size):
        ue, chooser = network.ues[piece.first + index], piece.choosers[index]
        chooser.count = ue.stop - ue.start
        chooser.unserved_worth = -math.inf if ue.pinned else -penalty * (1 + ue.attached) * ue.weight
        for position in network.ue_links[ue.start : ue.stop]:
            link, offer = network.links[position], piece.offers[listed]
            offer.link, offer.node, offer.weight = position, link.node, link.weight
            offer.offset, offer.lo, offer.hi = link.offset, link.lo, link.hi
            offer.at_lo, offer.at_hi, offer.base = link.at_lo, link.at_hi, link.base
            offer.chosen = network.chosen[position]
            listed += 1
            market = piece.markets[link.node]
            market.load += link.weight * min(1.0, 3 * link.hi) / chooser.count
            market.top_level = max(market.top_level, (1 + max(link.offset, 0.0)) / link.weight)


@kernel
def add_up_demand(piece: Slice, temperature: float, hopeless: float) -> None:
    """Add each UE's demand to its nodes, and draw one link by its odds."""
    read = kept = 0
    moved = moved_slope = 0.0
    for index in range(piece.choosers.size):
        chooser, ue = piece.choosers[index], piece.first + index
        count, scale, total = _compare(piece, chooser, read, kept, temperature, hopeless)
        # A low-discrepancy draw splits identical UEs in proportion, with no random numbers.
        wanted, draw, moving = NONE, ue * _GOLDEN_RATIO - math.floor(ue * _GOLDEN_RATIO), 0.0
        for k in range(count):
            offer, part = piece.offers[kept + k], piece.odds[k] / total
            _add_demand(piece.markets[offer.node], offer, piece.shares[k], part, scale)
            wanted = offer.link if (draw >= 0) & (draw < part) else wanted
            draw, moving = draw - part, moving + part * offer.chosen
        moved, moved_slope = moved + moving, moved_slope + moving * (1 - moving) * scale
        read, kept = read + chooser.count, kept + count
        chooser.count, chooser.wanted = count, wanted
    handovers = piece.markets[piece.markets.size - 1]
    handovers.heads, handovers.heads_slope = moved, moved_slope


@inline
def _compare(
    piece: Slice, chooser: Record, read: int, kept: int, temperature: float, hopeless: float
) -> tuple[int, float, float]:
    """Move a UE's hopeful offers from `read` to `kept`, and list their odds and shares.

    Returns how many they are, 1 / temperature for this UE, and the sum of the odds with that of no link.
    """
    offers, odds, shares, best = piece.offers, piece.odds, piece.shares, float(chooser.unserved_worth)
    handover_price, size = piece.markets[piece.markets.size - 1].seat_price, float(offers[read].weight)
    for k in range(chooser.count):
        offer = offers[read + k]
        market = piece.markets[offer.node]
        shares[k], utility = best_use(offer, market.level, market.log_level)
        odds[k] = utility - shares[k] * market.price - market.seat_price - handover_price * offer.chosen
        own = size_of(offer, shares[k], market.price, market.seat_price + handover_price)
        size, best = own if odds[k] > best else size, max(best, odds[k])

    scale, too_far = 1.0 / (temperature * size), (_NEGLIGIBLE * temperature + hopeless) * size
    count, total = 0, _odds((best - chooser.unserved_worth) * scale)
    for k in range(chooser.count):
        behind = best - odds[k]
        offers[kept + count], shares[count], odds[count] = offers[read + k], shares[k], _odds(behind * scale)
        total += odds[count]
        count += behind < too_far or best == chooser.unserved_worth
    return count, scale, total


@step
def size_of(link: Record, share: float, price: float, seat_price: float) -> float:
    """What a UE pays for a link, up to its weight, which is what a busy UE pays."""
    paid = max(price, _LEAST_PRICE * link.weight) * share + seat_price + 1e-6 * link.weight
    return float(link.weight if share < link.hi else min(paid, link.weight))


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
