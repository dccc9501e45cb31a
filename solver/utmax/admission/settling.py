"""Settle the served weights: by counting seats, and where that does not prove them, by MILPs."""

import math
from collections.abc import Callable

from utmax.admission.matching import match_seats
from utmax.admission.region import Polish, Region
from utmax.arrays import NONE
from utmax.bench import weigh
from utmax.run import Run
from utmax.seating import seat


def settle_weights(
    run: Run, polish: Polish, squeeze: Callable[[float], None] | None = None, until_s: float = math.inf
) -> Region:
    """Serve the most weight and prove it. If that takes past `until_s`, the region returned can go on.

    `squeeze` is a heuristic that leaves the MILPs less to do.
    """
    if not run.ledger.weights_proved and not run.clock.is_up():
        _count_seats(run, polish)
        run.report("admission")
    if squeeze is not None and not run.ledger.weights_proved:
        squeeze(until_s)
    region = Region(run, polish)
    region.prove(until_s)
    return region


def _count_seats(run: Run, polish: Polish) -> None:
    network, ledger, stop = run.network, run.ledger, run.clock.stop
    link = match_seats(network, ledger.best.link, stop, attached_first=True)
    if not stop[0]:
        ledger.raise_least_benched(weigh(network, link == NONE))
    if ledger.weights_proved or stop[0]:
        return
    seating = seat(network, link)
    polish(seating)
    ledger.offer(seating)
    if not ledger.weights_proved:
        link = match_seats(network, link, stop, attached_first=False)
        if not stop[0]:
            ledger.least_benched_in_all = sum(weigh(network, link == NONE))
