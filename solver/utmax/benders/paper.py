"""The paper's Algorithm 1, ASRAO, and Algorithm 2, A-ASRAO: one master for the whole network."""

from collections.abc import Iterator

import numpy as np

from utmax.admission.settling import settle_weights
from utmax.arrays import NONE, Floats, Ints
from utmax.bench import Quota, may_be_benched
from utmax.benders.loop import Decomposition
from utmax.benders.master import Start
from utmax.benders.part import Part
from utmax.result import Phase
from utmax.run import Run
from utmax.search.rationing import is_rationed
from utmax.seating import seat


def solve_as_in_paper(run: Run) -> None:
    """Start with every UE on its fastest link, settle the served weights, then decompose."""
    network, ledger = run.network, run.ledger
    ledger.offer(seat(network, _fastest_links(run)))
    run.report("admission")
    settle_weights(run, polish=lambda _: None)
    if run.is_over() or not ledger.weights_proved:
        return
    start, first = _plain_start(run), ledger.best
    benchable = may_be_benched(network, Quota(np.arange(network.ues.size, dtype=np.int32), first.benched))
    links = np.arange(network.links.size, dtype=np.int32)
    whole = Part(links, np.empty(0, np.int32), benchable, network.max_handovers)
    benders = Decomposition(run, whole, start, one_cut=True)
    benders.evaluate(first.link)

    phases: list[tuple[Phase, Iterator[None]]] = [("benders", benders.iterate(0.0))]
    if run.options.algorithm == "a-asrao":
        phases.insert(0, ("lp", _round_relaxations(run, benders)))
    for phase, iterations in phases:
        for _ in iterations:
            ledger.offer(seat(network, benders.link))
            ledger.tighten(first.utility + benders.bound, first.benched)
            run.report(phase)
            if run.is_over():
                return


def _fastest_links(run: Run) -> Ints:
    """Under a handover limit, UEs that can stay do."""
    network = run.network
    links, present = network.links, network.ues["present"]
    fastest = np.empty(network.ues.size, np.int32)
    best = np.flatnonzero(links["at_hi"] == run.ledger.top_utility[links["ue"]])
    fastest[links["ue"][best]] = best
    return np.where(is_rationed(network) & (present != NONE), present, fastest)


def _plain_start(run: Run) -> Start:
    """Prices at which no node has a surplus. They bound the first master as the cut at λ = 0 would."""
    network, ledger = run.network, run.ledger
    seating = seat(network, ledger.best.link)
    served = seating.link != NONE
    node = network.links["node"][seating.link[served]]
    slack = np.bincount(node, ledger.top_utility[served], network.nodes.size) - seating.loads["utility"]
    return Start(seating, ledger.top_utility, 0.0, slack, ledger.upper - ledger.best.utility)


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
