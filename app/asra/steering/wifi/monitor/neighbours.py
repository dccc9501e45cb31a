"""Which of our radios hear each other: from the user's files, or from scans."""

from collections.abc import Sequence
from typing import Any

from asra.ingest.files import InputFile
from asra.ingest.neighbours import read_neighbours
from asra.steering.wifi.devices.device import AccessPoint

_CARRIER_SENSE_DBM = -82


class Neighbours:
    """Both sources name access points that may turn up only later, so they are kept as they came."""

    def __init__(self) -> None:
        self.files: Sequence[InputFile] = ()
        self.scans: dict[str, dict[str, float]] = {}
        """By the id of a radio, the power of each BSSID."""
        self.heard: dict[str, dict[str, float]] = {}
        """By the id of an access point, the power of each other one that is up. Absent where unknown."""
        self._listed: dict[str, dict[str, float]] = {}
        self._known: dict[str, dict[str, Any]] = {}

    def read_files(self, nodes: list[dict[str, Any]]) -> None:
        """Again only if there is a new access point. Raises an InputError if a file names an unknown one."""
        if self.files and any(node["id"] not in self._known for node in nodes):
            self._known |= {node["id"]: node for node in nodes}
            self._listed = read_neighbours(self.files, list(self._known.values()))

    def update(self, access_points: list[AccessPoint]) -> None:
        by_name = {name: ap for ap in access_points for name in (ap.id, ap.bssid)}
        self.heard = {
            ap.id: {
                other.id: dbm
                for name, dbm in powers.items()
                if (other := by_name.get(name)) and other.radio_id != ap.radio_id
            }
            for ap in access_points
            if (powers := self._listed.get(ap.id, self.scans.get(ap.radio_id))) is not None
        }

    def radios_heard(
        self, access_points: list[AccessPoint]
    ) -> list[tuple[AccessPoint, list[str], list[str]]]:
        """For each radio: an access point of it, and the radios that surely, and that may, keep it busy."""
        radio_of = {ap.id: ap.radio_id for ap in access_points}
        radios = {ap.radio_id: ap for ap in access_points}
        spans = {
            name: (ap.radio.frequency_mhz or 0, ap.radio.bandwidth_mhz or 20) for name, ap in radios.items()
        }
        found = []
        for name, ap in radios.items():
            (own_mhz, own_width_mhz), heard = spans[name], self.heard.get(ap.id)
            loud = {radio_of[other] for other, dbm in (heard or {}).items() if dbm >= _CARRIER_SENSE_DBM}
            maybe = [
                other
                for other, (mhz, width_mhz) in spans.items()
                if other != name and abs(mhz - own_mhz) < max(width_mhz, own_width_mhz)
                if heard is None or other in loud
            ]
            found.append(
                (ap, [other for other in maybe if other in loud and spans[other][0] == own_mhz], maybe)
            )
        return found
