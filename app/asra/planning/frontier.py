"""Gain against the number of handovers. Most of the gain usually comes from a small part of the moves."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from asra.errors import InputError
from asra.planning.planner import plan
from asra.planning.scheme import SchemeTables
from asra.schema.kpis import Kpis
from asra.schema.scheme import SchemeHeader, Status
from asra.snapshot import SnapshotTables
from utmax import Options

_MANY_MOVES = 0.2  # of the UEs
_LIMITS = 5
_NOTICEABLE_GAIN = 1e-9


@dataclass(frozen=True)
class FrontierPoint:
    """The scheme that `policy.max_handovers` gives. None stands for no limit."""

    max_handovers: int | None
    handovers: int
    """Forced ones too, which the limit does not count."""
    kpis: Kpis
    status: Status
    gap: float | None
    gain: float | None
    """In the weighted geometric mean of β + rate, over the first point. None if that serves other weights."""
    share_of_gain: float | None
    """Of the highest gain among the points."""


def moves_many(scheme: SchemeTables) -> bool:
    """Whether the scheme moves more than a fifth of the UEs, and a limit could make that fewer."""
    many = len(scheme.handovers) > _MANY_MOVES * (len(scheme.assignments) + len(scheme.unserved))
    return many and _chosen(scheme) > 0 and not Options(algorithm=scheme.header.solver.algorithm).is_baseline


def require_limits(snapshot: SnapshotTables) -> None:
    if Options(algorithm=(algorithm := snapshot.header.solver.algorithm)).is_baseline:
        raise InputError(f"{algorithm} cannot limit its handovers; choose another algorithm", "--frontier")


def trace_frontier(
    snapshot: SnapshotTables, scheme: SchemeTables, planner: Callable[[SnapshotTables], SchemeTables] = plan
) -> list[FrontierPoint]:
    """`scheme` is the snapshot's own. The other points are planned with its settings, and round limits.

    Each is a whole plan, so that setting its limit gives it again. A cancelled plan ends the list.
    """
    require_limits(snapshot)
    schemes = {snapshot.header.policy.max_handovers: scheme}
    fixed = {"measured_at": scheme.header.basis.measured_at, "solver": {"certificate": False}}

    def add(limit: int | None) -> None:
        if limit not in schemes and all(one.header.status != "cancelled" for one in schemes.values()):
            schemes[limit] = planner(snapshot.with_settings({**fixed, "policy": {"max_handovers": limit}}))

    add(None)
    for limit in _round_limits(max(map(_chosen, schemes.values()))):
        add(limit)
    limits = sorted(schemes, key=lambda limit: math.inf if limit is None else limit)
    staying = schemes[limits[0]].header
    gains = [_gain(schemes[limit].header, staying) for limit in limits]
    most = max(gain or 0.0 for gain in gains)
    return [
        FrontierPoint(
            max_handovers=limit,
            handovers=len(schemes[limit].handovers),
            kpis=schemes[limit].header.kpis.after,
            status=schemes[limit].header.status,
            gap=schemes[limit].header.gap,
            gain=gain,
            share_of_gain=gain / most if gain is not None and most > _NOTICEABLE_GAIN else None,
        )
        for limit, gain in zip(limits, gains, strict=True)
    ]


def _chosen(scheme: SchemeTables) -> int:
    return scheme.handovers.texts("reason").count("chosen")


def _round_limits(chosen: int) -> list[int]:
    """0, and the last few of 1, 2, 5, 10, 20 … below `chosen`."""
    series = [step * 10**power for power in range(len(str(chosen))) for step in (1, 2, 5)]
    return [0, *[limit for limit in series if limit < chosen][-_LIMITS:]] if chosen else []


def _gain(scheme: SchemeHeader, base: SchemeHeader) -> float | None:
    if not (scheme.served_weight > 0 and math.isclose(scheme.served_weight, base.served_weight)):
        return None
    return math.expm1(min((scheme.utility - base.utility) / scheme.served_weight, 700))
