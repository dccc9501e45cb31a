"""The `auto` algorithm: a local search finds the scheme, prices prove it, and Benders closes the rest."""

from functools import partial

import numpy as np

from utmax.admission.settling import settle_weights
from utmax.admission.squeezing import squeeze_in
from utmax.arrays import NONE
from utmax.proof import Proof
from utmax.run import Run
from utmax.search.chains import Search
from utmax.search.climber import Climber
from utmax.search.prices import priced_association
from utmax.search.rationing import is_rationed, ration_handovers, seat_thriftily
from utmax.seating import Seating, seat

_ADMISSION_SHARE = 0.6  # of the time limit, so that unproved weights still leave time for a good scheme
_OVERLOAD = 0.01  # of the UEs; where there is room for all, the prices leave out far fewer
_COARSE_GAIN, _USUAL_GAIN, _FINE_GAIN = 1e-2, 1e-3, 1e-6


def solve_auto(run: Run) -> None:
    """Every stage keeps a feasible scheme and a valid bound, and is skipped once the gap is met."""
    network, ledger, rationed = run.network, run.ledger, is_rationed(run.network)
    climber = Climber(
        network, run.clock.stop, min_gain=min(max(10 * run.options.gap, _FINE_GAIN), _USUAL_GAIN)
    )
    polish = partial(seat_thriftily if rationed else _climb, climber)

    seating = seat(network, ledger.best.link if rationed else priced_association(network, run.clock.stop))
    ledger.offer(seating)
    run.report("prices")
    if run.clock.is_up():
        return
    search = polish(seating)
    ledger.offer(seating)
    run.report("search")

    squeeze = partial(squeeze_in, run, climber)
    region = settle_weights(run, polish, squeeze, _ADMISSION_SHARE * run.clock.limit_s)
    while not run.clock.is_up():
        handover_price = 0.0
        if rationed:
            seating, handover_price = ration_handovers(climber, seat(network, ledger.best.link), run.clock)
            ledger.offer(seating)
            run.report("search")
        benched = ledger.best.benched
        if not run.is_over():
            # While everyone is served, the last search has the labels that the first prices come from.
            fresh = not rationed and not any(benched) and np.array_equal(seating.link, ledger.best.link)
            Proof(run, climber, handover_price, search if fresh else None).close_gap()
        region.prove()
        if benched.equals(ledger.best.benched):
            return


def _climb(climber: Climber, seating: Seating) -> Search:
    """Large gains go first where they would undo many small ones: in a fine search, and under overload."""
    if climber.min_gain < _USUAL_GAIN or np.mean(seating.link == NONE) > _OVERLOAD:
        climber.climb(seating, min_gain=_COARSE_GAIN)
    return climber.climb(seating)
