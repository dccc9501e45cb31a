"""The job list and the report as the service serves them, in headless Chromium."""

import re

from tests.export.networks import ap, one_move, station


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
    page.click("tbody a")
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
