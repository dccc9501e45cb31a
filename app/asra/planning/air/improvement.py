"""From the present association to a scheme that planning again leaves alone.

Local search stops where only many moves together gain. So it starts from several associations: the present
one, the optimum with no sharing, and optima with the air frozen as a scheme so far leaves it. On a small
network it also closes each radio in turn, and opens it again.

The result is then taken as the present association and improved in the same way, until nothing changes. That
last round is the very computation that the next plan would make, so the next plan moves nobody.
"""

import math

import numpy as np

import utmax
from asra.planning.air.blocks import MOST_STATES
from asra.planning.air.effort import Effort
from asra.planning.air.fixed import Fixed, freeze, relax
from asra.planning.air.kernels.records import MOSTLY_LOST
from asra.planning.air.search import Found, Search, served_weights
from asra.planning.air.sharing import Sharing
from utmax.arrays import NONE, Ints

_FROZEN_ROUNDS = 2
_SMALL_LINKS = 1000  # up to here a search tries everything, in well under a second
_TINY_LINKS, _RANDOM_STARTS = 60, 12  # on larger networks random starts gained nothing
# Another start must win by this much, for each unit of weight: more costs utility, and less costs rounds.
_WORTH_THE_CHANGE = 2e-3
_HEAVIEST_PENALTY = 3.0  # in a frozen problem, whose prices a barred link's would swamp


def improve_until_stable(sharing: Sharing, problem: utmax.Problem, relaxed: Ints, effort: Effort) -> Ints:
    """`relaxed` is the best scheme with no sharing. The result is feasible also if the time is up."""
    link = _improve(sharing, problem, effort, relaxed)
    present = problem.present_link
    while not (np.array_equal(link, present) or effort.is_over()):
        present, link = link, _improve(sharing, _carried_out(problem, link), effort, None)
        limit = problem.max_handovers
        if limit is not None and np.count_nonzero(problem.chosen[link[link != NONE]]) > limit:
            return present
    return link


def _improve(sharing: Sharing, problem: utmax.Problem, effort: Effort, relaxed: Ints | None) -> Ints:
    """One round. Only the first has `relaxed`."""
    search, is_small = Search(sharing, problem, effort.is_over), _is_small(sharing, problem)
    best = search.descend(problem.present_link)
    serves_all = (best.link != NONE)[problem.link_ue[problem.usable]].all()
    # A large network that no move improves has been planned already, and other starts would only cost time.
    is_planned = relaxed is None or np.array_equal(best.link, problem.present_link)
    if is_small or not (serves_all and is_planned):
        relaxed = effort.propose(relax(sharing, problem)) if relaxed is None else relaxed
        margin = _WORTH_THE_CHANGE * best.weights[1]
        for found in _other_starts(search, best, relaxed, effort):
            best = found if found.beats(best, margin) else best
        if is_small:
            best = _close_radios_in_turn(search, best, margin, effort)
            best = search.descend(best.link, thorough=True)

    if search.present.feasible and served_weights(problem, problem.present_link) == best.weights:
        gain = search.model.allocate(best.link).utility - search.present.utility
        if gain <= math.log1p(effort.options.gap) * best.weights[1]:
            return problem.present_link
    return best.link


def _is_small(sharing: Sharing, problem: utmax.Problem) -> bool:
    """A trial in a block of many states costs as much as several."""
    states = int(np.diff(sharing.blocks.state_start).max())
    return problem.link_ue.size * max(states / MOST_STATES, 1) <= _SMALL_LINKS


def _other_starts(search: Search, found: Found, relaxed: Ints, effort: Effort) -> list[Found]:
    problem, others = search.problem, []
    for _ in range(_FROZEN_ROUNDS * bool(search.shared_radios)):
        if not effort.is_over():
            others.append(search.descend(effort.propose(_frozen_as_if_busy(search, found.link))))
            if not _is_small(search.model.sharing, problem) and not others[-1].beats(found):
                break
            found = others[-1]
    others.append(search.descend(relaxed))
    rng, usable = np.random.default_rng(effort.options.seed), np.flatnonzero(problem.usable)
    for _ in range(_RANDOM_STARTS * (usable.size <= _TINY_LINKS)):
        link, drawn = np.full(problem.ue_count, NONE, np.int32), rng.permutation(usable)
        link[problem.link_ue[drawn]] = drawn
        others.append(search.descend(link))
    if max(other.weights for other in others) < served_weights(problem, relaxed):
        others.append(search.descend(np.full(problem.ue_count, NONE, np.int32)))
    return others


def _close_radios_in_turn(search: Search, best: Found, margin: float, effort: Effort) -> Found:
    for radio in search.shared_radios:
        in_use = (search.model.air.links["radio"][best.link[best.link != NONE]] == radio).any()
        if in_use and not effort.is_over():
            found = search.descend(search.descend(best.link, closed_radio=radio).link)
            best = found if found.beats(best, margin) else best
    return best


def _frozen_as_if_busy(search: Search, link: Ints) -> Fixed:
    """Each radio has the airtime that it could take, with the others as this scheme leaves them."""
    problem, caution, left = search.problem, search.caution, search.model.allocate(link)
    most_mbps = left.peak_rate_mbps * left.most_airtime[left.radio_of_node[problem.link_node]]
    penalty = caution.lost_penalty * (left.lost > MOSTLY_LOST)
    penalty += caution.unmet_penalty * (most_mbps < problem.demand_mbps[problem.link_ue])
    bonus = problem.net_bonus - caution.cost - np.minimum(penalty, _HEAVIEST_PENALTY)
    usable = problem.usable & ~(problem.chosen & (left.lost > MOSTLY_LOST))
    return freeze(search.model.sharing, problem, left.most_airtime, left.peak_rate_mbps, bonus, usable)


def _carried_out(problem: utmax.Problem, link: Ints) -> utmax.Problem:
    """The same problem, with each UE attached where the scheme puts it."""
    kept = "ue_count node_count bonus weight demand_mbps min_rate_mbps pinned budget beta_mbps min_share"
    kept += " max_share max_ues round_robin handover_margin max_handovers"
    return utmax.Problem(
        problem.link_ue,
        problem.link_node,
        problem.peak_rate_mbps,
        allowed=problem.usable,
        serving_node=np.append(problem.link_node, NONE)[link],
        held=problem.held & (link != NONE),
        **{name: getattr(problem, name) for name in kept.split()},
    )
