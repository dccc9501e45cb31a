"""The `auto` algorithm: node prices and a local search find the scheme, UE prices prove it, and Benders
closes the rest. From the first stage on there is a feasible scheme and a valid bound.
"""

from utmax.admission.region import Region
from utmax.admission.served_weight import settle_weights
from utmax.algorithms.relaxing import Relaxation
from utmax.algorithms.with_chains import ChainStages
from utmax.algorithms.with_moves import MoveStages
from utmax.state.run import Run

# Of the time that is left. A stage that needs more gives way, so that the later ones still run.
_PRICES_SHARE, _SEARCH_SHARE, _ADMISSION_SHARE = 0.6, 0.7, 0.6


def solve_auto(run: Run) -> None:
    """Go through the stages, each of which ends as soon as the gap is met."""
    clock, incumbent = run.clock, run.incumbent
    with clock.stage(_PRICES_SHARE):
        relaxation = Relaxation(run)
        relaxation.offer()
    if clock.is_up():
        return
    stages = (MoveStages if relaxation.has_small_ues else ChainStages)(run, relaxation)
    region = Region(run, stages.polish)
    with clock.stage(_SEARCH_SHARE):
        stages.search()
    with clock.stage(_ADMISSION_SHARE):
        settle_weights(run, region, stages.polish, stages.insert_unserved)
    while True:
        unserved = incumbent.best.unserved
        relaxation.offer_bound()
        if not clock.is_up():
            stages.close_gap()
        # Bounds on utility hold for one served weight, so they start again whenever more is served.
        if unserved.equals(incumbent.best.unserved):
            region.prove()
        if unserved.equals(incumbent.best.unserved):
            return
