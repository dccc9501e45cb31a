"""API keys: each has a name, a role, and the networks that it reaches."""

import hashlib
import hmac
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, SecretStr, TypeAdapter, ValidationError, field_validator

from asra.schema.base import NAME_PATTERN
from asra.schema.snapshot import NetworkName
from asra.settings import Settings, StartupError

_UNNAMED = "ASRA_API_KEYS"


class Caller(BaseModel):
    """Who makes a request. By default, anyone at a service that has no keys."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str | None = None
    role: Literal["write", "read"] = "write"
    networks: frozenset[NetworkName] | None = None

    def reaches(self, network: str | None) -> bool:
        """A job that names no network is only for those who reach them all."""
        return self.networks is None or network in self.networks

    def own(self, idempotency_key: str | None) -> str | None:
        """As it is stored. Each named key has a space of its own, and all other callers share one."""
        if idempotency_key is None or self.name in (None, _UNNAMED):
            return idempotency_key
        return f"{self.name}\n{idempotency_key}"


class Key(Caller):
    name: Annotated[str, Field(min_length=1, max_length=100, pattern=NAME_PATTERN)]
    key: SecretStr

    @field_validator("key")
    @classmethod
    def _fits_a_header(cls, key: SecretStr) -> SecretStr:
        text = key.get_secret_value()
        if not text or text != text.strip() or not (text.isascii() and text.isprintable()):
            raise ValueError("must be printable ASCII, not empty, and with no space at either end")
        return key


def load_keys(settings: Settings) -> list[Key]:
    keys = [Key.model_construct(name=_UNNAMED, key=key) for key in settings.api_keys]
    for position, key in enumerate(_read_file(settings.keys_file) if settings.keys_file else []):
        if key.name == _UNNAMED or any(key.name == other.name for other in keys):
            raise StartupError(f"ASRA_KEYS_FILE: [{position}].name: {key.name!r} is taken")
        if same := [other.name for other in keys if key.key == other.key]:
            raise StartupError(f"ASRA_KEYS_FILE: [{position}].key: is also that of {same[0]}")
        keys.append(key)
    return keys


def find_key(keys: Sequence[Key], offered: bytes) -> Key | None:
    """Digests have one length, and every key is compared, so the time taken gives nothing away."""
    digest = hashlib.sha256(offered).digest()
    found = [
        key
        for key in keys
        if hmac.compare_digest(digest, hashlib.sha256(key.key.get_secret_value().encode()).digest())
    ]
    return found[0] if found else None


def _read_file(file: Path) -> list[Key]:
    try:
        text = file.read_bytes()
        # Windows PowerShell writes UTF-16, and Notepad may add a byte order mark.
        encoding = "utf-16" if text.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        keys = TypeAdapter(list[Key]).validate_json(text.decode(encoding))
    except OSError as error:
        raise StartupError(f"ASRA_KEYS_FILE: cannot read {file}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise StartupError(f"ASRA_KEYS_FILE: {file} is not UTF-8 text") from None
    except ValidationError as error:
        # The faulty value is left out, since it may be a key.
        fault = error.errors()[0]
        place = "".join(f"[{at}]" if isinstance(at, int) else f".{at}" for at in fault["loc"])
        raise StartupError(
            f"ASRA_KEYS_FILE: {place or file}: {fault['msg'].removeprefix('Value error, ')}. "
            "The file is a JSON list of {name, key, role, networks}."
        ) from None
    if not keys:
        # Taking that for a service without keys would let everybody in.
        raise StartupError(f"ASRA_KEYS_FILE: {file} lists no key")
    return keys
