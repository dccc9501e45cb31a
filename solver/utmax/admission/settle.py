"""The two ways to prove the served weights, cheapest first."""

from collections.abc import Callable

from utmax.admission.matching import match_seats
from utmax.admission.region import prove_by_regions
from utmax.arrays import NONE, Ints
from utmax.bench import weigh
from utmax.run import Run
from utmax.seating import Seating, seat


def settle_weights(run: Run, until_s: float, repair: Callable[[Seating], object] | None = None) -> None:
    """Serve the most weight and prove it, or give up at `until_s`. `repair` improves each scheme found."""
    network, ledger, stop = run.network, run.ledger, run.clock.stop

    def adopt(link: Ints) -> None:
        seating = seat(network, link)
        if repair is not None:
            repair(seating)
        ledger.offer(seating)

    if ledger.weights_proved:
        return
    link = match_seats(network, ledger.best.link, stop, attached_first=True)
    least = weigh(network, link == NONE)
    if not stop[0] and ledger.least_benched.beats(least):
        ledger.least_benched = least
    if not ledger.weights_proved:
        adopt(link)
    if not ledger.weights_proved:
        link = match_seats(network, link, stop, attached_first=False)
        if not stop[0]:
            ledger.least_benched_in_all = sum(weigh(network, link == NONE))
    run.report("admission")
    prove_by_regions(run, adopt, until_s)
