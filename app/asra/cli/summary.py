"""A scheme for people: the gain and the certificate in words, then the figures before and after."""

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from asra.cli.terminal import printable

if TYPE_CHECKING:
    from asra.planning import SchemeTables
    from asra.schema import KpiChange, Kpis, PlanWarning

_LISTED_HANDOVERS = 10
_NAMED_UES = 3


def print_summary(scheme: "SchemeTables", console: Console) -> None:
    from asra.export.wording import certificate_sentence, gain_sentence, service_sentence

    header = scheme.header
    console.print(Text(gain_sentence(header), "bold"))
    console.print(Text(certificate_sentence(header)))
    console.print(Text(service_sentence(header, len(scheme.unserved))))
    console.print(_kpi_table(header.kpis))
    console.print(_facts(scheme))
    if len(scheme.handovers):
        console.print(_handover_table(scheme))
    print_warnings(header.warnings, console)


def print_warnings(warnings: Iterable["PlanWarning"], console: Console) -> None:
    for warning in warnings:
        label = (f"warning: {printable(warning.code)} ({warning.count:,}): ", "yellow")
        console.print(Text.assemble(label, printable(warning.message)), soft_wrap=True)


def _figures(kpis: "Kpis") -> dict[str, float]:
    return {
        "UEs served": kpis.ues_served,
        "  on base stations": kpis.ues_by_tier.bs,
        "  on access points": kpis.ues_by_tier.ap,
        "Throughput, Mbit/s": kpis.throughput_mbps,
        "Geometric mean rate, Mbit/s": kpis.geometric_mean_mbps,
        "Median rate, Mbit/s": kpis.p50_mbps,
        "10th percentile rate, Mbit/s": kpis.p10_mbps,
        "5th percentile rate, Mbit/s": kpis.p5_mbps,
        "Jain's fairness index": kpis.jain_index,
    }


def _kpi_table(kpis: "KpiChange") -> Table:
    before = _figures(kpis.before) if kpis.before else {}
    table = Table("", box=box.SIMPLE_HEAD)
    for heading in ("Before", "After", "Change") if before else ("Planned",):
        table.add_column(heading, justify="right", overflow="fold")
    for name, after in _figures(kpis.after).items():
        cells = (
            (_number(before[name]), _number(after), _change(before[name], after))
            if before
            else (_number(after),)
        )
        table.add_row(name, *cells)
    return table


def _number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.{3 if value < 1 else 2}f}"


def _change(before: float, after: float) -> str:
    if isinstance(after, int):
        return f"{after - before:+,}"
    return f"{100 * (after / before - 1):+z,.1f} %" if before else ""


def _facts(scheme: "SchemeTables") -> Table:
    header, solver = scheme.header, scheme.header.solver
    proof = "" if header.gap is None else f", upper bound {header.upper_bound:.4f}, gap {header.gap:.2g}"
    facts = Table.grid(padding=(0, 2), pad_edge=True)
    facts.add_row("Status", f"{header.status} ({solver.algorithm}, {solver.solve_seconds:.3f} s)")
    facts.add_row("Utility", f"{header.utility:.4f}{proof}")
    for name, rows in (("Handovers", scheme.handovers), ("Unserved", scheme.unserved)):
        reasons = ", ".join(
            f"{count:,} {reason}" for reason, count in Counter(rows.texts("reason")).most_common()
        )
        facts.add_row(name, reasons or "none")
    if dropped := [row for row in scheme.unserved.rows() if row["from"]]:
        named = ", ".join(printable(row["ue"]) for row in dropped[:_NAMED_UES])
        more = ", …" if len(dropped) > _NAMED_UES else ""
        facts.add_row("Cut off", Text(f"{len(dropped):,} of them served now: {named}{more}", "bold"))
    return facts


def _handover_table(scheme: "SchemeTables") -> Table:
    import numpy as np

    shown = scheme.handovers.take(np.arange(min(len(scheme.handovers), _LISTED_HANDOVERS)))
    more = len(scheme.handovers) - len(shown)
    table = Table(box=box.SIMPLE_HEAD, caption=f"and {more:,} more" if more else None)
    for heading in ("Step", "UE", "From", "To", "Mbit/s before", "After"):
        table.add_column(
            heading, justify="left" if heading in ("UE", "From", "To") else "right", overflow="fold"
        )
    for row in shown.rows():
        ids = (Text(printable(row[field])) for field in ("ue", "from", "to"))
        table.add_row(
            str(row["step"]), *ids, _number(row["rate_before_mbps"]), _number(row["rate_after_mbps"])
        )
    return table
