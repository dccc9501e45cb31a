"""`asra verify`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from asra.cli.files import read_scheme_file
from asra.cli.table_options import TableOptions, with_table_options
from asra.cli.terminal import printable

if TYPE_CHECKING:
    from asra.planning import SchemeTables
    from asra.schema.scheme import Certificate

_UNSOUND = 1
_OPTIMAL_GAP = 1e-6


@with_table_options
def verify(
    snapshot: Annotated[
        list[Path], typer.Argument(help="The snapshot or measurement files that were planned.")
    ],
    scheme: Annotated[Path, typer.Argument(help="The scheme, as JSON.")],
    *,
    table: TableOptions,
) -> None:
    """Recompute a scheme's feasibility, utility, rates, KPIs and certificate. Exits 1 if any is wrong."""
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
    if header.certificate:
        print(*_proved(stated, header.certificate), sep="\n")
    elif header.upper_bound is not None:
        print("Its status and gap agree with its upper bound. To prove that too, plan with --certificate.")


def _proved(scheme: "SchemeTables", certificate: "Certificate") -> Iterator[str]:
    """How much the prices prove, and what is still the solver's word."""
    yield (
        f"Its prices prove an upper bound of {certificate.upper_bound:.4f}, a gap of {certificate.gap:.2g}, "
        "over all schemes that serve the same weights."
    )
    gap = scheme.header.gap
    if (
        gap is not None
        and certificate.gap > max(gap, _OPTIMAL_GAP)
        and f"{gap:.2g}" != f"{certificate.gap:.2g}"
    ):
        yield f"Its own gap of {gap:.2g} is smaller. Only planning again can prove that."
    if "capacity" in scheme.unserved.texts("reason"):
        yield "The prices do not prove that no more weight can be served."
