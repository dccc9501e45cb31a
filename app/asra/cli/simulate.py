"""`asra simulate`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from asra.cli.files import STANDARD_STREAM, check_outputs, write_output
from asra.cli.settings import settings_of
from asra.errors import InputError


def _metro_option(*names: str, help: str, **limits: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="For a metro or a stadium", **limits)


def _share(of: str) -> Any:
    return _metro_option(help=f"The share of UEs {of}.", min=0, max=1, metavar="SHARE")


def simulate(
    ues: Annotated[int, typer.Option(min=1, help="How many UEs.")] = 200,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same network.")] = 0,
    beta: Annotated[float, typer.Option(help="The snapshot's β, in Mbit/s.")] = 0.0,
    serving: Annotated[bool, typer.Option(help="Start each UE on a node that it hears well.")] = True,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="Where to write the snapshot.")
    ] = STANDARD_STREAM,
    kind: Annotated[
        Literal["city", "metro", "stadium"],
        typer.Option(
            help="city: every UE is busy. metro: sectors, two carriers, 802.11ax, and most UEs nearly idle. "
            "stadium: such UEs on one site."
        ),
    ] = "city",
    busy: Annotated[float | None, _share("that take all they can get (0.15)")] = None,
    tiers: Annotated[bool, _metro_option("--tiers", help="Give UEs weights of 1, 2 and 4.")] = False,
    voice: Annotated[float | None, _share("that are guaranteed 0.1 Mbit/s (0)")] = None,
    round_robin_cells: Annotated[
        bool, _metro_option("--round-robin-cells", help="Cells share their time equally.")
    ] = False,
    wifi_channels: Annotated[
        int | None, _metro_option(help="How many channels the access points share.", min=1, max=12)
    ] = None,
    no_aps: Annotated[bool, _metro_option("--no-aps", help="Cells only.")] = False,
    hot_spots: Annotated[float | None, _share("in hot spots (0.5)")] = None,
    layout_seed: Annotated[
        int | None, _metro_option(help="Fixes the nodes, so that --seed draws only the UEs.", min=0)
    ] = None,
) -> None:
    """Generate a network of any size as a JSON snapshot."""
    from asra.simulation.city import generate_city
    from asra.simulation.metro import METRO, STADIUM, generate_metro
    from asra.snapshot import write_snapshot

    check_outputs([output])
    settings = settings_of(beta=beta)
    flags: dict[str, tuple[str, Any]] = {
        "--busy": ("busy_share", busy),
        "--tiers": ("tiers", tiers or None),
        "--voice": ("voice_share", voice),
        "--round-robin-cells": ("round_robin_cells", round_robin_cells or None),
        "--wifi-channels": ("wifi_channels", wifi_channels),
        "--no-aps": ("aps", False if no_aps else None),
        "--hot-spots": ("hot_spot_share", hot_spots),
    }
    given = {flag: setting for flag, setting in flags.items() if setting[1] is not None}
    if kind == "city":
        if given or layout_seed is not None:
            raise InputError("needs --kind metro or --kind stadium", next(iter(given), "--layout-seed"))
        network = generate_city(ues, seed=seed, serving=serving)
    else:
        if no_aps and wifi_channels:
            raise InputError("has no use with --no-aps", "--wifi-channels")
        metro = replace(METRO if kind == "metro" else STADIUM, **dict(given.values()))
        network = generate_metro(ues, metro, seed=seed, layout_seed=layout_seed, serving=serving)
    write_output(output, write_snapshot(network.with_settings(settings)) + b"\n")
