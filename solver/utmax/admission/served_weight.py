"""Settle the served weights: by counting seats, and where that does not prove them, by MILPs."""

import math
from collections.abc import Callable

from utmax.admission.matching import match_seats
from utmax.admission.region import Polish, Region
from utmax.arrays import NONE
from utmax.state.association import associate
from utmax.state.run import Run
from utmax.state.unserved import weigh


def settle_weights(
    run: Run, polish: Polish, insert: Callable[[float], None] | None = None, until_s: float = math.inf
) -> Region:
    """Serve the most weight and prove it. If that takes past `until_s`, the region returned can go on.

    `insert` is a heuristic that leaves the MILPs less to do.
    """
    if not run.incumbent.weights_proved and not run.clock.is_up():
        _count_seats(run, polish)
        run.report("admission")
    if insert is not None and not run.incumbent.weights_proved:
        insert(until_s)
    region = Region(run, polish)
    region.prove(until_s)
    return region


def _count_seats(run: Run, polish: Polish) -> None:
    network, incumbent, stop = run.network, run.incumbent, run.clock.stop
    link = match_seats(network, incumbent.best.link, stop, attached_first=True)
    if not stop[0]:
        incumbent.raise_least_unserved(weigh(network, link == NONE))
    if incumbent.weights_proved or stop[0]:
        return
    association = associate(network, link)
    polish(association)
    incumbent.offer(association)
    if not incumbent.weights_proved:
        link = match_seats(network, link, stop, attached_first=False)
        if not stop[0]:
            incumbent.least_unserved_in_all = sum(weigh(network, link == NONE))
