"""`asra compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.text import Text

from asra.cli.files import STANDARD_STREAM, check_outputs, read_scheme_file, write_output
from asra.cli.summary import figure_table, listing
from asra.cli.terminal import plain_console

if TYPE_CHECKING:
    from asra.schema import Comparison


def compare(
    first: Annotated[Path, typer.Argument(help="A scheme, as JSON.")],
    second: Annotated[Path, typer.Argument(help="The scheme to set beside it.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Write the comparison as JSON. With -, print nothing else."),
    ] = None,
    report: Annotated[Path | None, typer.Option(help="Write it as one self-contained web page.")] = None,
) -> None:
    """Compare two schemes: their KPIs, their node loads, and which UEs they place differently."""
    from asra.export import comparison

    check_outputs([output, report], [first, second])
    found = comparison.compare(read_scheme_file(first), read_scheme_file(second), (str(first), str(second)))
    if output:
        write_output(output, found.model_dump_json().encode() + b"\n")
    if report:
        write_output(report, comparison.render_comparison(found).encode())
    if STANDARD_STREAM not in (output, report):
        _print_comparison(found, plain_console())


def _print_comparison(found: "Comparison", console: Console) -> None:
    from asra.export.comparison import comparison_rows, difference_sentence, rate_sentence

    console.print(Text(rate_sentence(found), "bold"))
    console.print(Text(difference_sentence(found)))
    console.print(figure_table(comparison_rows(found), "First", "Second"))
    nodes = [
        (node.node, node.ues_first, node.ues_second, node.throughput_first_mbps, node.throughput_second_mbps)
        for node in found.nodes
    ]
    console.print(listing(("Node", "UEs first", "Second", "Mbit/s first", "Second"), nodes, len(nodes)))
    if found.ues:
        ues = (
            (ue.ue, ue.node_first, ue.node_second, ue.rate_first_mbps, ue.rate_second_mbps)
            for ue in found.ues
        )
        console.print(listing(("UE", "First", "Second", "Mbit/s first", "Second"), ues, len(found.ues)))
