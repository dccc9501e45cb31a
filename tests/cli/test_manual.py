"""The pages on the command line and on snapshots say what the product does."""

import io
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from asra.errors import InputError
from asra.schema import Scheme, Snapshot
from tests.pages import blocks
from tests.snapshots import EXAMPLE, plan, read

ROOT = Path(__file__).parents[2]
SNAPSHOT_PAGE = (ROOT / "docs" / "snapshot.md").read_text()


def test_the_commands_of_the_page_run(asra, monkeypatch):
    Path("examples").mkdir()
    shutil.copy(EXAMPLE, "examples")
    for line in blocks((ROOT / "docs" / "cli.md").read_text(), "sh"):
        for command in line.split("|"):
            run = asra(*shlex.split(command)[1:])
            assert run.status == 0, (command, run.err)
            monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(run.out.encode())))
    assert "<html" in Path("scheme.html").read_text()


def test_the_example_snapshot_and_its_refusal():
    text, shown = blocks(SNAPSHOT_PAGE, "json")
    scheme = json.loads(
        json.dumps(plan(json.loads(text))), parse_float=lambda number: round(float(number), 2)
    )
    assert {
        name: scheme[name] for name in scheme.keys() - {"nodes", "kpis", "basis", "solver"}
    } == json.loads(shown)
    with pytest.raises(InputError) as caught:
        read(json.loads(text.replace('"node": "lobby"', '"node": "loby"')))
    assert str(caught.value) in SNAPSHOT_PAGE


def test_every_field_is_on_the_page():
    schemas = [model.model_json_schema() for model in (Snapshot, Scheme)]
    parts = [part for schema in schemas for part in (schema, *schema["$defs"].values())]
    fields = {field for part in parts for field in part["properties"]}
    assert fields - set(re.findall(r"`(\w+)`", SNAPSHOT_PAGE)) == set()
