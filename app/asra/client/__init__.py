"""A client of the planning service. See docs/closed-loop.md."""

from asra.client.clients import AsyncClient, Client
from asra.client.errors import ApiError, ClientError, JobFailedError, UnreachableError, WaitTimeoutError

__all__ = [
    "ApiError",
    "AsyncClient",
    "Client",
    "ClientError",
    "JobFailedError",
    "UnreachableError",
    "WaitTimeoutError",
]
