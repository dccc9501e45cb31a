"""A scheme for people: the gain and the certificate in words, then the figures before and after."""

from collections import Counter
from collections.abc import Iterable, Sequence
from heapq import nlargest
from itertools import islice
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from asra.cli.terminal import printable

if TYPE_CHECKING:
    from asra.export.figures import Row
    from asra.planning import SchemeTables
    from asra.schema import PlanWarning

_LISTED_ROWS = 10
_NAMED = 3


def print_summary(scheme: "SchemeTables", console: Console) -> None:
    from asra.export import wording
    from asra.export.figures import figure_rows

    header, kpis = scheme.header, scheme.header.kpis
    for sentence, style in (
        (wording.gain_sentence(header), "bold"),
        (wording.busy_sentence(header), "bold"),
        (wording.certificate_sentence(header), ""),
        (wording.conditional_sentence(header), ""),
        (wording.service_sentence(header, len(scheme.unserved)), ""),
    ):
        if sentence:
            console.print(Text(sentence, style))
    titles = ("Before", "After") if kpis.before else (None, "Planned")
    console.print(figure_table(figure_rows(kpis.before, kpis.after), *titles))
    console.print(_facts(scheme))
    if len(scheme.handovers):
        fields = ("step", "ue", "from", "to", "rate_before_mbps", "rate_after_mbps")
        moves = zip(*map(scheme.handovers.values, fields), strict=True)
        headings = ("Step", "UE", "From", "To", "Mbit/s before", "After")
        console.print(listing(headings, moves, len(scheme.handovers)))
    print_warnings(header.warnings, console)


def print_warnings(warnings: Iterable["PlanWarning"], console: Console) -> None:
    for warning in warnings:
        label = (f"warning: {printable(warning.code)} ({warning.count:,}): ", "yellow")
        console.print(Text.assemble(label, printable(warning.message)), soft_wrap=True)


def figure_table(rows: Iterable["Row"], before_title: str | None, after_title: str) -> Table:
    table = Table("", box=box.SIMPLE_HEAD)
    for heading in (before_title, after_title, "Change") if before_title else (after_title,):
        table.add_column(heading, justify="right", overflow="fold")
    for label, before, after in rows:
        if before is None:
            table.add_row(label, _number(after))
        else:
            table.add_row(label, _number(before), _number(after), _change(before, after))
    return table


def listing(headings: Sequence[str], rows: Iterable[Sequence[str | float | None]], count: int) -> Table:
    """The first few of `count` rows of ids and numbers."""
    shown = list(islice(rows, _LISTED_ROWS))
    more = count - len(shown)
    table = Table(box=box.SIMPLE_HEAD, caption=f"and {more:,} more" if more else None)
    for column, heading in enumerate(headings):
        has_ids = any(isinstance(row[column], str) for row in shown)
        table.add_column(heading, justify="left" if has_ids else "right", overflow="fold")
    for row in shown:
        table.add_row(*map(_cell, row))
    return table


def _cell(value: str | float | None) -> Text:
    return Text("-" if value is None else printable(value) if isinstance(value, str) else _number(value))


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
        named = ", ".join(printable(row["ue"]) for row in dropped[:_NAMED])
        more = ", …" if len(dropped) > _NAMED else ""
        facts.add_row("Cut off", Text(f"{len(dropped):,} of them served now: {named}{more}", "bold"))
    priced = zip(scheme.nodes.values("price"), scheme.nodes.texts("node"), strict=True)
    if dearest := nlargest(_NAMED, ((price, node) for price, node in priced if price)):
        named = ", ".join(f"{printable(node)} (price {_number(price)})" for price, node in dearest)
        facts.add_row("Scarcest", Text(named))
    return facts
