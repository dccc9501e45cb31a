"""Recomputes a scheme from its snapshot and its choice of nodes, and lists whatever differs."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from asra.planning.association import Association
from asra.planning.certificate import certificate_faults
from asra.planning.prices import price_faults
from asra.planning.problem import Instance, build_problem, measured_at
from asra.planning.recover import MismatchError, assigned_links
from asra.planning.scheme import SchemeTables
from asra.planning.steps import first_unsafe_move
from asra.planning.tabulate import kpi_change, tabulate
from asra.planning.transition import Transition
from asra.snapshot import SnapshotTables, Table
from asra.snapshot.ids import MISSING, IdIndex
from asra.snapshot.ranges import quote
from utmax.arrays import Flags, Ints
from utmax.model.problem import SHARE_TOLERANCE

_RELATIVE_TOLERANCE = 1e-6
# A scheme whose basis has no `shared_channels` is older than these fields.
_NEWER_KPIS = {"ues_demand_met", "busy"}
_NEWER_COLUMNS = {"airtime", "price"}


def verify(snapshot: SnapshotTables, scheme: SchemeTables) -> list[str]:
    """The scheme's faults: none if it is feasible, and all that it states follows from its assignments.

    β, the algorithm, the time and the reported outcomes are those of the scheme's `basis`. The solver's bound
    is checked against the status and gap. That of a `certificate` is proved again from its prices.
    """
    header = scheme.header
    if measured_at(snapshot, header.basis.measured_at) != header.basis.measured_at:
        return ["basis.measured_at: the scheme is for a snapshot of another time"]
    instance = build_problem(snapshot, header.basis)
    try:
        link = assigned_links(instance, scheme)
    except MismatchError as error:
        return [str(error)]
    equal_shares = instance.options.is_baseline
    allocation = instance.allocate(link, equal_shares=equal_shares)
    before, after = instance.present, instance.associate(link, allocation)
    if not allocation.feasible:
        return list(_infeasibilities(instance, after, allocation.node_feasible))

    steps = _stated_steps(snapshot, scheme, after)
    totals = {"utility": allocation.utility, "served_weight": allocation.served_weight}
    is_old = header.basis.shared_channels is None
    kpis = kpi_change(before, after).model_dump(
        exclude=dict.fromkeys(("before", "after"), _NEWER_KPIS) if is_old else None
    )
    faults = [
        *_value_faults("", header.model_dump(include=set(totals)), totals),
        *_value_faults("kpis", header.kpis.model_dump(), kpis),
        *certificate_faults(header, instance),
        *price_faults(snapshot, instance.relaxed, header, after.served),
    ]
    for name, expected in tabulate(snapshot, before, after, steps).items():
        faults += _table_faults(name, getattr(scheme, name), expected, _NEWER_COLUMNS if is_old else set())
    if (move := first_unsafe_move(Transition(after, equal_shares=equal_shares), steps)) is not None:
        ue = np.flatnonzero(after.moved)[move]
        node = snapshot.node_ids[after.node[ue]]
        faults.append(
            f"handovers: step {steps[move]} adds UE {quote(snapshot.ue_ids[ue])} to full node {quote(node)}"
        )
    return faults


def _infeasibilities(instance: Instance, after: Association, node_feasible: Flags) -> Iterator[str]:
    problem, snapshot = instance.problem, instance.snapshot
    unusable = after.served & ~np.append(problem.usable, True)[after.link]
    for faulty, ids, message in (
        (~node_feasible, snapshot.node_ids, "node {} has more UEs than its seats or its resources allow"),
        (unusable, snapshot.ue_ids, "UE {} is on a link that it may not use"),
        (problem.pinned & ~after.served, snapshot.ue_ids, "UE {} is pinned, and is not served"),
    ):
        if faulty.any():
            yield "assignments: " + message.format(quote(ids[faulty.argmax()])) + _others(faulty)
    chosen = np.count_nonzero(problem.chosen[after.link[after.served]])
    if problem.max_handovers is not None and chosen > problem.max_handovers:
        yield f"handovers: {chosen} are chosen, and max_handovers is {problem.max_handovers}"


def _stated_steps(snapshot: SnapshotTables, scheme: SchemeTables, after: Association) -> Ints:
    """The step of each UE that moves. One that the scheme does not list goes last."""
    stated = scheme.handovers.numbers("step")
    step = np.full(len(snapshot.ues) + 1, stated.max(initial=1), np.int32)
    step[snapshot.ue_index.find_all(scheme.handovers.texts("ue"))] = stated
    return step[:-1][after.moved]


def _value_faults(place: str, stated: Any, expected: Any) -> Iterator[str]:
    if isinstance(stated, dict) and isinstance(expected, dict):
        for name in expected:
            yield from _value_faults(f"{place}.{name}".lstrip("."), stated[name], expected[name])
    elif stated is None or expected is None:
        if stated is not expected:
            yield f"{place}: should {'' if expected is None else 'not '}be null"
    elif not math.isclose(stated, expected, rel_tol=_RELATIVE_TOLERANCE, abs_tol=SHARE_TOLERANCE):
        yield f"{place}: is {stated:.10g}, but works out as {expected:.10g}"


def _table_faults(name: str, stated: Table, expected: Table, skipped: set[str]) -> Iterator[str]:
    """Rows are matched by their first field, the id, so their order is free."""
    key, *fields = (field for field in expected.specs if field not in skipped)
    ids = expected.texts(key)
    rows = IdIndex(stated.texts(key)).find_all(ids)
    if (rows == MISSING).any():
        yield f"{name}: {quote(ids[rows.argmin()])} is missing{_others(rows == MISSING)}"
    elif len(stated) > len(expected):
        extra = np.setdiff1d(np.arange(len(stated)), rows)[0]
        yield f"{name}: {quote(stated.texts(key)[extra])} does not belong, or is there twice"
    else:
        stated = stated.take(rows)
        for field in fields:
            if (differs := _differs(stated, expected, field)).any():
                row = differs.argmax()
                values = f"is {stated.values(field)[row]!r}, but works out as {expected.values(field)[row]!r}"
                yield f"{name}: {field} of {quote(ids[row])} {values}{_others(differs)}"


def _differs(stated: Table, expected: Table, field: str) -> Flags:
    if not expected.specs[field].is_numeric:
        return np.array(
            [a != b for a, b in zip(stated.texts(field), expected.texts(field), strict=True)], np.bool_
        )
    is_share = field.startswith("share")
    tolerances = (0, SHARE_TOLERANCE) if is_share else (_RELATIVE_TOLERANCE, SHARE_TOLERANCE)
    return ~np.isclose(stated.numbers(field), expected.numbers(field), *tolerances)


def _others(faulty: Flags) -> str:
    others = np.count_nonzero(faulty) - 1
    return f" (and {others:,} more)" if others else ""
