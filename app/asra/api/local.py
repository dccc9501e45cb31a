"""A private service for the length of a `with` block, as `asra demo`, `loop` and `steer` need."""

import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from asra.api.server import Server
from asra.settings import Settings


@contextmanager
def local_service(data_dir: Path | None = None) -> Iterator[str]:
    """Yields the URL. Jobs are accepted at once; `/readyz` says when the solver is warm.

    Its store lasts only if it is given a `data_dir`.
    """
    with tempfile.TemporaryDirectory(prefix="asra-") as folder:
        # Not read from the environment: a demo must never touch the user's real store.
        settings = Settings.model_construct(
            port=0, data_dir=data_dir or Path(folder), workers=1, drain_s=0, min_free_mb=0
        )
        server = Server(settings)
        thread = threading.Thread(target=server.serve_until_stopped, name="local service", daemon=True)
        thread.start()
        try:
            yield server.url
        finally:
            server.should_exit = True
            thread.join()
