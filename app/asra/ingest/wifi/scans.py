"""What an AP hears: the output of `iw dev X scan`, of `iwinfo X scan`, and of `ubus call iwinfo scan`."""

import re
from typing import Any, NamedTuple

from asra.errors import InputError
from asra.ingest.intake import quote
from asra.ingest.wifi.entry import Entry, is_mac
from asra.ingest.wifi.radio import frequency_of

_HEADING = r"^[ \t]*(?:BSS|Cell +\d+ +- +Address:) +((?:\w\w[:-]){5}\w\w)(?: ?\(on ([\w.-]+)\))?"
_ENTRY = re.compile(_HEADING, re.MULTILINE)
_NOTHING_HEARD = "No scan results"
_SCAN = re.compile(rf"{_HEADING}(?![ \t]*[,;|])|^{_NOTHING_HEARD}", re.MULTILINE)
_SIGNAL = re.compile(
    r"^[ \t]*(?:Quality\S+ +)?[Ss]ignal(?::| level=) *([-−]\d+(?:\.\d+)?) *dBm", re.MULTILINE
)
_MHZ = re.compile(r"^[ \t]*freq: (\d{4})", re.MULTILINE)
_GHZ = re.compile(r"^[ \t]*(?:Mode: .*)?Frequency: ?(\d\.\d{3}) GHz", re.MULTILINE)
_CHANNEL = re.compile(r"^[ \t]*Mode: .*Channel: (\d{1,3})", re.MULTILINE)
_COMMAND = re.compile(r'\b(?:iw dev|iwinfo|iw) +([\w.-]+) +scan|"device" *: *"([\w.-]+)"')


class Heard(NamedTuple):
    bssid: str
    rssi_dbm: float
    frequency_mhz: int | None


def is_scan(start: str) -> bool:
    return _SCAN.search(start) is not None


def heard_in_scan(answer: dict[str, Any]) -> list[Heard]:
    """From the JSON of `ubus call iwinfo scan`. An entry with no address or no signal is left out."""
    heard = []
    for entry in Entry("", "", answer).items("results"):
        bssid, rssi_dbm = entry.mac("bssid"), entry.dbm("signal")
        if bssid and rssi_dbm:
            heard.append(Heard(bssid, rssi_dbm, entry.whole("mhz") or frequency_of(entry.whole("channel"))))
    return heard


def heard_in_text(text: str) -> list[Heard]:
    """An entry with no signal in dBm is an error, since it would pass for an AP that is not heard."""
    _, *parts = _ENTRY.split(text)
    heard = []
    for address, lines in zip(parts[::3], parts[2::3], strict=True):
        if not is_mac(address):
            raise InputError(f"{quote(address)} is not a MAC address")
        if (signal := _SIGNAL.search(lines)) is None:
            raise InputError(f"the entry of {address} has no signal in dBm")
        rssi_dbm = float(signal[1].replace("−", "-"))
        heard.append(Heard(address.lower().replace("-", ":"), rssi_dbm, _frequency_mhz(lines)))
    return heard


def scanning_interface(text: str) -> str | None:
    """As `iw` names it in each entry, or as the command does where it was copied along."""
    if (entry := _ENTRY.search(text)) and entry[2]:
        return entry[2]
    command = _COMMAND.search(text, 0, 1000)
    return command and (command[1] or command[2])


def _frequency_mhz(lines: str) -> int | None:
    if found := _MHZ.search(lines) or _GHZ.search(lines):
        return int(found[1].replace(".", ""))
    channel = _CHANNEL.search(lines)
    return channel and frequency_of(int(channel[1]))
