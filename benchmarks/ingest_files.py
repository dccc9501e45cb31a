"""Seeded measurement files of any size. A row is one reading, and each UE hears four nodes."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import polars as pl
import xlsxwriter

HEARD = 4
UES_PER_NODE = 40
PCIS = 504


def readings(rows: int) -> pl.DataFrame:
    """`ue` and `node` are numbers; a UE's first node is the one that serves it."""
    position = np.arange(rows)
    ue, slot = np.divmod(position, HEARD)
    nodes = max(rows // HEARD // UES_PER_NODE, HEARD)
    dbm = np.random.default_rng(0).integers(-100, -45, rows)
    return pl.DataFrame({"ue": ue, "slot": slot, "node": (ue + slot) % nodes, "home": ue % nodes, "dbm": dbm})


def table(rows: int) -> pl.DataFrame:
    return readings(rows).select(
        ue=pl.format("ue-{}", "ue"),
        node=pl.format("cell-{}", "node"),
        rsrp_dbm="dbm",
        serving=pl.format("cell-{}", "home"),
        measured_at=pl.from_epoch(1_772_442_900 + pl.col("ue") % 900).dt.strftime("%Y-%m-%dT%H:%M:%SZ"),
    )


def write_csv(path: Path, rows: int) -> None:
    table(rows).write_csv(path)


def write_parquet(path: Path, rows: int) -> None:
    table(rows).write_parquet(path)


def write_json_lines(path: Path, rows: int) -> None:
    table(rows).write_ndjson(path)


def write_xlsx(path: Path, rows: int) -> None:
    """xlsxwriter makes a workbook with the header. Adding the rows as text is far quicker than through it."""
    frame = table(rows)
    texts = pl.concat([pl.Series(frame.columns), *frame.select(pl.col(pl.String))]).unique(
        maintain_order=True
    )
    number, cells = pl.int_range(2, pl.len() + 2), []
    for letter, (name, dtype) in zip("ABCDE", frame.schema.items(), strict=True):
        is_text = dtype == pl.String
        value = pl.col(name).replace_strict(texts, range(len(texts))) if is_text else pl.col(name)
        cells.append(pl.format(f'<c r="{letter}{{}}"' + ' t="s"' * is_text + "><v>{}</v></c>", number, value))
    body = frame.select(
        pl.concat_str(pl.format('<row r="{}">', number), *cells, pl.lit("</row>")).str.join()
    ).item()
    shared = "".join(f"<si><t>{text}</t></si>" for text in texts[frame.width :])
    endings = {"xl/worksheets/sheet1.xml": ("</sheetData>", body), "xl/sharedStrings.xml": ("</sst>", shared)}
    header = io.BytesIO()
    with xlsxwriter.Workbook(header) as workbook:
        workbook.add_worksheet().write_row(0, 0, frame.columns)
    with (
        zipfile.ZipFile(header) as parts,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in parts.namelist():
            ending, added = endings.get(name, ("", ""))
            book.writestr(name, parts.read(name).decode().replace(ending, added + ending, 1))


def write_mro(path: Path, rows: int) -> None:
    """Each `<v>` holds one neighbour. All UEs report within one period, so that all are live and read."""
    columns = "MR.LteScRSRP MR.LteScEarfcn MR.LteScPci MR.LteNcRSRP MR.LteNcEarfcn MR.LteNcPci"
    with path.open("w") as file:
        file.write(f'<bulkPmMrDataFile><eNB id="1"><measurement><smr>{columns}</smr>\n')
        for ue, slot, node, home, dbm in readings(rows).iter_rows():
            if slot == 0:
                time = f"2026-03-02T09:14:5{ue % 5}.{ue % 177:03}"
                ids = f'id="{25_600_000 + home}" MmeGroupId="7" MmeCode="1" MmeUeS1apId="{ue}"'
                file.write(f'<object {ids} TimeStamp="{time}">\n')
            neighbour = f"{dbm + 141} {node // PCIS} {node % PCIS}" if slot else "NIL NIL NIL"
            file.write(f"<v>50 {home // PCIS} {home % PCIS} {neighbour}</v>\n")
            if slot == HEARD - 1:
                file.write("</object>\n")
        file.write("</measurement></eNB></bulkPmMrDataFile>\n")


def write_dawn(path: Path, rows: int) -> None:
    clients: dict[str, dict[str, object]] = {}
    for ue, _, node, _, dbm in readings(rows).iter_rows():
        heard = {"signal": dbm, "rcpi": -1, "rsni": -1, "freq": 5180, "ht_support": True}
        clients.setdefault(_mac(6, ue).upper(), {})[_mac(2, node).upper()] = heard
    path.write_text(json.dumps({"office": clients}))


def write_hostapd(path: Path, rows: int) -> None:
    with path.open("w") as file:
        for ue, _, node, _, dbm in readings(rows).iter_rows():
            start = f"Mon Mar  2 09:{ue % 15:02}:{ue % 59:02} 2026 daemon.notice hostapd: wlan0:"
            report = f"7324{'0' * 16}640009{2 * (dbm + 110):02x}ff{_mac(2, node).replace(':', '')}0000000000"
            file.write(f"{start} BEACON-RESP-RX {_mac(6, ue)} 7 00 {report}\n")


def _mac(first_byte: int, number: int) -> str:
    return bytes([first_byte, *number.to_bytes(5)]).hex(":")
