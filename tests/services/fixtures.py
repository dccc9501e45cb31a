"""Fixtures that start a service. tests/conftest.py offers them to every test."""

import json
from contextlib import ExitStack, closing

import pytest

from tests.services.back_ends import CLUSTER_NEEDS, Postgres, has_cluster
from tests.services.deployments import Cluster, Embedded
from tests.services.processes import Service
from tests.services.receiver import Receiver

NORTH, SOUTH = "keys-north", "keys-south"
_NAMED_KEYS = [
    {"name": "north", "key": "north-secret", "networks": [NORTH]},
    {"name": "viewer", "key": "viewer-secret", "role": "read"},
]
_GUARDED = {
    "api_keys": "first-key,second-key",
    "max_body_mb": 4,
    "max_queued_jobs": 10,
    "max_attempts": 2,
    "webhook_attempts": 3,
    "lease_s": 4,
    "drain_s": 600,
    "stall_timeout_s": 2,
}


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A warm `asra serve` with no keys. Tests share it, so each uses network names of its own."""
    with closing(Embedded(tmp_path_factory.mktemp("service"))) as started:
        yield started.ready().api


@pytest.fixture
def start_service(tmp_path_factory):
    """`start_service(**settings)` starts one for this test alone. Its `ready()` waits until it is warm."""
    with ExitStack() as stack:

        def start_service(**settings):
            started = Service(tmp_path_factory.mktemp("service"), **settings)
            stack.callback(started.kill)
            return started

        yield start_service


@pytest.fixture(scope="session")
def postgres(need):
    need(has_cluster(), CLUSTER_NEEDS)
    with closing(Postgres()) as started:
        yield started


@pytest.fixture(scope="session")
def webhooks():
    with closing(Receiver()) as started:
        yield started


@pytest.fixture(scope="session")
def guarded(tmp_path_factory, webhooks):
    """The settings of both deployments."""
    keys_file = tmp_path_factory.mktemp("keys") / "keys.json"
    keys_file.write_text(json.dumps(_NAMED_KEYS))
    return _GUARDED | webhooks.settings | {"keys_file": keys_file}


@pytest.fixture(scope="session")
def embedded(tmp_path_factory, guarded):
    with closing(Embedded(tmp_path_factory.mktemp("embedded"), **guarded)) as started:
        yield started.ready()


@pytest.fixture(scope="session")
def cluster(tmp_path_factory, postgres, guarded):
    folder = tmp_path_factory.mktemp("cluster")
    with closing(Cluster(folder, postgres, **guarded)) as started:
        yield started.ready()


@pytest.fixture(params=["embedded", "cluster"])
def deployment(request):
    """Each back end in turn, with keys and low limits. A test may kill its parts, and leave jobs running."""
    shared = request.getfixturevalue(request.param)
    yield shared
    shared.restore()
