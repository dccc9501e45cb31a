"""What becomes of a job whose process misbehaves. The children are real, but run no solver."""

import os
import threading
import time
from functools import partial

import pytest

from asra.jobs.processes.child import Child
from asra.jobs.queue import attempt, endings, leases
from asra.jobs.store import reading

pytestmark = pytest.mark.parametrize("store_settings", ["sqlite"], indirect=True)

HANG = partial(time.sleep, 600)
# `exec` is the one way to send a child code that it cannot import.
SWELL = partial(exec, "held = b'x' * 400_000_000; import time; time.sleep(600)")


@pytest.fixture
def try_with(database, store_settings, monkeypatch):
    """Make one attempt at the next job, with `task` in place of its solve. Returns the job and the child."""
    children = []

    def try_with(task, *, cancel=False, **settings):
        monkeypatch.setattr(attempt.Attempt, "_load_task", lambda _: task)
        with database.write() as connection:
            lease = leases.claim(connection, lease_s=30)
            if cancel:
                endings.cancel(connection, lease.job_id)
        children.append(child := Child(memory_limit_mb=300))
        child.call(os.getpid, timeout_s=60)
        attempt.Attempt(lease, database, store_settings.model_copy(update=settings), threading.Event()).run(
            child
        )
        with database.read() as connection:
            return reading.get_job(connection, lease.job_id), child

    yield try_with
    for child in children:
        child.kill()


@pytest.mark.parametrize(
    ("task", "grace_s", "code", "words"),
    [
        (partial(os._exit, 7), 60, "crashed", "exit code 7"),
        (HANG, 0.01, "hung", "in time"),
        (SWELL, 60, "out_of_memory", "300 MB"),
        (partial(bytearray, 2**60), 60, "out_of_memory", "ran out of memory"),
    ],
)
def test_a_lost_child_costs_a_retry_and_then_the_job(add_job, try_with, task, grace_s, code, words):
    add_job(time_limit_s=0.01)
    job, child = try_with(task, hang_grace_s=grace_s, max_attempts=2)
    assert (job.state, job.error, child.alive) == ("queued", None, False)
    job, child = try_with(task, hang_grace_s=grace_s, max_attempts=2)
    assert (job.state, job.attempts, job.error.code, child.alive) == ("failed", 2, code, False)
    assert words in job.error.message


def test_a_bug_fails_the_job_at_once_and_its_text_stays_out_of_the_log(add_job, try_with, caplog):
    add_job()
    job, child = try_with(partial(int, "imsi-001"))
    assert (job.state, job.error.code, child.alive) == ("failed", "internal", True)
    [record] = caplog.records
    assert record.fields["exception"] == "ValueError"
    assert "imsi-001" not in str(vars(record))


def test_a_child_that_ignores_a_cancel_is_killed(add_job, try_with):
    add_job(time_limit_s=600)
    job, child = try_with(HANG, cancel=True, hang_grace_s=0.01)
    assert (job.state, child.alive) == ("cancelled", False)
