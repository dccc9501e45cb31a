import json
import os
import re
from pathlib import PurePosixPath

import pytest

from asra.settings import Settings
from tests.deploy.files import DEPLOY, ROOT, read_yaml, run

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = read_yaml(COMPOSE)["services"]


def test_hadolint_finds_nothing(tool):
    run(tool("hadolint"), "--failure-threshold", "style", ROOT / "Dockerfile")


def test_the_build_context_is_just_what_the_dockerfile_copies():
    copied = re.findall(r"^COPY (?!--from)(.+) \S+$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    ignored = (ROOT / ".dockerignore").read_text().splitlines()
    assert "*" in ignored
    assert {line[1:] for line in ignored if line.startswith("!")} == set(" ".join(copied).split())


def test_the_compose_file_fits_its_schema(tool):
    run(tool("check-jsonschema"), "--builtin-schema", "vendor.compose-spec", COMPOSE)


@pytest.fixture
def composed(tool, tmp_path):
    """`composed(**variables)` is the services as Compose itself resolves them, which needs no engine."""

    def composed(**variables):
        command = [tool("docker-compose"), "--file", COMPOSE, "--env-file", os.devnull]
        environment = {"HOME": str(tmp_path), "DOCKER_HOST": f"unix://{tmp_path}/no-engine", **variables}
        return json.loads(run(*command, "config", "--format", "json", env=environment))["services"]

    return composed


@pytest.mark.parametrize(
    ("profile", "added"), [("", set()), ("loop", {"loop"}), ("cluster", {"postgres", "redis", "worker"})]
)
def test_each_profile_adds_its_services(composed, profile, added):
    assert set(composed(COMPOSE_PROFILES=profile)) == {"api", "prometheus", "grafana"} | added


def test_the_cluster_password_switches_the_service_to_the_cluster(composed):
    alone = composed()["api"]["environment"]
    assert alone["ASRA_DATABASE_URL"] == alone["ASRA_BROKER_URL"] == ""
    services = composed(COMPOSE_PROFILES="cluster", CLUSTER_PASSWORD="abc123")
    assert services["postgres"]["environment"]["POSTGRES_PASSWORD"] == "abc123"
    for name in ("api", "worker"):
        assert services[name]["environment"]["ASRA_DATABASE_URL"] == "postgresql://asra:abc123@postgres/asra"
        assert services[name]["environment"]["ASRA_BROKER_URL"] == "redis://redis:6379/0"


def test_the_loop_is_given_the_key_that_the_service_asks_for(composed):
    services = composed(COMPOSE_PROFILES="loop", ASRA_API_KEY="key")
    assert services["api"]["environment"]["ASRA_API_KEYS"] == "key"
    assert services["loop"]["environment"]["ASRA_API_KEY"] == "key"


def test_the_host_check_is_on_and_lets_the_other_containers_in(composed):
    assert composed()["api"]["environment"]["ASRA_ALLOWED_HOSTS"] == "api,localhost"
    assert (
        composed(ASRA_ALLOWED_HOSTS="son.example")["api"]["environment"]["ASRA_ALLOWED_HOSTS"]
        == "api,son.example"
    )


def test_ports_bind_to_loopback():
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert {port.rsplit(":", 2)[0] for port in ports} == {"127.0.0.1"}


def test_no_secret_has_a_default():
    for service in SERVICES.values():
        for name, value in service.get("environment", {}).items():
            if re.search("PASSWORD|KEY|SECRET", name):
                assert re.fullmatch(r"\$\{\w+:-\}", value), name
    assert SERVICES["grafana"]["environment"]["GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION"] == "true"


@pytest.mark.parametrize("name", ["api", "worker"])
def test_the_service_knows_its_settings_and_has_time_to_drain(name):
    assert set(SERVICES[name]["environment"]) <= {f"ASRA_{field.upper()}" for field in Settings.model_fields}
    assert (
        int(SERVICES[name]["stop_grace_period"].removesuffix("s")) > Settings.model_fields["drain_s"].default
    )


def test_the_containers_find_each_other_and_their_files():
    def address(name):
        return f"{name}:{SERVICES[name]['ports'][0].rpartition(':')[2]}"

    def on_host(name, path):
        for source, target, *_ in (volume.split(":") for volume in SERVICES[name]["volumes"]):
            if PurePosixPath(path).is_relative_to(target):
                return ROOT / source / PurePosixPath(path).relative_to(target)
        raise AssertionError(f"{path} is not mounted")

    (job,) = read_yaml(on_host("prometheus", "/etc/prometheus/prometheus.yml"))["scrape_configs"]
    assert job["static_configs"] == [{"targets": [address("api")]}]
    assert f"http://{address('api')}" in SERVICES["loop"]["command"]
    provisioning = on_host("grafana", "/etc/grafana/provisioning")
    (source,) = read_yaml(provisioning / "datasources/prometheus.yml")["datasources"]
    assert source["url"] == f"http://{address('prometheus')}"
    (provider,) = read_yaml(provisioning / "dashboards/asra.yml")["providers"]
    assert on_host("grafana", provider["options"]["path"]) == DEPLOY / "grafana/dashboards"
    assert on_host(
        "grafana", SERVICES["grafana"]["environment"]["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]
    ).exists()
