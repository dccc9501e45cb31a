"""Proposed offsets on a terminal."""

from collections import Counter
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from asra.cli.summary import listing, print_warnings
from asra.schema.offsets import OffsetPlan
from asra.schema.provmns import SkippedChange

_MANY_UES = 10


def print_offsets(plan: OffsetPlan, console: Console) -> None:
    from asra.export import offsets_report as report

    console.print(Text(report.headline(plan), "bold"))
    console.print(Text(report.optimum_sentence(plan)))
    console.print(Text(report.samples_sentence(plan)))
    rates = report.rate_rows(plan)
    console.print(listing(("", "Present", "Proposed", "Per-UE optimum"), rates, len(rates)))
    cells = sorted(plan.cells, key=lambda cell: -cell.present.ues)
    digits = None if cells[0].present.ues >= _MANY_UES else 2
    loads = (
        (cell.cell, *(round(each.ues, digits) for each in (cell.present, cell.proposed, cell.optimum)))
        for cell in cells
    )
    console.print(listing(("UEs on cell", "Present", "Proposed", "Per-UE optimum"), loads, len(cells)))
    if changes := sorted(plan.changes, key=lambda each: (each.reason != "gain", -each.offset_db)):
        stages = [(report.STAGE_NAMES[each.name], each.changes, 100 * each.gain) for each in plan.stages]
        console.print(listing(("Stage", "Changes", "Typical rate, % over now"), stages, len(stages)))
        rows = ((each.source, each.target, each.present_db, each.offset_db, each.reason) for each in changes)
        console.print(listing(("From", "To", "Present, dB", "Proposed", "Reason"), rows, len(changes)))
    print_warnings(plan.warnings, console)


def print_skipped(skipped: Sequence[SkippedChange], console: Console) -> None:
    lines = [
        f"left out of the patch ({count:,}): {reason}."
        for reason, count in Counter(each.reason for each in skipped).items()
    ]
    if first := sum(each.when == "before" for each in skipped):
        lines.append(f'make the {first:,} marked "before" by other means first, or the patch is not safe.')
    for line in lines:
        console.print(Text.assemble(("warning: ", "yellow"), line), soft_wrap=True)
