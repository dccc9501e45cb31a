"""Delivers the outbox's webhooks, at least once each, with longer and longer waits between tries."""

import logging
import threading
import time

from asra.jobs.store.counters import count
from asra.jobs.store.database import Database
from asra.jobs.threads import WakeUp, repeat
from asra.jobs.webhooks import outbox
from asra.jobs.webhooks.sender import WebhookSender
from asra.logs import log
from asra.metrics import WEBHOOK_DELIVERIES
from asra.settings import Settings, StartupError

# Several, so that one slow receiver does not hold up the others.
_SENDERS = 4
_TIMEOUT_S = 10
_POLL_S = 1
_RETRY_GROWTH = 3
_LONGEST_WAIT_S = 3600


def make_sender(settings: Settings) -> WebhookSender:
    secret = settings.webhook_secret.get_secret_value() if settings.webhook_secret else None
    try:
        return WebhookSender(settings.webhook_hosts, secret, timeout_s=_TIMEOUT_S)
    except ValueError as error:
        raise StartupError(f"ASRA_WEBHOOK_HOSTS or ASRA_WEBHOOK_SECRET: {error}") from None


class WebhookDelivery:
    def __init__(self, sender: WebhookSender, database: Database, settings: Settings) -> None:
        self.sender = sender
        self._database = database
        self._settings = settings
        self._stop = threading.Event()
        self._wake_up = WakeUp(_SENDERS)
        self._threads: list[threading.Thread] = []

    def start(self) -> None:
        if self._settings.webhook_hosts:
            self._threads = [repeat("webhooks", self._work, self._stop) for _ in range(_SENDERS)]

    def wake(self) -> None:
        self._wake_up.send()

    def stop(self) -> None:
        self._stop.set()
        self._wake_up.send(_SENDERS)
        for thread in self._threads:
            thread.join()

    def _work(self) -> None:
        with self._database.read() as connection:
            due_at = outbox.next_due_at(connection)
        wait_s = _POLL_S if due_at is None else min(_POLL_S, due_at - time.time())
        if wait_s > 0:
            self._wake_up.wait(wait_s)
            return
        with self._database.write(durable=False) as connection:
            webhook = outbox.claim(connection, lease_s=2 * _TIMEOUT_S)
        if webhook:
            self._deliver(webhook)

    def _deliver(self, webhook: outbox.Webhook) -> None:
        attempt = self.sender.deliver(webhook.url, f"msg_{webhook.job_id}", webhook.body.encode())
        again = not attempt.delivered and attempt.retry and webhook.attempts < self._settings.webhook_attempts
        result = "delivered" if attempt.delivered else "retried" if again else "abandoned"
        with self._database.write(durable=False) as connection:
            count(connection, WEBHOOK_DELIVERIES.add(result))
            if again:
                wait_s = self._settings.webhook_retry_s * _RETRY_GROWTH ** min(webhook.attempts - 1, 50)
                outbox.postpone(connection, webhook.job_id, min(wait_s, _LONGEST_WAIT_S))
            else:
                outbox.remove(connection, webhook.job_id)
        level = logging.INFO if attempt.delivered else logging.WARNING
        log(
            f"Webhook {result}", level, job_id=webhook.job_id, attempt=webhook.attempts, detail=attempt.detail
        )
