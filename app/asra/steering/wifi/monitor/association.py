"""Which access point each station is on.

A station that roams often says no goodbye, and its old access point lists it for minutes more. Of several
listings, the one that last appeared or last counted traffic is the true one.
"""

from collections.abc import Iterable
from typing import NamedTuple

from asra.steering.wifi.devices.device import AccessPoint, Station


class Link(NamedTuple):
    ap: AccessPoint
    station: Station


class _Listing(NamedTuple):
    byte_count: int | None
    last_sign: int
    """The number of the update at which it appeared, or its count last changed."""
    first_seen: int


class Association:
    def __init__(self) -> None:
        self.links: dict[str, Link] = {}
        self._listings: dict[tuple[str, str], _Listing] = {}
        self._updates = 0

    def update(self, access_points: Iterable[AccessPoint]) -> None:
        self._updates += 1
        listings, links, best = {}, {}, dict[str, tuple[int, int]]()
        for ap in access_points:
            for station in ap.stations:
                listing = self._listings.get((ap.id, station.mac))
                if listing is None or (station.byte_count or 0) < (listing.byte_count or 0):
                    listing = _Listing(station.byte_count, self._updates, self._updates)
                elif listing.byte_count != station.byte_count:
                    listing = _Listing(station.byte_count, self._updates, listing.first_seen)
                listings[ap.id, station.mac] = listing
                rank = (listing.last_sign, listing.first_seen)
                if rank > best.setdefault(station.mac, (0, 0)):
                    best[station.mac], links[station.mac] = rank, Link(ap, station)
        self._listings, self.links = listings, links
