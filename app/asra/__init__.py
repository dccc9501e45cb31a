"""The scheme-planning service of a self-optimising network.

`asra.plan`, `asra.client`, `asra.schema` and `asra.steering` are public. The other packages are the inside
of the `asra` command.
"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from asra.errors import InputError
from asra.machine import refusing_unsupported_machines

if TYPE_CHECKING:
    from asra.schema import Scheme, Snapshot

__all__ = ["InputError", "plan"]


def plan(snapshot: "Snapshot | Mapping[str, Any] | str | os.PathLike[str]") -> "Scheme":
    """Plan in this process, with no server. Raises an `InputError` that names the field, UE or row.

    `snapshot` is a model, a dict in the shape of its JSON, or the path of any file that `asra plan` reads.
    """
    with refusing_unsupported_machines():
        # Imported here, so that `import asra.client` does not load the solver.
        from asra import planning
        from asra.ingest import InputFile, read_files
        from asra.schema import Scheme
        from asra.schema.snapshot import snapshot_json
        from asra.snapshot import read_snapshot

        if isinstance(snapshot, str | os.PathLike):
            tables = read_files([InputFile.from_path(Path(snapshot))])
        else:
            tables = read_snapshot(snapshot_json(snapshot))
        return Scheme.model_validate_json(planning.write_scheme(planning.plan(tables)))
