"""The paper's Algorithm 1, ASRAO, and Algorithm 2, A-ASRAO: one master for the whole network."""

from collections.abc import Iterator

import numpy as np

from utmax.admission.region import Region
from utmax.admission.served_weight import settle_weights
from utmax.arrays import NONE, Floats, Ints
from utmax.benders.decomposition import Decomposition
from utmax.benders.master import Start
from utmax.benders.part import Part
from utmax.model.result import Phase
from utmax.primal.handover_budget import has_handover_budget
from utmax.state.association import Association, associate
from utmax.state.run import Run
from utmax.state.unserved import UnservedGroup, may_be_unserved


def solve_as_in_paper(run: Run) -> None:
    """Start with every UE on its fastest link, settle the served weights, then decompose."""
    network, incumbent = run.network, run.incumbent
    incumbent.offer(associate(network, _fastest_links(run)))
    run.report("admission")
    settle_weights(run, Region(run, _leave_as_is), _leave_as_is)
    if run.is_over() or not incumbent.weights_proved:
        return
    start, first = _plain_start(run), incumbent.best
    optional = may_be_unserved(
        network, UnservedGroup(np.arange(network.ues.size, dtype=np.int32), first.unserved)
    )
    links = np.arange(network.links.size, dtype=np.int32)
    whole = Part(links, np.empty(0, np.int32), optional, network.max_handovers)
    benders = Decomposition(run, whole, start, one_cut=True)
    benders.evaluate(first.link)

    phases: list[tuple[Phase, Iterator[None]]] = [("benders", benders.iterate(0.0))]
    if run.options.algorithm == "a-asrao":
        phases.insert(0, ("lp", _round_relaxations(run, benders)))
    for phase, iterations in phases:
        for _ in iterations:
            incumbent.offer(associate(network, benders.link))
            incumbent.tighten(first.utility + benders.bound, first.unserved)
            run.report(phase)
            if run.is_over():
                return


def _leave_as_is(_: Association) -> None:
    """The paper has no local search."""


def _fastest_links(run: Run) -> Ints:
    """Under a handover limit, UEs that can stay do."""
    network = run.network
    links, present = network.links, network.ues["present"]
    fastest = np.empty(network.ues.size, np.int32)
    best = np.flatnonzero(links["at_hi"] == run.incumbent.top_utility[links["ue"]])
    fastest[links["ue"][best]] = best
    return np.where(has_handover_budget(network) & (present != NONE), present, fastest)


def _plain_start(run: Run) -> Start:
    """Prices at which no node has a surplus. They bound the first master as the cut at λ = 0 would."""
    network, incumbent = run.network, run.incumbent
    association = associate(network, incumbent.best.link)
    served = association.link != NONE
    node = network.links["node"][association.link[served]]
    slack = (
        np.bincount(node, incumbent.top_utility[served], network.nodes.size) - association.loads["utility"]
    )
    return Start(association, incumbent.top_utility, 0.0, slack, incumbent.upper - incumbent.best.utility)


def _round_relaxations(run: Run, benders: Decomposition) -> Iterator[None]:
    """Phase I: solve the master as an LP and round it, until a rounding is infeasible or repeats."""
    random = np.random.default_rng(run.options.seed)
    draws = (run.origin.ue + 1) % run.options.randomness == 0
    going = True
    while going:
        values = benders.solve_master(relaxed=True).values
        going = False
        if values is not None:
            link = _round(benders, values, draws.tolist(), random)
            going = benders.is_new(link) and benders.evaluate(link)
        yield


def _round(benders: Decomposition, values: Floats, draws: list[bool], random: np.random.Generator) -> Ints:
    """A UE that draws takes the LP's values as probabilities, and any other takes its largest."""
    assignment, rounded = benders.master.assignment, np.zeros(values.size)
    for columns, drawing in zip(assignment.columns_by_ue, draws, strict=True):
        odds = np.maximum(values[columns], 0.0)
        rounded[random.choice(columns, p=odds / odds.sum()) if drawing else columns[np.argmax(odds)]] = 1
    return assignment.read(rounded, benders.link)
