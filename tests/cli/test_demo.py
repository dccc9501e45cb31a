import re
import subprocess
import sys

import httpx
import psutil

from tests.services.processes import environment, eventually, is_gone

DEMO = [sys.executable, "-m", "asra", "demo"]


def test_the_demo_shows_a_gain_and_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    settings = environment(api_keys="not the demo's", data_dir=tmp_path / "store")
    demo = subprocess.run(DEMO, cwd=tmp_path, env=settings, capture_output=True, text=True, check=True)
    assert re.search(r"The typical rate rises by \d+", demo.stdout)
    assert "proved" in demo.stdout
    assert re.search(r"Why move \S+\? Moves from", demo.stdout)
    assert list(tmp_path.iterdir()) == []


def test_the_demo_can_be_kept_to_browse():
    with subprocess.Popen([*DEMO, "--keep"], env=environment(), stdout=subprocess.PIPE, text=True) as demo:
        try:
            url = next(line.split()[1] for line in demo.stdout if line.startswith("Report "))
            assert "The typical rate rises" in httpx.get(url, trust_env=False, timeout=60).text
            children = psutil.Process(demo.pid).children()
        finally:
            demo.terminate()
        assert demo.wait(60) == 0
    eventually(lambda: all(map(is_gone, children)), "the service's children to end", 30)
