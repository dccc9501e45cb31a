"""Runs inside the replayed image: starts its command, uses the service as a visitor would, and stops it."""

import json
import os
import re
import subprocess
import sys
import time
from importlib.resources import files
from urllib.parse import urljoin

import httpx

start, health_check = json.loads(sys.argv[1])
assert os.geteuid() != 0
assert not os.access(sys.prefix, os.W_OK)
assert subprocess.run(health_check, capture_output=True).returncode == 1
refused = subprocess.run(start, capture_output=True, text=True, timeout=300)
assert "ASRA_API_KEYS" in refused.stderr, "the image must not serve without a key"

key = "key-of-the-image-test"
service = subprocess.Popen(start, env=os.environ | {"ASRA_API_KEYS": key}, stdout=sys.stderr)
try:
    while subprocess.run(health_check, capture_output=True).returncode:
        assert service.poll() is None, "the service ended"
        time.sleep(0.5)
    http = httpx.Client(
        base_url="http://127.0.0.1:8000", headers={"Authorization": f"Bearer {key}"}, timeout=310
    )
    snapshot = json.loads(files("asra.cli").joinpath("demo.json").read_bytes())
    job = http.post("/v1/jobs?wait=300", json=snapshot).json()
    assert job["state"] == "succeeded", job
    assets = []
    for page in ("/", "/docs", job["links"]["report"]):
        html = http.get(page).raise_for_status().text
        used = re.findall(r"""<(?:script|link|img)\b[^>]*?\b(?:src|href)=["'](?!data:)([^"']+)""", html)
        assets += [urljoin(page, asset) for asset in used]
    assert any(asset.endswith(".js") for asset in assets)
    for path in (*assets, "/openapi.json", "/metrics"):
        assert re.match("/[^/]", path), f"{path} is on another host"
        http.get(path).raise_for_status()
    service.terminate()
    assert service.wait(60) == 0
finally:
    service.kill()
