"""Close the gap that prices leave, with one Benders decomposition for each part of the core."""

import numpy as np

from utmax.benders.decomposition import Decomposition
from utmax.benders.master import Start
from utmax.benders.part import Part
from utmax.dual.lagrangian import Lagrangian
from utmax.state.association import associate, total_utility
from utmax.state.incumbent import OPTIMAL_GAP
from utmax.state.run import Run


def close_parts(run: Run, dual: Lagrangian, parts: list[tuple[Part, float]], most_links: int) -> None:
    """Work through the small parts, those with the most room for their size first, until the gap is met."""
    incumbent, association, prices = run.incumbent, dual.association, dual.prices
    link, room = association.link.copy(), sum(room for _, room in parts)
    bound = total_utility(association) + dual.rounding + room
    # A part is closed to within its share of the gap. For `optimal`, in full costs little more.
    spare = (
        0.0
        if run.options.gap <= OPTIMAL_GAP
        else 0.9 * (incumbent.upper - incumbent.best.utility - incumbent.excess)
    )
    incumbent.tighten(bound, dual.unserved)
    run.report("benders")
    for part, part_room in sorted(parts, key=lambda entry: entry[0].links.size / (entry[1] + 1e-12)):
        if run.is_over():
            return
        if part.links.size > most_links:
            continue
        start = Start(association, prices.ue, float(prices.handover[0]), prices.solutions["slack"], part_room)
        benders = Decomposition(run, part, start, one_cut=False)
        gain = 0.0
        for _ in benders.iterate(spare * part_room / (room + 1e-12)):
            if benders.gain > gain:
                gain, ues = benders.gain, np.unique(run.network.links["ue"][part.links])
                link[ues] = benders.link[ues]
                incumbent.offer(associate(run.network, link))
            incumbent.tighten(bound - part_room + benders.bound, dual.unserved)
            run.report("benders")
            if run.is_over():
                return
        bound += benders.bound - part_room
