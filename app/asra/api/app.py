"""Put the routes together."""

from functools import cache
from importlib.metadata import version

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline
from prometheus_client import CollectorRegistry, ProcessCollector

from asra.api.auth import require_key
from asra.api.collectors.service import ServiceCollector
from asra.api.description import describe
from asra.api.gateway import Gateway
from asra.api.observing import Observer
from asra.api.problems import answer_errors_as_problems, documented
from asra.api.routes import jobs, schemes, status, submit
from asra.jobs.service import Service


def create_app(service: Service) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="asra-planner",
        version=version("asra-planner"),
        summary="Measurement reports in; out comes which node serves each UE, and how near the best that is.",
        redoc_url=None,
        # Swagger UI would otherwise send the description to a validator on the internet.
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.gateway = Gateway(service)
    app.state.registry = registry = CollectorRegistry()
    registry.register(ServiceCollector(service))
    ProcessCollector(registry=registry)
    app.add_middleware(Observer, registry=registry)
    answer_errors_as_problems(app)
    for router in (submit.router, jobs.router, schemes.router):
        app.include_router(router, dependencies=[Depends(require_key)], responses=documented(401, 422, 503))
    app.include_router(status.router)
    infer = app.openapi
    app.openapi = cache(lambda: describe(app, infer()))  # type: ignore[method-assign]
    return app
