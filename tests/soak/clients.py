"""Controllers that keep submitting, and note what they were promised and shown."""

import contextlib
import itertools
import random
from dataclasses import dataclass

import httpx

from tests.services.processes import eventually
from tests.services.snapshots import city, endless

NETWORK = "soak"


@dataclass(frozen=True)
class Seen:
    """A job as its client first saw it ended. `scheme` is None if it had none."""

    snapshot: dict
    job: dict
    scheme: bytes | None


def make_snapshot(seed, number):
    """Mostly quick jobs, and some that run long enough to be killed in the middle."""
    choice = random.Random(f"{seed} {number}")
    if choice.random() < 0.15:
        return endless(time_limit_s=0.6, network=NETWORK)
    ues = choice.choice([20, 20, 60, 200, 1000])
    return city(ues, choice.randrange(20), network=NETWORK, solver={"time_limit_s": 1})


class Clients:
    """Safe to use from many threads. Each request goes to the next replica, until one answers."""

    def __init__(self, urls, callback):
        self._urls = itertools.cycle(urls)
        self._callback = callback
        self._http = httpx.Client(timeout=60, trust_env=False)
        self._closed = False
        self.seen = []

    def plan(self, number, snapshot):
        job = self.ask(
            "POST",
            "/v1/jobs",
            json=snapshot,
            params={"callback": self._callback},
            headers={"Idempotency-Key": f"job {number}"},
        ).json()

        def ended():
            now = self.ask("GET", job["links"]["self"], params={"wait": 5}).json()
            return now["finished_at"] and now

        job = eventually(ended, f"job {number} to end")
        self.seen.append(
            Seen(snapshot, job, job["result"] and self.ask("GET", job["links"]["scheme"]).content)
        )

    def ask(self, method, path, **request):
        """Only a broken connection, a 429 or a 503 is tried again: a 404 would be a lost job."""

        def answer():
            assert not self._closed, "the run has been given up"
            with contextlib.suppress(httpx.TransportError):
                response = self._http.request(method, next(self._urls) + path, **request)
                if response.status_code not in (429, 503):
                    return response.raise_for_status()
            return None

        return eventually(answer, f"an answer to {method} {path}")

    def close(self):
        self._closed = True
        self._http.close()
