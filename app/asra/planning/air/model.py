"""The shares, rates and utility that hold when all of a scheme is carried out on shared air."""

from dataclasses import dataclass

import numpy as np

import utmax
from asra.planning.air.contention import Indices
from asra.planning.air.packing import pack
from asra.planning.air.sharing import Sharing
from utmax.arrays import NONE, Flags, Floats, Ints


@dataclass(frozen=True, kw_only=True)
class AirAllocation(utmax.Allocation):
    """Also what the scheme leaves of the air: by radio, and for every link whether in use or not."""

    radio_of_node: Indices
    airtime: Floats
    most_airtime: Floats
    """What the radio would have if it wanted all it could get."""
    strained: Flags
    """Whether it is starved, with too little to spare for its idle UEs."""
    unsettled: Flags
    """Whether its airtime was still changing when the rounds ran out."""
    peak_rate_mbps: Floats
    lost: Floats
    """The part of the time in which the link is too weak for the first MCS."""


class AirModel:
    """Holds one scheme at a time. The kernels, and so the compiler, are loaded on first use."""

    def __init__(self, sharing: Sharing, problem: utmax.Problem) -> None:
        self.sharing, self.problem = sharing, problem
        self.air = pack(sharing, problem)

    def carry_out(self, link: Ints) -> Flags:
        """Put each UE on its link, or on none. Returns for each radio whether it is feasible."""
        from asra.planning.air.kernels.settling import carry_out

        # A node that is off takes none of its radio's time, even for the UEs that are still listed on it.
        is_on = np.append(self.problem.budget[self.problem.link_node] > 0, False)
        carry_out(self.air, np.where(is_on[link], link, NONE).astype(np.int32))
        return np.asarray(np.isfinite(self.air.load["score"]))

    def allocate(self, link: Ints) -> AirAllocation:
        """As `utmax.allocate`. All the nodes of a radio that is not feasible count as not feasible."""
        from asra.planning.air.kernels.settling import survey

        problem, air, of_node = self.problem, self.air, self.sharing.radios.of_node
        node_feasible = self.carry_out(link)[of_node]
        peak_mbps, lost, most_airtime = (
            np.empty(air.links.size),
            np.empty(air.links.size),
            np.empty(air.radios.size),
        )
        unsettled = np.empty(air.radios.size, np.bool_)
        survey(air, peak_mbps, lost, most_airtime, unsettled)
        share, rate_mbps = (
            np.where(air.ues["link"] != NONE, air.ues[name], 0.0) for name in ("share", "rate_mbps")
        )

        served = link != NONE
        links, utility = link[served], np.zeros(problem.ue_count)
        with np.errstate(divide="ignore"):
            worth = np.log(np.maximum(problem.beta_mbps[problem.link_node[links]] + rate_mbps[served], 0.0))
        utility[served] = problem.weight[served] * (worth + problem.net_bonus[links])
        handovers = int(problem.chosen[links].sum())
        return AirAllocation(
            share=share,
            rate_mbps=rate_mbps,
            ue_utility=utility,
            node_feasible=node_feasible,
            utility=float(utility.sum()),
            served_weight=float(problem.weight[served].sum()),
            chosen_handovers=handovers,
            feasible=bool(
                node_feasible.all()
                and problem.usable[links].all()
                and served[problem.pinned].all()
                and handovers <= air.tally["max_handovers"][0]
            ),
            radio_of_node=of_node,
            airtime=air.load["airtime"].copy(),
            most_airtime=most_airtime,
            strained=air.load["strained"].copy(),
            unsettled=unsettled,
            peak_rate_mbps=peak_mbps,
            lost=lost,
        )

    def try_link(self, ue: int, link: int) -> tuple[float, float] | None:
        """The UE's rate if it alone moved there, and the change in utility; None if that is not feasible."""
        from asra.planning.air.kernels.moves import try_move

        rate_mbps, change = try_move(self.air, ue, link)
        return (rate_mbps, change) if np.isfinite(change) else None
