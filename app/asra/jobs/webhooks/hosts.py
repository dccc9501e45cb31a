"""The operator's rules for where webhooks may go."""

import re
from dataclasses import dataclass
from typing import Self

import httpx

_RULE = re.compile(r"(?P<wildcard>\*\.)?(?P<host>[\w.-]+|\[[0-9a-fA-F:.]+\])(?::(?P<port>[0-9]{1,5}))?")
_DNS_NAME = re.compile(rb"([a-z0-9_-]{1,63}\.)*[a-z][a-z0-9_-]{0,62}")
_PORTS = range(1, 65536)


@dataclass(frozen=True)
class HostRule:
    """`host` or `*.domain`, on any port or, after a colon, on one."""

    host: bytes
    subdomains: bool
    port: int | None

    @classmethod
    def parse(cls, entry: str) -> Self:
        refusal = ValueError(f"{entry!r} is not a webhook host: write host, host:port or *.domain")
        parts = _RULE.fullmatch(entry.strip())
        if not parts:
            raise refusal
        try:
            host = httpx.URL(f"http://{parts['host']}").raw_host
        except httpx.InvalidURL:
            raise refusal from None
        rule = cls(host, bool(parts["wildcard"]), int(parts["port"]) if parts["port"] else None)
        if rule.subdomains and not _DNS_NAME.fullmatch(host):
            raise refusal
        if rule.port is not None and rule.port not in _PORTS:
            raise refusal
        return rule

    def allows(self, url: httpx.URL) -> bool:
        port = {"http": 80, "https": 443}[url.scheme] if url.port is None else url.port
        if port not in _PORTS or self.port not in (None, port):
            return False
        if self.subdomains:
            return bool(_DNS_NAME.fullmatch(url.raw_host)) and url.raw_host.endswith(b"." + self.host)
        return url.raw_host == self.host
