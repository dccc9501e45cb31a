"""The report as a file, in headless Chromium."""

import re

import numpy as np
import pytest

from asra.export.report import render_report
from asra.export.wording import certificate_sentence
from asra.planning import plan
from asra.snapshot import build_snapshot
from tests.export.networks import ap, one_move, planned, station, ue


@pytest.fixture
def show(page, tmp_path):
    """Opens a report, and at the end checks that nothing else was fetched."""
    file, fetched = tmp_path / "report.html", set()
    page.on("request", lambda request: fetched.add(request.url))

    def show(snapshot, scheme, title="test"):
        file.write_text(render_report(snapshot, scheme, title=title), encoding="utf-8")
        page.goto(file.as_uri())
        return scheme

    yield show
    assert fetched == {file.as_uri()}


def rows(page, section):
    return page.locator(f"#{section} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )


def test_the_gain_and_the_certificate_come_first(page, show):
    scheme = show(*planned(station() | {"solver": {"gap": 0}}))
    kpis = scheme.header.kpis
    gain = kpis.after.geometric_mean_mbps / kpis.before.geometric_mean_mbps - 1
    _, headline, certificate, *_ = filter(None, page.inner_text("main").splitlines())
    assert headline.startswith(f"The typical rate rises by {100 * gain:.0f}\N{NO-BREAK SPACE}%")
    assert "proved to be the best possible" in certificate
    assert page.locator("#rates polyline").count() == 2
    assert page.locator("#convergence polyline").count() == 1
    assert len(rows(page, "nodes")) == len(scheme.nodes)
    assert page.locator("#why").count() == 0


@pytest.mark.parametrize(("gap", "shown"), [(8.41e-6, "0.00085"), (1e-3, "0.10"), (0.0991, "10")])
def test_the_certificate_never_claims_more_than_was_proved(gap, shown):
    header = planned(one_move(ap("a"), ap("b")))[1].header
    words = certificate_sentence(header.model_copy(update={"status": "within_gap", "gap": gap}))
    assert f"within {shown}\N{NO-BREAK SPACE}%" in words


def test_no_label_is_cut_off(page, show):
    show(*planned(station()))
    assert page.locator(".bar").evaluate_all("bars => bars.every(bar => bar.scrollWidth <= bar.clientWidth)")


def test_handovers_can_be_searched_and_paged(page, show):
    ues = [ue(f"Phone-{number}", "a", "bc"[number % 2]) for number in range(45)]
    show(*planned({"nodes": [ap("a"), ap("b"), ap("c")], "ues": ues}))
    status = page.locator("#handovers [role=status]")
    for _ in range(2):
        page.click("#handovers >> text=Next")
    assert status.inner_text() == "41 to 45 of 45"
    assert page.is_disabled("#handovers >> text=Next")
    page.fill("#handovers input", "b phone-4")
    assert [row[1] for row in rows(page, "handovers")] == ["Phone-4", "Phone-40", "Phone-42", "Phone-44"]
    page.fill("#handovers input", "PHONE-17")
    assert [row[:5] for row in rows(page, "handovers")] == [["1", "Phone-17", "a", "c", "forced"]]
    page.fill("#handovers input", "nobody")
    assert status.inner_text() == "Nothing matches"


def test_users_text_stays_text(page, show):
    name = '</script><img src=x onerror="document.body.remove()"><!-- {{ 7 * 7 }}'
    network = one_move(ap(name), ap("b"), id=name) | {"warnings": [{"code": "odd", "message": name}]}
    show(*planned(network), title=name)
    assert rows(page, "handovers")[0][1:3] == [name, name]
    assert page.title().startswith(name)
    assert name in page.inner_text("#warnings")
    assert page.locator("img").count() == 0


@pytest.mark.parametrize(
    ("network", "words"),
    [
        ({"nodes": [], "ues": []}, "No UE can be served."),
        ({"nodes": [ap("a")], "ues": [{"id": "u"}]}, "no coverage"),
        (one_move(ap("a"), ap("b"), serving=None), "nothing to compare with"),
        (one_move(ap("a"), ap("b"), forbid=[]), "It needs no handover."),
        (one_move(ap("a"), ap("b"), forbid=["a", "b"]), "against 1 now"),
        (station() | {"solver": {"algorithm": "prmax"}}, "PRMAX baseline, which proves nothing"),
    ],
)
def test_unusual_schemes_are_put_in_words(page, show, network, words):
    show(*planned(network))
    assert words in page.inner_text("main")
    assert not re.search(
        r"\b(nan|inf|infinity|none|null|undefined)\b", page.inner_html("main").lower().partition("<script")[0]
    )


def test_a_phone_needs_no_sideways_scrolling(page, show):
    page.set_viewport_size({"width": 375, "height": 700})
    show(*planned(station()))
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_the_document_stays_small_at_100_000_handovers(page, show):
    count = 100_000
    source = np.arange(count) // 50 * 2
    names = [f"n{number}" for number in range(source[-1] + 2)]
    snapshot = build_snapshot(
        {"id": names, "kind": ["bs"] * len(names), "max_ues": np.arange(len(names)) % 2 * 50},
        {"id": [f"ue-{number}" for number in range(count)], "serving": [names[node] for node in source]},
        {
            "ue": np.arange(count).repeat(2),
            "node": np.column_stack([source, source + 1]).ravel(),
            "rate_mbps": np.full(2 * count, 50.0),
        },
    )
    show(snapshot, plan(snapshot.with_settings({"solver": {"algorithm": "prmax"}})))
    assert page.inner_text("#handovers [role=status]") == "1 to 20 of 100,000"
    assert page.locator("*").count() < 1000
    page.fill("#handovers input", "ue-99999")
    assert [row[1:4] for row in rows(page, "handovers")] == [["ue-99999", "n3998", "n3999"]]
