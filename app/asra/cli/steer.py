"""`asra steer`."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from asra.cli.connect import connect
from asra.cli.terminal import printable
from asra.errors import InputError

if TYPE_CHECKING:
    from asra.steering.wifi.config import Config
    from asra.steering.wifi.metrics import SteeringMetrics
    from asra.steering.wifi.site import Census, Site

_DEVICES, _STEERING, _SERVICE = "The devices", "Steering", "The service"
_PASSWORD = "ASRA_STEER_PASSWORD"


def _option(panel: str, description: str, *names: str, **details: Any) -> Any:
    return typer.Option(*names, help=description, rich_help_panel=panel, show_default=False, **details)


def steer(
    config: Annotated[Path | None, typer.Option(help="A TOML file of settings. Flags override it.")] = None,
    openwrt: Annotated[
        list[str] | None, _option(_DEVICES, "A device's /ubus. Repeat it for each.", metavar="URL")
    ] = None,
    hostapd: Annotated[
        list[str] | None, _option(_DEVICES, "A folder of hostapd's control sockets.", metavar="DIR")
    ] = None,
    user: Annotated[str | None, _option(_DEVICES, f"By default asra. Its password is ${_PASSWORD}.")] = None,
    ca_file: Annotated[str | None, _option(_DEVICES, "The certificates to trust.", metavar="FILE")] = None,
    neighbours: Annotated[
        list[str] | None, _option(_DEVICES, "Which APs hear which: a table, or a scan.", metavar="[AP=]FILE")
    ] = None,
    scan: Annotated[
        bool | None, _option(_DEVICES, "Scan for neighbours at the start. It interrupts traffic.", "--scan")
    ] = None,
    apply: Annotated[
        bool | None, _option(_STEERING, "Move stations. By default it only says what it would do.")
    ] = None,
    interval: Annotated[float | None, _option(_STEERING, "Seconds between rounds; by default 10.")] = None,
    rounds: Annotated[int | None, _option(_STEERING, "Stop after so many. By default it runs on.")] = None,
    max_moves: Annotated[
        int | None, _option(_STEERING, "The most in a round; by default 4, or one for every 5 APs.")
    ] = None,
    disassociate_after: Annotated[
        int | None, _option(_STEERING, "Disconnect a station that has not moved after so many beacons.")
    ] = None,
    url: Annotated[str | None, _option(_SERVICE, "A running service. By default one is started.")] = None,
    api_key: Annotated[str | None, _option(_SERVICE, "Its key.", envvar="ASRA_API_KEY")] = None,
    data_dir: Annotated[
        str | None, _option(_SERVICE, "Where its own service keeps jobs and outcomes.", metavar="DIR")
    ] = None,
    network: Annotated[str | None, _option(_SERVICE, "The jobs' network; by default wifi.")] = None,
    metrics_port: Annotated[int | None, _option(_SERVICE, "Serve what it measures to Prometheus.")] = None,
) -> None:
    """Steer the stations of OpenWrt or hostapd access points. Nothing changes without --apply."""
    flags = {name: value for name, value in locals().items() if name not in ("config", "api_key")}
    from asra.steering.wifi.config import load_config

    settings = load_config(config, flags)
    # Taken out of the environment, so that the service's processes do not inherit it.
    password = os.environ.pop(_PASSWORD, "")
    if password != password.encode(errors="replace").decode():
        raise InputError("must be UTF-8 text", _PASSWORD)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            _steer(settings, password, api_key)
    finally:
        signal.signal(signal.SIGTERM, previous)


def _steer(config: "Config", password: str, api_key: str | None) -> None:
    from asra.cli.steer_summary import describe_round
    from asra.steering.controller import real_clock
    from asra.steering.wifi.devices.device import Clock
    from asra.steering.wifi.notices import Notices
    from asra.steering.wifi.session import Session
    from asra.steering.wifi.site import Site

    notices = Notices(_warn, Clock())
    with _serving_metrics(config) as metrics, Site(config, password, notices, Clock()) as site:
        census = _start(config, site, has_password=bool(password))
        data_dir = Path(config.data_dir) if config.data_dir else None
        # A round does not wait for a planner that is away: the next one tries again.
        with connect(config.url, api_key, data_dir=data_dir, retries=0) as (url, client):
            session = Session(config, site, client, notices, census)
            _say(f"Each plan's report is at {url}" if not config.url else "Planning through the service.")
            limit = f"Moving at most {session.max_moves} stations a round."
            _say(limit if config.apply else "Nothing is changed without --apply.")
            site.keep_tending()
            for number, _ in enumerate(islice(real_clock(config.interval), config.rounds or None), start=1):
                report = session.play()
                metrics.observe(report)
                _say(*describe_round(number, report, applying=config.apply))


def _start(config: "Config", site: "Site", *, has_password: bool) -> "Census":
    from asra.cli.table_options import neighbour_files

    files = neighbour_files(config.neighbours)
    _, census = site.read()
    if census.devices == census.silent_devices:
        hint = f"; {_PASSWORD} is not set" if config.openwrt and not has_password else ""
        raise InputError(f"no device lets us in{hint}")
    _say(*site.check())
    if config.scan:
        _say("Scanning, one radio after another.")
    site.find_neighbours(files, scan=config.scan)
    return census


@contextmanager
def _serving_metrics(config: "Config") -> Iterator["SteeringMetrics"]:
    from prometheus_client import start_http_server

    from asra.steering.wifi.metrics import SteeringMetrics

    metrics = SteeringMetrics(config.network, applying=config.apply)
    if config.metrics_port is None:
        yield metrics
        return
    try:
        server, _ = start_http_server(config.metrics_port, config.metrics_host, metrics.registry)
    except OSError as error:
        raise InputError(
            f"cannot listen on {config.metrics_host}: {error.strerror}", "--metrics-port"
        ) from None
    _say(f"Metrics are at http://{config.metrics_host}:{server.server_port}/metrics")
    with server:
        try:
            yield metrics
        finally:
            server.shutdown()


def _say(*lines: str) -> None:
    """An SSID may hold control characters."""
    print(*map(printable, lines), sep="\n", flush=True)


def _warn(line: str) -> None:
    print(printable(line), file=sys.stderr, flush=True)
