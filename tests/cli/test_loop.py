import re
import subprocess
import sys

import pytest

from asra.cli.main import main
from tests.services.processes import environment


def loop(*arguments):
    with pytest.raises(SystemExit) as end:
        main(["loop", *map(str, arguments)])
    return end.value.code


def test_a_run_goes_through_the_service_and_compares_the_rules(service, tmp_path, capsys):
    plot = tmp_path / "loop.svg"
    assert (
        loop("--url", service.url, "--network", "cli-loop", "--ues", 80, "--rounds", 3, "--plot", plot) == 0
    )
    printed = capsys.readouterr().out
    assert re.search(r"Geometric mean, Mbit/s( +\d+\.\d+){4}", printed)
    assert re.search(r"against Strongest signal: \+\d", printed)
    assert "Load-aware greedy" in plot.read_text()
    assert service.http.get("/v1/jobs", params={"network": "cli-loop"}).json()["jobs"]
    assert service.metric("asra_network_handovers_total", network="cli-loop") > 0


def test_an_endless_run_outlasts_a_restart_and_stops_on_sigterm(start_service, capsys):
    service = start_service(api_keys="key").ready()
    service.settings["port"] = service.http.base_url.port
    options = ["--url", service.url, "--rounds", "0", "--pace", "0.05", "--ues", "40"]
    assert loop(*options, "--api-key", "wrong") == 1
    assert capsys.readouterr().err.startswith("error: 401")

    command = [sys.executable, "-m", "asra", "loop", *options]
    with subprocess.Popen(command, env=environment(api_key="key"), stdout=subprocess.PIPE, text=True) as run:
        try:
            assert run.stdout.readline().startswith("round 1: geometric mean")
            service.terminate()
            service.start()
            evaluations = service.ready().metric("asra_evaluations_total")
            assert any(service.metric("asra_evaluations_total") > evaluations for _ in run.stdout)
        finally:
            run.terminate()
        assert run.wait(60) == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--ues", 0], "--ues: must be greater"),
        (["--ues", 100_000], "--ues: must be less"),
        (["--noise-db", "nan"], "--noise-db: must be"),
        (["--smoothing", 1], "--smoothing: must be less than 1"),
        (["--cell-hysteresis-db", -1], "--cell-hysteresis-db: must be greater"),
        (["--pace", 0], "--pace: must be greater"),
        (["--network", ""], "--network: "),
        (["--plot", "loop.txt"], "--plot: must end in"),
        (["--plot", "loop.png", "--rounds", 0], "--plot: needs a number"),
        (["--url", "localhost:8000"], "must start with http://"),
    ],
)
def test_bad_options_are_refused_before_any_work(arguments, message, capsys):
    assert loop(*arguments) == 2
    assert message in capsys.readouterr().err
