"""The rounds of `asra steer`: the site, steered by the common loop."""

import time
from typing import Any, NamedTuple

from asra.client import ApiError, Client, ClientError
from asra.errors import InputError
from asra.schema.tuning import Tuning
from asra.steering.controller import Controller, Round
from asra.steering.wifi.comparison import Comparison, Comparisons
from asra.steering.wifi.config import Config
from asra.steering.wifi.notices import Notices
from asra.steering.wifi.site import Census, Site

# The margin lets twelve equal stations settle at five, four and three. A request that is ignored for
# `patience_s` is no accident of noise, as a failed handover of a cell may be.
_TUNING = Tuning(margin=0.3, dwell_s=60, smoothing=0.5, tries=1)
_LEAST_MOVES, _APS_PER_MOVE = 4, 5
_SOLVING_PART, _LEAST_SOLVING_S, _MOST_SOLVING_S = 0.15, 1.0, 10.0
_KEY_REFUSED = (401, 403)
_SETTINGS = ("policy", "radio", "solver")


class Report(NamedTuple):
    census: Census
    played: Round
    comparisons: list[Comparison]
    seconds: float


class Session:
    """`census` is that of a first reading."""

    def __init__(self, config: Config, site: Site, client: Client, notices: Notices, census: Census) -> None:
        self._site, self._notices, self._census = site, notices, census
        self._comparisons, self._serving = Comparisons(), dict[str, str]()
        self._settings = {name: getattr(config, name).model_dump(exclude_unset=True) for name in _SETTINGS}
        # A round solves twice: to evaluate, and to plan.
        solving_s = min(max(_SOLVING_PART * config.interval, _LEAST_SOLVING_S), _MOST_SOLVING_S)
        self._settings["solver"].setdefault("time_limit_s", solving_s)
        by_size = max(_LEAST_MOVES, census.access_points // _APS_PER_MOVE)
        self.max_moves = by_size if config.max_moves is None else config.max_moves
        # Without --apply all of the plan is shown, and not its first round again and again.
        tuning = _TUNING.model_copy(update={"max_moves": self.max_moves if config.apply else None})
        move = site.move if config.apply else None
        self._controller = Controller(client, self._read, move, network=config.network, tuning=tuning)

    def play(self) -> Report:
        started_s = time.monotonic()
        try:
            played = self._controller.step()
        except _NothingToPlanError:
            played = Round()
        except (ApiError, InputError) as error:
            if isinstance(error, ApiError) and error.problem.status in _KEY_REFUSED:
                raise
            reason = error.problem.detail if isinstance(error, ApiError) else str(error)
            if reason.partition(".")[0] in _SETTINGS:
                raise InputError(f"the planner refuses the settings: {reason}") from None
            played = Round(error=ClientError(f"it refuses the devices' figures: {reason}"))
        if played.error:
            self._notices.trouble("planner", f"no plans while the planner fails: {played.error}")
        elif self._census.stations:
            self._notices.over("planner", "The planner answers again.")
        measured_mbps = self._census.throughput_mbps
        self._comparisons.add(played.settled, {})
        comparisons = self._comparisons.complete(self._serving, measured_mbps)
        self._comparisons.add(played.moves, measured_mbps)
        return Report(self._census, played, comparisons, time.monotonic() - started_s)

    def _read(self) -> dict[str, Any]:
        snapshot, self._census = self._site.read()
        self._serving = {ue["id"]: ue["serving"] for ue in snapshot["ues"]}
        for mac in self._census.refusers:
            self._controller.note_refusal(mac)
        if not self._serving:
            raise _NothingToPlanError
        return snapshot | self._settings


class _NothingToPlanError(Exception):
    """No device lists a station."""
