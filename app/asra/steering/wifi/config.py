"""The settings of `asra steer`: those of its TOML file, with the flags laid over them."""

import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from asra.errors import InputError
from asra.schema.base import Mac, Model
from asra.schema.settings import Policy, Radio, SolverSettings
from asra.schema.snapshot import NetworkName, WifiStandard
from asra.snapshot.validation import validate

_PATHS = ("hostapd", "neighbours", "ca_file", "data_dir")
_SHORTEST_TIMEOUT_S, _LONGEST_TIMEOUT_S = 2.0, 5.0
Port = Annotated[int, Field(ge=0, le=65535)]


class AccessPointFacts(Model):
    """What a device does not tell of an access point."""

    standard: WifiStandard | None = None
    streams: Literal[1, 2, 3, 4, 5, 6, 7, 8] | None = None
    max_ues: int | None = Field(default=None, ge=0, le=2007)


class Config(Model):
    """docs/steering.md describes each."""

    openwrt: list[str] = Field(default=[])
    hostapd: list[str] = Field(default=[])
    user: str = "asra"
    ca_file: str | None = None
    timeout: float | None = Field(default=None, gt=0, le=600)
    stream_timeout: float = Field(default=30, ge=1)

    apply: bool = False
    interval: float = Field(default=10, ge=0.001, le=86_400)
    rounds: int = Field(default=0, ge=0)
    max_moves: int | None = Field(default=None, ge=0, le=10_000)
    disassociate_after: int = Field(default=0, ge=0, le=65_535)
    never_touch: list[Mac] = Field(default=[])
    neighbours: list[str] = Field(default=[])
    scan: bool = False

    url: str | None = None
    data_dir: str | None = None
    network: NetworkName = "wifi"
    metrics_port: Port | None = None
    metrics_host: str = "127.0.0.1"

    policy: Policy = Policy()
    radio: Radio = Radio()
    solver: SolverSettings = SolverSettings()
    access_points: dict[str, AccessPointFacts] = Field(default={})

    @property
    def timeout_s(self) -> float:
        """How long a device may take over one answer."""
        return self.timeout or min(max(0.3 * self.interval, _SHORTEST_TIMEOUT_S), _LONGEST_TIMEOUT_S)


def load_config(path: Path | None, flags: dict[str, Any]) -> Config:
    """A flag that is None or an empty list was not given."""
    given = {name: value for name, value in flags.items() if value not in (None, [])}
    settings = _read(path) if path else {}
    if given.keys() & {"url", "data_dir"}:
        settings = {name: value for name, value in settings.items() if name not in ("url", "data_dir")}
    try:
        config = validate(Config, settings | given)
    except InputError as error:
        name = str(error.place).partition("[")[0]
        place = f"--{name.replace('_', '-')}" if name in given else f"{path}: {error.place}"
        raise InputError(error.message, place) from None
    if not (config.openwrt or config.hostapd):
        raise InputError("give a device: --openwrt http://ADDRESS/ubus, --hostapd DIR, or --config FILE")
    if config.url and config.data_dir:
        raise InputError("is for a service of its own, so it does not go with --url", "--data-dir")
    return config


def _read(path: Path) -> dict[str, Any]:
    try:
        text = path.read_bytes()
        settings = tomllib.loads(
            text.decode("utf-16" if text[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", str(path)) from None
    except ValueError as error:
        raise InputError(f"is not TOML: {error}", str(path)) from None
    if "password" in settings:
        raise InputError("must not hold the password: set ASRA_STEER_PASSWORD", str(path))
    for name in settings.keys() & _PATHS:
        settings[name] = _beside(path, settings[name], may_name_ap=name == "neighbours")
    return settings


def _beside(config: Path, value: Any, *, may_name_ap: bool) -> Any:
    """A relative path starts at the file's own folder. A value of the wrong type is refused later."""
    if isinstance(value, list):
        return [_beside(config, item, may_name_ap=may_name_ap) for item in value]
    if not isinstance(value, str):
        return value
    owner, sign, file = value.rpartition("=") if may_name_ap else ("", "", value)
    return f"{owner}{sign}{config.parent / file}"
