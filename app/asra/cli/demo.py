"""`asra demo`."""

import time
from contextlib import suppress
from importlib.resources import files
from typing import Annotated

import typer

from asra.cli.connect import connect
from asra.cli.summary import print_summary
from asra.cli.terminal import plain_console


def demo(
    keep: Annotated[
        bool, typer.Option("--keep", help="Leave the service running until Ctrl-C, to browse its pages.")
    ] = False,
) -> None:
    """Start the service on a free port, post a bundled snapshot, and show the scheme and its gain."""
    from asra.planning import read_scheme

    console = plain_console()
    with connect() as (url, client):
        console.print(f"The service is running at {url}")
        console.print("Posting an invented railway station, with most phones on the strongest Wi-Fi.")
        job, scheme = client.plan(files("asra.cli").joinpath("demo.json").read_bytes())
        console.print(f"Job {job.id} {job.state}: {job.ues} UEs on {job.nodes} nodes.\n")
        print_summary(read_scheme(scheme.model_dump_json().encode()), console)
        ue = max(scheme.handovers, key=lambda move: move.rate_after_mbps / move.rate_before_mbps).ue
        console.print(f"\nWhy move {ue}? {client.explain(job.id, ue).message}\n")
        if not keep:
            console.print("To browse this as a web page: asra demo --keep")
            console.print("To plan your own network:     asra plan FILE, or asra serve")
            return
        for name, path in (("Report", job.links.report), ("Jobs", "/"), ("API", "/docs")):
            console.print(f"{name:7}{url}{path}", soft_wrap=True)
        with suppress(KeyboardInterrupt):
            console.print("Press Ctrl-C to stop.")
            while True:
                time.sleep(3600)
