"""Put the routes together."""

from functools import cache
from importlib.metadata import version

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline
from prometheus_client import CollectorRegistry, ProcessCollector

from asra.api.auth import Access, require_key
from asra.api.description import describe
from asra.api.gateway import ThreadPools
from asra.api.observing import Observer
from asra.api.problems import answer_errors_as_problems, documented
from asra.api.routes import evaluations, jobs, networks, offsets, outcomes, schemes, status, submit
from asra.jobs.service import Service


def create_app(service: Service, access: Access | None = None) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="asra-planner",
        version=version("asra-planner"),
        summary="Measurement reports in; out comes which node serves each UE, and how near the best that is.",
        redoc_url=None,
        # Swagger UI would otherwise send the description to a validator on the internet.
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service, app.state.pools = service, ThreadPools()
    app.state.access = access or Access(service.settings)
    app.state.registry = registry = CollectorRegistry()
    ProcessCollector(registry=registry)
    app.add_middleware(Observer, registry=registry)
    answer_errors_as_problems(app)
    guarded = documented(401, 403, 422, 503)
    for routes in (submit, evaluations, jobs, schemes, outcomes, networks, offsets):
        app.include_router(routes.router, dependencies=[Depends(require_key)], responses=guarded)
    app.include_router(status.router)
    infer = app.openapi
    app.openapi = cache(lambda: describe(app, infer()))  # type: ignore[method-assign]
    return app
