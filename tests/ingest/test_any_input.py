"""Whatever a reader is given, it returns a snapshot that reads back, or raises an InputError."""

import gzip
import io
import json
import os
import random
import re
import zipfile
from pathlib import Path

import pytest

from asra.errors import InputError
from asra.snapshot import read_snapshot
from tests.ingest.files import EXAMPLES, HOME, STATION, beacon, convert, parquet, workbook, zipped

# Raise it to search further.
ROUNDS = int(os.environ.get("TEST_INGEST_ROUNDS", "15"))
FULL_TABLE = (
    "ue,node,rsrp_index,rate_mbps,age_s,serving,measured_at,weight,hold,avoid,mac,kind,standard,pci,bssid\n"
    f"u,a,50,5.5,1,a,02/03/2026 09:15,2,no,b,{STATION},bs,lte,10,\n"
    f"u,b,,7,2,a,02/03/2026 09:16,2,no,b,,ap,ac,,{HOME}\n"
)
ROWS = [line.split(",") for line in FULL_TABLE.splitlines()]
TEXTS = {
    path.name: path.read_bytes()
    for path in sorted(EXAMPLES.iterdir())
    if path.suffix not in (".xlsx", ".parquet")
}
FIELD = (
    "dawn-busy-channel.json",
    "easymesh-data-elements.json",
    "hostapd-centre-channel.log",
    "hostapd-get-clients.json",
    "hostapd-get-status.json",
    "hostapd-luci-times.log",
    "openwifi-state.json",
    "table-ap-name-and-bssid.csv",
    "table-local-cell-ids.csv",
    "table-records.jsonl",
    "unifi-stat-sta.json",
    "usteer-6ghz.json",
    "usteer-connected-clients.json",
)
TEXTS |= {name: (Path(__file__).parent / "field" / name).read_bytes() for name in FIELD}
SEEDS = TEXTS | {
    "full table": FULL_TABLE.encode(),
    "snapshot": json.dumps(convert(FULL_TABLE)).encode(),
    "syslog": beacon(
        HOME, 200, rsni=0, ssid="office", start="Mar  2 09:15:00 lobby hostapd: wlan0: "
    ).encode(),
    "xlsx": (EXAMPLES / "readings.xlsx").read_bytes(),
    "parquet": parquet(dict(zip(ROWS[0], zip(*ROWS[1:], strict=True), strict=True))),
    "zip": zipped({"a.gz": gzip.compress(FULL_TABLE.encode(), mtime=0), "b": TEXTS["mro-sample.xml"]}),
}
OPTIONS = {
    "matrix.csv": {"node_columns": "AP*", "missing": ["100"], "kind": "ap"},
    "neighbours.csv": {"column": ["serving=Cell", "node=Cell,N1,N2", "rsrp_dbm=RSRP (dBm),N1 RSRP,N2 RSRP"]},
}
OTHER_OPTIONS = [
    {"kind": "bs"},
    {"no_header": True, "column": ["ue=1", "node=2+1", "power_dbm=3"]},
    {"node_columns": "*", "kind": "ap"},
    {"column": ["node=", "ue=", "age_s=,"]},
    {"timezone": "Asia/Tokyo", "measured_at": "0001-01-01T00:00:00+05:00"},
    {"measured_at": "9999-12-31T23:59:59"},
    {"encoding": "utf-16", "decimal": "comma"},
]
WORDS = [
    *(
        b"",
        b"NIL",
        b"null",
        b"true",
        b"{}",
        b"[]",
        b'"',
        b"'",
        b",",
        b";",
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b"<v>",
        b"&e;",
    ),
    *(
        b"0",
        b"-1",
        b"255",
        b"1.5",
        b"1e999",
        b"nan",
        b"9" * 30,
        b"4294967296",
        b"x" * 300,
        b"{x}",
        b"^.*$",
        b"\\ud800",
    ),
    *(
        "٣",
        "²",
        "−",
        "İ",
        "ue",
        "node",
        "serving",
        "hostapd.x",
        STATION,
        HOME,
        "9999-99-99",
        "31.02.2026 25:61",
    ),
]


def damage(content, chance):
    """Swap words for awkward ones, repeat or cut a stretch, or change a byte."""
    for _ in range(chance.choice((1, 1, 2, 4))):
        start, end = sorted(chance.randrange(len(content) + 1) for _ in range(2))
        kind = chance.random()
        if kind < 0.65 and (words := list(re.finditer(rb"[\w.:-]+", content))):
            (start, end), word = chance.choice(words).span(), chance.choice(WORDS)
            content = content[:start] + (word.encode() if isinstance(word, str) else word) + content[end:]
        elif kind < 0.85:
            content = content[:start] + content[start:end] * chance.choice((0, 2)) + content[end:]
        else:
            content = content[:start] + chance.randbytes(1) + content[start + 1 :]
    return content


def damage_a_sheet(content, chance):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = chance.choice([name for name in parts if re.search("sheet1|workbook|shared|styles", name)])
    return zipped(parts | {name: damage(parts[name], chance)})


def reads_or_refuses(*contents, **options):
    try:
        snapshot = convert(*contents, **options)
    except InputError as error:
        assert len(str(error).encode()) < 3000  # noqa: PT017
    else:
        assert len(read_snapshot(json.dumps(snapshot).encode()).ues) == len(snapshot["ues"])


@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_file(name):
    for seed in range(ROUNDS):
        chance = random.Random(f"{name} {seed}")
        harm = damage_a_sheet if name == "xlsx" and seed % 4 else damage
        files, options = [harm(SEEDS[name], chance)], OPTIONS.get(name, {})
        if chance.random() < 0.2:
            options = chance.choice(OTHER_OPTIONS)
        if name == "nodes.csv":
            files, options = [chance.choice(list(TEXTS.values()))], {"nodes": files[0]}
        elif name == "lobby-scan.txt":
            files, options = [TEXTS["readings.csv"]], {"nodes": TEXTS["nodes.csv"], "scans": {name: files[0]}}
        elif chance.random() < 0.3:
            files.append(chance.choice(list(SEEDS.values())))
        reads_or_refuses(*files, **options)


def test_any_cells_in_any_kind_of_table():
    words = [word if isinstance(word, str) else word.decode("latin-1") for word in WORDS]
    for seed in range(ROUNDS // 2):
        chance = random.Random(seed)
        rows = [[chance.choice(words) if chance.random() < 0.05 else cell for cell in row] for row in ROWS]
        reads_or_refuses(workbook(sheet=rows))
        reads_or_refuses(parquet({column[0]: column[1:] for column in zip(*rows, strict=True)}))


def test_any_bytes():
    starts = [
        b"",
        b"{",
        b"<",
        b"PAR1\0",
        b"PK\3\4",
        b"\x1f\x8b",
        b"\xff\xfe",
        b"ue,node,rsrp\n",
        b"BEACON-RESP-RX ",
    ]
    for seed in range(4 * ROUNDS):
        chance = random.Random(seed)
        reads_or_refuses(chance.choice(starts) + chance.randbytes(chance.choice((0, 1, 5, 50))))
