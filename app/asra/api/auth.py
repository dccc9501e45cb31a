"""API keys."""

import base64
import hashlib
import hmac
import re

from fastapi import Request

from asra.api.gateway import gateway_of
from asra.jobs.refusals import RefusalError
from asra.settings import is_loopback

_READING = ("GET", "HEAD")


async def require_key(request: Request) -> None:
    reading = request.method in _READING
    if not reading and request.headers.get("sec-fetch-site") == "cross-site":
        # Any web page can make its visitor's browser post to a service on loopback.
        raise RefusalError("cross_site", "Pages of other sites may not change anything here.")
    settings = gateway_of(request).service.settings
    keys = settings.api_keys
    if not keys:
        if not settings.allow_no_auth:
            _require_loopback_name(request.headers.get("host", "localhost"))
        return
    offered = _digest(_offered_key(request.headers.get("authorization", ""), allow_basic=reading))
    # Digests have one length, and every key is compared, so the time taken gives nothing away.
    if not sum(hmac.compare_digest(offered, _digest(key.get_secret_value().encode())) for key in keys):
        raise RefusalError("unauthorized", "Send an API key as 'Authorization: Bearer KEY'.")


def _require_loopback_name(host: str) -> None:
    """A site that points its own name at 127.0.0.1 could otherwise read the service through a browser."""
    if not is_loopback(re.sub(r":\d*$", "", host).strip("[]").lower()):
        raise RefusalError(
            "cross_site",
            "Without keys, the service answers only to localhost and loopback addresses. "
            "Set ASRA_API_KEYS, or ASRA_ALLOW_NO_AUTH=true if something else guards the port.",
        )


def _offered_key(authorization: str, *, allow_basic: bool) -> bytes:
    """A browser sends Basic credentials by itself, whoever made the request, so they may only read."""
    scheme, _, credentials = authorization.partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip().encode("latin-1")
    if scheme.lower() == "basic" and allow_basic:
        try:
            return base64.b64decode(credentials).partition(b":")[2]
        except ValueError:
            return b""
    return b""


def _digest(key: bytes) -> bytes:
    return hashlib.sha256(key).digest()
