"""hostapd's `get_clients` does not name its AP, so it is paired with a `get_status` of its frequency."""

from collections import defaultdict
from typing import Any, NamedTuple

import polars as pl

from asra.errors import InputError
from asra.ingest.intake import Intake, examples
from asra.ingest.reports import BUSY, LOOSE_CAP, Reports, optional
from asra.ingest.wifi.entries import Entries
from asra.ingest.wifi.entry import Entry
from asra.ingest.wifi.hostapd_calls import Client, Status, parse_clients, parse_status
from asra.ingest.wifi.origins import file_stem
from asra.ingest.wifi.radio import band_of, describe_radio, newest_standard

BEACON_ADVICE = "add a hostapd log with beacon reports, or a dump of DAWN or usteer"


class _Listing(NamedTuple):
    file: str
    frequency_mhz: int | None
    clients: list[Client]


class _Ap(NamedTuple):
    file: str
    frequency_mhz: int | None
    status: Status


class HostapdPairs:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._listings: list[_Listing] = []
        self._aps: list[_Ap] = []

    def add_clients(self, file: str, answer: Entry) -> None:
        self._intake.found_clients("hostapd get_clients", BEACON_ADVICE)
        clients = parse_clients(answer.fields)
        self._intake.warn_of_unassociated(len(answer.child("clients").fields) - len(clients))
        radio = describe_radio(frequency_mhz=answer.whole("freq"))
        self._listings.append(_Listing(file, radio.frequency_mhz, clients))

    def add_status(self, file: str, answer: Entry) -> None:
        self._intake.formats.add("hostapd get_status")
        status = parse_status(answer.fields)
        self._aps.append(_Ap(file, status.radio.frequency_mhz, status))

    def reports(self, nodes: pl.DataFrame) -> Reports:
        """`nodes` is what the other files say of nodes."""
        files = dict.fromkeys([ap.file for ap in self._aps] + [listing.file for listing in self._listings])
        entries = {file: Entries(file, self._intake) for file in files}
        for ap, listing in self._pairs():
            clients = listing.clients if listing else []
            node = _add_ap(ap, clients, entries[ap.file]) if ap else None
            if listing and clients:
                node = node or self._guess_ap(listing, nodes, entries[listing.file])
                _add_clients(listing, node, entries[listing.file])
        return Reports.joined([each.reports() for each in entries.values()])

    def _pairs(self) -> list[tuple[_Ap | None, _Listing | None]]:
        """In order: first within each file, and then among the answers that are left."""
        pairs: list[tuple[_Ap | None, _Listing | None]] = []
        left: dict[int | None, tuple[list[_Ap], list[_Listing]]] = defaultdict(lambda: ([], []))
        for (_, frequency_mhz), (aps, listings) in _grouped(self._aps, self._listings).items():
            if len(aps) == len(listings):
                pairs += zip(aps, listings, strict=True)
            else:
                left[frequency_mhz][0].extend(aps)
                left[frequency_mhz][1].extend(listings)
        for frequency_mhz, (aps, listings) in left.items():
            if not (aps and listings):
                pairs += [*((ap, None) for ap in aps), *((None, listing) for listing in listings)]
                continue
            if len(aps) != len(listings):
                counts = f"{len(listings)} get_clients and {len(aps)} get_status at {frequency_mhz} MHz"
                raise InputError(
                    f"{counts} cannot be paired; put each AP's two into one file", listings[0].file
                )
            pairs += zip(aps, listings, strict=True)
            message = (
                "Each get_clients was paired with a get_status of its frequency in the order of the files."
            )
            self._intake.warn("aps_paired_by_order", message, len(aps) if len(aps) > 1 else 0)
        return pairs

    def _guess_ap(self, listing: _Listing, nodes: pl.DataFrame, entries: Entries) -> str:
        """With no status: the AP that the file is named after, or the only one known on that channel."""
        radio, name = describe_radio(frequency_mhz=listing.frequency_mhz), file_stem(listing.file)
        on_channel = nodes.filter(optional(nodes, "channel") == (radio.channel or -1))["id"].unique()
        node: str = on_channel[0] if len(on_channel) == 1 and name not in nodes["id"] else name
        if node not in nodes["id"] or sum(each.file == listing.file for each in self._listings) > 1:
            node = f"{name}@{listing.frequency_mhz}"[-200:]
        message = (
            f"get_clients does not name its AP, which was taken to be {examples([node])}; add its get_status."
        )
        self._intake.warn("ap_assumed", message)
        entries.add_node(node, radio)
        return node


def _grouped(aps: list[_Ap], listings: list[_Listing]) -> dict[Any, tuple[list[_Ap], list[_Listing]]]:
    groups: dict[Any, tuple[list[_Ap], list[_Listing]]] = defaultdict(lambda: ([], []))
    for ap in aps:
        groups[ap.file, ap.frequency_mhz][0].append(ap)
    for listing in listings:
        groups[listing.file, listing.frequency_mhz][1].append(listing)
    return groups


def _add_ap(ap: _Ap, clients: list[Client], entries: Entries) -> str:
    """The status has no standard, but an AP follows at least that of its best client."""
    status = ap.status
    node = status.bssid or f"{file_stem(ap.file)}@{ap.frequency_mhz}"[-200:]
    standard = newest_standard("802.11n", status.radio.standard, *(each.wifi_standard for each in clients))
    entries.add_node(
        node,
        describe_radio(**status.radio._replace(standard=standard)._asdict()),
        ssid=status.ssid,
        interface=status.interface,
        enabled=None if status.enabled else False,
        **{BUSY: status.utilization},
    )
    return node


def _add_clients(listing: _Listing, node: str, entries: Entries) -> None:
    for client in listing.clients:
        abilities = {"wifi_standard": client.wifi_standard, LOOSE_CAP: band_of(listing.frequency_mhz) == 2}
        entries.add_association(client.mac, node, client.signal_dbm, streams=client.streams, **abilities)
        entries.add_reading(client.mac, node, client.signal_dbm)
