"""The HTTP API: thin views over the use cases, and one shape of error."""

from flask import Flask

from service.api import accounts, analyses, audit, batches, calculations, materials, openapi, operations, parts
from service.api.http import problem_response
from service.api.routing import Route

__all__ = ["ROUTES", "problem_response", "register"]

ROUTES: list[Route] = [
    route
    for module in (calculations, batches, materials, analyses, parts, audit, accounts)
    for route in module.api.routes
]


def register(app: Flask) -> None:
    for route in ROUTES:
        app.add_url_rule(route.rule, route.name, route.dispatch, methods=[route.method])
    app.register_blueprint(operations.blueprint)
    app.register_blueprint(openapi.blueprint(ROUTES))
