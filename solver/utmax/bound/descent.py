"""Two ways to lower the bound by moving the prices."""

import numpy as np

from utmax.arrays import NONE, Floats
from utmax.bound.dual import Dual
from utmax.bound.sweep import push_prices, shift_prices


class Descent:
    """Remembers the best prices that it has seen. `appeal` is how often each link was wanted of late."""

    def __init__(self, dual: Dual) -> None:
        self.dual = dual
        self._link_ue = dual.network.links["ue"].astype(np.intp)
        self._keep()
        self.appeal = dual.prices.wanted.astype(float)
        self._direction: Floats | None = None
        self._reach, self._stride, self._misses = 0.02, 0.3, 0

    def nudge(self) -> None:
        """Let each node move the prices that it disagrees on. Quick where the scheme is nearly the best."""
        dual = self.dual
        push = np.zeros(dual.prices.ue.size)
        push_prices(dual.network, dual.seating, dual.prices, self._reach, push)
        for bid, slack in zip(dual.bench_bids, dual.slacks()[dual.network.nodes.size :], strict=False):
            direction = bid.taken - (dual.seating.link[bid.ues] == NONE)
            push[bid.ues] += direction * min(1.5 * slack / max(direction @ direction, 1.0), self._reach)
        shift_prices(dual.network, dual.seating, dual.prices, push)
        if dual.evaluate() < self.bound:
            self._keep()
        else:
            self._reach *= 0.6

    def glide(self, utility: float) -> None:
        """A step of the volume algorithm: from the best prices, along an average of recent subgradients."""
        dual = self.dual
        slope = self._subgradient()
        if self._direction is None:
            self._direction = slope
        agrees = slope @ self._direction >= 0
        self._direction += 0.1 * (slope - self._direction)
        self.appeal += 0.03 * (dual.prices.wanted - self.appeal)
        length = self._stride * (self.bound - utility) / (self._direction @ self._direction + 1e-12)
        step = length * self._direction
        dual.set_prices(self._ue + step[:-1], max(self._handover + step[-1] * self._handover_scale(), 0.0))
        if dual.evaluate() < self.bound:
            self._keep()
            self._stride, self._misses = min(self._stride * (1.1 if agrees else 1.0), 2.0), 0
        else:
            self._misses += 1
            if self._misses >= 10:
                self._stride, self._misses = max(self._stride * 0.66, 1e-4), 0

    def restore(self) -> None:
        """Go back to the best prices, and judge every node there."""
        self.dual.set_prices(self._ue, self._handover)
        self.dual.evaluate()
        self._keep()

    def _keep(self) -> None:
        dual = self.dual
        self.bound, self._ue, self._handover = (
            dual.bound,
            dual.prices.ue.copy(),
            float(dual.prices.handover[0]),
        )

    def _handover_scale(self) -> float:
        return float(1 / np.sqrt(self.dual.network.max_handovers + 1))

    def _subgradient(self) -> Floats:
        """How much more each UE is wanted than once, and then the handovers wanted beyond the limit."""
        dual = self.dual
        wanted = np.flatnonzero(dual.prices.wanted)
        slope = np.bincount(self._link_ue[wanted], minlength=dual.prices.ue.size + 1) - 1.0
        for bid in dual.bench_bids:
            slope[bid.ues] += bid.taken
        excess = dual.network.chosen[wanted].sum() - dual.network.max_handovers
        slope[-1] = excess * self._handover_scale() if excess > 0 or dual.prices.handover[0] > 0 else 0.0
        return np.asarray(slope)
