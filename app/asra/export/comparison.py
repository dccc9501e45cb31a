"""Compares two schemes. They need not be of the same snapshot: UEs and nodes are matched by id."""

from collections.abc import Sequence
from typing import Any

from asra.export.figures import figure_rows
from asra.export.page import render_page
from asra.export.wording import counted, rate_change
from asra.planning import SchemeTables
from asra.schema.base import Model
from asra.schema.comparison import Comparison, NodeComparison, SchemeFigures, UeDifference
from asra.snapshot.ids import canonical_id

_Place = tuple[str, str | None, float]


def compare(first: SchemeTables, second: SchemeTables, names: tuple[str, str]) -> Comparison:
    here, there = _places(first), _places(second)
    in_both = [(place, there[key]) for key, place in here.items() if key in there]
    return Comparison(
        first=_figures(first, names[0]),
        second=_figures(second, names[1]),
        nodes=_node_loads(first, second),
        ues=[
            UeDifference(ue=ue, node_first=a, node_second=b, rate_first_mbps=rate_a, rate_second_mbps=rate_b)
            for (ue, a, rate_a), (_, b, rate_b) in in_both
            if a != b and canonical_id(a or "") != canonical_id(b or "")
        ],
        ues_in_both=len(in_both),
        ues_only_in_first=len(here) - len(in_both),
        ues_only_in_second=len(there) - len(in_both),
    )


def rate_sentence(comparison: Comparison) -> str:
    first, second = comparison.first.kpis, comparison.second.kpis
    if not (first.ues_served and second.ues_served):
        return "There are no rates to compare, since a scheme serves nobody."
    change = rate_change(first.geometric_mean_mbps, second.geometric_mean_mbps)
    return f"From the first scheme to the second, the typical rate {change}."


def difference_sentence(comparison: Comparison) -> str:
    sentence = f"They place {len(comparison.ues):,} of {counted(comparison.ues_in_both, 'UE')} differently."
    if comparison.ues_only_in_first or comparison.ues_only_in_second:
        sentence += (
            f" Besides those, the first has {counted(comparison.ues_only_in_first, 'UE')} of its own and the "
            f"second {comparison.ues_only_in_second:,}, so the figures are not of the same UEs."
        )
    return sentence


def comparison_rows(comparison: Comparison) -> list[tuple[str, float | None, float]]:
    first, second = comparison.first, comparison.second
    return [
        *figure_rows(first.kpis, second.kpis),
        ("Unserved UEs", first.unserved, second.unserved),
        ("Handovers", first.handovers, second.handovers),
    ]


def render_comparison(comparison: Comparison) -> str:
    return render_page(
        "comparison",
        comparison=comparison,
        headline=rate_sentence(comparison),
        difference=difference_sentence(comparison),
        figures=comparison_rows(comparison),
        lists={
            "nodes": _columns(NodeComparison, comparison.nodes),
            "ues": _columns(UeDifference, comparison.ues),
        },
    )


def _columns(model: type[Model], rows: Sequence[Model]) -> dict[str, list[Any]]:
    return {field: [getattr(row, field) for row in rows] for field in model.model_fields}


def _figures(scheme: SchemeTables, name: str) -> SchemeFigures:
    header = scheme.header
    return SchemeFigures(
        name=name,
        status=header.status,
        gap=header.gap,
        handovers=len(scheme.handovers),
        unserved=len(scheme.unserved),
        kpis=header.kpis.after,
    )


def _places(scheme: SchemeTables) -> dict[str, _Place]:
    """Each UE's id, node and rate."""
    served = zip(*map(scheme.assignments.values, ("ue", "node", "rate_mbps")), strict=True)
    unserved = ((ue, None, 0.0) for ue in scheme.unserved.texts("ue"))
    return {canonical_id(ue): (ue, node, rate_mbps) for ue, node, rate_mbps in (*served, *unserved)}


def _node_loads(first: SchemeTables, second: SchemeTables) -> list[NodeComparison]:
    here, there = ({canonical_id(row["node"]): row for row in one.nodes.rows()} for one in (first, second))
    loads = []
    for key, row in (there | here).items():
        a, b = here.get(key, {}), there.get(key, {})
        loads.append(
            NodeComparison(
                node=row["node"],
                ues_first=a.get("ues_after"),
                ues_second=b.get("ues_after"),
                share_first=a.get("share_after"),
                share_second=b.get("share_after"),
                throughput_first_mbps=a.get("throughput_after_mbps"),
                throughput_second_mbps=b.get("throughput_after_mbps"),
            )
        )
    return sorted(loads, key=lambda load: -abs((load.ues_first or 0) - (load.ues_second or 0)))
