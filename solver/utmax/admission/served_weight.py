"""Settle the served weights: by counting seats, by pricing the floors, and then by MILPs."""

from collections.abc import Callable

from utmax.admission.floor_prices import bound_by_floor_prices
from utmax.admission.matching import match_seats
from utmax.admission.region import Polish, Region
from utmax.arrays import NONE
from utmax.state.association import associate
from utmax.state.incumbent import CROWD
from utmax.state.run import Run
from utmax.state.unserved import weigh


def settle_weights(
    run: Run, region: Region, polish: Polish, insert: Callable[[], None] | None = None
) -> None:
    """Serve the most weight and prove it. `insert` is a heuristic that leaves the MILPs less to do."""
    incumbent = run.incumbent
    if not incumbent.weights_proved and not run.clock.is_up():
        _count_seats(run, polish)
        run.report("admission")
    if not incumbent.weights_proved and (incumbent.best.link == NONE).sum() >= CROWD:
        bound_by_floor_prices(run)
        run.report("admission")
    if insert is not None and not incumbent.weights_settled:
        insert()
    region.prove()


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
