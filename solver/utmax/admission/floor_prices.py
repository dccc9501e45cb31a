"""A bound on the served weight from the linear relaxation of admission, for crowds too large for a MILP.

Whatever its scheduler, a node's UEs have Σ lo ≤ budget and are at most its seats. So for any λ, μ ≥ 0,

    unserved weight ≥ Σ over UEs of min(weight, least over its links of λ·lo + μ) − Σ (λ·budget + μ·seats)

by weak duality. The prices are the node prices of the same network with no utility, and every share at `lo`.
"""

import math

import numpy as np

from utmax.arrays import Floats
from utmax.dual.convex_bound import supply_at
from utmax.dual.newton import newton_prices
from utmax.state.incumbent import ROUNDING
from utmax.state.run import Run
from utmax.state.unserved import UnservedWeight

_COLDEST = 1e-4  # thousands of UEs tie, so the bound is loose by this times their number


def bound_by_floor_prices(run: Run) -> None:
    """Raise the incumbent's bounds on the unserved weight of the attached UEs, and of all."""
    network, incumbent = run.network, run.incumbent
    links, ues = network.links.copy(), network.ues
    links["hi"], links["at_lo"], links["at_hi"] = links["lo"], 0.0, 0.0
    floors = network._replace(links=links, max_handovers=ues.size)
    prices = newton_prices(floors, -ues["weight"], ues["weight"], _COLDEST, run.clock.stop)

    cost = links["lo"] / prices.level[links["node"]] + prices.seat[links["node"]]
    paid = np.minimum(ues["weight"], np.minimum.reduceat(cost[network.ue_links], ues["start"]))
    supply, attached = supply_at(floors, prices), ues["attached"]
    in_all = _least_unserved(paid, ues["weight"], supply)
    if attached.any():
        among_attached = _least_unserved(paid[attached], ues["weight"][attached], supply)
        incumbent.raise_least_unserved(UnservedWeight(among_attached, 0.0))
    else:
        incumbent.raise_least_unserved(UnservedWeight(0.0, in_all))
    incumbent.least_unserved_in_all = max(incumbent.least_unserved_in_all, in_all)


def _least_unserved(paid: Floats, weight: Floats, supply: float) -> float:
    """Rounded up where every weight is a multiple of the least."""
    least, unit = float(paid.sum()) - supply - ROUNDING * (float(paid.sum()) + supply), float(weight.min())
    if not least > 0:
        return 0.0
    return least if (weight % unit).any() else unit * math.ceil(least / unit)
