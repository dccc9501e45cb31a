import pytest

from asra import planning
from asra.export.comparison import compare, difference_sentence, rate_sentence, render_comparison
from tests.snapshots import ap, network, read, ue

MARKUP = "</script><b>x"
MAC = "02:00:00:00:00:AB"


@pytest.fixture(scope="module")
def comparison():
    """In the trial, node `b` is gone, `c` is new, and one UE has left."""
    stays, twin = ue(MAC, {"a": 10}), ue(MAC.lower(), {"a": 10})
    live = network([ap("a"), ap("b")], [stays, ue(MARKUP, {"b": 40}), ue("cut", {"b": 20}), ue("left", {})])
    trial = network([ap("a"), ap("c")], [ue("cut", {}), ue(MARKUP, {"c": 90}), twin])
    return compare(planning.plan(read(live)), planning.plan(read(trial)), ("live", MARKUP))


def test_ues_and_nodes_are_matched_by_id(comparison):
    assert [tuple(row.model_dump().values()) for row in comparison.ues] == [
        (MARKUP, "b", "c", 20, 90),
        ("cut", "b", None, 10, 0),
    ]
    assert [(row.node, row.ues_first, row.ues_second) for row in comparison.nodes] == [
        ("b", 2, None),
        ("c", None, 1),
        ("a", 1, 1),
    ]
    assert "from 12.6 to 30.0 Mbit/s" in rate_sentence(comparison)
    assert "2 of 3 UEs differently" in difference_sentence(comparison)
    assert "not of the same UEs" in difference_sentence(comparison)


def test_the_page_shows_names_as_text_and_searches_who_differs(comparison, page, tmp_path):
    (file := tmp_path / "comparison.html").write_text(render_comparison(comparison), encoding="utf-8")
    page.goto(file.as_uri())
    assert MARKUP in page.inner_text("header")
    assert page.inner_text("#ues tbody tr").split("\t") == [MARKUP, "b", "c", "20.0", "90.0"]
    assert "absent" in page.inner_text("#nodes tbody tr")
    page.fill("#ues input", "unserved")
    assert page.locator("#ues tbody tr td:first-child").all_inner_texts() == ["cut"]
