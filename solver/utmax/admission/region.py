"""Admission with every limit, by MILPs on the few nodes that are in the way.

A UE that hears a node outside the region is taken to be served there for nothing, so what the MILP
leaves unserved is a bound. Its solution is then tried on the whole network, and the region takes in
the nodes of every UE that finds no seat. So it grows until the bound is met.
"""

from collections.abc import Callable

import numpy as np

from utmax.admission.least_unserved import Admission, least_unserved
from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.benders.part import Part
from utmax.primal.merging import merge
from utmax.state.association import Association, associate
from utmax.state.graphs import components, split_by
from utmax.state.network import Network
from utmax.state.run import Run
from utmax.state.unserved import NOBODY, UnservedWeight, weigh

Polish = Callable[[Association], object]


class Region:
    """`polish` improves an association, and so finds seats for the UEs that a MILP's solution pushes out."""

    def __init__(self, run: Run, polish: Polish) -> None:
        self._run, self._polish = run, polish
        self._inside = np.zeros(run.network.nodes.size, np.bool_)
        self._solved: dict[bytes, Admission] = {}
        self._trial = run.incumbent.best.link
        self._pushed_out = self._trial == NONE

    def prove(self) -> None:
        """Work until the weights are proved, or the time is up. A later call goes on from there."""
        run, incumbent = self._run, self._run.incumbent
        if not self._inside.any():
            # The region must start small: around those that the best scheme by now leaves out.
            self._trial, self._pushed_out = incumbent.best.link, incumbent.best.link == NONE
        while not incumbent.weights_settled and not run.clock.is_up():
            # If the region cannot grow, the handover limit is in the way, and all UEs share that.
            whole = not (self._take_in(self._trial == NONE) or self._take_in(self._pushed_out))
            self._inside |= whole
            link, keeping = self._solve_parts(whole=whole)
            self._try(link, keeping)
            run.report("admission")
            if whole:
                return

    def _take_in(self, ues: Flags) -> bool:
        links, size = self._run.network.links, self._inside.sum()
        self._inside[links["node"][ues[links["ue"]]]] = True
        return bool(self._inside.sum() > size)

    def _solve_parts(self, *, whole: bool) -> tuple[Ints, Floats]:
        """Raise the bound. Returns the trial with the parts' solutions, and each UE's claim to its seat."""
        run, network = self._run, self._run.network
        ue, node = network.links["ue"], network.links["node"]
        floor_outside = np.full(network.ues.size, np.inf)
        np.minimum.at(floor_outside, ue[~self._inside[node]], network.links["lo"][~self._inside[node]])
        confined = np.flatnonzero(np.isinf(floor_outside)[ue]).astype(np.int32)
        link, least, parts = self._trial.copy(), np.zeros(2), []
        for links in [confined] if whole else _connected(network, confined):
            ues, key = np.unique(ue[links]), links.tobytes()
            known = weigh(network, ues[self._trial[ues] == NONE])
            if known == NOBODY or run.clock.is_up():
                continue
            part = Part(links, np.empty(0, np.int32), ues[~network.ues["pinned"][ues]], network.max_handovers)
            admission = self._solved.get(key) or least_unserved(run, part, known)
            if not run.clock.is_up():
                self._solved[key] = admission
            least += admission.least
            parts.append(ues)
            if admission.link is not None and admission.least.beats(known):
                link[ues] = admission.link[ues]
        run.incumbent.raise_least_unserved(UnservedWeight(*least.tolist()), parts)
        # Those that need most of another node are the last to be pushed out.
        return link, np.where(np.isinf(floor_outside), 10.0, np.minimum(100 * floor_outside, 5.0))

    def _try(self, link: Ints, keeping: Floats) -> None:
        network, incumbent = self._run.network, self._run.incumbent
        trial = associate(network, link, keeping)
        self._pushed_out = trial.link == NONE
        self._polish(trial)
        self._trial = trial.link
        incumbent.offer(trial)
        incumbent.offer(associate(network, merge(network, incumbent.best.association, trial)))


def _connected(network: Network, links: Ints) -> list[Ints]:
    """The links in sets that share no UE and no node, smallest first."""
    ue, node = network.links["ue"][links], network.links["node"][links]
    home = np.empty(network.ues.size, np.int32)
    home[ue] = node
    return sorted(split_by(links, components(network.nodes.size, node, home[ue])[node]), key=len)
