"""The named networks: their list, and each one's scheme, history and page."""

from email.utils import format_datetime
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import Field

from asra.api.bodies import model_answer
from asra.api.description import SCHEME_ANSWER
from asra.api.gateway import gateway_of
from asra.api.parameters import PageQuery, ReachedNetwork, StrictQuery
from asra.api.problems import documented
from asra.api.routes.schemes import SchemeQuery, scheme_answer
from asra.export.network_page import PLOTTED_SCHEMES, render_network
from asra.jobs.refusals import RefusalError
from asra.jobs.store import networks
from asra.jobs.store.reading import list_jobs, newest_with_scheme
from asra.schema import History, NetworkPage
from asra.schema.snapshot import NetworkName

router = APIRouter(tags=["Networks"])


class NetworkQuery(StrictQuery):
    limit: int = Field(default=100, ge=1, le=1000)
    cursor: NetworkName | None = Field(default=None, description="A `next_cursor`.")


class HistoryQuery(PageQuery):
    limit: int = Field(default=200, ge=1, le=1000)


@router.get("/v1/networks", response_model=NetworkPage)
async def list_networks(request: Request, query: Annotated[NetworkQuery, Query()]) -> Response:
    """List the networks that have had a scheme, by name, each with its scheme's job and age."""
    gateway = gateway_of(request)
    listing = partial(networks.list_networks, reach=gateway.caller.networks, **dict(query))
    return model_answer(await gateway.read(listing))


@router.get("/v1/networks/{network:text}/scheme", responses=SCHEME_ANSWER | documented(404, 413))
async def get_newest_scheme(
    request: Request, network: ReachedNetwork, query: Annotated[SchemeQuery, Query()]
) -> Response:
    """The scheme of the network's newest snapshot that has one.

    `Content-Location` names its job, `Age` is the seconds since that snapshot was measured, and
    `Last-Modified` is when the scheme was made.
    """
    gateway = gateway_of(request)
    await gateway.read(partial(networks.require_known, network=network))
    job = await gateway.read(partial(newest_with_scheme, network=network))
    if job is None or job.finished_at is None:
        raise RefusalError("not_found", "That network has no scheme.")
    answer = await scheme_answer(request, job, query)
    answer.headers.update(
        {
            "Content-Location": job.links.scheme,
            "Age": str(int(networks.age_s(job))),
            "Last-Modified": format_datetime(job.finished_at, usegmt=True),
            # A cache would otherwise take those two as leave to answer with an old scheme.
            "Cache-Control": "no-store",
        }
    )
    return answer


@router.get("/v1/networks/{network:text}/history", response_model=History, responses=documented(404))
async def get_history(
    request: Request, network: ReachedNetwork, query: Annotated[HistoryQuery, Query()]
) -> Response:
    """The KPIs, gap and moves of each of the network's schemes that is still kept, newest first."""
    history = partial(networks.history, network=network, **dict(query))
    return model_answer(await gateway_of(request).read(history))


@router.get("/v1/networks/{network:text}/report", response_class=HTMLResponse, responses=documented(404))
async def get_network_page(request: Request, network: ReachedNetwork) -> Response:
    """The network as a web page: its scheme's age, plots of its history, and its what-if jobs."""
    gateway = gateway_of(request)
    history = await gateway.read(
        partial(networks.history, network=network, limit=PLOTTED_SCHEMES, cursor=None)
    )
    job = await gateway.read(partial(newest_with_scheme, network=network))
    what_ifs = await gateway.read(partial(list_jobs, network=network, what_if=True, limit=10))
    age_s = networks.age_s(job) if job else None
    page = partial(render_network, network, job, age_s, history.rows, what_ifs.jobs)
    return HTMLResponse(await gateway.in_reader(page, input_bytes=0))
