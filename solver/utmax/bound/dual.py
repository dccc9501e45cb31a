"""The Lagrangian bound. With a price u on each UE and ν ≥ 0 on each chosen handover,

utility ≤ Σ u + ν·max_handovers + Σ over the nodes and the bench of the best surplus at those prices.
"""

import math

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.bench import Quota, weigh
from utmax.bound.bench_bid import BenchBid, bench_classes
from utmax.bound.bids import workspace_for
from utmax.bound.losses import Losses, probe_links
from utmax.bound.sweep import VERDICT, Prices, judge_nodes
from utmax.ledger import ROUNDING
from utmax.network import Network
from utmax.seating import Seating
from utmax.threads import share_out, thread_count


class Dual:
    """The bound at `prices`, for the `quotas` that `seating` meets. Each node is solved to `precision`."""

    def __init__(
        self, network: Network, seating: Seating, quotas: list[Quota], precision: float, stop: Flags
    ) -> None:
        self.network, self.seating, self.precision, self._stop = network, seating, precision, stop
        self.benched = weigh(network, seating.link == NONE)
        verdicts, wanted = np.zeros(network.nodes.size, VERDICT), np.zeros(network.links.size, np.bool_)
        self.prices = Prices(np.zeros(network.ues.size), np.zeros(1), verdicts, wanted)
        self.bench_bids: list[BenchBid] = []
        self.bound, self.rounding = math.inf, 0.0
        self._bench = bench_classes(network, quotas)
        self._workspaces = [workspace_for(network) for _ in range(thread_count())]

    def set_prices(self, ue: Floats, handover: float) -> None:
        self.prices.ue[:], self.prices.handover[0] = ue, handover
        self.prices.verdicts["dirty"] = True

    def judge(self, nodes: Ints) -> None:
        """Find the best sets of these nodes."""

        def judge_some(thread: int, some: Ints) -> None:
            work = self._workspaces[thread]
            judge_nodes(self.network, self.seating, self.prices, self.precision, some, work, self._stop)

        share_out(nodes, len(self._workspaces), judge_some)

    def evaluate(self) -> float:
        """Bring `bound` up to date with the prices. It is infinite if the time ran out first."""
        network, prices = self.network, self.prices
        self.judge(np.flatnonzero(prices.verdicts["dirty"]).astype(np.int32))
        self.bench_bids = [group.bid(prices.ue) for group in self._bench]
        handovers = prices.handover[0] * network.max_handovers
        self.rounding = ROUNDING * float(np.abs(prices.ue).sum() + handovers + network.ues.size)
        surplus = prices.verdicts["surplus"].sum() + sum(bid.surplus for bid in self.bench_bids)
        bound = float(prices.ue.sum() + handovers + surplus) + self.rounding
        self.bound = math.inf if self._stop[0] or math.isnan(bound) else bound
        return self.bound

    def slacks(self) -> Floats:
        """How far below its best surplus each node is, then each bench class, then the handover limit."""
        prices, unserved = self.prices, self.seating.link == NONE
        bench = [bid.surplus + prices.ue[bid.ues][unserved[bid.ues]].sum() for bid in self.bench_bids]
        unused = prices.handover[0] * (self.network.max_handovers - self.seating.handovers[0])
        return np.concatenate([prices.verdicts["slack"], bench, [unused]])

    def losses(self) -> Losses:
        """What it costs the bound to force each link in or out. Links not reached in time get 0."""
        network, room = self.network, float(self.slacks().sum())
        losses = Losses(
            np.zeros(network.links.size), np.zeros(network.links.size), 1.1 * room + 2 * self.precision
        )

        def probe(thread: int, nodes: Ints) -> None:
            work = self._workspaces[thread]
            probe_links(network, self.seating, self.prices, losses, self.precision, nodes, work, self._stop)

        share_out(np.arange(network.nodes.size, dtype=np.int32), len(self._workspaces), probe)
        return losses
