"""What would happen if one UE alone moved to each node that it hears, or why it cannot."""

import numpy as np

import utmax
from asra.planning.problem import Instance
from asra.schema.feedback import Obstacle
from utmax.arrays import NONE, Ints

Outcome = tuple[float, float]
"""The UE's rate, and the change in the utility of the whole scheme."""


def outcomes(instance: Instance, link: Ints, ue: int, candidates: Ints) -> list[Outcome | None]:
    """For each of the UE's links. None where the scheme would not be feasible."""
    if instance.air is None:
        return _outcomes_on_lone_nodes(instance, link, ue, candidates)
    instance.air.carry_out(link)
    rate_mbps, usable = float(instance.air.air.ues["rate_mbps"][ue]), instance.problem.usable
    return [
        (rate_mbps, 0.0) if one == link[ue] else instance.air.try_link(ue, one) if usable[one] else None
        for one in candidates.tolist()
    ]


def obstacles(instance: Instance, link: Ints, ue: int, candidates: Ints) -> list[Obstacle | None]:
    """For each of the UE's links: the first rule against it, but for a lack of resources."""
    problem, controls, node = instance.problem, instance.controls, instance.problem.link_node[candidates]
    others = link[(link != NONE) & (link != link[ue])]
    limit, seated = (
        problem.max_handovers,
        np.bincount(problem.link_node[others], minlength=problem.node_count),
    )
    at_limit = limit is not None and np.count_nonzero(problem.chosen[others]) >= limit
    causes: dict[Obstacle, np.ndarray] = {
        "node_off": controls.node_off[candidates],
        "forbidden": controls.forbidden[candidates],
        "other_ssid": controls.other_ssid[candidates],
        "backed_off": controls.backed_off[candidates],
        "low_sinr": controls.low_sinr[candidates],
        "share_too_large": ~problem.fits[candidates],
        "pinned": problem.pinned[ue] & ~problem.usable[candidates],
        "held": problem.allowed[candidates] & ~problem.usable[candidates],
        "node_full": seated[node] >= problem.max_ues[node],
        "handover_limit": at_limit & problem.chosen[candidates],
    }
    names: list[Obstacle | None] = [*causes, None]
    first = np.argmax([*causes.values(), np.ones(candidates.size, np.bool_)], axis=0)
    return [names[number] for number in first.tolist()]


def _outcomes_on_lone_nodes(
    instance: Instance, link: Ints, ue: int, candidates: Ints
) -> list[Outcome | None]:
    """Nodes do not affect each other, so all are shared out twice: without the UE, and with a copy of it."""
    problem, node = instance.problem, instance.problem.link_node[candidates]
    others = link[(link != NONE) & (link != link[ue])]
    links = np.concatenate([candidates, others[np.isin(problem.link_node[others], node)]])
    ues, each_its_own = problem.link_ue[links], np.arange(links.size)
    copies = utmax.Problem(
        each_its_own,
        problem.link_node[links],
        problem.peak_rate_mbps[links],
        node_count=problem.node_count,
        bonus=problem.net_bonus[links],
        round_robin=problem.round_robin | instance.options.is_baseline,
        **{name: getattr(problem, name)[ues] for name in ("weight", "demand_mbps", "min_rate_mbps")},
        **{
            name: getattr(problem, name)
            for name in ("budget", "beta_mbps", "min_share", "max_share", "max_ues")
        },
    )
    joined = utmax.allocate(copies, each_its_own)
    without = utmax.allocate(copies, np.where(each_its_own < candidates.size, NONE, each_its_own))
    feasible = joined.node_feasible[node]
    added = np.where(joined.node_feasible[copies.link_node], joined.ue_utility, 0.0) - without.ue_utility
    worth = np.bincount(copies.link_node, added, problem.node_count)[node]
    change = worth - worth[candidates == link[ue]].sum()
    results = zip(feasible.tolist(), joined.rate_mbps.tolist(), change.tolist(), strict=False)
    return [(rate_mbps, by) if fits else None for fits, rate_mbps, by in results]
