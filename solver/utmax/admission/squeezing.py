"""Seat the UEs that no chain of single moves can, by asking their nodes which whole sets they would take."""

import numpy as np

from utmax.arrays import NONE
from utmax.bench import unserved_worth
from utmax.bound.dual import Dual
from utmax.bound.start import prices_from_labels
from utmax.run import Run
from utmax.search.climber import Climber
from utmax.search.kicks import Kicker
from utmax.search.rationing import is_rationed, thrifty_price
from utmax.seating import seat

_ATTACHED_PENALTY, _OTHER_PENALTY = 1e3, 1e2
_NOISE = 3.0  # on the prices, so that a node wants another set each time
_PRECISION = 1.0
_MOST_MISSES = 30


def squeeze_in(run: Run, climber: Climber, until_s: float) -> None:
    """Go on for as long as it serves more weight."""
    network, ledger, random = run.network, run.ledger, np.random.default_rng(run.options.seed)
    handover_price = thrifty_price(network) if is_rationed(network) else 0.0
    worth, ue = unserved_worth(network, _ATTACHED_PENALTY, _OTHER_PENALTY), network.links["ue"]
    while not ledger.weights_proved and run.clock.has_time(until_s):
        seating, benched = seat(network, ledger.best.link), ledger.best.benched
        prices = prices_from_labels(climber.label(seating, handover_price, worth), 10 * _ATTACHED_PENALTY)
        waiting = (seating.link == NONE)[ue]
        dual = Dual(network, seating, ledger.quotas, _PRECISION, run.clock.stop)
        dual.set_prices(prices + random.normal(0, _NOISE, prices.size), handover_price)
        dual.judge(np.unique(network.links["node"][waiting]))

        kicker, misses = Kicker(climber, seating, handover_price), 0
        for node in np.unique(network.links["node"][waiting & dual.prices.wanted]).tolist():
            if misses >= _MOST_MISSES or not run.clock.has_time(until_s):
                break
            misses = 0 if kicker.kick(node, dual.prices.wanted) else misses + 1
        ledger.offer(seating)
        run.report("admission")
        if benched.equals(ledger.best.benched):
            return
