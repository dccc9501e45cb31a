"""What is remembered of each station from one access point to the next."""

from collections.abc import Mapping
from dataclasses import dataclass

from asra.ingest.wifi.radio import newest_standard
from asra.steering.wifi.monitor.association import Link

_RETURN_WITHIN_S = 120.0
_FORGET_AFTER_S = 300.0


@dataclass
class History:
    ap_id: str
    seen_s: float
    standard: str | None = None
    """The newest seen: at 2.4 GHz, or on an old access point, a station shows less than it can do."""
    roamed_s: float | None = None
    """When it last changed its access point, at our request or not."""
    sent_from: str | None = None
    sent_s: float = 0


class Roaming:
    def __init__(self) -> None:
        self.histories: dict[str, History] = {}

    def note_request(self, link: Link, now_s: float) -> None:
        history = self.histories[link.station.mac]
        history.sent_from, history.sent_s = link.ap.id, now_s

    def update(self, links: Mapping[str, Link], now_s: float) -> list[str]:
        """Returns the stations that soon went back to where we sent them from, which is a refusal too."""
        returned = []
        for mac, (ap, station) in links.items():
            history = self.histories.setdefault(mac, History(ap.id, now_s))
            if ap.id != history.ap_id:
                history.ap_id, history.roamed_s = ap.id, now_s
                if ap.id == history.sent_from and now_s - history.sent_s <= _RETURN_WITHIN_S:
                    returned.append(mac)
            history.seen_s, history.standard = now_s, newest_standard(history.standard, station.standard)
        oldest_s = now_s - _FORGET_AFTER_S
        self.histories = {mac: known for mac, known in self.histories.items() if known.seen_s >= oldest_s}
        return returned
