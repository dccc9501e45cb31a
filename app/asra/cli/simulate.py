"""`asra simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from asra.cli.files import STANDARD_STREAM, check_outputs, write_output
from asra.cli.settings import settings_of


def simulate(
    ues: Annotated[int, typer.Option(min=1, help="How many UEs.")] = 200,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same city.")] = 0,
    beta: Annotated[float, typer.Option(help="The snapshot's β, in Mbit/s.")] = 0.0,
    serving: Annotated[bool, typer.Option(help="Start each UE on its best base station.")] = True,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="Where to write the snapshot.")
    ] = STANDARD_STREAM,
) -> None:
    """Generate a city as a JSON snapshot: one site and four access points for every 40 UEs."""
    from asra.simulation.city import generate_city
    from asra.snapshot import write_snapshot

    check_outputs([output])
    settings = settings_of(beta=beta)
    city = generate_city(ues, seed=seed, serving=serving).with_settings(settings)
    write_output(output, write_snapshot(city) + b"\n")
