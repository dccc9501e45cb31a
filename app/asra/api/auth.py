"""API keys."""

import base64
import hashlib
import hmac

from fastapi import Request

from asra.api.gateway import gateway_of
from asra.jobs.refusals import RefusalError

_READING = ("GET", "HEAD")


async def require_key(request: Request) -> None:
    reading = request.method in _READING
    if not reading and request.headers.get("sec-fetch-site") == "cross-site":
        # Any web page can make its visitor's browser post to a service on loopback.
        raise RefusalError("cross_site", "Pages of other sites may not change anything here.")
    keys = gateway_of(request).service.settings.api_keys
    if not keys:
        return
    offered = _digest(_offered_key(request.headers.get("authorization", ""), allow_basic=reading))
    # Digests have one length, and every key is compared, so the time taken gives nothing away.
    if not sum(hmac.compare_digest(offered, _digest(key.get_secret_value().encode())) for key in keys):
        raise RefusalError("unauthorized", "Send an API key as 'Authorization: Bearer KEY'.")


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
