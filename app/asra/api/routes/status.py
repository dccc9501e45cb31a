"""Health, metrics and the front page."""

from functools import partial

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse, PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from asra.api.auth import require_key
from asra.api.gateway import gateway_of
from asra.api.problems import documented
from asra.export.job_list import render_job_list

router = APIRouter(tags=["Status"])


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def check_health() -> dict[str, str]:
    """The process is alive."""
    return {"status": "ok"}


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=documented(503))
async def check_readiness(request: Request) -> dict[str, str]:
    """The service is warm and able to take jobs."""
    gateway = gateway_of(request)
    if reason := await gateway.run(gateway.service.why_not_ready):
        raise reason
    return {"status": "ready"}


@router.get("/metrics", response_class=PlainTextResponse, responses=documented(401))
async def get_metrics(request: Request) -> Response:
    """Prometheus metrics. They need a key like other routes, unless `ASRA_OPEN_METRICS` is set."""
    gateway = gateway_of(request)
    if not gateway.service.settings.open_metrics:
        await require_key(request)
    text = await gateway.run(partial(generate_latest, request.app.state.registry))
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)


@router.get("/", response_class=HTMLResponse, responses=documented(401), dependencies=[Depends(require_key)])
def get_job_list_page() -> str:
    """The jobs as a page, with live progress."""
    return render_job_list()
