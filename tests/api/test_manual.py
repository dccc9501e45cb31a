"""docs/api.md against the service."""

import re
import shutil
import subprocess
from pathlib import Path

from asra.api.problems import STATUS_BY_CODE
from tests.pages import blocks

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "api.md").read_text()


def test_the_examples_run(service, need):
    need(shutil.which("curl"), "curl")
    script = "".join(blocks(PAGE, "sh"))
    script = script.replace("http://127.0.0.1:8000", service.url)
    shell = ["bash", "-e", "-o", "pipefail", "-c", f"export no_proxy=127.0.0.1\n{script}"]
    run = subprocess.run(shell, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.count('"state":"succeeded"') == 3
    assert '"replan":true' in run.stdout


def test_every_route_and_error_code_is_listed(service):
    for path, operations in service.http.get("/openapi.json").json()["paths"].items():
        for method in operations:
            assert f"| `{method.upper()} {path}` |" in PAGE
    for code, status in STATUS_BY_CODE.items():
        assert re.search(rf"^\| {status} \|[^|]*`{code}`", PAGE, re.MULTILINE), code
