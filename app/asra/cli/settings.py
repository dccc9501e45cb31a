"""Flags that take the place of a snapshot's settings."""

from typing import Any

from asra.errors import InputError


def settings_of(**flags: object) -> dict[str, Any]:
    """The flags that were given, for `SnapshotTables.with_settings`. An error names the flag."""
    from asra.schema.settings import Policy
    from asra.schema.snapshot import SnapshotHeader
    from asra.snapshot.validation import validate

    settings: dict[str, Any] = {"policy": {}, "solver": {}}
    for name, value in flags.items():
        if value is not None:
            settings["policy" if name in Policy.model_fields else "solver"][name] = value
    try:
        validate(SnapshotHeader, settings)
    except InputError as error:
        name = str(error.place).rpartition(".")[2]
        raise InputError(error.message, "--" + name.removesuffix("_s").replace("_", "-")) from None
    return settings
