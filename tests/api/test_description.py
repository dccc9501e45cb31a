"""Schemathesis makes requests from our own OpenAPI description, and holds the answers against it."""

import subprocess
import sys

from tests.services.snapshots import small

# A snapshot can fit its schema and still name a node that it lacks, so valid data may be refused.
CONFIG = """
seed = 0
[checks]
positive_data_acceptance.enabled = false
[generation]
max-examples = 10
database = "none"
[phases.coverage]
enabled = {coverage}
[phases.stateful]
enabled = false
# Its body is that of /v1/jobs, and is checked by the same function.
[[operations]]
include-path = "/v1/evaluations"
phases.coverage.enabled = false
[[operations]]
include-path-regex = "^/v1/.*/(scheme|report|history|snapshot|outcomes|cancel|(ues|comparison)/.*)$"
[operations.parameters]
"path.id" = "{job_id}"
"path.other" = "{job_id}"
"path.ue" = "ue-near"
"path.network" = "described"
"""


def test_no_server_error_and_no_mismatch(deployment, api, tmp_path):
    job = api.plan(small(network="described"))
    # The slow walk over every field's edges ends in the readers, which both back ends share.
    coverage = "true" if api in deployment.workers else "false"
    (tmp_path / "schemathesis.toml").write_text(CONFIG.format(job_id=job["id"], coverage=coverage))
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{api.url}/openapi.json"]
    options = ["--header", "Authorization: Bearer first-key", "--suppress-health-check", "all"]
    run = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-6000:] + run.stderr
