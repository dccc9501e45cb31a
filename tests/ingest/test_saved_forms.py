"""A file as people save it gives the same snapshot as a clean one, and so the same scheme."""

import codecs
import gzip
import json

import pytest

from tests.ingest.files import content_of, convert, heard, of_nodes, of_ues, refusal, warned
from tests.snapshots import by_ue, plan

CLEAN = """\
ue,node,rsrp_dbm,rssi_dbm,serving,measured_at
007,Süd,-118.5,,Süd,2026-03-14T19:15:00Z
007,02:aa:00:00:00:0f,,-55,Süd,2026-03-14T19:15:00Z
7,Süd,-85,,02:aa:00:00:00:0f,2026-03-14T19:15:00Z
7,02:aa:00:00:00:0f,,-80.25,02:aa:00:00:00:0f,2026-03-14T19:15:00Z
"""
HEADER, BODY = CLEAN.split("\n", 1)
TIME = "2026-03-14T19:15:00Z"
ANY_TEXT = {
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "empty lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "one MAC in upper case": lambda text: "02:AA:00:00:00:0F".join(text.rsplit("02:aa:00:00:00:0f", 1)),
    "gzip": lambda text: gzip.compress(text.encode()),
}
TABLES = {
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("-118.5", '"-118,5"'),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": 'Weekly export, "north"\nUE,all\n\n' + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,,\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "row of units": f"{HEADER}\n,,dBm,(dBm),-,UTC\n{BODY}",
    "two exports in a row": CLEAN + HEADER + "\n",
    "totals": CLEAN + "Total,,-203.5,-135.25,,\n(4 rows)\n",
    "headers in words": "UE ID,NODE,RSRP (dBm),rssi [DBM], Serving Cell ,Measured At\n" + BODY,
    "unicode minus": CLEAN.replace(",-", ",−"),
    "accountants' minus": CLEAN.replace("-118.5", "(118.5)").replace("-55", "55-"),
    "units in cells": CLEAN.replace("-55", "-55 dBm"),
    "decomposed accent": CLEAN.replace("ü", "u\u0308", 1),
    "ids kept as text": CLEAN.replace("\n007,", '\n="007",'),
    "MAC with points": CLEAN.replace("02:aa:00:00:00:0f", "02aa.0000.000f", 1),
    "MAC with dashes": CLEAN.replace("02:aa:00:00:00:0f", "02-AA-00-00-00-0F", 1),
    **{
        f"{word} for no value": CLEAN.replace(",,", f",{word},")
        for word in ("NIL", "N/A", "-", "null", "NaN")
    },
}
TIMES = [
    "2026-03-14 19:15:00",
    "2026-03-14T20:15:00.000+01:00",
    "2026/3/14 19:15",
    "14.03.2026 19:15",
    "14/03/2026 19:15:00",
    "3/14/26 7:15 PM",
    "14-Mar-2026 19:15:00",
    '"March 14, 2026 7:15 pm"',
    '"Sat, 14 Mar 2026 19:15:00 GMT"',
    "20260314191500",
    "2026.03.14_19.15.00",
    "03/14/2026 19:15:00 DST",
    "1773515700",
    "1773515700000",
    "46095.80208333333",
]


@pytest.fixture(scope="module")
def clean():
    return content_of(convert(CLEAN))


def test_the_clean_table_and_its_scheme(clean):
    assert clean["measured_at"] == TIME
    assert heard(clean, "rsrp_dbm")["007", "Süd"] == -118.5
    assert by_ue(plan(clean)) == {"007": "02:aa:00:00:00:0f", "7": "Süd"}


@pytest.mark.parametrize("form", ANY_TEXT)
def test_text_as_saved(form, clean):
    save = ANY_TEXT[form]
    assert content_of(convert(save(CLEAN))) == clean
    snapshot = convert(save(json.dumps(clean, indent=1, ensure_ascii=False)))
    assert content_of(snapshot) == clean


@pytest.mark.parametrize("form", TABLES)
def test_a_table_as_saved(form, clean):
    assert TABLES[form] != CLEAN
    assert content_of(convert(TABLES[form])) == clean


@pytest.mark.parametrize("time", TIMES)
def test_date_spellings(time, clean):
    assert content_of(convert(CLEAN.replace(TIME, time))) == clean


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Вокзал-1", "cp1251"),
        ("火车站", "gbk"),
        ("서울역광장", "cp949"),
        ("東京タワー", "cp932"),
        ("Peñón", "cp1252"),
    ],
)
def test_code_pages_are_told_from_one_name(name, encoding):
    snapshot = convert(f"ue,node,rsrp\nu,{name},-90\n".encode(encoding))
    assert (list(of_nodes(snapshot)), warned(snapshot)) == ([name], {"encoding_assumed": 1})


def test_a_named_code_page_and_zone():
    table = "ue,node,rsrp,time\nu,Łódź,-90,2026-07-01 12:00\n".encode("cp1250")
    snapshot = convert(table, encoding="cp1250", timezone="Europe/Warsaw")
    assert (list(of_nodes(snapshot)), snapshot["measured_at"]) == (["Łódź"], "2026-07-01T10:00:00Z")


def test_a_zones_abbreviation_needs_its_name():
    table = "ue,node,rsrp,time\nu,a,-90,2026-03-02 09:15:00 CST\n"
    assert "--timezone" in refusal(table)
    assert convert(table, timezone="Asia/Shanghai")["measured_at"] == "2026-03-02T01:15:00Z"


def test_ids_that_pandas_wrote_as_floats():
    snapshot = convert("ue,node,rsrp,serving,mac\n1.0,5,-90,5.0,02AA00000001\n2.0,5,-90,,\n")
    assert (of_ues(snapshot), warned(snapshot)) == ({"1.0": "5", "2.0": None}, {"ids_as_floats": 1})
    assert of_ues(snapshot, "mac")["1.0"] == "02:aa:00:00:00:01"


def test_an_ambiguous_date_names_its_option():
    table = "ue,node,rsrp,serving,time\nu,a,-90,a,02/03/2026 09:00\nu,b,-90,b,03/02/2026 09:00\n"
    assert (
        "row 2, column 'time': '02/03/2026 09:00' could have the day or the month first; give --date-order"
        in refusal(table)
    )
    assert [of_ues(convert(table, date_order=order))["u"] for order in ("dmy", "mdy")] == ["a", "b"]


def test_an_ambiguous_number_names_its_option():
    table = "ue;node;rate_mbps\nu;a;1,200\n"
    assert "--decimal" in refusal(table, kind="bs")
    rates = [
        heard(convert(table, kind="bs", decimal=mark), "rate_mbps")["u", "a"] for mark in ("comma", "point")
    ]
    assert rates == [1.2, 1200]
    assert heard(convert(table.replace("1,200", "1\xa0200,5"), kind="bs"), "rate_mbps") == {
        ("u", "a"): 1200.5
    }


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (("-118.5", "−118.5"), "line 1, column"),
        (("-118.5", '"N/A"'), "ues[0].measurements[0].rsrp_dbm: must be a number, not a text (UE '007')"),
        (('{"measured_at"', '// export\n{"measured_at"'), "line 1, column 1: not valid JSON"),
    ],
)
def test_what_json_forbids_is_refused_at_its_place(change, expected, clean):
    assert expected in refusal(json.dumps(clean).replace(*change))
