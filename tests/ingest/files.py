"""Measurement files for tests, and what they read as."""

import io
import json
import zipfile
from pathlib import Path

import polars as pl
import pytest
import xlsxwriter

from asra.errors import InputError
from asra.ingest import InputFile, Limits, parse_options, read_files
from asra.snapshot import write_snapshot

EXAMPLES = Path(__file__).parents[2] / "examples" / "inputs"
STATION, HOME, AWAY = "02:aa:00:00:00:01", "02:00:00:00:01:0a", "02:00:00:00:02:0b"
MRO_COLUMNS = "MR.LteScRSRP MR.LteScEarfcn MR.LteScPci MR.LteNcRSRP MR.LteNcEarfcn MR.LteNcPci"


def as_file(content, name):
    if isinstance(content, InputFile):
        return content
    content = content.read_bytes() if isinstance(content, Path) else content
    content = json.dumps(content) if isinstance(content, dict | list) else content
    return InputFile(name, content.encode() if isinstance(content, str) else content)


def convert(*contents, nodes=None, scans=(), limits=None, **options):
    """The snapshot as plain JSON. The files are called a, b and so on, so no name gives a format away."""
    files = [as_file(content, name) for content, name in zip(contents, "abcdefgh", strict=False)]
    tables = [] if nodes is None else [as_file(nodes, "nodes")]
    scans = [as_file(content, name) for name, content in dict(scans).items()]
    snapshot = read_files(
        files, nodes=tables, neighbours=scans, options=parse_options(options), limits=limits or Limits()
    )
    return {"warnings": [], **json.loads(write_snapshot(snapshot))}


def refusal(*contents, error=InputError, **arguments):
    with pytest.raises(error) as caught:
        convert(*contents, **arguments)
    return str(caught.value)


def content_of(snapshot):
    return {name: value for name, value in snapshot.items() if name != "warnings"}


def heard(snapshot, field):
    return {
        (ue["id"], reading["node"]): reading.get(field)
        for ue in snapshot["ues"]
        for reading in ue["measurements"]
    }


def dbm(snapshot):
    """Each Wi-Fi reading, whichever field holds it."""
    rcpis = heard(snapshot, "rcpi")
    return {link: rssi or rcpis[link] / 2 - 110 for link, rssi in heard(snapshot, "rssi_dbm").items()}


def of_ues(snapshot, field="serving"):
    return {ue["id"]: ue.get(field) for ue in snapshot["ues"]}


def of_nodes(snapshot, field="kind"):
    return {node["id"]: node.get(field) for node in snapshot["nodes"]}


def warned(snapshot):
    return {warning["code"]: warning.get("count", 1) for warning in snapshot["warnings"]}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def workbook(**sheets):
    buffer = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "dd/mm/yyyy hh:mm", "remove_timezone": True}
    with xlsxwriter.Workbook(buffer, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


def parquet(columns):
    buffer = io.BytesIO()
    pl.DataFrame(columns).write_parquet(buffer)
    return buffer.getvalue()


def mro(*objects, enb=100, columns=MRO_COLUMNS):
    return (
        f'<mr><eNB id="{enb}"><measurement><smr>{columns}</smr>\n{"".join(objects)}</measurement></eNB></mr>'
    )


def mro_object(cell, *rows, ue=1, time="2026-03-02T09:00:00"):
    values = "".join(f"<v>{row}</v>\n" for row in rows)
    ids = f'id="{cell}" MmeGroupId="7" MmeCode="1" MmeUeS1apId="{ue}"'
    return f'<object {ids} TimeStamp="{time}">{values}</object>'


def beacon(bssid, rcpi, *, start="wlan0: ", rsni=255, ssid=None):
    """A line of a hostapd log."""
    report = bytes([115, 36, *bytes(11), rcpi, rsni]) + bytes.fromhex(bssid.replace(":", "")) + bytes(5)
    if ssid is not None:
        body = bytes(12) + bytes([0, len(ssid)]) + ssid.encode()
        report += bytes([1, len(body)]) + body
    return f"{start}BEACON-RESP-RX {STATION} 7 00 {report.hex()}\n"
