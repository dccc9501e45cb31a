"""`asra worker`: a runner that shares the store with a cluster."""

import threading

from asra.jobs.queue.broker import Broker
from asra.jobs.queue.runner import Runner
from asra.jobs.service import log_end
from asra.jobs.signals import on_stop_signals
from asra.jobs.store.opening import open_database
from asra.logs import configure_logs, log
from asra.settings import Settings, StartupError


def run_worker(settings: Settings) -> None:
    """Work until SIGTERM or Ctrl-C, then drain. A second signal cuts the drain short."""
    if settings.broker_url is None:
        raise StartupError(
            "A worker needs ASRA_DATABASE_URL and ASRA_BROKER_URL. On one machine, asra serve is enough."
        )
    configure_logs(settings)
    broker = Broker(settings.broker_url.get_secret_value())
    database = open_database(settings)
    runner = Runner(database, settings, log_end)
    stop = threading.Event()
    with on_stop_signals(lambda *_: runner.abandon() if stop.is_set() else stop.set()):
        runner.start()
        broker.start_listening(runner.wake)
        log("Worker started", solvers=settings.workers)
        stop.wait()
        runner.stop_taking_jobs()
        log("Draining")
        broker.stop()
        runner.drain()
    database.close()
    log("Stopped")
