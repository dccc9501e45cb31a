"""A scheme as one web page."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from asra.export.charts import gap_chart, rate_chart
from asra.export.contention import contention_picture
from asra.export.figures import figure_rows
from asra.export.frontier import FRONTIER_HINT, frontier_chart, frontier_columns, frontier_sentence
from asra.export.page import render_page
from asra.export.wording import (
    busy_sentence,
    certificate_sentence,
    conditional_sentence,
    gain_sentence,
    service_sentence,
)
from asra.planning import SchemeTables
from asra.planning.frontier import FrontierPoint, moves_many
from asra.planning.problem import build_problem
from asra.snapshot import SnapshotTables, Table


def render_report(
    snapshot: SnapshotTables,
    scheme: SchemeTables,
    *,
    title: str,
    explain: bool = False,
    frontier: Sequence[FrontierPoint] = (),
) -> str:
    """The long lists travel as data, and the page's script shows a few rows at a time.

    With `explain` the page is served beside its job's `ues/{ue}`, and asks there why a UE is where it is.
    """
    header, nodes = scheme.header, scheme.nodes
    rates_before = build_problem(snapshot, header.basis).present.rate_mbps
    busiest_first = np.lexsort((-nodes.numbers("ues_after"), -nodes.numbers("ues_before")))
    contention = contention_picture(snapshot, scheme)
    return render_page(
        "report",
        title=title,
        explain=explain,
        scheme=header,
        gain=gain_sentence(header),
        certificate=certificate_sentence(header),
        busy=busy_sentence(header),
        conditional=conditional_sentence(header),
        service=service_sentence(header, len(scheme.unserved)),
        handovers=len(scheme.handovers),
        forced=scheme.handovers.texts("reason").count("forced"),
        unserved=len(scheme.unserved),
        figures=figure_rows(header.kpis.before, header.kpis.after),
        rate_chart=rate_chart(rates_before, scheme.assignments.numbers("rate_mbps")),
        gap_chart=gap_chart(header),
        contention=contention,
        dearest=_dearest(nodes),
        frontier=_frontier(frontier) if frontier else None,
        frontier_hint=FRONTIER_HINT if moves_many(scheme) and not frontier else "",
        lists={
            "compared": header.kpis.before is not None,
            "nodes": _columns(nodes.take(busiest_first)),
            "radios": contention.columns() if contention else None,
            "handovers": _columns(scheme.handovers),
            "unserved": _columns(scheme.unserved),
        },
    )


def _dearest(nodes: Table) -> list[str]:
    """The three nodes of the highest price."""
    price = nodes.numbers("price", 0.0)
    return [nodes.texts("node")[row] for row in np.argsort(-price, kind="stable")[:3] if price[row] > 0]


def _frontier(points: Sequence[FrontierPoint]) -> dict[str, Any]:
    return {
        "sentence": frontier_sentence(points),
        "chart": frontier_chart(points),
        "columns": frontier_columns(points),
    }


def _columns(table: Table) -> dict[str, list[Any]]:
    return {
        field: table.numbers(field).round(5).tolist()
        if spec.type == "number" and table.given(field).all()  # JSON has no NaN
        else table.values(field)
        for field, spec in table.specs.items()
    }
