"""Tell a job's caller that it has ended: a transactional outbox, and its delivery."""

from asra.jobs.webhooks.sender import Attempt, WebhookSender

__all__ = ["Attempt", "WebhookSender"]
