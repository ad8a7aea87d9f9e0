"""What is done around every request, outside Flask."""

from collections.abc import Iterable
from urllib.parse import unquote_to_bytes
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.exceptions import HTTPException, NotFound
from werkzeug.routing import Map

from service import gate


def gated(application: WSGIApplication) -> WSGIApplication:
    """A request that has entered the gate leaves it when its reply is ready, and before that is sent."""

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with gate.one_request():
            return application(environ, start_response)

    return serve


def _is_route(routes: Map, path: str) -> bool:
    try:
        routes.bind("").match(path)
    except HTTPException as refusal:
        return not isinstance(refusal, NotFound)
    return True


def mounted(application: WSGIApplication, sub_path: str, routes: Map) -> WSGIApplication:
    """Under a sub-path, which the proxy may take off or pass on."""
    root = unquote_to_bytes(sub_path).decode("latin-1")  # as WSGI has paths

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{root}/") and not _is_route(routes, path):
            environ["PATH_INFO"] = path.removeprefix(root) or "/"
        environ["SCRIPT_NAME"] = root
        return application(environ, start_response)

    return serve
