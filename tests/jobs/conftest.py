import json
from contextlib import closing
from datetime import UTC, datetime

import pytest

from asra.jobs.queue.admission import Submission, admit
from asra.jobs.store.opening import open_database
from asra.jobs.store.packing import pack
from asra.jobs.tasks.intake import CheckedInput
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
    """`add_job(**fields of its Submission)` queues a job and returns its id."""

    def add_job(packed=None, *, time_limit_s=10, kind="plan", **fields):
        now = datetime.now(UTC)
        checked = CheckedInput(
            packed=packed or pack(json.dumps(small()).encode()),
            digest="",
            network=None,
            measured_at=now.timestamp(),
            algorithm="auto",
            time_limit_s=time_limit_s,
            ues=2,
            nodes=2,
        )
        with database.write() as connection:
            job, _ = admit(
                connection, Submission(kind=kind, created_at=now, **fields), checked, max_queued=1000
            )
        return job.id

    return add_job
