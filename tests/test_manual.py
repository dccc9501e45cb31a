"""The README, the tutorial, the examples in Python, and the links between all pages."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.pages import blocks

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]


def run_in(folder, script):
    shutil.copytree(ROOT / "examples", folder / "examples")
    (folder / ".venv").symlink_to(sys.prefix)
    shell = ["bash", "-e", "-c", f"export no_proxy=127.0.0.1 PATH=$PWD/.venv/bin:$PATH\n{script}"]
    run = subprocess.run(shell, cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


def test_the_readme_leads_to_a_scheme_and_a_report(service, need, tmp_path):
    need(shutil.which("curl"), "curl")
    _make, serve_and_post, plan = blocks((ROOT / "README.md").read_text(), "sh")
    post = serve_and_post.removeprefix(".venv/bin/asra serve &\n")
    assert "serve" not in post
    printed = run_in(tmp_path, post.replace("http://127.0.0.1:8000", service.url) + plan)
    assert '"state":"succeeded"' in printed
    assert '"handovers":[{' in printed
    assert "<html" in (tmp_path / "report.html").read_text()


def test_the_export_example_writes_commands(tmp_path):
    run_in(tmp_path, "".join(blocks((ROOT / "docs/exports.md").read_text(), "sh")))
    assert "hostapd_cli" in (tmp_path / "moves.sh").read_text()


def test_the_tutorial_prints_what_it_shows(service, need, tmp_path):
    need(shutil.which("curl"), "curl")
    page = (ROOT / "docs/tutorial.md").read_text()
    script = "echo @@\n".join(blocks(page, "sh")).replace("http://127.0.0.1:8000", service.url)
    printed = run_in(tmp_path, f"export COLUMNS=100\n{script}").split("@@\n")
    for output, shown in zip(printed, blocks(page, "text"), strict=True):
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in shown.split("…"))
        assert re.fullmatch(pattern, " ".join(output.split())), output
    assert "<html" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("page", ["solver.md", "python.md"])
def test_the_first_example_in_python_prints_what_it_says(page, capsys):
    source = blocks((ROOT / "docs" / page).read_text(), "python")[0]
    exec(source, {})
    assert source.endswith(f"# {capsys.readouterr().out}")


def test_the_example_of_a_trial_finds_who_differs(service, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    source = blocks((ROOT / "docs/python.md").read_text(), "python")[1]
    exec(source.replace("http://127.0.0.1:8000", service.url), {})
    assert capsys.readouterr().out.startswith("ana cafe hall\ndev cafe hall\n['")


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in readme] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []


@pytest.mark.parametrize("page", ["architecture.md", "glossary.md"])
def test_the_files_that_a_page_names_exist(page):
    folders = [ROOT / base for base in ("", "app", "app/asra", "solver", "solver/utmax")]
    named = re.findall(r"`(\w+/[\w/]+(?:\.\w+|/))`", (ROOT / "docs" / page).read_text())
    assert len(named) > 20
    assert [path for path in named if not any((folder / path).exists() for folder in folders)] == []
