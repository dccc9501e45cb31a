from contextlib import closing
from functools import partial

import pytest

from asra.jobs.store.opening import open_database
from asra.settings import Settings
from tests.services.queued import queue_job


@pytest.fixture(params=["sqlite", "postgresql"])
def store_settings(request, tmp_path):
    if request.param == "sqlite":
        return Settings(data_dir=tmp_path, database_url=None)
    return Settings(data_dir=tmp_path, database_url=request.getfixturevalue("postgres").new_database())


@pytest.fixture
def database(store_settings):
    with closing(open_database(store_settings)) as opened:
        yield opened


@pytest.fixture
def add_job(database):
    return partial(queue_job, database)
