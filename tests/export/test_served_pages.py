"""The job list and the report as the service serves them, in headless Chromium."""

import re

from tests.export.networks import ap, one_move, station
from tests.services.snapshots import small


def test_the_job_list_follows_jobs_and_leads_to_their_reports(page, expect, service):
    network = "<b>pages</b> & co"
    page.goto(service.url)
    page.fill("[name=network]", network)
    expect(page.get_by_role("status")).to_contain_text("No jobs")
    service.submit(station() | {"network": network})
    expect(page.locator("tbody tr")).to_contain_text([f"{network}succeeded"])
    page.select_option("[name=state]", "failed")
    expect(page.locator("tbody tr")).to_have_count(0)
    page.select_option("[name=state]", "succeeded")
    page.click("tbody td:first-child a")
    expect(page.locator("h1")).to_contain_text("The typical rate rises")


def test_the_job_list_shows_progress_pages_and_trouble(page, expect, service):
    job = service.plan(one_move(ap("a"), ap("b")))

    def running(gap):
        return job | {
            "state": "running",
            "result": None,
            "progress": {"phase": "benders", "gap": gap, "seconds": 2},
        }

    def answer(route):
        older = "cursor=next" in route.request.url
        route.fulfill(**({"json": {"jobs": [job], "next_cursor": None}} if older else newest))

    newest = {"json": {"jobs": [running(0.05)], "next_cursor": "next"}}
    page.route(re.compile(r"/v1/jobs\?"), answer)
    page.goto(service.url)
    expect(page.locator("tbody")).to_contain_text("benders · gap 5.00 % · 2.00 s")
    newest = {"status": 503, "json": {"detail": "The store is down."}}
    expect(page.get_by_role("alert")).to_contain_text("The store is down.")
    newest = {"json": {"jobs": [running(0.001)], "next_cursor": "next"}}
    expect(page.locator("tbody")).to_contain_text("gap 0.100 %")
    expect(page.get_by_role("alert")).to_be_hidden()
    page.click("text=Older")
    expect(page.locator("tbody")).to_contain_text("optimal · 1 handover")
    expect(page.locator("text=Older")).to_be_disabled()


def test_the_report_says_why_a_ue_was_moved(page, expect, service):
    name = "a/b?c#<i>é</i>"
    job = service.plan(one_move(ap("old"), ap("new"), id=name))
    page.goto(service.url.rstrip("/") + job["links"]["report"])
    page.get_by_role("button", name=name).click()
    expect(page.locator("#why [role=status]")).to_contain_text(f"{name}: Moves from old to new")
    expect(page.locator("#why tbody tr")).to_contain_text(["planned", "forbids this node"])
    page.fill("#why input", "nobody")
    page.press("#why input", "Enter")
    expect(page.locator("#why [role=status]")).to_contain_text("has no UE")


def test_a_networks_page_plots_its_history_and_leads_to_its_jobs(page, expect, service):
    network = "<i>north</i>/é #1?"
    for minute, limit in enumerate((0, 1, 0)):
        dated = {"measured_at": f"2026-03-02T09:0{minute}:00Z", "policy": {"max_handovers": limit}}
        newest = service.plan(small(network=network, **dated))
    trial = service.plan(small(network=network), what_if=True)
    page.goto(service.url)
    expect(page.locator("tbody tr", has_text=trial["id"][-8:])).to_contain_text("what-if")
    page.get_by_role("navigation").get_by_role("link", name=network).click()
    expect(page.locator("h1")).to_have_text(network)
    expect(page.locator(".lead")).to_contain_text(re.compile(r"is [\d,]+ days old"))
    line = page.locator("figure", has_text="Handovers planned").locator("polyline").get_attribute("points")
    xs, ys = zip(*(map(float, point.split(",")) for point in line.split()), strict=True)
    assert xs[0] < xs[1] < xs[2]
    assert ys[0] == ys[2] > ys[1]
    expect(page.locator("#schemes tbody tr")).to_have_count(3)
    page.click("text=Its scheme")
    assert page.url.endswith(newest["links"]["report"])
    page.go_back()
    page.click("#what-ifs td:first-child a")
    expect(page.locator("header .note")).to_contain_text(f"{network} (what-if)")
    page.go_back()
    page.click("text=with the network's")
    expect(page.locator("tbody tr", has_text="ue-near")).to_contain_text(re.compile("bs.*ap"))
