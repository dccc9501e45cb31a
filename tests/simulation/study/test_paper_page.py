import re
from pathlib import Path

DOCS = Path(__file__).parents[3] / "docs"
PAGE = (DOCS / "paper.md").read_text(encoding="utf-8")


def test_the_page_shows_the_verdicts_that_the_command_wrote():
    assert (DOCS / "study/claims.md").read_text(encoding="utf-8") in PAGE


def test_the_modules_and_figures_that_it_names_exist():
    paths = re.findall(r"\]\(((?:\.\.|study)/[^)]*)\)", PAGE)
    assert len(paths) > 20
    assert [path for path in paths if not (DOCS / path).exists()] == []
