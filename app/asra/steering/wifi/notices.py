"""Trouble is said once, however long it lasts and however often it comes and goes."""

from collections.abc import Callable

from asra.steering.wifi.devices.device import Clock

_QUIET_S = 600.0


class Notices:
    """Each subject, such as a device, is in trouble or not."""

    def __init__(self, say: Callable[[str], None], clock: Clock) -> None:
        self._say, self._clock = say, clock
        self._troubled: set[str] = set()
        self._quiet_until_s: dict[str, float] = {}

    def trouble(self, subject: str, message: str) -> None:
        now_s = self._clock.now_s()
        if subject not in self._troubled and now_s >= self._quiet_until_s.get(subject, now_s):
            self._troubled.add(subject)
            self._say(f"warning: {message}")

    def over(self, subject: str, message: str | None = None) -> None:
        if subject in self._troubled:
            self._troubled.remove(subject)
            self._quiet_until_s[subject] = self._clock.now_s() + _QUIET_S
            if message:
                self._say(message)
