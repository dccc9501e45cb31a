"""Settings of `asra serve` and `asra worker`, read from `ASRA_*` environment variables."""

import ipaddress
import os
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SecretStr, ValidationError, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from asra.errors import InputError

MEGABYTE = 2**20
Positive = Annotated[float, Field(gt=0, le=1e9)]
Count = Annotated[int, Field(ge=1)]


class StartupError(InputError):
    """The service cannot start as it is set up. The message says what to change."""


def missing_cluster_extra(setting: str) -> StartupError:
    return StartupError(f"{setting} needs the cluster extra: pip install 'asra-planner[cluster]'")


class Settings(BaseSettings):
    """Every setting is described in docs/operations.md."""

    model_config = SettingsConfigDict(env_prefix="ASRA_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    api_keys: Annotated[tuple[SecretStr, ...], NoDecode] = ()
    keys_file: Path | None = None
    allow_no_auth: bool = False
    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    open_metrics: bool = False

    data_dir: Path = Path("asra-data")
    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None
    retention_hours: Positive = 168
    min_free_mb: int = Field(default=256, ge=0)

    max_body_mb: Positive = 512
    stall_timeout_s: Positive = 60
    max_queued_jobs: Count = 1000
    max_time_limit_s: Positive = 3600

    workers: Count = 2
    worker_memory_mb: Count | None = None
    max_attempts: Count = 3
    hang_grace_s: Positive = 60
    lease_s: float = Field(default=30, ge=1, le=3600)
    drain_s: float = Field(default=25, ge=0, le=86400)

    webhook_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    webhook_secret: SecretStr | None = None
    webhook_attempts: Count = 10
    webhook_retry_s: Positive = 2

    metrics_max_networks: Count = 100
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"

    @field_validator("api_keys", "allowed_hosts", "webhook_hosts", mode="before")
    @classmethod
    def _split_at_commas(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        items = [item.strip() for item in value.split(",") if item.strip()]
        if not items or value.lstrip().startswith('["'):
            raise ValueError("must be one or more values with commas between them")
        return items

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _ignore_case(cls, value: str) -> str:
        return value.lower()

    @model_validator(mode="after")
    def _check_back_ends(self) -> Self:
        for name, url, schemes in (
            ("ASRA_DATABASE_URL", self.database_url, ("postgresql", "postgres", "postgresql+psycopg")),
            ("ASRA_BROKER_URL", self.broker_url, ("redis", "rediss")),
        ):
            if url and url.get_secret_value().partition("://")[0] not in schemes:
                raise ValueError(f"{name} must start with {schemes[0]}://")
        if self.broker_url and not self.database_url:
            raise ValueError("ASRA_BROKER_URL needs ASRA_DATABASE_URL: workers share jobs through PostgreSQL")
        if self.webhook_hosts and not self.webhook_secret:
            raise ValueError("ASRA_WEBHOOK_HOSTS needs ASRA_WEBHOOK_SECRET to sign webhooks with")
        return self

    @property
    def max_body_bytes(self) -> int:
        return int(self.max_body_mb * MEGABYTE)

    def check_exposure(self) -> None:
        """Refuse to show network data beyond this machine by accident."""
        if not (self.api_keys or self.keys_file or self.allow_no_auth or is_loopback(self.host)):
            raise StartupError(
                f"Listening on {self.host} would show network data to anyone who can reach it. "
                "Set ASRA_API_KEYS or ASRA_KEYS_FILE, or ASRA_ALLOW_NO_AUTH=true if something else guards "
                "the port."
            )


def load_settings(**flags: Any) -> Settings:
    """The environment's settings, overridden by the command line's flags that are not None."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        # Values are left out of the message, since some are secrets.
        faults = [
            "".join(f"ASRA_{str(name).upper()}: " for name in fault["loc"][:1])
            + fault["msg"].removeprefix("Value error, ")
            for fault in error.errors()
        ]
        raise StartupError("; ".join(faults)) from None


def misspelt_settings() -> dict[str, str]:
    """Each `ASRA_*` variable that is no setting but resembles one, with the one that it resembles.

    They cannot be errors: Kubernetes and the client have variables with this prefix too.
    """
    known = [name.upper() for name in Settings.model_fields]
    given = {name.removeprefix("ASRA_") for name in os.environ if name.startswith("ASRA_")}
    return {
        f"ASRA_{name}": f"ASRA_{near}"
        for name in sorted(given.difference(known))
        for near in get_close_matches(name, known, n=1, cutoff=0.75)
        if near not in given
    }


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
