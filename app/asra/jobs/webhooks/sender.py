"""One signed delivery attempt, to a host that the operator allows. The outbox decides when to try again."""

import asyncio
import base64
import ssl
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import httpx
from standardwebhooks import Webhook

from asra.errors import InputError
from asra.jobs.webhooks.hosts import HostRule

LEAST_SECRET_BYTES = 24
MAX_URL_LENGTH = 2048


@dataclass(frozen=True)
class Attempt:
    """How a delivery went. `detail` is fit for a log: it has nothing of the URL or the answer's body."""

    delivered: bool
    retry: bool
    detail: str


class WebhookSender:
    """Sends Standard Webhooks. Raises ValueError for a bad host rule or secret."""

    def __init__(self, allowed_hosts: Sequence[str], secret: str | None, timeout_s: float = 10) -> None:
        self._rules = [HostRule.parse(entry) for entry in allowed_hosts]
        if self._rules and not secret:
            raise ValueError("webhooks are signed, so allowing a host needs a secret too")
        self._key = _signing_key(secret) if secret else b""
        self._timeout_s = timeout_s

    def check(self, url: str) -> None:
        """Refuse a URL that nothing would be sent to. Looks up no name and opens no connection."""
        if refusal := self._refusal(url):
            raise InputError(refusal, "callback")

    def deliver(self, url: str, message_id: str, body: bytes) -> Attempt:
        """Try once, within the timeout. Blocks, so call it from a thread with no event loop."""
        # The list may have shrunk since the job was accepted.
        if refusal := self._refusal(url):
            return Attempt(delivered=False, retry=False, detail=refusal)
        try:
            status = asyncio.run(self._post(url, self._headers(message_id, body), body))
        except (httpx.HTTPError, OSError) as error:
            return Attempt(delivered=False, retry=True, detail=type(error).__name__)
        delivered = httpx.codes.is_success(status)
        # 410 is how a receiver asks for no more.
        return Attempt(delivered, retry=not delivered and status != httpx.codes.GONE, detail=f"HTTP {status}")

    def _refusal(self, url: str) -> str | None:
        if not self._rules:
            return "webhooks are off until the operator allows hosts in ASRA_WEBHOOK_HOSTS"
        if len(url) > MAX_URL_LENGTH:
            return f"the URL is longer than {MAX_URL_LENGTH} characters"
        try:
            # The parser that will make the connection, so that the two cannot disagree about the host.
            target = httpx.URL(url)
        except (httpx.InvalidURL, ValueError):
            return "this is not a URL"
        if target.scheme not in ("http", "https"):
            return "the URL must start with http:// or https://"
        if target.userinfo:
            return "the URL must not hold a user name or password; verify the signature instead"
        if not any(rule.allows(target) for rule in self._rules):
            return "the URL's host and port are not among ASRA_WEBHOOK_HOSTS"
        return None

    def _headers(self, message_id: str, body: bytes) -> dict[str, str]:
        now = datetime.now(UTC)
        return {
            "content-type": "application/json",
            "webhook-id": message_id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": Webhook(self._key).sign(message_id, now, body.decode()),
        }

    async def _post(self, url: str, headers: dict[str, str], body: bytes) -> int:
        # httpx times each read, so only a deadline over the whole exchange stops a receiver that drips.
        # The answer's body is never read, and proxy variables cannot send the request elsewhere.
        async with (
            asyncio.timeout(self._timeout_s),
            httpx.AsyncClient(
                verify=ssl.create_default_context(), trust_env=False, follow_redirects=False, timeout=None
            ) as http,
            http.stream("POST", url, headers=headers, content=body) as response,
        ):
            return response.status_code


def _signing_key(secret: str) -> bytes:
    encoded = secret.removeprefix("whsec_").rstrip("=")
    try:
        key = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        key = b""
    if len(key) < LEAST_SECRET_BYTES:
        raise ValueError(
            f"the webhook secret must be whsec_ and at least {LEAST_SECRET_BYTES} bytes in base64; "
            'make one with: echo "whsec_$(openssl rand -base64 32)"'
        )
    return key
