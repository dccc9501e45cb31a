"""Which APs each AP hears, from its scans or from a table."""

import re
from collections.abc import Sequence
from typing import Any

from asra.errors import InputError
from asra.ingest.archives import Member, Unpacker
from asra.ingest.decoding import to_utf8
from asra.ingest.files import InputFile, errors_in
from asra.ingest.formats import Format, recognise
from asra.ingest.intake import Intake, examples, quote
from asra.ingest.json_documents import parse_documents
from asra.ingest.json_text import PROMPT
from asra.ingest.limits import Limits
from asra.ingest.options import IngestOptions
from asra.ingest.tables.hearings import Hearing, read_hearings
from asra.ingest.tables.loaders import table_loader
from asra.ingest.wifi.origins import file_stem
from asra.ingest.wifi.scanners import Ap, Scan, find_scanners
from asra.ingest.wifi.scans import heard_in_scan, heard_in_text, is_scan, scanning_interface

Neighbours = dict[str, dict[str, float]]
"""For each AP that has been scanned: the dBm of each AP that it hears, by their ids."""
_HOST = re.compile(r"[\w.-]{1,64}@([\w.-]{1,64})[: ]")
_PROMPTS = re.compile(rf"^(?:{PROMPT}|\S+@\S+[#$] .*)$", re.MULTILINE)


def read_neighbours(files: Sequence[InputFile], aps: Sequence[Ap]) -> Neighbours:
    """For a caller that knows its APs, and builds no snapshot from files."""
    reader = NeighbourReader(Intake(IngestOptions(), Limits()))
    unpacker = Unpacker(Limits(), sum(len(file.content) for file in files))
    for member in (member for file in files for member in unpacker.members(file)):
        reader.read(member)
    return reader.neighbours(aps)


class NeighbourReader:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._scans: list[Scan] = []
        self._hearings: list[Hearing] = []

    def __bool__(self) -> bool:
        return bool(self._scans or self._hearings)

    def read(self, member: Member) -> None:
        with errors_in(member.name):
            file_format, content = recognise(member), member.read()
            if file_format not in (Format.WORKBOOK, Format.PARQUET):
                content = to_utf8(content, self._intake)
            documents = parse_documents(content, self._intake.limits) if file_format is Format.JSON else []
            if not self.take_scan(member.name, content, file_format, documents, may_be_empty=True):
                load = table_loader(member.name, content, file_format, documents, self._intake)
                self._hearings += read_hearings(load, self._intake)

    def take_scan(
        self,
        file: str,
        content: bytes,
        file_format: Format,
        documents: list[Any],
        *,
        may_be_empty: bool = False,
    ) -> bool:
        """Keep the file if it is a scan. `iw` prints nothing if it hears nothing."""
        start = content[:4096].decode(errors="ignore")
        if documents and all(map(_is_json_scan, documents)):
            heard = [each for document in documents for each in heard_in_scan(document)]
        elif file_format is Format.TEXT and (
            is_scan(start) or (may_be_empty and not _PROMPTS.sub("", start).strip())
        ):
            heard = heard_in_text(content.decode().replace("\r", "\n"))
        else:
            return False
        self._intake.formats.add("Wi-Fi scan")
        self._intake.count_readings(len(heard))
        named, is_named, _ = file.partition("=")
        host = _HOST.match(start.lstrip())
        names = [named] if is_named else [file_stem(file), *(host.groups() if host else ())]
        self._scans.append(Scan(file, names, scanning_interface(start), heard))
        return True

    def neighbours(self, aps: Sequence[Ap]) -> Neighbours:
        """What one SSID of a radio hears, all do. Of repeated readings the last counts."""
        ids = {str(ap.get("bssid")).lower(): ap["id"] for ap in aps} | {ap["id"]: ap["id"] for ap in aps}
        hearings = list(self._hearings)
        for scan in self._scans:
            for ap in find_scanners(scan, aps):
                hearings += [Hearing(ap["id"], None, None, scan.file)]
                hearings += [Hearing(ap["id"], each.bssid, each.rssi_dbm, scan.file) for each in scan.heard]
        radio_of = {ap["id"]: ap.get("radio_id") or (ap["id"],) for ap in aps}
        by_radio: dict[object, dict[str, float]] = {}
        for listener, other, rssi_dbm, place in hearings:
            if listener not in ids:
                raise InputError(f"{quote(listener)} is no access point of the snapshot", place)
            heard = by_radio.setdefault(radio_of[ids[listener]], {})
            if other in ids and rssi_dbm and radio_of[ids[other]] != radio_of[ids[listener]]:
                heard[ids[other]] = rssi_dbm
        outside = list(dict.fromkeys(each.heard for each in hearings if each.heard and each.heard not in ids))
        message = (
            f"Neighbours that are not in the snapshot were left out: {examples(outside)}. "
            "If they are yours, give their bssid in a node table; others' airtime is background_load."
        )
        self._intake.warn("neighbours_outside", message, len(outside))
        return {node: by_radio[radio] for node, radio in radio_of.items() if radio in by_radio}


def _is_json_scan(document: Any) -> bool:
    match document:
        case {"results": [] | [{"bssid": _}, *_]}:
            return True
    return False
