"""Admission with every limit, as a MILP on the nodes around the unserved UEs.

A UE that hears a node outside the region is taken to be served there for nothing. So what must
stay unserved inside is a bound for the whole network, and it is exact once the region is closed.
"""

from collections.abc import Callable

import numpy as np

from utmax.arrays import NONE, Flags, Ints
from utmax.bench import WEIGHT_TOLERANCE, Benched, weigh
from utmax.benders.assignment import Assignment
from utmax.benders.part import Part
from utmax.mip import Model, solve_model
from utmax.network import Network
from utmax.run import Run


def prove_by_regions(run: Run, adopt: Callable[[Ints], None], until_s: float) -> None:
    """Grow the region until the weights are proved. Each solution found goes to `adopt`."""
    network, ledger = run.network, run.ledger
    region = np.zeros(network.nodes.size, np.bool_)
    while not ledger.weights_proved and not run.clock.is_up() and run.clock.elapsed_s < until_s:
        region = _grow(network, region, ledger.best.link)
        _solve_region(run, _confined_to(network, region), adopt, until_s)
        run.report("admission")


def _grow(network: Network, region: Flags, link: Ints) -> Flags:
    """Add the nodes heard by the unserved and by UEs seated in the region; or all, if that adds none."""
    involved = (link == NONE) | region[network.links["node"][link]]
    grown = region.copy()
    grown[network.links["node"][involved[network.links["ue"]]]] = True
    return grown if (grown != region).any() else np.ones_like(region)


def _confined_to(network: Network, region: Flags) -> Part:
    ue, node = network.links["ue"], network.links["node"]
    confined = np.bincount(ue, ~region[node]) == 0
    return Part(
        links=np.flatnonzero(confined[ue]).astype(np.int32),
        fixed=np.empty(0, np.int32),
        benchable=np.flatnonzero(confined & ~network.ues["pinned"]).astype(np.int32),
        max_handovers=network.max_handovers,
    )


def _solve_region(run: Run, part: Part, adopt: Callable[[Ints], None], until_s: float) -> None:
    """Bench the least weight of attached UEs and, once that is proved, of the others."""
    network, ledger = run.network, run.ledger
    model = Model()
    assignment = Assignment(model, network, part)
    assignment.add_floor_rows()
    weight, attached = (network.ues[field][part.benchable] for field in ("weight", "attached"))
    for rank, members in enumerate((attached, ~attached)):
        columns, unit = assignment.bench_columns[members], weight[members].min(initial=1.0)
        model.set_gains(columns, -weight[members] / unit)
        while ledger.best.benched[rank] > ledger.least_benched[rank] + WEIGHT_TOLERANCE:
            answer = solve_model(model, run.options, run.clock, until_s)
            run.iterations += 1
            least = -answer.bound * unit
            cuts = 0
            if answer.values is not None:
                link = assignment.read(answer.values, ledger.best.link)
                cuts = assignment.cut_off_overloads(link)
                run.cuts += cuts
                if answer.finished:
                    least = _benched_within(network, part, link)[rank]
                adopt(link)
            _raise_least(run, rank, least)
            if not answer.finished or not cuts:
                break
        if ledger.best.benched[rank] > ledger.least_benched[rank] + WEIGHT_TOLERANCE:
            return
        model.set_gains(columns, 0.0)
        model.at_most(columns, weight[members] / unit, (ledger.best.benched[rank] + WEIGHT_TOLERANCE) / unit)


def _benched_within(network: Network, part: Part, link: Ints) -> Benched:
    unserved = np.zeros(link.size, np.bool_)
    unserved[part.benchable] = link[part.benchable] == NONE
    return weigh(network, unserved)


def _raise_least(run: Run, rank: int, weight: float) -> None:
    least = run.ledger.least_benched
    raised = Benched(least.attached, weight) if rank else Benched(weight, 0.0)
    if least.beats(raised):
        run.ledger.least_benched = raised
