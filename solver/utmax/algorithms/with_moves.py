"""The stages of `auto` where many UEs are nearly idle: single moves, steered by prices.

Chains would weigh every exchange of two small UEs. Here prices place those, and the search forces the
larger UEs onto the links that the relaxations favour: first the convex one, then the Lagrangian, whose
solutions are averaged as in the volume algorithm (Barahona and Anbil).
"""

import numpy as np

from utmax.admission.insertion import insert_unserved
from utmax.algorithms.gap_closing import GapClosing, lagrangian_of
from utmax.algorithms.relaxing import Relaxation
from utmax.algorithms.with_chains import chain_search
from utmax.arrays import NONE, Flags
from utmax.dual.subgradient import Subgradient
from utmax.primal.handover_budget import admission_price, has_handover_budget
from utmax.primal.iterated import admit_in_turn, settle, try_forcing
from utmax.primal.local_search import ATTACHED_PENALTY, OTHER_PENALTY
from utmax.primal.merging import merge_wanted
from utmax.primal.moves import MANY_LINKS, Moves, open_moves
from utmax.state.association import Association, copy_of
from utmax.state.run import Run
from utmax.state.unserved import unserved_worth

_LEAST_GAIN = 0.02  # of a node's share of the gap: finer is slower, and moves more UEs
# The moves that are forced. More of them find more, at a few dozen microseconds each.
_LARGE, _NEARLY_BEST = 0.1, 0.15  # a UE's size, and its link's shortfall in sizes
_NOT_TINY, _OFTEN_WANTED = 0.005, 0.03  # a UE's size, and its link's part in the averaged solutions
_EXCHANGE_GAINS = (3.0, 0.3, 0.03)  # of a node's share of the gap: large gains first, as they undo small ones
_CROWD_SHARE = 0.4  # of the time left, for each step that only a crowd needs
_FIRST_STRIDE = 0.01  # of a UE's size
_AVERAGING = 0.1  # the weight of the latest solutions: less is steadier, but lags
_STEPS = 12  # of the prices, between two searches
_GOOD_PROGRESS, _PATIENCE = 0.95, 4  # after so many rounds that leave more of the excess, chains take over


class MoveStages:
    def __init__(self, run: Run, relaxation: Relaxation) -> None:
        self._run, self._relaxation, network = run, relaxation, run.network
        self._unserved_worth = unserved_worth(network, ATTACHED_PENALTY, OTHER_PENALTY)
        self._link_ue = np.ascontiguousarray(network.links["ue"])
        self._size = relaxation.worths.size[self._link_ue]
        # On a large node no one UE matters enough to be forced.
        small_node = network.nodes["stop"] - network.nodes["start"] <= MANY_LINKS
        self._size[~small_node[network.links["node"]]] = 0.0

    def search(self) -> None:
        worths = self._relaxation.worths
        moves = self._settled(self._relaxation.rounding, self._relaxation.prices.handover)
        self._offer(moves)
        near = worths.best[self._link_ue] - worths.link < _NEARLY_BEST * self._size
        if not self._run.is_over():
            self._force(moves, near & (self._size > _LARGE))

    def polish(self, association: Association) -> None:
        budgeted = has_handover_budget(self._run.network)
        self._settled(association, admission_price(self._run.network) if budgeted else 0.0)

    def insert_unserved(self) -> None:
        insert_unserved(self._run, chain_search(self._run))

    def close_gap(self) -> None:
        run, incumbent, relaxation = self._run, self._run.incumbent, self._relaxation
        if relaxation.is_crowd:
            self._exchange()
            with run.clock.stage(_CROWD_SHARE):
                relaxation.match_served_weight()
        if run.is_over():
            return
        dual = lagrangian_of(run, copy_of(incumbent.best.association))
        dual.set_prices(relaxation.ue_prices(), relaxation.prices.handover)
        dual.evaluate()
        subgradient = Subgradient(dual, _FIRST_STRIDE * relaxation.worths.size)
        wanted, stalled = dual.prices.wanted.astype(np.float32), 0
        while stalled < _PATIENCE:
            excess = incumbent.excess
            for _ in range(_STEPS):
                incumbent.tighten_by_prices(subgradient.best, dual.unserved)
                if run.is_over():
                    break
                subgradient.rprop_step()
                wanted += _AVERAGING * (dual.prices.wanted - wanted)
                run.iterations += 1
            run.report("bound")
            if run.is_over():
                return
            handover_price = subgradient.best.handover
            incumbent.offer(merge_wanted(run.network, incumbent.best.association, wanted, handover_price))
            moves = self._settled(copy_of(incumbent.best.association), handover_price)
            self._force(moves, (wanted > _OFTEN_WANTED) & (self._size > _NOT_TINY))
            if not dual.unserved.equals(incumbent.best.unserved):
                return
            stalled = stalled + 1 if incumbent.excess > _GOOD_PROGRESS * excess else 0
        GapClosing(run, chain_search(run), subgradient).close_gap()

    def _exchange(self) -> None:
        """On full nodes no single move fits, so what rounding wasted is won back by chains."""
        run, search = self._run, chain_search(self._run)
        association = copy_of(run.incumbent.best.association)
        for part in _EXCHANGE_GAINS:
            if run.is_over():
                return
            with run.clock.stage(_CROWD_SHARE):
                search.improve(association, min_gain=part * run.incumbent.allowance / run.network.nodes.size)
            run.incumbent.offer(association)
            self._relaxation.offer_bound()
            run.report("search")

    def _settled(self, association: Association, handover_price: float) -> Moves:
        """The unserved come in by their worth, and then any move is made that gains."""
        run, network, worths = self._run, self._run.network, self._relaxation.worths
        min_gain = _LEAST_GAIN * max(run.incumbent.allowance, 1e-6) / network.nodes.size
        # A handover must gain more than it takes to bring the UE back, so ties end with staying.
        moves = open_moves(
            network, association, self._unserved_worth, handover_price + 2 * min_gain, min_gain
        )
        if (association.link == NONE).any():
            waiting = np.flatnonzero((association.link == NONE)[self._link_ue]).astype(np.int32)
            shortfall = self._relaxation.unserved_worth[self._link_ue[waiting]] - worths.link[waiting]
            admit_in_turn(moves, waiting[np.argsort(shortfall, kind="stable")], run.clock.stop)
        settle(moves, run.clock.stop)
        return moves

    def _force(self, moves: Moves, links: Flags) -> None:
        try_forcing(moves, np.flatnonzero(links).astype(np.int32), self._run.clock.stop)
        self._offer(moves)

    def _offer(self, moves: Moves) -> None:
        """Where handovers are limited, those that their price has left over are spent too."""
        run = self._run
        run.incumbent.offer(moves.association)
        if moves.handover_price > 4 * moves.min_gain:
            association = copy_of(moves.association)
            for part in (0.9, 0.6, 0.0):
                if association.handovers[0] < run.network.max_handovers:
                    self._settled(association, part * moves.handover_price)
            run.incumbent.offer(association)
        run.report("search")
