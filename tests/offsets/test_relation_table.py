import gzip

import pytest

from asra.errors import InputError
from asra.ingest import InputFile
from asra.offsets.relation_table import read_relations
from tests.ingest.files import parquet, workbook

PLAIN = 'from,to,offset_db,ho_allowed,mlb_allowed,dn\n007,b,-8,true,false,"A=1,B=2"\nb,007,3,false,true,\n'
COLUMNS = {
    "Source cell": ["007", "b"],
    "Target cell": ["b", "007"],
    "cellIndividualOffset": ["dB-8", "+3 dB"],
    "isHOAllowed": ["Yes", "No"],
    "isMLBAllowed": [0, 1],
    "DN": ["A=1,B=2", None],
}


def read(content):
    return read_relations(InputFile("r.csv", content.encode() if isinstance(content, str) else content))


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        gzip.compress(PLAIN.encode()),
        "Export\nfrom;to;CIO (dB);HO allowed;LB allowed;dn\n007;b;−8,0;1;0;A=1,B=2\nb;007;3,0;0;1;\n".encode(
            "utf-16"
        ),
        parquet(COLUMNS),
        workbook(relations=[list(COLUMNS), *zip(*COLUMNS.values(), strict=True)]),
    ],
    ids=["plain", "gzip", "spreadsheet", "parquet", "xlsx"],
)
def test_each_form_gives_the_same_relations(content):
    assert [tuple(each.model_dump().values()) for each in read(content)[0]] == [
        ("007", "b", -8, True, False, "A=1,B=2"),
        ("b", "007", 3, False, True, None),
    ]


def test_an_unknown_column_is_named():
    [relation], [warning] = read("from,to,offset,locked\na,b,0,yes\n")
    assert relation.mlb_allowed
    assert "r.csv: Columns that hold no known field were not read: 'locked'" in warning.message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",-8,", ",7,", "r.csv, row 2, column 'offset_db': '7' is not one of 3GPP's offsets"),
        (",-8,", ",high,", "row 2, column 'offset_db': 'high' is not one of"),
        (",-8,", ",,", "row 2, column 'offset_db': an empty cell is not one of"),
        ("true,false", "true,", "row 2, column 'mlb_allowed': an empty cell is not true or false"),
        ("b,007", "007,b", "row 3, column 'to': 'b' is given twice"),
        ("b,007", "b,b", "row 3, column 'to': 'b' is the relation's own source"),
        ("b,007", ",007", "row 3, column 'from': an empty cell is not a cell id"),
        ("offset_db", "value", "has no column 'offset_db'"),
    ],
)
def test_a_fault_is_named_by_row_and_column(old, new, message):
    with pytest.raises(InputError, match=message):
        read(PLAIN.replace(old, new))
