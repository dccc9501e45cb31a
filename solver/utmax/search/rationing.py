"""Spend a limited number of handovers where they gain most, by putting a price on each."""

import numpy as np

from utmax.arrays import NONE
from utmax.clock import Clock
from utmax.network import Network
from utmax.search.chains import Search
from utmax.search.climber import ATTACHED_PENALTY, Climber
from utmax.seating import Seating, copy_of

_LOWEST_PRICE = 0.004
_PRICE_PRECISION = 1.02


def is_rationed(network: Network) -> bool:
    """Whether more UEs could make a chosen handover than the limit allows."""
    ues = network.ues
    return bool(network.max_handovers < ((ues["present"] != NONE) & (ues["stop"] - ues["start"] > 1)).sum())


def thrifty_price(network: Network) -> float:
    """A price at which a handover is made to serve more weight, but hardly ever for utility."""
    return 8.0 * float(network.ues["weight"].max())


def seat_thriftily(climber: Climber, seating: Seating) -> Search:
    """Serve the most weight with few handovers, by giving them first to the chains that serve most."""
    thrifty = thrifty_price(climber.network)
    price = ATTACHED_PENALTY * thrifty
    while price > thrifty and (seating.link == NONE).any() and not climber.stop[0]:
        climber.climb(seating, price)
        price /= 6
    return climber.climb(seating, thrifty)


def ration_handovers(climber: Climber, seating: Seating, clock: Clock) -> tuple[Seating, float]:
    """Lower the price until the limit binds. Returns the seating, and that price or 0."""
    low, high = 0.0, thrifty_price(climber.network)
    while high > max(_PRICE_PRECISION * low, _LOWEST_PRICE) and not clock.is_up():
        price = float(np.sqrt(low * high)) if low else high / 2
        trial = copy_of(seating)
        if climber.climb(trial, price).labels.queue["blocked"][0]:
            low = price
        else:
            seating, high = trial, price
    spend_handovers(climber, seating, low)
    return seating, high if low else 0.0


def spend_handovers(climber: Climber, seating: Seating, price: float) -> None:
    """Use the last handovers, from the price at which the limit binds downwards."""
    for part in (1.0, 0.9, 0.6, 0.0) if price else (0.0,):
        if not climber.stop[0]:
            climber.climb(seating, part * price)
