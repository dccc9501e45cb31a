"""`asra verify`."""

from pathlib import Path
from typing import Annotated

import typer

from asra.cli.files import read_scheme_file
from asra.cli.table_options import TableOptions, with_table_options
from asra.cli.terminal import printable

_UNSOUND = 1


@with_table_options
def verify(
    snapshot: Annotated[
        list[Path], typer.Argument(help="The snapshot or measurement files that were planned.")
    ],
    scheme: Annotated[Path, typer.Argument(help="The scheme, as JSON.")],
    *,
    table: TableOptions,
) -> None:
    """Recompute a scheme's feasibility, utility, rates, handovers and KPIs. Exits 1 if any is wrong."""
    from asra import planning

    network, stated = table.read(snapshot), read_scheme_file(scheme)
    header, beta = stated.header, network.header.policy.beta
    if header.basis.beta != beta:
        print(f"note: the scheme was planned with beta {header.basis.beta:g}, and the snapshot has {beta:g}")
    if header.basis.steering.held or header.basis.steering.backed_off:
        print("note: the scheme was planned with reported outcomes, which are taken as it lists them")
    if faults := planning.verify(network, stated):
        print(*(f"fault: {printable(fault)}" for fault in faults), sep="\n")
        raise typer.Exit(_UNSOUND)
    print(
        f"The scheme is feasible, and its figures are right: utility {header.utility:.4f}, "
        f"{len(stated.assignments):,} of {len(network.ues):,} UEs served."
    )
    if header.upper_bound is not None:
        print("Its status and gap agree with its upper bound, which only planning again can prove.")
