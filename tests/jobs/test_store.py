"""The store's rules, on both databases."""

import math
import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import func, select, update

from asra.jobs.queue import endings, leases
from asra.jobs.refusals import RefusalError
from asra.jobs.store import documents, networks, reading, tables
from asra.jobs.store.opening import open_database
from asra.jobs.store.retention import remove_expired
from asra.jobs.webhooks import outbox
from asra.settings import MEGABYTE, StartupError

only_sqlite = pytest.mark.parametrize("store_settings", ["sqlite"], indirect=True)


@pytest.fixture
def run(database):
    """`run(function, ...)` calls a function of the store in a transaction of its own."""

    def run(function, *arguments, **keywords):
        with database.write() as connection:
            return function(connection, *arguments, **keywords)

    return run


def test_the_migrations_make_the_tables_that_the_code_uses(run):
    assert (
        run(lambda connection: compare_metadata(MigrationContext.configure(connection), tables.metadata))
        == []
    )


def test_a_store_of_a_later_release_is_left_alone(database, run, store_settings):
    run(lambda connection: connection.exec_driver_sql("UPDATE alembic_version SET version_num = '99'"))
    database.close()
    with pytest.raises(StartupError, match="newer release"):
        open_database(store_settings)


def test_each_job_is_claimed_once(run, add_job):
    ids = [add_job() for _ in range(20)]
    assert run(leases.claim, lease_s=30).job_id == ids[0]
    with ThreadPoolExecutor(8) as threads:
        claims = list(threads.map(lambda _: run(leases.claim, lease_s=30), range(30)))
    assert sorted(lease.job_id for lease in claims if lease) == sorted(ids[1:])


def test_only_the_present_lease_can_end_a_job(run, add_job):
    job_id = add_job(callback_url="http://127.0.0.1/never-sent")
    stale = run(leases.claim, lease_s=30)
    run(leases.recover, expired_by=time.time())
    assert run(leases.renew, stale, lease_s=30, progress=None) is False
    run(leases.recover, expired_by=math.inf)
    present = run(leases.claim, lease_s=30)
    assert run(leases.renew, stale, lease_s=30, progress=None) is None
    assert run(leases.finish, stale, "failed") is None
    run(leases.release, stale)
    assert run(leases.finish, present, "succeeded").attempts == 2
    assert run(leases.finish, present, "failed") is None
    assert (run(reading.get_job, job_id).state, run(outbox.pending)) == ("succeeded", 1)


def test_a_job_that_takes_every_worker_down_fails_in_the_end(run, add_job):
    job_id = add_job()
    for _ in range(leases.MAX_LOST_LEASES):
        assert run(leases.claim, lease_s=30)
        run(leases.recover, expired_by=math.inf)
    job = run(reading.get_job, job_id)
    assert (job.state, job.error.code) == ("failed", "worker_lost")


def test_a_cancel_outlives_the_worker(run, add_job):
    job_id = add_job()
    run(leases.claim, lease_s=30)
    assert run(endings.cancel, job_id) == []
    assert [job.state for job in run(leases.recover, expired_by=math.inf)] == ["cancelled"]


def test_an_evaluation_that_nobody_awaits_is_dropped_and_its_worker_told(run, add_job):
    abandoned, awaited = (add_job(kind="evaluation", awaited_s=30) for _ in range(2))
    plan, lease = add_job(), run(leases.claim, lease_s=600)
    run(leases.keep_awaiting, awaited, lease_s=90)
    run(leases.drop_unawaited, expired_by=time.time() + 60)
    assert (lease.job_id, run(leases.renew, lease, lease_s=30, progress=None)) == (abandoned, None)
    assert [run(leases.claim, lease_s=30).job_id for _ in range(2)] == [awaited, plan]


def test_a_webhook_whose_sender_dies_falls_due_again(run, add_job):
    run(endings.cancel, add_job(callback_url="http://127.0.0.1/never-sent"))
    assert run(outbox.claim, lease_s=0).attempts == 1
    assert run(outbox.claim, lease_s=600).attempts == 2
    assert run(outbox.claim, lease_s=600) is None


def test_retention_counts_from_the_end_of_a_job(database, run, add_job):
    *old, recent, waiting = [add_job() for _ in range(60)]
    run(lambda connection: connection.execute(update(tables.jobs).values(created_at=0)))
    for job_id in (*old, recent):
        run(endings.cancel, job_id)
    run(
        lambda connection: connection.execute(
            update(tables.jobs).where(tables.jobs.c.id.in_(old)).values(finished_at=1)
        )
    )
    run(networks.write_memory, "stale", b"x", expires_at=1)
    run(networks.write_memory, "fresh", b"x", expires_at=time.time() + 3600)

    assert remove_expired(database, retention_s=3600) == len(old)
    left = run(reading.list_jobs, network=None, state=None, limit=100, cursor=None).jobs
    assert [job.id for job in left] == [waiting, recent]
    assert run(lambda connection: connection.scalar(select(func.count()).select_from(tables.documents))) == 2
    assert (run(networks.read_memory, "stale"), run(networks.read_memory, "fresh")) == (None, b"x")


@only_sqlite
def test_retention_gives_the_space_back(database, run, add_job, tmp_path):
    def size():
        return sum(file.stat().st_size for file in tmp_path.iterdir())

    for _ in range(5):
        run(endings.cancel, add_job(os.urandom(MEGABYTE)))
    assert size() > 5 * MEGABYTE
    remove_expired(database, retention_s=0)
    assert size() < MEGABYTE / 4


@only_sqlite
def test_a_full_database_refuses_and_damages_nothing(run, add_job):
    def pragma(text):
        return run(lambda connection: connection.exec_driver_sql(f"PRAGMA {text}").scalar())

    old = add_job(b"old")
    pragma(f"max_page_count = {pragma('page_count') + 10}")
    with pytest.raises(RefusalError, match="disk_full"):
        add_job(os.urandom(MEGABYTE))
    assert (run(reading.count_by_state), run(documents.read, old, "snapshot")) == ({"queued": 1}, b"old")
    assert pragma("integrity_check") == "ok"
    pragma("max_page_count = 100000")
    assert run(reading.get_job, add_job(os.urandom(MEGABYTE))).state == "queued"
