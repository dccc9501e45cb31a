"""The reports that are gathered from one file's dumps."""

from collections import defaultdict
from typing import Any

import polars as pl

from asra.ingest.intake import Intake, examples
from asra.ingest.reports import (
    ADVICE,
    BUSY,
    HEARD,
    HEARSAY,
    LOOSE_CAP,
    OWN_BUSY,
    PRESENCE,
    PROBED_VHT,
    STATIONS,
    TIME,
    UNCAPPED,
    UPLINK,
    Reports,
    with_plain_macs,
)
from asra.ingest.wifi.radio import Radio

_TEXT, _NUMBER, _FLAG = pl.String(), pl.Float64(), pl.Boolean()
_READING = {"ue": _TEXT, "node": _TEXT} | dict.fromkeys((UPLINK, "rcpi", "rsni", "age_s", "time_s"), _NUMBER)
_UE = (
    dict.fromkeys(("ue", "serving", PRESENCE, ADVICE, "wifi_standard"), _TEXT)
    | dict.fromkeys(("signal", "streams", "wifi_bandwidth_mhz", "time_s"), _NUMBER)
    | dict.fromkeys((LOOSE_CAP, PROBED_VHT), _FLAG)
)
_NODE = (
    dict.fromkeys(("id", "ssid", "bssid", "interface", "standard", "radio_id"), _TEXT)
    | dict.fromkeys(("channel", "frequency_mhz", "op_class", "bandwidth_mhz", "streams", "max_ues"), _NUMBER)
    | dict.fromkeys((BUSY, OWN_BUSY, STATIONS, "time_s"), _NUMBER)
    | dict.fromkeys(("enabled", HEARSAY), _FLAG)
)
_UNKNOWN_RADIO = Radio()


class Entries:
    def __init__(self, file: str, intake: Intake) -> None:
        self.intake, self._file = intake, file
        self.time_s: float | None = None
        """The Unix time of what is added next, where the dump has one."""
        self._readings: list[tuple[object, ...]] = []
        self._ues: list[dict[str, Any]] = []
        self._nodes: dict[tuple[Any, ...], None] = {}
        self._hosted: defaultdict[str, dict[str, tuple[str | None, ...]]] = defaultdict(dict)

    def add_reading(
        self,
        ue: str,
        node: str,
        uplink_dbm: float | None,
        rcpi: int | None = None,
        rsni: int | None = None,
        age_s: float | None = None,
    ) -> None:
        """`uplink_dbm` is how the AP hears the station, and `rcpi` how the station hears the AP."""
        self._readings.append((ue, node, uplink_dbm, rcpi, rsni, age_s, self.time_s))

    def add_heard(self, ue: str, advice: str | None = None, *, probed_vht: bool | None = None) -> None:
        """A device that an AP has heard, and that may only have walked past."""
        self._ues.append(
            {"ue": ue, PRESENCE: HEARD, ADVICE: advice, PROBED_VHT: probed_vht, "time_s": self.time_s}
        )

    def add_association(self, ue: str, node: str, uplink_dbm: float | None, **abilities: object) -> None:
        self._ues.append(
            {"ue": ue, "serving": node, "signal": uplink_dbm or None, "time_s": self.time_s, **abilities}
        )

    def add_node(self, node_id: str, radio: Radio = _UNKNOWN_RADIO, **fields: object) -> None:
        given = {"id": node_id, "time_s": self.time_s, **radio._asdict(), **fields}
        self._nodes[tuple(map(given.get, _NODE))] = None

    def add_hosted(self, radio_id: str, node_id: str, interface: str | None, ssid: str | None) -> None:
        """An AP whose radio is known only by a host's name and a frequency."""
        self._hosted[radio_id][node_id] = (interface, ssid)

    def reports(self) -> Reports:
        self._name_radios()
        readings = self._frame(self._readings, _READING, "ue", "node")
        is_empty = pl.all_horizontal(pl.col(UPLINK, "rcpi").is_null())
        message = "Nodes named with an empty or missing reading were taken as not heard."
        self.intake.warn("reading_missing", message, readings.select(is_empty.sum()).item())
        self.intake.count_readings(readings.height)
        # After a roam both APs may list a client for a while. The last counts, so the stronger goes last.
        ues = self._frame(self._ues, _UE, "ue", "serving").with_row_index("position")
        ues = ues.sort(pl.col("position").min().over("ue"), "signal", maintain_order=True)
        nodes = self._frame(list(self._nodes), _NODE, "id", "bssid")
        nodes = nodes.with_columns(pl.lit(True).alias(UNCAPPED), kind=pl.lit("ap"))
        return Reports(readings.filter(~is_empty), ues.drop("position", "signal"), nodes)

    def _name_radios(self) -> None:
        """A radio has each interface and SSID once. A repeat shows hosts of one name, such as `OpenWrt`."""
        for radio_id, aps in self._hosted.items():
            names = ([name for name in each if name] for each in zip(*aps.values(), strict=True))
            if all(len(set(each)) == len(each) for each in names):
                for node_id in aps:
                    self.add_node(node_id, radio_id=radio_id)
            else:
                message = (
                    f"APs on one channel seem to be on several hosts of one name: {examples(aps)}. "
                    "Only those with like BSSIDs were taken to share a radio; give radio_id in a node table."
                )
                self.intake.warn("radio_unknown", message, len(aps))

    def _frame(self, rows: list[Any], schema: dict[str, Any], *ids: str) -> pl.DataFrame:
        frame = pl.DataFrame(rows, schema, orient="row")
        time = pl.col("time_s")
        time = pl.when(time > 9e11).then(time / 1000).otherwise(time)  # milliseconds
        # A device that has not yet set its clock counts from 1970.
        instant = pl.when(time.is_between(9e8, 5e9)).then((time * 1e6).round().cast(pl.Int64, strict=False))
        return frame.with_columns(
            *(with_plain_macs(pl.col(name)).alias(name) for name in ids),
            file=pl.lit(self._file),
            measured_at=instant.cast(TIME),
        ).drop("time_s")
