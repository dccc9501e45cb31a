"""Health, metrics and the front page."""

import asyncio

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse, PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from asra.api.auth import ANYONE, require_key
from asra.api.collectors.service import ServiceCollector
from asra.api.gateway import gateway_of, run_in
from asra.api.problems import documented
from asra.export.job_list import render_job_list
from asra.jobs.refusals import RefusalError, store_silent

router = APIRouter(tags=["Status"])

_READINESS_S = 2


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def check_health() -> dict[str, str]:
    """The process is alive."""
    return {"status": "ok"}


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=documented(503))
async def check_readiness(request: Request) -> dict[str, str]:
    """The service is warm and able to take jobs."""
    state = request.app.state
    try:
        reason = await asyncio.wait_for(run_in(state.pools.probe, state.service.why_not_ready), _READINESS_S)
    except TimeoutError:
        reason = RefusalError("not_ready", store_silent().detail)
    if reason:
        raise reason
    return {"status": "ready"}


@router.get("/metrics", response_class=PlainTextResponse, responses=documented(401, 403))
async def get_metrics(request: Request) -> Response:
    """Prometheus metrics. They need a key like other routes, unless `ASRA_OPEN_METRICS` is set.

    A key for some networks gets the metrics of those, and none that counts the others too.
    """
    state = request.app.state
    request.state.caller = ANYONE
    if not state.service.settings.open_metrics:
        await require_key(request)
    elif state.service.settings.allowed_hosts:
        state.access.check_host(request)
    gateway = gateway_of(request)
    reach = gateway.caller.networks
    collectors = [ServiceCollector(gateway.service, reach), *([state.registry] if reach is None else [])]
    text = await gateway.run(lambda: b"".join(map(generate_latest, collectors)))
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)


@router.get(
    "/", response_class=HTMLResponse, responses=documented(401, 403), dependencies=[Depends(require_key)]
)
def get_job_list_page() -> str:
    """The jobs as a page, with live progress."""
    return render_job_list()
