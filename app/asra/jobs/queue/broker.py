"""Celery on Redis tells a cluster's workers that a job is waiting.

The message carries nothing: jobs are claimed from the store. So a broker that loses, repeats or delays
messages can cost a second, but never a job or a second result.
"""

import logging
import os
import threading
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qs

from asra.jobs.threads import repeat
from asra.logs import log
from asra.settings import StartupError, missing_cluster_extra

_WAKE = "asra.wake"


class Broker:
    def __init__(self, url: str) -> None:
        try:
            from celery import Celery
            from kombu.common import Broadcast
        except ImportError:
            raise missing_cluster_extra("ASRA_BROKER_URL") from None
        # Celery lets these override its arguments, and they are meant for some other program.
        for name in [name for name in os.environ if name.startswith("CELERY_")]:
            del os.environ[name]
        self._everyone = Broadcast(_WAKE)
        self._app: Any = Celery("asra", broker=_verifying(url), set_as_current=False)
        self._app.conf.update(
            task_queues=[self._everyone],
            task_default_queue=_WAKE,
            task_ignore_result=True,
            task_publish_retry_policy={"max_retries": 1},
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 5},
            worker_enable_remote_control=False,
            worker_cancel_long_running_tasks_on_connection_loss=False,
        )
        try:
            self._app.connection_for_write()
        except ValueError:
            raise StartupError("ASRA_BROKER_URL must look like redis://HOST:6379/0") from None
        self._pending = threading.Event()
        self._stop = threading.Event()

    def start_publishing(self) -> None:
        repeat("publisher", self._publish, self._stop)

    def wake_workers(self) -> None:
        """Returns at once, so that a broker that is down never slows a request."""
        self._pending.set()

    def start_listening(self, on_wake: Callable[[], None]) -> None:
        def wake() -> None:
            log("Woken by the broker", logging.DEBUG)
            on_wake()

        self._app.task(name=_WAKE, shared=False)(wake)
        repeat("listener", self._listen, self._stop)

    def stop(self) -> None:
        """The threads hold nothing that must be saved, so they are left to end with the process."""
        self._stop.set()

    def _publish(self) -> None:
        self._pending.wait()
        self._pending.clear()
        try:
            # Celery does not declare a broadcast, and Redis then takes it for a queue that nobody reads.
            self._app.send_task(_WAKE, declare=[self._everyone.exchange])
        except Exception as error:
            cause = "certificate refused" if "CERTIFICATE_VERIFY" in str(error) else type(error).__name__
            log("The broker is down; workers poll meanwhile", logging.WARNING, cause=cause)
            self._stop.wait(1)

    def _listen(self) -> None:
        # Celery looks tasks up in the current app of the thread that runs them.
        self._app.set_current()
        quiet = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True}
        self._app.WorkController(pool="solo", concurrency=1, **quiet).start()
        self._stop.wait(1)


def _verifying(url: str) -> str:
    """Left to itself, Celery accepts any certificate. Options that the URL gives are kept."""
    if not url.startswith("rediss://"):
        return url
    address, _, query = url.partition("?")
    given = parse_qs(query)
    added = [] if "ssl_cert_reqs" in given else ["ssl_cert_reqs=required"]
    if "ssl_check_hostname" not in given:
        # Python refuses to check the name on a certificate that is itself not checked.
        unchecked = given.get("ssl_cert_reqs", [""])[0] in ("none", "CERT_NONE")
        added.append(f"ssl_check_hostname={not unchecked}")
    return f"{address}?{'&'.join(filter(None, [query, *added]))}"
