"""The devices as the loop's blocking "read" and "move".

Events arrive, and surveys go on, while the loop plans or sleeps. So all talk with the devices runs on an
event loop in a thread of its own, and only that thread touches the monitor.
"""

import asyncio
import threading
from collections.abc import Coroutine, Mapping, Sequence
from typing import Any, NamedTuple, Self, TypeVar

from asra.ingest.files import InputFile
from asra.schema import Handover
from asra.steering.steps import Result
from asra.steering.wifi.check import check_site
from asra.steering.wifi.config import Config
from asra.steering.wifi.devices.device import SCAN_TIMEOUT_S, Clock
from asra.steering.wifi.monitor.snapshots import Monitor
from asra.steering.wifi.mover import Mover
from asra.steering.wifi.notices import Notices

T = TypeVar("T")

_TEND_EVERY_S = 0.5
_FIRST_WINDOW_S, _FIRST_SURVEY_S = 1.0, 3.0


class Census(NamedTuple):
    """The site at its last reading."""

    devices: int
    silent_devices: int
    access_points: int
    stations: int
    busy_stations: int
    movable_stations: int
    throughput_mbps: Mapping[str, float]
    """Of each station that has been measured on its present access point."""
    beacon_requests: int
    beacon_reports: int
    refusers: frozenset[str]


class Site:
    """A context manager. Leaving it closes connections, and that is all there is to undo."""

    def __init__(self, config: Config, password: str, notices: Notices, clock: Clock) -> None:
        self._monitor = Monitor(config, password, clock, notices)
        self._mover = Mover(self._monitor)
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="devices", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._run(self._close())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def read(self) -> tuple[dict[str, Any], Census]:
        return self._run(self._read())

    def move(self, handovers: Sequence[Handover]) -> list[Result]:
        return self._run(self._mover.move(handovers))

    def check(self) -> list[str]:
        return self._run(check_site(self._monitor))

    def find_neighbours(self, files: Sequence[InputFile], *, scan: bool) -> None:
        self._run(self._find_neighbours(files, scan))

    def tend(self) -> None:
        """Sends the requests for reports that are due."""
        self._run(self._tend())

    def keep_tending(self) -> None:
        """From now on it tends by itself. It first measures for some seconds, so that round 1 can plan."""
        self._run(self._warm_up())

    def _run(self, call: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(call, self._loop).result()

    async def _read(self) -> tuple[dict[str, Any], Census]:
        monitor = self._monitor
        snapshot = await monitor.read()
        meters = monitor.traffic.meters
        census = Census(
            devices=len(monitor.devices.by_name),
            silent_devices=len(monitor.devices.silent),
            access_points=len(monitor.access_points),
            stations=len(meters),
            busy_stations=sum(meter.is_backlogged for meter in meters.values()),
            movable_stations=sum(not ue["hold"] for ue in snapshot["ues"]),
            throughput_mbps={
                mac: meter.throughput_mbps or 0 for mac, meter in meters.items() if meter.is_current
            },
            beacon_requests=monitor.surveyor.request_count,
            beacon_reports=monitor.surveyor.report_count,
            refusers=frozenset(monitor.refusers),
        )
        monitor.refusers.clear()
        if monitor.config.apply:
            await self._mover.enable_new_access_points()
        return snapshot, census

    async def _find_neighbours(self, files: Sequence[InputFile], scan: bool) -> None:
        monitor = self._monitor
        monitor.neighbours.files = files
        monitor.update_neighbours(is_strict=True)
        # One after another: a radio that is scanning is off its channel, where the others listen for it.
        for ap in {ap.radio_id: ap for ap in reversed(monitor.access_points)}.values() if scan else ():
            scanning = ap.device.scan(ap.interface)
            # A radio that cannot scan while it serves answers with nothing, which proves no silence.
            if heard := await monitor.devices.attempt(ap.device, "scan with", scanning, SCAN_TIMEOUT_S):
                monitor.neighbours.scans[ap.radio_id] = heard

    async def _tend(self) -> None:
        await asyncio.gather(*self._monitor.surveyor.tend())

    async def _warm_up(self) -> None:
        async def tend_for_ever() -> None:
            while True:
                self._monitor.surveyor.tend()
                await asyncio.sleep(min(_TEND_EVERY_S, self._monitor.config.interval))

        await asyncio.sleep(_FIRST_WINDOW_S)
        await self._monitor.read()
        self._tending = asyncio.create_task(tend_for_ever())
        for _ in range(round(_FIRST_SURVEY_S / _TEND_EVERY_S)):
            await asyncio.sleep(_TEND_EVERY_S)
            if not self._monitor.surveyor.is_surveying():
                break

    async def _close(self) -> None:
        others = asyncio.all_tasks() - {asyncio.current_task()}
        for task in others:
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)
        await self._monitor.devices.close()
        await self._loop.shutdown_asyncgens()
