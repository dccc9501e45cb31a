import json
import time
import uuid
from contextlib import closing

import pytest

from asra.jobs.packing import pack
from asra.jobs.store.admission import NewJob, admit
from asra.jobs.store.opening import open_database
from asra.settings import Settings
from tests.services.snapshots import small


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
    """`add_job(**columns)` queues a job and returns its id."""

    def add_job(packed=None, **columns):
        now = time.time()
        usual = {
            "kind": "plan",
            "network": None,
            "algorithm": "auto",
            "ues": 2,
            "nodes": 2,
            "time_limit_s": 10,
        }
        new = NewJob(id=uuid.uuid4().hex, measured_at=now, created_at=now, **usual | columns)
        with database.write() as connection:
            admit(
                connection,
                new,
                packed or pack(json.dumps(small()).encode()),
                max_queued=1000,
                supersede=False,
            )
        return new.id

    return add_job
