import csv
import io
import json

import jsonpatch
import pytest

from asra.export.offsets import export_offsets
from asra.export.offsets_report import render_offsets
from asra.schema.provmns import PatchOptions
from tests.offsets.networks import fit, hot_spot, joined, offsets_of

PAIRS = [(f"hot{n}", f"cool{n}") for n in range(4)]
RELATIONS = [*PAIRS, *(pair[::-1] for pair in PAIRS)]
HOSTILE = "=</script><img src=x onerror=alert(1)>"


def name_of(source, target):
    return f"SubNetwork=a,ManagedElement=1,NRCellCU={source},NRCellRelation={target}"


@pytest.fixture(scope="module")
def plan():
    samples = [joined(*(hot_spot(seed, *pair) for pair in PAIRS)) for seed in range(3)]
    return fit(
        samples,
        [{"from": one, "to": other, "offset_db": 1, "dn": name_of(one, other)} for one, other in RELATIONS],
    )


def patches(plan, **options):
    return json.loads(export_offsets(plan, "provmns", PatchOptions(**options)).content)


def with_names(plan, *names):
    relations = [each.model_copy(update={"dn": dn}) for each, dn in zip(plan.relations, names, strict=False)]
    return plan.model_copy(update={"relations": relations})


def managed_objects(offsets):
    """Nested so that a 3GPP path is a JSON pointer into it."""
    cells = {
        f"NRCellCU={source}": {
            f"NRCellRelation={target}#": {"attributes": {"cellIndividualOffset": {"rsrpOffsetSSB": db}}}
        }
        for (source, target), db in offsets.items()
    }
    return {"ManagedElement=1": cells}


def send(requests, objects):
    for request in requests:
        assert request["resource"] == "/SubNetwork=a"
        objects = jsonpatch.apply_patch(objects, request["patch"])
    return objects


@pytest.mark.parametrize(
    ("options", "sizes"),
    [({}, [16]), ({"max_operations": 11}, [10, 6]), ({"max_operations": 5, "test": False}, [5, 3])],
)
def test_the_patch_applies_and_its_undo_gives_the_start_back(plan, options, sizes):
    document, start = patches(plan, **options), managed_objects(dict.fromkeys(RELATIONS, 1))
    applied = send(document["apply"], start)
    assert applied == managed_objects(offsets_of(plan)) != start
    assert send(document["undo"], applied) == start
    assert [len(request["patch"]) for request in document["apply"]] == sizes
    for name, falling in (("apply", "NRCellCU=cool"), ("undo", "NRCellCU=hot")):
        paths = [
            each["path"] for request in document[name] for each in request["patch"] if each["op"] == "replace"
        ]
        assert [falling in path for path in paths] == [True] * 4 + [False] * 4


@pytest.mark.parametrize("relation", RELATIONS[::3])
def test_a_value_that_has_changed_meanwhile_refuses_the_patch(plan, relation):
    for name, offsets in (("apply", dict.fromkeys(RELATIONS, 1)), ("undo", offsets_of(plan))):
        with pytest.raises(jsonpatch.JsonPatchTestFailed):
            send(patches(plan)[name], managed_objects(offsets | {relation: 2}))


def test_a_name_stays_text_in_a_path(plan):
    dn = r"DC=operator.example, SubNetwork=é ?,ManagedElement=../#~1\,x=%41,NRCellRelation=a\2Cb"
    [request] = patches(with_names(plan, dn), attribute="cellIndividualOffset/rsrpOffsetSsb")["apply"]
    assert request["resource"] == "/SubNetwork=%C3%A9%20%3F"
    assert request["patch"][0]["path"] == (
        "/ManagedElement=..%2F%23%7E1%2Cx%3D%2541/NRCellRelation=a%2Cb#/attributes/cellIndividualOffset/rsrpOffsetSsb"
    )


def test_what_no_patch_can_express_is_listed(plan):
    document = patches(with_names(plan, None, "relation 7", "A=1,B=2", "A=1, B=2", "A=1,B=3"))
    assert len(document["apply"][0]["patch"]) == 2
    skipped = {each["dn"]: (each["reason"].split()[:3], each["when"]) for each in document["skipped"]}
    assert skipped == {
        None: (["the", "relations", "give"], "after"),
        "relation 7": (["its", "dn", "is"], "before"),
        "A=1,B=2": (["another", "changed", "relation"], "after"),
        "A=1, B=2": (["another", "changed", "relation"], "before"),
    }
    lte = patches(
        with_names(fit([hot_spot(seed, standard="lte") for seed in range(2)]), "A=1,B=2", "A=1,B=3")
    )
    assert (lte["apply"], len(lte["skipped"])) == ([], 2)


@pytest.fixture(scope="module")
def hostile():
    return fit([hot_spot(seed, HOSTILE) for seed in range(2)])


def test_the_csv_lists_falls_first_and_holds_no_formula(hostile):
    rows = list(csv.reader(io.StringIO(export_offsets(hostile, "csv", PatchOptions()).content.decode())))
    assert [row[:4] for row in rows] == [
        ["from", "to", "offset_db", "present_db"],
        ["b", f"'{HOSTILE}", "-8", "0"],
        [f"'{HOSTILE}", "b", "8", "0"],
    ]


def test_the_page_shows_which_relations_change_and_whom_they_relieve(hostile, page, expect):
    page.set_content(render_offsets(hostile, title=HOSTILE))
    relief = round(hostile.cells[0].present.ues - hostile.cells[0].proposed.ues)
    expect(page.locator("h1")).to_contain_text("Changing 2 offsets raises the typical rate")
    expect(page.locator("#cells tbody tr").first.locator("td").nth(3)).to_have_text(f"−{relief}")
    expect(page.locator("#warnings")).to_contain_text("Two samples are few")
    page.locator("#changes input").fill("gain")
    expect(page.locator("#changes tbody td")).to_have_text(
        [HOSTILE, "b", "0", "+8", "gain", f"−{relief}", f"+{relief}"]
    )
    assert page.locator("img").count() == 0
