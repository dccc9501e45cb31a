"""Fixtures that start a service. tests/conftest.py offers them to every test."""

from contextlib import ExitStack

import pytest

from tests.services.processes import Service


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A warm `asra serve` with no keys. Tests share it, so each uses network names of its own."""
    started = Service(tmp_path_factory.mktemp("service"))
    try:
        yield started.ready()
    finally:
        started.kill()


@pytest.fixture
def start_service(tmp_path_factory):
    """`start_service(**settings)` starts one for this test alone. Its `ready()` waits until it is warm."""
    with ExitStack() as stack:

        def start_service(**settings):
            started = Service(tmp_path_factory.mktemp("service"), **settings)
            stack.callback(started.kill)
            return started

        yield start_service
