from importlib.util import find_spec

import pytest
import yaml

from asra.settings import Settings
from tests.deploy.files import DEPLOY, ROOT, read_yaml, run


@pytest.fixture(scope="module", params=["single", "cluster"])
def manifests(request, tool):
    built = run(tool("kustomize"), "build", DEPLOY / "kubernetes" / request.param)
    return list(yaml.safe_load_all(built))


def pods(manifests):
    found = [each["spec"]["template"] for each in manifests if each["kind"] == "Deployment"]
    assert found
    return found


def test_manifests_fit_the_strict_schemas(manifests, need):
    need(find_spec("kubernetes_validate"), "the extra `ci`")
    from kubernetes_validate import validate

    for manifest in manifests:
        validate(manifest, "1.32", strict=True)
    with pytest.raises(Exception, match="misspelt"):
        validate(manifests[0] | {"misspelt": 1}, "1.32", strict=True)


def test_pods_are_confined_and_have_time_to_drain(manifests):
    for pod in (template["spec"] for template in pods(manifests)):
        (container,) = pod["containers"]
        assert pod["securityContext"]["runAsNonRoot"]
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert not pod["enableServiceLinks"]
        pause_s = 0
        if container["args"] == ["serve"]:
            pause_s = int(container["lifecycle"]["preStop"]["exec"]["command"][-1])
        assert pod["terminationGracePeriodSeconds"] > pause_s + Settings.model_fields["drain_s"].default


def test_our_own_memory_limits_come_before_the_pod_s(manifests):
    (limits,) = (each for each in manifests if each["kind"] == "ConfigMap")
    children = int(limits["data"]["ASRA_WORKERS"]) + 4
    for (container,) in (template["spec"]["containers"] for template in pods(manifests)):
        assert container["envFrom"][0] == {"configMapRef": {"name": limits["metadata"]["name"]}}
        pod_limit_mb = 1024 * int(container["resources"]["limits"]["memory"].removesuffix("Gi"))
        assert children * int(limits["data"]["ASRA_WORKER_MEMORY_MB"]) + 1024 <= pod_limit_mb
    assert {each["metadata"]["namespace"] for each in manifests} == {"asra"}


def test_prometheus_reads_its_key_from_the_secret_that_the_manual_makes():
    (job,) = read_yaml(DEPLOY / "prometheus/kubernetes.yml")["scrape_configs"]
    secret, entry = (
        job["authorization"]["credentials_file"].removeprefix("/etc/prometheus/secrets/").split("/")
    )
    assert f"secret generic {secret} --from-literal={entry}=" in (ROOT / "docs/deployment.md").read_text()


def test_each_pod_keeps_its_jobs_on_a_claim_or_in_the_cluster(manifests):
    claims = [each["metadata"]["name"] for each in manifests if each["kind"] == "PersistentVolumeClaim"]
    for pod in (template["spec"] for template in pods(manifests)):
        (container,) = pod["containers"]
        volumes = {volume["name"]: volume for volume in pod["volumes"]}
        mounted = {mount["mountPath"]: volumes[mount["name"]] for mount in container["volumeMounts"]}
        assert "emptyDir" in mounted["/tmp"]
        if claims:
            assert [mounted["/data"]["persistentVolumeClaim"]["claimName"]] == claims
        else:
            assert {each["name"] for each in container["env"]} == {"ASRA_DATABASE_URL", "ASRA_BROKER_URL"}


def test_services_select_only_the_pods_that_serve(manifests):
    selectors = [each["spec"]["selector"].items() for each in manifests if each["kind"] == "Service"]
    selected = [
        [
            pod["spec"]["containers"][0]["args"]
            for pod in pods(manifests)
            if selector <= pod["metadata"]["labels"].items()
        ]
        for selector in selectors
    ]
    assert selected == [[["serve"]], [["serve"]]]
