"""The `auto` algorithm: a local search finds the scheme, prices prove it, and Benders closes the rest."""

import math

from utmax.admission.settling import settle_weights
from utmax.bench import unserved_worth
from utmax.benders.closing import close_parts
from utmax.benders.core import split_core
from utmax.bound.descent import Descent
from utmax.bound.dual import Dual
from utmax.bound.start import prices_from_labels
from utmax.run import Run
from utmax.search.climber import Climber
from utmax.search.prices import priced_association
from utmax.search.rationing import is_rationed, ration_handovers, seat_thriftily
from utmax.seating import Seating, seat

_ADMISSION_SHARE = 0.6  # of the time limit, so that unproved weights still leave time for a good scheme
_BENCH_PENALTIES = (1.0, 3.0, 10.0, 30.0)


def solve_auto(run: Run) -> None:
    """Every stage keeps a feasible scheme and a valid bound, and is skipped once the gap is met."""
    climber = Climber(run.network, run.clock.stop)
    min_gain = min(max(10 * run.options.gap, 1e-6), 1e-3)
    network, ledger, rationed = run.network, run.ledger, is_rationed(run.network)

    def polish(seating: Seating) -> None:
        if rationed:
            seat_thriftily(climber, seating, min_gain)
        else:
            climber.climb(seating, 0.01)
            climber.climb(seating, min_gain)

    seating = seat(network, ledger.best.link if rationed else priced_association(network, run.clock.stop))
    ledger.offer(seating)
    run.report("prices")
    polish(seating)
    ledger.offer(seating)
    run.report("search")
    region = settle_weights(run, polish, _ADMISSION_SHARE * run.clock.limit_s)
    for until_s in (0, math.inf):
        region.prove(until_s)
        handover_price = 0.0
        if rationed:
            seating, handover_price = ration_handovers(climber, seat(network, ledger.best.link), run.clock, min_gain)
            ledger.offer(seating)
            run.report("search")
        if not run.is_over():
            _prove(run, climber, min_gain, handover_price)
        if ledger.weights_proved:
            return


def _prove(run: Run, climber: Climber, min_gain: float, handover_price: float) -> None:
    network, ledger = run.network, run.ledger
    seating = seat(network, ledger.best.link)
    dual = Dual(network, seating, 0.1 * ledger.allowance / network.nodes.size, run.clock.stop)
    starts = []
    for penalty in _BENCH_PENALTIES if any(dual.benched) else _BENCH_PENALTIES[-1:]:
        worth = unserved_worth(network, penalty * (1 + all(dual.benched)), penalty)
        prices = prices_from_labels(climber.label(seating, min_gain, climber.toll(handover_price), worth), 2.0)
        dual.set_prices(prices, handover_price)
        starts.append((dual.evaluate(), prices))
    bound, prices = min(starts, key=lambda start: start[0])
    if bound < dual.bound:
        dual.set_prices(prices, handover_price)
        dual.evaluate()
    descent = Descent(dual)
    for step in range(300):
        ledger.tighten(descent.bound, dual.benched)
        if run.is_over():
            break
        run.iterations += 1
        descent.nudge() if step < 40 else descent.glide(ledger.best.utility)
    run.report("bound")
    if not run.is_over() and ledger.weights_proved:
        descent.restore()
        close_parts(run, dual, split_core(dual, dual.losses()))
