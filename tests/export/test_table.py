import csv
import io

import pytest

from tests.export.networks import ap, cell, exported, one_move, ue


def rows(network, **dialect):
    return list(csv.reader(io.StringIO(exported(network, "csv").content.decode(), newline=""), **dialect))


def test_each_ue_has_a_row_in_the_order_to_act():
    hears_c = [{"node": "c", "rate_mbps": 10}]
    ues = [
        {"id": "lost"},
        {"id": "stays", "serving": "c", "measurements": hears_c},
        {"id": "new", "measurements": hears_c},
        ue("second", "c", "a"),
        ue("first", "a", "b"),
        ue("barred", "c", "b", forbid=["b", "c"]),
    ]
    assert rows({"nodes": [ap("a", max_ues=1), ap("b"), cell("c")], "ues": ues}) == [
        ["ue", "node", "share", "rate_mbps", "action", "from", "step", "reason"],
        ["barred", "", "", "", "release", "c", "", "no_coverage"],
        ["first", "b", "1.0", "10.0", "handover", "a", "1", "forced"],
        ["second", "a", "1.0", "10.0", "handover", "c", "2", "forced"],
        ["new", "c", "0.5", "5.0", "attach", "", "", ""],
        ["stays", "c", "0.5", "5.0", "stay", "", "", ""],
        ["lost", "", "", "", "none", "", "", "no_coverage"],
    ]


@pytest.mark.parametrize(
    "name", ["=1+1", "+1", "-1", "@SUM(1)", " =1", "\t=1", "\r=1", "＝1", "a;=1", "a\t=1", 'a;"=1', "a\n=1"]
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_id_becomes_a_formula_wherever_a_spreadsheet_splits(name, delimiter):
    table = rows(one_move(ap(name), ap(name + "2"), id=name), delimiter=delimiter)
    assert [cell for row in table for cell in row if cell.lstrip().startswith(tuple("=+-@＝"))] == []


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("ue-1", "ue-1"),
        ('a,"b"', 'a,"b"'),
        ("终端", "终端"),
        ("a\nb", "a\nb"),
        ("=1", "'=1"),
        ("'=1", "''=1"),
    ],
)
def test_ids_are_kept_but_for_the_apostrophe(name, written):
    assert rows(one_move(ap("a"), ap("b"), id=name))[1][0] == written
