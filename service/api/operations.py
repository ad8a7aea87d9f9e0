"""Routes for whoever runs the service."""

from flask import Blueprint, Response

from service import __version__
from service.api import http
from service.context import Permission
from service.errors import SetupError, Unavailable
from service.serving import metrics
from service.serving.requests import service
from service.storage import fitness, migrate

blueprint = Blueprint("operations", __name__)


@blueprint.get("/healthz")
def health() -> Response:
    return http.json_response({"status": "ok", "version": __version__})


@blueprint.get("/readyz")
def readiness() -> Response:
    try:
        migrate.require_current(service().database)
    except SetupError:
        raise Unavailable("The database is missing, or its schema is not this software's.") from None
    if reason := fitness.why_not_recording(service().database):
        raise Unavailable(reason)
    return http.json_response({"status": "ready"})


@blueprint.get("/metrics")
def show_metrics() -> Response:
    http.authenticated().actor.require(Permission.OWN_ACCOUNT)
    return metrics.page()
