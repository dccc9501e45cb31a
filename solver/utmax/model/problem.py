"""The UTMAX problem as arrays, and the terms that the model derives from them."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from utmax.arrays import NONE, Flags, Floats, Ints

SHARE_TOLERANCE = 1e-9
RATE_FLOOR_PER_BETA = -1.01
# Beyond this, the lightest UE would be lost in the tolerances of the master's solvers.
WIDEST_WEIGHT_RATIO = 1e6
NO_LIMIT = np.iinfo(np.int32).max
# β + rate must be positive, so a UE with no floor still needs a share that the tolerance cannot hide.
_LEAST_SHARE = 4 * SHARE_TOLERANCE


class Problem:
    """A network to plan: maximise Σ weight · (ln(β + rate) + bonus). See docs/model.md.

    Each array argument may be one value for all. The arrays are copied and read-only.

    For each link: `link_ue`, `link_node`, `peak_rate_mbps`; `bonus`, without the handover margin;
    `allowed`, False where the operator rules the link out; `power_dbm`, which only the baselines
    read (NaN where unknown).

    For each UE: `weight`, `demand_mbps`, `min_rate_mbps`, `serving_node` (-1 for none), `pinned`, `held`.

    For each node: `budget`, `beta_mbps`, `min_share`, `max_share`, `max_ues`, `round_robin`; and
    `is_ap`, which only APMAX reads.
    """

    def __init__(
        self,
        link_ue: ArrayLike,
        link_node: ArrayLike,
        peak_rate_mbps: ArrayLike,
        *,
        ue_count: int | None = None,
        node_count: int | None = None,
        bonus: ArrayLike = 0.0,
        allowed: ArrayLike = True,
        power_dbm: ArrayLike = np.nan,
        weight: ArrayLike = 1.0,
        demand_mbps: ArrayLike = np.inf,
        min_rate_mbps: ArrayLike = 0.0,
        serving_node: ArrayLike = NONE,
        pinned: ArrayLike = False,
        held: ArrayLike = False,
        budget: ArrayLike = 1.0,
        beta_mbps: ArrayLike = 0.0,
        min_share: ArrayLike = 0.0,
        max_share: ArrayLike = 1.0,
        max_ues: ArrayLike = NO_LIMIT,
        round_robin: ArrayLike = False,
        is_ap: ArrayLike = False,
        handover_margin: float = 0.0,
        max_handovers: int | None = None,
    ) -> None:
        links = np.size(link_ue)
        self.link_ue: Ints = _column("link_ue", link_ue, links, np.int32)
        self.link_node: Ints = _column("link_node", link_node, links, np.int32)
        self.ue_count = ues = int(self.link_ue.max(initial=-1)) + 1 if ue_count is None else ue_count
        self.node_count = nodes = (
            int(self.link_node.max(initial=-1)) + 1 if node_count is None else node_count
        )
        self.peak_rate_mbps: Floats = _column("peak_rate_mbps", peak_rate_mbps, links, np.float64)
        self.bonus: Floats = _column("bonus", bonus, links, np.float64)
        self.allowed: Flags = _column("allowed", allowed, links, np.bool_)
        self.power_dbm: Floats = _column("power_dbm", power_dbm, links, np.float64)
        self.weight: Floats = _column("weight", weight, ues, np.float64)
        self.demand_mbps: Floats = _column("demand_mbps", demand_mbps, ues, np.float64)
        self.min_rate_mbps: Floats = _column("min_rate_mbps", min_rate_mbps, ues, np.float64)
        self.serving_node: Ints = _column("serving_node", serving_node, ues, np.int32)
        self.pinned: Flags = _column("pinned", pinned, ues, np.bool_)
        self.held: Flags = _column("held", held, ues, np.bool_)
        self.budget: Floats = _column("budget", budget, nodes, np.float64)
        self.beta_mbps: Floats = _column("beta_mbps", beta_mbps, nodes, np.float64)
        self.min_share: Floats = _column("min_share", min_share, nodes, np.float64)
        self.max_share: Floats = _column("max_share", max_share, nodes, np.float64)
        self.max_ues: Ints = _column("max_ues", max_ues, nodes, np.int32)
        self.round_robin: Flags = _column("round_robin", round_robin, nodes, np.bool_)
        self.is_ap: Flags = _column("is_ap", is_ap, nodes, np.bool_)
        self.handover_margin = handover_margin
        self.max_handovers = max_handovers
        self._check_ranges()

    @cached_property
    def rate_cap_mbps(self) -> Floats:
        """For each link: the UE's demand, raised to the floor that a negative β sets."""
        return np.maximum(
            self.demand_mbps[self.link_ue], RATE_FLOOR_PER_BETA * self.beta_mbps[self.link_node]
        )

    @cached_property
    def share_lo(self) -> Floats:
        """For each link: max(min_share, min_rate / c, −1.01·β / c)."""
        floor_mbps = np.maximum(
            self.min_rate_mbps[self.link_ue], (RATE_FLOOR_PER_BETA * self.beta_mbps)[self.link_node]
        )
        can_starve = (self.beta_mbps == 0) & ~self.round_robin
        least = np.maximum(self.min_share, _LEAST_SHARE * can_starve)
        return np.asarray(np.maximum(least[self.link_node], floor_mbps / self.peak_rate_mbps))

    @cached_property
    def share_hi(self) -> Floats:
        """For each link: max(lo, min(max_share, demand / c))."""
        wanted = self.demand_mbps[self.link_ue] / self.peak_rate_mbps
        return np.maximum(self.share_lo, np.minimum(self.max_share[self.link_node], wanted))

    @cached_property
    def fits(self) -> Flags:
        """For each link: whether the node has the resources for this UE alone."""
        room = np.where(self.budget > 0, np.minimum(self.max_share, self.budget) + SHARE_TOLERANCE, -1.0)
        return self.share_lo <= room[self.link_node]

    @cached_property
    def present_link(self) -> Ints:
        """For each UE: its link to its serving node, usable or not, or -1."""
        present = np.full(self.ue_count, NONE, np.int32)
        links = np.flatnonzero(self.link_node == self.serving_node[self.link_ue])
        present[self.link_ue[links]] = links
        return present

    @cached_property
    def can_stay(self) -> Flags:
        """For each UE: whether its serving link is usable, so that a handover would be a chosen one."""
        return np.append(self.allowed & self.fits, False)[self.present_link]

    @cached_property
    def usable(self) -> Flags:
        """For each link: whether a scheme may use it."""
        tied = (self.pinned | (self.held & self.can_stay))[self.link_ue]
        return self.allowed & self.fits & ~(tied & self._leaves_serving_node)

    @cached_property
    def chosen(self) -> Flags:
        """For each link: whether taking it is a chosen handover."""
        return self.can_stay[self.link_ue] & self._leaves_serving_node

    @cached_property
    def net_bonus(self) -> Floats:
        """For each link: its bonus, less the margin that a chosen handover pays."""
        return self.bonus - float(np.log1p(self.handover_margin)) * self.chosen

    @cached_property
    def _leaves_serving_node(self) -> Flags:
        return np.not_equal(self.link_node, self.serving_node[self.link_ue])

    def _check_ranges(self) -> None:
        nodes, heaviest = self.node_count, self.weight.max(initial=0)
        for name, valid, expected in (
            ("link_ue", (self.link_ue >= 0) & (self.link_ue < self.ue_count), "a UE's index"),
            ("link_node", (self.link_node >= 0) & (self.link_node < nodes), "a node's index"),
            ("peak_rate_mbps", _positive(self.peak_rate_mbps), "positive and finite"),
            ("bonus", np.isfinite(self.bonus), "finite"),
            ("weight", _positive(self.weight), "positive and finite"),
            ("weight", self.weight * WIDEST_WEIGHT_RATIO >= heaviest, "at least a millionth of the highest"),
            ("demand_mbps", self.demand_mbps > 0, "positive"),
            ("min_rate_mbps", self.min_rate_mbps >= 0, "0 or more"),
            (
                "serving_node",
                (self.serving_node >= NONE) & (self.serving_node < nodes),
                "a node's index or -1",
            ),
            ("pinned", ~self.pinned | (self.serving_node != NONE), "False without a serving node"),
            ("held", ~self.held | (self.serving_node != NONE), "False without a serving node"),
            ("budget", (self.budget >= 0) & (self.budget <= 1), "from 0 to 1"),
            ("beta_mbps", np.isfinite(self.beta_mbps), "finite"),
            ("min_share", (self.min_share >= 0) & (self.min_share <= 1), "from 0 to 1"),
            ("max_share", (self.max_share > 0) & (self.max_share <= 1), "above 0 and at most 1"),
            ("max_ues", self.max_ues >= 0, "0 or more"),
        ):
            if not valid.all():
                index = int(np.argmin(valid))
                raise ValueError(f"{name}[{index}] must be {expected}, not {getattr(self, name)[index]}")
        if not 0 <= self.handover_margin < np.inf:
            raise ValueError(f"handover_margin must be 0 or more, not {self.handover_margin}")
        if self.max_handovers is not None and self.max_handovers < 0:
            raise ValueError(f"max_handovers must be 0 or more, not {self.max_handovers}")
        pairs = np.sort(self.link_ue.astype(np.int64) * nodes + self.link_node)
        repeated = pairs[1:][pairs[1:] == pairs[:-1]]
        if repeated.size:
            raise ValueError(f"UE {repeated[0] // nodes} has two links to node {repeated[0] % nodes}")


def _positive(values: Floats) -> Flags:
    return (values > 0) & np.isfinite(values)


def _column(name: str, values: ArrayLike, length: int, dtype: type[np.generic]) -> NDArray[Any]:
    given = np.asarray(values)
    if given.shape not in ((), (length,)):
        raise ValueError(f"{name} must be one value or {length} values, not shape {given.shape}")
    with np.errstate(invalid="ignore"):
        column = np.full(length, given, dtype)
    if dtype is np.int32 and (column != given).any():
        raise ValueError(f"{name} must be whole numbers below 2**31")
    column.flags.writeable = False
    return column
