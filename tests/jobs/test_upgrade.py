"""Every release reads the stores that earlier ones wrote. `stores/` has one of each schema version."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic import command
from alembic.script import ScriptDirectory
from sqlalchemy import MetaData, NullPool, Table, create_engine, null, select

from asra.jobs.store.opening import migrations, open_database
from asra.jobs.store.packing import unpack
from asra.jobs.store.postgres import PostgresDatabase
from asra.jobs.store.reading import newest_with_scheme
from asra.jobs.store.sqlite import FILE_NAME, SqliteDatabase
from asra.schema import JobResult
from tests.jobs.stores.record import FOLDER, KEY, OUTCOMES
from tests.services.snapshots import faults, small

VERSIONS = [script.revision for script in ScriptDirectory.from_config(migrations()).walk_revisions()]
# The newest has no migration to run, so one back end is enough for it.
KEPT = [(version, "sqlite") for version in VERSIONS] + [(version, "postgresql") for version in VERSIONS[1:]]


@pytest.fixture
def recorded(version, store_settings):
    """Puts the kept store in place, and returns what the release that wrote it answered."""
    kept, copy = FOLDER / f"v{version}.sqlite3", store_settings.data_dir / FILE_NAME
    shutil.copy(kept, copy)
    with closing(sqlite3.connect(copy)) as store, store:
        # It lasts a day, and was recorded longer ago than that.
        store.execute("UPDATE memories SET expires_at = 1e10")
    if url := store_settings.database_url:
        _copy_to_postgres(copy, url.get_secret_value(), version)
    return json.loads(unpack(kept.with_suffix(".json.gz").read_bytes()))


def _copy_to_postgres(file, url, version):
    with (
        create_engine(f"sqlite:///{file}", poolclass=NullPool).connect() as source,
        closing(PostgresDatabase(url)) as database,
        database.write() as target,
    ):
        command.upgrade(migrations(target), version)
        (kept := MetaData()).reflect(source, only=lambda name, _: name != "alembic_version")
        for table in kept.sorted_tables:
            for row in source.execute(select(table)).mappings():
                values = {name: null() if value is None else value for name, value in row.items()}
                target.execute(table.insert().values(values))
        target.exec_driver_sql("SELECT setval('jobs_number_seq', max(number)) FROM jobs")


def holds(new, old):
    """Whether `new` has all that `old` has. A later release may add fields."""
    if isinstance(old, dict):
        return all(name in new and holds(new[name], value) for name, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize(("version", "store_settings"), KEPT, indirect=["store_settings"])
def test_a_kept_store_is_read_whole_and_its_open_jobs_end(recorded, store_settings, start_service):
    url = store_settings.database_url.get_secret_value() if store_settings.database_url else ""
    service = start_service(data_dir=store_settings.data_dir, database_url=url, retention_hours=1e9)
    jobs = {name: answers["job"] for name, answers in recorded.items()}

    listed = service.http.get("/v1/jobs").json()["jobs"]
    assert [job["id"] for job in reversed(listed)] == [job["id"] for job in jobs.values()]
    for name, old in recorded.items():
        path = old["job"]["links"]["self"]
        assert holds(service.http.get(f"{path}/snapshot").json(), old["snapshot"]), name
        if old["job"]["finished_at"]:
            assert holds(service.job(old["job"]), old["job"]), name
        if old["job"]["result"]:
            assert holds(service.scheme(old["job"]), old["scheme"]), name
            assert faults(old["snapshot"], old["scheme"]) == []
            assert old["scheme"]["handovers"][0]["ue"] in service.http.get(f"{path}/report").text

    [row] = service.http.get("/v1/networks/campus/history").json()["rows"]
    assert row["job_id"] == jobs["succeeded"]["id"]
    assert holds(row, {"kpis": recorded["succeeded"]["scheme"]["kpis"], **jobs["succeeded"]["result"]})
    [failure] = service.http.get("/v1/networks/campus/outcomes").json()["failures"]
    assert (failure["ue"], failure["node"], failure["until"]) == ("ue-near", "ap", "2026-03-02T09:20:00Z")

    assert service.metric("asra_jobs_submitted_total") == len(jobs)
    assert service.metric("asra_network_served_ues", network="campus") == 2
    assert service.metric("asra_webhooks_pending") == 1
    assert service.http.post("/v1/jobs", json=small(), headers=KEY).json()["id"] == jobs["keyed"]["id"]
    again = service.http.post(jobs["succeeded"]["links"]["self"] + "/outcomes", json=OUTCOMES)
    assert again.json() == {"recorded": 0, "repeated": 1}

    assert service.cancel(jobs["running"])["state"] == "cancelled"
    assert service.ended(jobs["queued"])["state"] == "succeeded"
    backed_off = service.plan(small(network="campus", measured_at="2026-03-02T09:16:00Z"))
    assert (backed_off["state"], backed_off["result"]["handovers"]) == ("succeeded", 0)


def test_the_upgrade_puts_a_snapshot_dated_far_ahead_in_its_place(store_settings):
    url = store_settings.database_url
    first = PostgresDatabase(url.get_secret_value()) if url else SqliteDatabase(store_settings.data_dir)
    far_s = 3e9
    measured_s = {
        "honest-last": [900, far_s, 950],
        "false-last": [900, far_s, 800],
        "false-first": [far_s, 1],
    }
    result = JobResult(
        status="optimal", utility=0, upper_bound=0, gap=0, served=0, unserved=0, handovers=0, solve_seconds=0
    )
    with closing(first), first.write() as connection:
        command.upgrade(migrations(connection), "1")
        jobs = Table("jobs", MetaData(), autoload_with=connection)
        counts = dict.fromkeys(("ues", "nodes", "time_limit_s", "attempts", "crashes", "lost_leases"), 0)
        usual = {
            "kind": "plan",
            "state": "succeeded",
            "algorithm": "auto",
            "cancel_requested": False,
            **counts,
        }
        for network, times in measured_s.items():
            for n, seconds in enumerate(times):
                own = {
                    "id": f"{network} {n}",
                    "network": network,
                    "measured_at": seconds,
                    "created_at": 1000 + n,
                }
                connection.execute(jobs.insert(), {**usual, **own, "result": result.model_dump()})
    with closing(open_database(store_settings)) as database, database.read() as connection:
        newest = [newest_with_scheme(connection, network).id for network in measured_s]
    assert newest == ["honest-last 2", "false-last 1", "false-first 1"]
