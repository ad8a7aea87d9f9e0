"""Every way in which the service says no. Each becomes one RFC 9457 problem reply."""

from http import HTTPStatus
from typing import Any, TypedDict


class FieldError(TypedDict):
    field: str
    message: str


class Problem(Exception):
    status = 500

    def __init__(self, detail: str, errors: list[FieldError] | None = None, **extra: Any) -> None:
        super().__init__(detail)
        self.detail = detail
        self.errors = errors or []
        self.extra = extra

    def document(self, request_id: str) -> dict[str, Any]:
        standard = {"type": "about:blank", "title": HTTPStatus(self.status).phrase, "status": self.status}
        return {**standard, "detail": self.detail, "errors": self.errors, **self.extra, "request_id": request_id}


class Malformed(Problem):
    status = 400


class Unauthenticated(Problem):
    status = 401


class Forbidden(Problem):
    status = 403


class NotFound(Problem):
    status = 404


class NotAcceptable(Problem):
    status = 406


class TimedOut(Problem):
    status = 408


class Conflict(Problem):
    status = 409


class Stale(Problem):
    status = 412


class TooLarge(Problem):
    status = 413


class UnsupportedType(Problem):
    status = 415


class Invalid(Problem):
    status = 422

    @classmethod
    def at(cls, field: str, message: str, **extra: Any) -> "Invalid":
        return cls.of([{"field": field, "message": message}], **extra)

    @classmethod
    def of(cls, errors: list[FieldError], **extra: Any) -> "Invalid":
        first = errors[0]
        detail = f"{first['field']}: {first['message']}" if first["field"] else first["message"]
        return cls(detail + (f" ({len(errors) - 1} more in errors)" if errors[1:] else ""), errors, **extra)

    def under(self, prefix: str) -> "Invalid":
        """The same errors, for a document that was nested at ``prefix``."""
        return Invalid.of(
            [{**error, "field": f"{prefix}.{error['field']}".rstrip(".")} for error in self.errors], **self.extra
        )


def refuse(errors: list[FieldError]) -> None:
    """Unless there are none."""
    if errors:
        raise Invalid.of(errors)


class PreconditionRequired(Problem):
    status = 428


class Throttled(Problem):
    status = 429


class Unavailable(Problem):
    status = 503


class Busy(Unavailable):
    """Other heavy work has the turn."""


class SetupError(Exception):
    """A setting, database or file that the operator must put right. Shown without a traceback."""
