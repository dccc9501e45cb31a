import json
import shlex
import shutil
from pathlib import Path

import pytest

from tests.offsets.networks import hot_spot
from tests.pages import blocks

ROOT = Path(__file__).parents[2]


@pytest.fixture
def samples(asra):
    for seed in range(3):
        Path(f"{seed}.json").write_text(json.dumps(hot_spot(seed)))
    return ["0.json", "1.json", "2.json"]


def test_the_manual_goes_from_mro_files_to_the_change_set(asra):
    shutil.copytree(ROOT / "examples/offsets", "examples/offsets")
    command = blocks((ROOT / "docs/offsets.md").read_text(), "sh")[0].replace("\\\n", "")
    run = asra(*shlex.split(command)[1:])
    assert run.status == 0, run.err
    printed, changes = blocks((ROOT / "docs/offsets.md").read_text(), "text")[:2]
    assert printed.split() == run.out.split()[: len(printed.split())]
    assert Path("changes.csv").read_text() == changes
    assert "<html" in Path("offsets.html").read_text()


def test_standard_output_has_only_the_json(asra, samples):
    run = asra("offsets", *samples, "--hysteresis-db", 1, "-o", "-")
    relations = [(each["from"], each["to"], each["offset_db"]) for each in json.loads(run.out)["relations"]]
    assert (run.status, relations[0]) == (0, ("a", "b", 6))


def test_changes_that_a_patch_leaves_out_are_warned_of(asra, samples):
    run = asra("offsets", *samples, "--format", "provmns", "-o", "-")
    assert len(json.loads(run.out)["skipped"]) == 2
    assert "left out of the patch (2): the relations give no dn" in run.err
    assert 'make the 1 marked "before"' in run.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--hysteresis-db", "-1"], "--hysteresis-db: must be greater than or equal to 0"),
        (["--max-step-db", "nan"], "--max-step-db: must be a finite number"),
        (["--no-test"], "--no-test: applies only to the provmns format"),
        (["--format", "provmns", "--attribute", "../x"], "--attribute: must be names with / between them"),
        (["--relations", "none.csv"], "none.csv: cannot be read"),
        (["-o", "0.json"], "0.json: is already an input"),
    ],
)
def test_bad_options(asra, samples, options, message):
    run = asra("offsets", *samples, *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
