import math
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from importlib.util import find_spec

import httpx
import yaml
from prometheus_client import generate_latest, start_http_server

from asra.client import Client
from asra.steering.wifi.metrics import SteeringMetrics
from tests.deploy.files import DEPLOY, ROOT, alert_rules, dashboards, read_yaml, run
from tests.services.back_ends import free_port
from tests.services.processes import PATIENCE_S, environment, eventually
from tests.steering.bench import steering
from tests.steering.openwrt import Device, serving
from tests.steering.radios import FakeClock, Radio, crowd

NETWORK, KEY = "dashboard-city", "key-of-the-dashboard-test"
VARIABLES = {"$job": "asra", "$network": NETWORK, "$__rate_interval": "5m"}


def test_the_dashboards_are_what_their_source_builds(need):
    need(find_spec("grafana_foundation_sdk"), "the extra `ci`")
    from deploy.grafana.build import render_dashboards

    for path, text in render_dashboards().items():
        assert path.read_text() == text, "run python -m deploy.grafana.build"


def test_every_query_has_data_while_the_loop_runs(tool, start_service, tmp_path):
    prometheus, promtool = tool("prometheus"), tool("promtool")
    service = start_service(api_keys=KEY, open_metrics=True).ready()
    loop = read_yaml(ROOT / "docker-compose.yml")["services"]["loop"]["command"]
    for flag, value in (("--url", service.url), ("--network", NETWORK), ("--pace", "0.2")):
        loop[loop.index(flag) + 1] = value
    with (
        steered(service) as (steering_port, steering_metrics),
        scraping(prometheus, service, steering_port, tmp_path) as api,
        running([sys.executable, "-m", "asra", *loop], env=environment(api_key=KEY), cwd=tmp_path) as looping,
    ):
        waiting = set(panel_queries())
        assert len(waiting) > 30
        deadline = time.monotonic() + PATIENCE_S
        while waiting := {query for query in waiting if not has_data(api, query)}:
            assert looping.poll() is None, "the loop ended"
            assert time.monotonic() < deadline, f"no data for {waiting}"
            time.sleep(0.5)

        for board in dashboards():
            for variable in board["templating"]["list"]:
                if found := re.fullmatch(r"label_values\((.+), (\w+)\)", variable["query"]):
                    values = api.get(f"label/{found[2]}/values", params={"match[]": filled_in(found[1])})
                    assert VARIABLES[f"${variable['name']}"] in values.json()["data"]
        alerted_on = {name for rule in alert_rules() for name in re.findall(r"asra_\w+", rule["expr"])}
        assert alerted_on <= set(api.get("label/__name__/values").json()["data"])

    metrics = service.http.get("/metrics").text + steering_metrics
    run(promtool, "check", "metrics", input=metrics)
    documented = (ROOT / "docs/monitoring.md").read_text()
    names = re.findall(r"^# TYPE (asra_\w+)", metrics, re.MULTILINE)
    assert [name for name in names if f"`{name}`" not in documented and not name.endswith("_created")] == []


def panel_queries():
    for board in dashboards():
        for panel in board["panels"]:
            if panel["type"] != "row":
                assert panel["targets"]
                yield from (filled_in(target["expr"]) for target in panel["targets"])


def filled_in(query):
    return re.sub(r"\$\w+", lambda variable: VARIABLES[variable[0]], query)


def has_data(api, query):
    answer = api.get("query", params={"query": query}).json()
    assert answer["status"] == "success", (query, answer)
    values = [float(series["value"][1]) for series in answer["data"]["result"]]
    return values and all(map(math.isfinite, values))


@contextmanager
def steered(service):
    """The port and the text of the metrics of `asra steer`, once it has moved stations."""
    clock = FakeClock()
    radios = [Radio(1, 36, clock), Radio(2, 44, clock)]
    crowd(radios, 2)
    with (
        Client(service.url, api_key=KEY) as client,
        serving([Device(*radios)]) as devices,
        steering(client, clock, devices, interval=2) as steer,
    ):
        steer.metrics = SteeringMetrics(NETWORK, applying=True)
        steer.play(3)
    server, _ = start_http_server(0, "127.0.0.1", steer.metrics.registry)
    with server:
        yield server.server_port, generate_latest(steer.metrics.registry).decode()
        server.shutdown()


@contextmanager
def scraping(prometheus, service, steering_port, folder):
    """A client of a Prometheus that has the shipped configuration, but for its target and its pace."""
    config = read_yaml(DEPLOY / "prometheus/prometheus.yml")
    config["global"]["scrape_interval"] = "1s"
    config["rule_files"] = [str(DEPLOY / "prometheus" / name) for name in config["rule_files"]]
    (job,) = config["scrape_configs"]
    job["static_configs"] = [{"targets": [service.http.base_url.netloc.decode()]}]
    steer = {"job_name": "wifi-steering", "static_configs": [{"targets": [f"127.0.0.1:{steering_port}"]}]}
    config["scrape_configs"].append(steer)
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    address = f"127.0.0.1:{free_port()}"
    options = ["--config.file=prometheus.yml", "--storage.tsdb.path=tsdb", f"--web.listen-address={address}"]
    with (
        running([prometheus, *options], cwd=folder) as process,
        httpx.Client(base_url=f"http://{address}/api/v1/", trust_env=False, timeout=30) as api,
    ):

        def answers():
            assert process.poll() is None, "Prometheus did not start"
            try:
                return api.get("labels").is_success
            except httpx.ConnectError:
                return False

        eventually(answers, "Prometheus")
        yield api


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
