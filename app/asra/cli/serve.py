"""`asra serve`"""

from pathlib import Path
from typing import Annotated

import typer


def serve(
    host: Annotated[str | None, typer.Option(help="Address to listen on.", show_default="127.0.0.1")] = None,
    port: Annotated[int | None, typer.Option(help="0 takes a free one.", show_default="8000")] = None,
    data_dir: Annotated[
        Path | None, typer.Option(help="Where jobs are kept.", show_default="asra-data")
    ] = None,
) -> None:
    """Run the HTTP service. Its other settings are ASRA_* environment variables."""
    from asra.api.server import Server
    from asra.jobs.signals import on_stop_signals
    from asra.logs import configure_logs
    from asra.settings import load_settings

    settings = load_settings(host=host, port=port, data_dir=data_dir)
    configure_logs(settings)
    server = Server(settings)
    # uvicorn itself handles them only while its loop runs, and not while the service starts or closes.
    with on_stop_signals(server.handle_exit):
        server.serve_until_stopped()
