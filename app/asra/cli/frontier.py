"""Gain against the number of handovers, on the terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table

if TYPE_CHECKING:
    from asra.planning import SchemeTables
    from asra.planning.frontier import FrontierPoint


def print_frontier(scheme: "SchemeTables", points: Sequence["FrontierPoint"], console: Console) -> None:
    """Without points, a pointer to them if the scheme moves many UEs."""
    from asra.export.frontier import FRONTIER_HINT, frontier_columns, frontier_sentence
    from asra.planning.frontier import moves_many

    if points:
        columns, table = frontier_columns(points), Table(box=box.SIMPLE_HEAD, collapse_padding=True)
        for heading in columns:
            table.add_column(heading.replace(" ", "\n"), justify="right", overflow="fold")
        for row in zip(*columns.values(), strict=True):
            table.add_row(*row)
        console.print(table)
        console.print(frontier_sentence(points), style="bold")
    elif moves_many(scheme):
        console.print(FRONTIER_HINT)
