"""`asra serve` and `asra worker` as real processes, for tests, the fault run and benchmarks."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families

# Only a failure waits this long. A first start may have to compile the solver on a busy machine.
PATIENCE_S = 300


def eventually(condition, what, timeout_s=PATIENCE_S):
    """The first true value of `condition()`."""
    deadline, pause_s = time.monotonic() + timeout_s, 0.01
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause_s)
        pause_s = min(1.5 * pause_s, 0.2)
    return value


def is_gone(process):
    """A process shows as a zombie once its first thread ends, but its parent is told only after the last."""
    try:
        if not process.is_running():
            return True
        return process.status() == psutil.STATUS_ZOMBIE and process.num_threads() == 1
    except psutil.NoSuchProcess:
        return True


def environment(**settings):
    """Ours, with these settings in place of any that the developer has."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("ASRA_")}
    return inherited | {f"ASRA_{name.upper()}": str(value) for name, value in settings.items()}


class Program:
    """A command of `asra`. It can be started again after it has ended."""

    command = None

    def __init__(self, folder, **settings):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.settings = {"workers": 1, "min_free_mb": 0, "log_level": "debug", **settings}
        self.log_file = folder / f"{self.command}.log"
        self.start()

    def start(self):
        with self.log_file.open("ab") as log:
            self._log_start = log.tell()
            self.process = subprocess.Popen(
                [sys.executable, "-m", "asra", self.command],
                env=environment(**self.settings),
                cwd=self.folder,
                stdout=log,
                stderr=log,
            )

    def events(self, message=None):
        """The log since the last start."""
        lines = self.log_file.read_bytes()[self._log_start :].split(b"\n")[:-1]
        events = [json.loads(line) for line in lines if line.startswith(b"{")]
        return [event for event in events if message in (None, event["message"])]

    def await_event(self, message, times=1):
        def found():
            assert self.process.poll() is None, f"asra ended:\n{self.log_file.read_text()[-3000:]}"
            return self.events(message)[times - 1 :]

        return eventually(found, f"the log line {message!r}")[-1]

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def solver_of(self, job_id):
        """The child that is solving the job, or None if that is not one of this program's."""
        for event in reversed(self.events("Job started")):
            if event["job_id"] == job_id:
                with contextlib.suppress(psutil.NoSuchProcess):
                    return psutil.Process(event["pid"])
        return None

    @contextlib.contextmanager
    def pausing(self, job):
        """The job stays `running`, and leaves the processor to whatever the test waits for."""
        solver = self.solver_of(job["id"])
        solver.suspend()
        try:
            yield
        finally:
            solver.resume()

    def terminate(self):
        """Returns the exit code."""
        self.process.send_signal(signal.SIGTERM)
        return self.process.wait(PATIENCE_S)

    def kill(self):
        self.process.kill()
        self.process.wait()


class Worker(Program):
    command = "worker"

    def ready(self):
        self.await_event("A solver is ready", self.settings["workers"])
        return self


class Service(Program):
    command = "serve"

    def __init__(self, folder, **settings):
        self._http = None
        super().__init__(folder, **{"port": 0, "data_dir": folder / "data", **settings})

    @property
    def url(self):
        return str(self.http.base_url)

    @property
    def http(self):
        """A client that sends the first API key, if there is one."""
        if self._http is None:
            key = self.settings.get("api_keys", "").partition(",")[0]
            self._http = httpx.Client(
                base_url=self.await_event("Listening")["url"],
                headers={"Authorization": f"Bearer {key}"} if key else {},
                timeout=PATIENCE_S + 10,
                trust_env=False,
            )
        return self._http

    def start(self):
        self._close_client()
        super().start()

    def kill(self):
        super().kill()
        self._close_client()

    def ready(self):
        eventually(lambda: self.http.get("/readyz").is_success, "/readyz")
        return self

    def submit(self, snapshot, **query):
        return self.http.post("/v1/jobs", json=snapshot, params=query).raise_for_status().json()

    def job(self, job, wait=0):
        return self.http.get(job["links"]["self"], params={"wait": wait}).raise_for_status().json()

    def ended(self, job):
        return self.job(job, PATIENCE_S)

    def running(self, job, after=None):
        """The job, once it has a scheme to show; with `after`, in a later attempt than that one."""

        def look():
            now = self.job(job)
            assert now["state"] in ("queued", "running"), now
            has_scheme = now["progress"] and now["progress"]["lower_bound"] is not None
            return now if has_scheme and now["attempts"] > (after["attempts"] if after else 0) else None

        return eventually(look, "the job to run")

    def plan(self, snapshot, **query):
        """The job, once it has ended."""
        return self.submit(snapshot, wait=PATIENCE_S, **query)

    def cancel(self, job):
        return self.http.post(job["links"]["cancel"], params={"wait": PATIENCE_S}).raise_for_status().json()

    def scheme(self, job):
        return self.http.get(job["links"]["scheme"]).raise_for_status().json()

    def metric(self, name, **labels):
        """The sum of the series that have these labels. There must be one: absent is not 0."""
        families = text_string_to_metric_families(self.http.get("/metrics").raise_for_status().text)
        samples = (sample for family in families for sample in family.samples if sample.name == name)
        values = [sample.value for sample in samples if labels.items() <= sample.labels.items()]
        assert values, f"there is no {name} with {labels}"
        return sum(values)

    def _close_client(self):
        if self._http:
            self._http.close()
        self._http = None
