"""The report's picture of shared air, in headless Chromium."""

from itertools import combinations

from asra.export.report import render_report
from tests.export.networks import planned


def network(names, pairs, surveyed=True, **idle):
    """APs on one channel, each with one UE that hears no other. `pairs` hear each other."""
    heard = {name: [] for name in names}
    for one, other in pairs:
        heard[one].append({"node": other, "rssi_dbm": -70})
    nodes = [
        {"id": name, "kind": "ap", "channel": 36, "neighbours": heard[name] if surveyed else None}
        for name in names
    ]
    ues = [
        {
            "id": f"on {name}",
            "serving": name,
            "demand_mbps": idle.get(name),
            "measurements": [{"node": name, "rssi_dbm": -50}],
        }
        for name in names
    ]
    return {"nodes": nodes, "ues": ues, "radio": {"shared_channels": True}}


def show(page, network):
    page.set_content(render_report(*planned(network), title="test"))
    page.wait_for_selector("#nodes tbody tr")


def listed(page):
    return page.locator("#radios tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )


def test_the_middle_of_a_chain_starves(page):
    show(page, network("abc", ["ab", "bc"]))
    assert "3 radios share their channels. 1 will starve, against 1 now." in page.inner_text("#air")
    assert page.locator("#air line.contends").count() == 2
    assert page.locator("#air .radio.starves title").all_text_contents() == ["b: 1 UE, 3\xa0% of the time"]
    assert [(row[0], row[1], row[4]) for row in listed(page)] == [
        ("b", "starves", "a, c"),
        ("a", "", "b"),
        ("c", "", "b"),
    ]


def test_equal_turns_and_small_wants_are_not_starving(page):
    show(page, network("abcde", combinations("abcde", 2), e=0.01))
    assert page.locator("#air line.contends").count() == 10
    assert "None will starve" in page.inner_text("#air")


def test_a_guess_is_dashed(page):
    guessed = network("ab", [], surveyed=False)
    guessed["ues"][0]["measurements"].append({"node": "b", "rssi_dbm": -75})
    show(page, guessed)
    assert page.locator("#air line.assumed").count() == 1
    assert "for lack of neighbours" in page.inner_text("#air")


def test_radios_that_never_meet_get_no_picture(page):
    show(page, network("ab", []))
    assert page.locator("#air, #radios").count() == 0


def test_names_stay_text_and_fit_a_phone(page):
    name = '</title></svg></script><img src=x onerror="document.body.remove()"> {{ 7 * 7 }}'
    page.set_viewport_size({"width": 375, "height": 700})
    show(page, network([name, "b"], [(name, "b")]))
    assert any(title.startswith(name) for title in page.locator("#air title").all_text_contents())
    assert {row[0] for row in listed(page)} == {name, "b"}
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_500_radios_take_a_few_graphs_whose_labels_stay_apart(page):
    names = [f"north-building-ap-{number}" for number in range(500)]
    show(page, network(names, [(names[n], names[n - 1]) for n in range(500) if n % 10]))
    assert page.locator("#air figure").count() == 6
    assert page.inner_text("#radios [role=status]") == "1 to 10 of 500"
    boxes = page.locator("#air text").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) > 30
    for one, other in combinations(boxes, 2):
        assert (
            one["right"] <= other["left"]
            or other["right"] <= one["left"]
            or one["bottom"] <= other["top"]
            or other["bottom"] <= one["top"]
        )
