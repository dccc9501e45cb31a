"""Who may make a request: by the name that it calls us, its key, and that key's role."""

import base64
import ipaddress
import re
from collections.abc import Sequence

from fastapi import Request

from asra.api.keys import Caller, find_key, load_keys
from asra.jobs.refusals import RefusalError
from asra.settings import Settings, StartupError, is_loopback

READING = ("GET", "HEAD")
ANYONE = Caller()
_HOST_NAME = re.compile(r"(\*\.)?[\w-]+(\.[\w-]+)*", re.ASCII)


class Access:
    """Making one reads the keys, or raises StartupError."""

    def __init__(self, settings: Settings) -> None:
        self.keys = load_keys(settings)
        self._checks_host = bool(settings.allowed_hosts) or not (self.keys or settings.allow_no_auth)
        self._names, self._ranges = _parse_hosts(settings.allowed_hosts)

    def check_host(self, request: Request) -> None:
        """A site that points its own name at our address could otherwise read us through a browser."""
        if not self._checks_host:
            return
        host = re.sub(r":\d*$", "", request.headers.get("host", "localhost")).strip("[]").lower()
        if not (is_loopback(host) or self._lists(host)):
            raise RefusalError(
                "cross_site",
                "The service answers only to localhost, loopback addresses and ASRA_ALLOWED_HOSTS. "
                "Add the name that you call it by to that setting.",
            )

    def identify(self, request: Request) -> Caller:
        if not self.keys:
            return ANYONE
        offered = _offered_key(
            request.headers.get("authorization", ""), allow_basic=request.method in READING
        )
        if key := find_key(self.keys, offered):
            return key
        raise RefusalError("unauthorized", "Send an API key as 'Authorization: Bearer KEY'.")

    def _lists(self, host: str) -> bool:
        try:
            address = ipaddress.ip_address(host)
        except ValueError:
            host = host.removesuffix(".")
            return any(host.endswith(name[1:]) if name[0] == "*" else host == name for name in self._names)
        return any(address in listed for listed in self._ranges)


async def require_key(request: Request) -> None:
    """Leaves the caller in `request.state`. The gateway holds it to its networks."""
    access: Access = request.app.state.access
    reading = request.method in READING
    if not reading and request.headers.get("sec-fetch-site") == "cross-site":
        # Any web page can make its visitor's browser post to a service on loopback.
        raise RefusalError("cross_site", "Pages of other sites may not change anything here.")
    access.check_host(request)
    request.state.caller = caller = access.identify(request)
    if not reading and caller.role == "read":
        raise RefusalError("forbidden", f"The key {caller.name!r} may only read.")


def _parse_hosts(
    entries: Sequence[str],
) -> tuple[list[str], list[ipaddress.IPv4Network | ipaddress.IPv6Network]]:
    names, ranges = [], []
    for entry in entries:
        try:
            ranges.append(ipaddress.ip_network(entry.strip("[]"), strict=False))
        except ValueError:
            if not _HOST_NAME.fullmatch(entry):
                raise StartupError(
                    f"ASRA_ALLOWED_HOSTS: {entry!r} is not a name, *.domain, an address or a range such as "
                    "10.0.0.0/8. Give no scheme and no port."
                ) from None
            names.append(entry.lower())
    return names, ranges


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
