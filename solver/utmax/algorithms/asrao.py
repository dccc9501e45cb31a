"""The paper's Algorithm 1, ASRAO, and Algorithm 2, A-ASRAO: one master for the whole network.

The numbers in brackets are the lines of its listings (Zhou, Feng, Yu, Li and Meng, Mobile Information
Systems 2016, article 6929575). Its line 6 of Algorithm 1, an unbounded subproblem, cannot arise.
"""

import numpy as np

from utmax.admission.region import Region
from utmax.admission.served_weight import settle_weights
from utmax.arrays import NONE, Floats, Ints
from utmax.benders.decomposition import Decomposition
from utmax.benders.master import Start
from utmax.benders.part import Part
from utmax.model.result import Phase
from utmax.primal.handover_budget import has_handover_budget
from utmax.state.association import Association, associate, copy_of
from utmax.state.run import Run
from utmax.state.unserved import UnservedGroup, may_be_unserved


def solve_asrao(run: Run) -> None:
    """Algorithm 1."""
    if benders := _initialise(run):  # (1)
        _iterate(run, benders)  # (2) to (7); the incumbent is what (8) returns


def solve_a_asrao(run: Run) -> None:
    """Algorithm 2."""
    if not (benders := _initialise(run)):  # (1)
        return
    random = np.random.default_rng(run.options.seed)
    draws = ((run.origin.ue + 1) % run.options.randomness == 0).tolist()
    going = True
    while going and not run.is_over():  # (2), (8): phase I, until the bounds meet
        values = benders.solve_master(relaxed=True).values  # (3) the master as an LP
        link = None if values is None else _round(benders, values, draws, random)  # (5)
        # (4) end on a rounding that repeats or is infeasible; (6), (7) water-fill it and add its cut
        going = link is not None and benders.is_new(link) and benders.evaluate(link)
        _update_bounds(run, benders, "lp")
    _iterate(run, benders)  # (9) phase II


def _iterate(run: Run, benders: Decomposition) -> None:
    while benders.is_open() and not run.is_over():  # (2), (7): until the bounds meet
        answer = benders.solve_master()  # (3) an association, and the upper bound
        benders.solve_subproblem_and_cut(answer)  # (4) an optimality cut, or (5) a feasibility cut
        _update_bounds(run, benders, "benders")
        if not answer.finished:
            return


def _initialise(run: Run) -> Decomposition | None:
    """Start each UE on its fastest link, settle the served weights, and cut there. None if that ends it."""
    network, incumbent = run.network, run.incumbent
    incumbent.offer(associate(network, _fastest_links(run)))
    run.report("admission")
    settle_weights(run, Region(run, _leave_as_is), _leave_as_is)
    if run.is_over() or not incumbent.weights_proved:
        return None
    everyone = UnservedGroup(np.arange(network.ues.size, dtype=np.int32), incumbent.best.unserved)
    links = np.arange(network.links.size, dtype=np.int32)
    whole = Part(links, links[:0], may_be_unserved(network, everyone), network.max_handovers)
    benders = Decomposition(run, whole, _plain_start(run), one_cut=True)
    benders.evaluate(incumbent.best.link)
    return benders


def _update_bounds(run: Run, benders: Decomposition, phase: Phase) -> None:
    run.incumbent.offer(associate(run.network, benders.link))
    run.incumbent.tighten(benders.start_utility + benders.bound, benders.unserved)
    run.report(phase)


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
    association = copy_of(incumbent.best.association)
    served = association.link != NONE
    node = network.links["node"][association.link[served]]
    slack = (
        np.bincount(node, incumbent.top_utility[served], network.nodes.size) - association.loads["utility"]
    )
    return Start(association, incumbent.top_utility, 0.0, slack, incumbent.upper - incumbent.best.utility)


def _round(benders: Decomposition, values: Floats, draws: list[bool], random: np.random.Generator) -> Ints:
    """A UE that draws takes the LP's values as probabilities, and any other takes its largest."""
    assignment, rounded = benders.master.assignment, np.zeros(values.size)
    for columns, drawing in zip(assignment.columns_by_ue, draws, strict=True):
        odds = np.maximum(values[columns], 0.0)
        rounded[random.choice(columns, p=odds / odds.sum()) if drawing else columns[np.argmax(odds)]] = 1
    return assignment.read(rounded, benders.link)
