import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.services.fixtures"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

LONGEST_FIRST = [
    "deploy/test_installation.py",
    "soak/",
    "api/test_description.py",
    "api/test_faults.py",
    "ingest/test_any_input.py",
    "api/",
    "solver/",
    "cli/",
    "planning/",
]


def pytest_collection_modifyitems(items):
    """Start with the longest tests, so that both of pytest's workers end at about the same time."""

    def rank(item):
        path = item.nodeid.removeprefix("tests/")
        return next(
            (n for n, start in enumerate(LONGEST_FIRST) if path.startswith(start)), len(LONGEST_FIRST)
        )

    items.sort(key=rank)


@pytest.fixture(scope="session")
def need():
    """`need(found, what)` returns `found`. Without it the test is skipped, except in CI, where it fails."""

    def need(found, what):
        if not found:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")
        return found

    return need


@pytest.fixture(scope="session")
def shared_data():
    """`shared_data(name)` is the path of a data file that belongs to others, and so is not in the project."""
    folder = Path(os.environ.get("TEST_DATA_DIR", Path(__file__).parents[2] / "shared" / "data"))

    def shared_data(name):
        if not (folder / name).exists():
            pytest.skip(f"needs {name}, which is not ours to ship; set TEST_DATA_DIR to a folder that has it")
        return folder / name

    return shared_data
