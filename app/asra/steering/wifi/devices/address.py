"""The address of an OpenWrt device, and how its certificate is trusted."""

import hashlib
import re
import ssl
from functools import cache
from pathlib import Path
from typing import NamedTuple

import httpx

from asra.errors import InputError

_PIN = re.compile(r"sha256=((?:[0-9a-f]{2}:?){32})", re.IGNORECASE)


class Address(NamedTuple):
    url: str
    name: str
    tls: ssl.SSLContext


def parse_address(text: str, ca_file: Path | None) -> Address:
    """`https://HOST/ubus#sha256=HEX` pins a certificate. No error repeats what may hold a secret."""
    try:
        url = httpx.URL(text if "://" in text else f"http://{text}")
    except httpx.InvalidURL:
        url = httpx.URL()
    if "@" in text:
        raise InputError("must hold no user or password: give --user and ASRA_STEER_PASSWORD")
    if url.scheme not in ("http", "https") or not url.host or url.query or not 0 < (url.port or 1) < 2**16:
        raise InputError("must be an address such as http://192.168.1.2/ubus")
    pin = _PIN.fullmatch(url.fragment)
    if url.fragment and not (pin and url.scheme == "https"):
        raise InputError("a pin is https://HOST/ubus#sha256= and the certificate's 64 hexadecimal digits")
    path = url.path.rstrip("/") or "/ubus"
    name = url.netloc.decode() + path.removesuffix("/ubus")
    tls = _pinning(bytes.fromhex(pin[1].replace(":", ""))) if pin else _checking(ca_file)
    return Address(str(url.copy_with(path=path, fragment=None)), name[:200], tls)


@cache
def _checking(ca_file: Path | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise InputError(f"cannot read certificates from {ca_file}: {error.strerror}", "ca_file") from None


def _pinning(fingerprint: bytes) -> ssl.SSLContext:
    """A stock device signs its own certificate, for no real name. Only this one passes the handshake."""

    class Pinned(ssl.SSLObject):
        def do_handshake(self) -> None:
            super().do_handshake()
            if hashlib.sha256(self.getpeercert(binary_form=True) or b"").digest() != fingerprint:
                raise ssl.SSLCertVerificationError(1, "its certificate is not the pinned one")

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode, context.sslobject_class = False, ssl.CERT_NONE, Pinned
    return context
