"""Spend a limited number of handovers where they gain most, by putting a price on each."""

import numpy as np

from utmax.arrays import NONE
from utmax.primal.chains import Search
from utmax.primal.local_search import ATTACHED_PENALTY, LocalSearch
from utmax.state.association import Association, copy_of
from utmax.state.clock import Clock
from utmax.state.network import Network

# Where the bisection on the price ends. Each further step is one more search.
_LOWEST_PRICE, _PRICE_PRECISION = 0.004, 1.02


def has_handover_budget(network: Network) -> bool:
    """Whether more UEs could make a chosen handover than the limit allows."""
    ues = network.ues
    return bool(network.max_handovers < ((ues["present"] != NONE) & (ues["stop"] - ues["start"] > 1)).sum())


def admission_price(network: Network) -> float:
    """A price at which a handover is made to serve more weight, but hardly ever for utility."""
    return 8.0 * float(network.ues["weight"].max())


def serve_with_few_handovers(local_search: LocalSearch, association: Association) -> Search:
    """Serve the most weight with few handovers, by giving them first to the chains that serve most."""
    lowest = admission_price(local_search.network)
    price = ATTACHED_PENALTY * lowest
    while price > lowest and (association.link == NONE).any() and not local_search.stop[0]:
        local_search.improve(association, price)
        price /= 6
    return local_search.improve(association, lowest)


def price_handovers(
    local_search: LocalSearch, association: Association, clock: Clock
) -> tuple[Association, float]:
    """Lower the price until the limit binds. Returns the association, and that price or 0."""
    low, high = 0.0, admission_price(local_search.network)
    while high > max(_PRICE_PRECISION * low, _LOWEST_PRICE) and not clock.is_up():
        price = float(np.sqrt(low * high)) if low else high / 2
        trial = copy_of(association)
        if local_search.improve(trial, price).labels.queue["blocked"][0]:
            low = price
        else:
            association, high = trial, price
    spend_handovers(local_search, association, low)
    return association, high if low else 0.0


def spend_handovers(local_search: LocalSearch, association: Association, price: float) -> None:
    """Use the last handovers, from the price at which the limit binds downwards."""
    for part in (1.0, 0.9, 0.6, 0.0) if price else (0.0,):
        if not local_search.stop[0]:
            local_search.improve(association, part * price)
