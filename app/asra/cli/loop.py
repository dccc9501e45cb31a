"""`asra loop`."""

import secrets
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from asra.cli.connect import connect
from asra.cli.files import check_outputs, write_output
from asra.cli.terminal import plain_console, printable
from asra.errors import InputError
from asra.simulation.loop.settings import CHANNELS, IDLE, MAX_UES, PlannerSettings, Scenario

if TYPE_CHECKING:
    from asra.simulation.loop.planner import Planner

_PLOT_FORMATS = (".png", ".svg", ".pdf")
_CITY, _PLANNER, _SERVICE = "The simulated city", "The planner's settings", "The service"


def _option(panel: str, description: str, **details: Any) -> Any:
    return typer.Option(help=description, rich_help_panel=panel, **details)


def loop(
    rounds: Annotated[int, typer.Option(min=0, help="0 runs the planner alone, paced, until stopped.")] = 30,
    pace: Annotated[
        float | None, typer.Option(help="Run in real time, with a round every so many seconds.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="Write a plot: .png, .svg or .pdf.")] = None,
    ues: Annotated[int, _option(_CITY, f"How many UEs, up to {MAX_UES:,}.")] = 200,
    noise_db: Annotated[float, _option(_CITY, "The standard deviation of a reading.")] = Scenario().noise_db,
    stubborn: Annotated[float, _option(_CITY, "The part of UEs that ignore steering.")] = Scenario().stubborn,
    idle: Annotated[float, _option(_CITY, "The part of UEs that want little.")] = IDLE,
    channels: Annotated[int, _option(_CITY, "The Wi-Fi channels. With 0, APs never meet.")] = CHANNELS,
    seed: Annotated[int, _option(_CITY, "The same seed gives the same city and walks.")] = 0,
    margin: Annotated[float, _option(_PLANNER, "policy.handover_margin.")] = PlannerSettings().margin,
    dwell_s: Annotated[float, _option(_PLANNER, "policy.min_dwell_s.")] = PlannerSettings().dwell_s,
    smoothing: Annotated[
        float, _option(_PLANNER, "The weight of the past in the monitor's average.")
    ] = PlannerSettings().smoothing,
    cell_hysteresis_db: Annotated[
        float, _option(_PLANNER, "How much stronger another cell must be. 0 allows any cell.")
    ] = PlannerSettings().cell_hysteresis_db,
    url: Annotated[str | None, _option(_SERVICE, "A running service. By default one is started.")] = None,
    api_key: Annotated[str | None, _option(_SERVICE, "Its key.", envvar="ASRA_API_KEY")] = None,
    network: Annotated[str | None, _option(_SERVICE, "The jobs' network. By default a new name.")] = None,
) -> None:
    """Steer a simulated city through the service, beside common rules, and score all on true rates."""
    from asra.schema.snapshot import SnapshotHeader
    from asra.simulation.loop.planner import Planner
    from asra.snapshot.validation import validate

    interval = {} if pace is None else {"interval_s": pace}
    city = {"idle": idle, "channels": channels}
    name = f"loop-{secrets.token_hex(4)}" if network is None else network
    try:
        scenario = validate(
            Scenario, dict(interval, ues=ues, noise_db=noise_db, stubborn=stubborn, seed=seed, **city)
        )
        monitoring = {"smoothing": smoothing, "cell_hysteresis_db": cell_hysteresis_db}
        settings = validate(PlannerSettings, dict(monitoring, margin=margin, dwell_s=dwell_s))
        validate(SnapshotHeader, {"network": name})
    except InputError as error:
        flag = "pace" if error.place == "interval_s" else str(error.place).replace("_", "-")
        raise InputError(error.message, f"--{flag}") from None
    _check_plot(plot, rounds)
    with connect(url, api_key) as (_, client):
        planner = Planner(client, name, settings)
        if rounds:
            _compare(scenario, planner, rounds, plot, paced=pace is not None)
        else:
            with suppress(KeyboardInterrupt):
                _run_until_stopped(scenario, planner)


def _check_plot(plot: Path | None, rounds: int) -> None:
    if plot and not rounds:
        raise InputError("needs a number of --rounds other than 0", "--plot")
    if plot and plot.suffix.lower() not in _PLOT_FORMATS:
        raise InputError(f"must end in one of {', '.join(_PLOT_FORMATS)}", "--plot")
    check_outputs([plot])


def _compare(scenario: Scenario, planner: "Planner", rounds: int, plot: Path | None, *, paced: bool) -> None:
    from rich.progress import track

    from asra.cli.loop_summary import print_comparison
    from asra.simulation.loop.clock import real_clock, simulated_clock
    from asra.simulation.loop.rivals import RIVALS
    from asra.simulation.loop.rounds import Rule, play

    rules: list[Rule] = [planner, *(rival() for rival in RIVALS.values())]
    clock = (real_clock if paced else simulated_clock)(scenario.interval_s)
    progress = plain_console(stderr=True)
    played = track(
        play(scenario, rules, islice(clock, rounds)),
        "Steering",
        total=rounds,
        console=progress,
        transient=True,
        disable=not progress.is_terminal,
    )
    scores = dict(zip((rule.name for rule in rules), zip(*played, strict=True), strict=True))
    print_comparison(scenario, scores, plain_console())
    if plot:
        from asra.simulation.loop.plot import plot_rounds

        write_output(plot, plot_rounds(scenario, scores, plot.suffix.lower().lstrip(".")))


def _run_until_stopped(scenario: Scenario, planner: "Planner") -> None:
    from asra.cli.loop_summary import describe_round
    from asra.simulation.loop.clock import real_clock
    from asra.simulation.loop.planner import Patient
    from asra.simulation.loop.rounds import play

    def warn(error: Exception) -> None:
        plain_console(stderr=True).print(
            f"warning: no steering this round: {printable(str(error))}", soft_wrap=True
        )

    played = play(scenario, [Patient(planner, warn)], real_clock(scenario.interval_s))
    for number, [score] in enumerate(played, start=1):
        print(describe_round(number, score), flush=True)
