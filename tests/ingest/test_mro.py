import gzip

import pytest

from asra.errors import MalformedError
from asra.ingest.mro import stream
from tests.ingest.files import (
    EXAMPLES,
    convert,
    heard,
    mro,
    mro_object,
    of_nodes,
    of_ues,
    refusal,
    warned,
    zipped,
)
from tests.snapshots import plan

SAMPLE = (EXAMPLES / "mro-sample.xml").read_text()
ALONE = "50 1300 10 NIL NIL NIL"
HEARS_20 = mro(mro_object(1, "50 1300 10 40 1300 20"))


def cell_20(enb, cell=1):
    return mro(mro_object(cell, "60 1300 20 NIL NIL NIL", ue=enb), enb=enb)


def test_the_sample_plans_with_no_options():
    snapshot = convert(SAMPLE)
    assert heard(snapshot, "rsrp_index") == {
        ("7-1-11", "100001-1"): 50,
        ("7-1-11", "100001-2"): 49,
        ("7-1-11", "100001-3"): 44,
        ("7-2-11", "100001-1"): 61,
        ("7-1-12", "100001-1"): 36,
        ("7-1-12", "100001-2"): 38,
        ("7-1-12", "pci-1300-204"): 31,
    }
    assert snapshot["nodes"][0] == {
        "id": "100001-1",
        "kind": "bs",
        "channel": 1300,
        "cell_id": 25600257,
        "pci": 10,
    }
    assert of_ues(snapshot)["7-1-13"] == "100001-3"
    assert warned(snapshot) == {"pci_unknown": 1, "reading_missing": 1, "repeats_combined": 2}
    scheme = plan(snapshot)
    assert (scheme["status"], len(scheme["assignments"])) == ("optimal", 4)


FORMS = {
    "gzip": gzip.compress(SAMPLE.encode()),
    "zip of zips": zipped({"x.zip": zipped({"y.xml.gz": gzip.compress(SAMPLE.encode())})}),
    "utf-16": SAMPLE.replace("UTF-8", "UTF-16").encode("utf-16"),
    "gbk": SAMPLE.replace("UTF-8", "GBK").replace("<eNB ", '<eNB userLabel="火车站" ').encode("gbk"),
    "prefixed attributes": SAMPLE.replace(" Mme", " MR.Mme")
    .replace(" TimeStamp", " MR.TimeStamp")
    .replace("eNB id", "eNB MR.eNBId")
    .replace(" id=", " MR.objectId="),
    "eNB-cell": SAMPLE.replace('" id="', '" id="100001-'),
    "ECI and subframe": SAMPLE.replace('id="1"', 'id="25600257:1300:2"'),
    "other white space": SAMPLE.replace("<v>52 ", "<v>\n 52\t ").replace(" MR.", "\n\tMR."),
    "FDD neighbours": SAMPLE.replace("LteNc", "LteFddNc"),
    "times with a zone": SAMPLE.replace("T09:00", "T17:00").replace('0" id', '0+08:00" id'),
    "plain doctype": SAMPLE.replace("<bulk", "<!DOCTYPE bulkPmMrDataFile><bulk"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_vendors_form_reads_the_same(form):
    assert FORMS[form] != SAMPLE
    assert convert(FORMS[form]) == convert(SAMPLE)


def test_chunks_and_batches_may_end_anywhere(monkeypatch):
    whole = convert(SAMPLE)
    monkeypatch.setattr(stream, "MEBIBYTE", 7)
    monkeypatch.setattr(stream, "_BATCH_ROWS", 3)
    assert heard(convert(SAMPLE), "rsrp_index") == heard(whole, "rsrp_index")


def test_fdd_and_tdd_neighbours_in_one_row_and_columns_in_any_order():
    columns = "MR.LteTddNcPci MR.LteTddNcRSRP MR.LteTddNcEarfcn "
    columns += "MR.LteFddNcRSRP MR.LteFddNcPci MR.LteFddNcEarfcn MR.LteScRSRP"
    file = mro(mro_object(1, "30 33 38400 44 20 1300 55"), columns=columns)
    snapshot = convert(file, cell_20(200), nodes="id,channel,pci\ntdd,38400,30\n")
    assert heard(snapshot, "rsrp_index").items() >= {("7-1-1", "tdd"): 33, ("7-1-1", "200-1"): 44}.items()


def test_a_shared_pci_is_a_stranger_unless_the_enb_has_it():
    ambiguous = convert(HEARS_20, cell_20(200), cell_20(300))
    assert [node for ue, node in heard(ambiguous, "rsrp_index") if ue == "7-1-1"] == ["pci-1300-20", "100-1"]
    assert of_nodes(ambiguous, "max_ues")["pci-1300-20"] == 0
    assert warned(ambiguous) == {"pci_ambiguous": 1}
    on_site = convert(HEARS_20, cell_20(200), cell_20(100, cell=2))
    assert (heard(on_site, "rsrp_index")["7-1-1", "100-2"], warned(on_site)) == (40, {"pci_assumed": 1})


@pytest.mark.parametrize(
    ("nodes", "name"),
    [
        ("id,cell_id,channel,pci\nnorth,25601,,\nsouth,,1300,20\n", "north"),
        ("id,channel,pci\nnorth,1300,10\nsouth,1300,20\n", "north"),
        ("id,channel,pci\n25601,,\nsouth,1300,20\n", "25601"),
    ],
)
def test_the_node_table_names_cells(nodes, name):
    snapshot = convert(HEARS_20, nodes=nodes)
    assert heard(snapshot, "rsrp_index") == {("7-1-1", name): 50, ("7-1-1", "south"): 40}
    assert of_nodes(snapshot, "cell_id") == {name: 25601, "south": None}


def test_the_newest_report_decides_serving_across_files():
    later = mro(mro_object(1, "60 1300 20 NIL NIL NIL", time="2026-03-02T09:00:05"), enb=200)
    assert of_ues(convert(later, HEARS_20)) == {"7-1-1": "200-1"}


def test_a_report_of_no_ue_is_dropped_with_a_warning():
    snapshot = convert(mro(mro_object(1, ALONE), mro_object(1, ALONE, ue="NIL")))
    assert (list(of_ues(snapshot)), warned(snapshot)) == (["7-1-1"], {"report_without_ue": 1})


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (mro(mro_object(1, "50 1300")), "a, line 2: <v> has 2 values, and <smr> names 6"),
        (mro(mro_object(1, "-95 1300 10 NIL NIL NIL")), "a, line 2: '-95' looks like dBm"),
        (mro(mro_object(1, "50 1300 x NIL NIL NIL")), "a, line 2: 'x' is not a PCI"),
        (mro(mro_object("north", ALONE)), "a, line 2: object 'north' of eNB '100' is not a cell number"),
        (mro(mro_object(1, ALONE, time="soon")), "a, line 2: 'soon' is not a date and time"),
        (HEARS_20[:-9], "a, line 3: is not well-formed XML"),
        ("<html><body>Log in</body></html>", "a: is XML, but not an LTE MRO file"),
    ],
)
def test_a_fault_names_its_own_file_and_line(file, expected):
    assert refusal(file, cell_20(200)).startswith(expected)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_never_expanded(encoding, tmp_path):
    (tmp_path / "value").write_text("50")
    for entity in ('"50"', f'SYSTEM "{(tmp_path / "value").as_uri()}"'):
        file = f"<!DOCTYPE mr [<!ENTITY e {entity}>]>" + HEARS_20.replace("<v>50", "<v>&e;")
        assert "entities are never expanded" in refusal(file.encode(encoding), error=MalformedError)
