"""Close the gap that prices leave, with one Benders decomposition for each part of the core."""

import numpy as np

from utmax.benders.loop import Decomposition
from utmax.benders.master import Start
from utmax.benders.part import Part
from utmax.bound.dual import Dual
from utmax.ledger import OPTIMAL_GAP
from utmax.run import Run
from utmax.seating import seat, total_utility


def close_parts(run: Run, dual: Dual, parts: list[tuple[Part, float]], most_links: int) -> None:
    """Work through the small parts, those with the most room for their size first, until the gap is met."""
    ledger, seating, prices = run.ledger, dual.seating, dual.prices
    link, room = seating.link.copy(), sum(room for _, room in parts)
    bound = total_utility(seating) + dual.rounding + room
    # A part is closed to within its share of the gap. For `optimal`, in full costs little more.
    spare = (
        0.0 if run.options.gap <= OPTIMAL_GAP else 0.9 * (ledger.upper - ledger.best.utility - ledger.excess)
    )
    ledger.tighten(bound, dual.benched)
    run.report("benders")
    for part, part_room in sorted(parts, key=lambda entry: entry[0].links.size / (entry[1] + 1e-12)):
        if run.is_over():
            return
        if part.links.size > most_links:
            continue
        start = Start(seating, prices.ue, float(prices.handover[0]), prices.verdicts["slack"], part_room)
        benders = Decomposition(run, part, start, one_cut=False)
        gain = 0.0
        for _ in benders.iterate(spare * part_room / (room + 1e-12)):
            if benders.gain > gain:
                gain, ues = benders.gain, np.unique(run.network.links["ue"][part.links])
                link[ues] = benders.link[ues]
                ledger.offer(seat(run.network, link))
            ledger.tighten(bound - part_room + benders.bound, dual.benched)
            run.report("benders")
            if run.is_over():
                return
        bound += benders.bound - part_room
