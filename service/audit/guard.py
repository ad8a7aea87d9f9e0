"""The door to every use case: the permission check, and the record of a refusal."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from service.audit.chain import record
from service.context import Context, Permission
from service.errors import Forbidden, Problem
from service.values.documents import printable

P = ParamSpec("P")
R = TypeVar("R")
UseCase = Callable[Concatenate[Context, P], R]


def use_case(
    permission: Permission, attempt: str, subject: str, reads: bool = False
) -> Callable[[UseCase[P, R]], UseCase[P, R]]:
    """Check the permission, and audit a known user's refused attempt.

    ``subject`` is formatted with the positional arguments. Of a use case that only ``reads``, only a lack of
    permission is audited: a mistyped search is nobody's business.
    """

    def decorate(function: UseCase[P, R]) -> UseCase[P, R]:
        @wraps(function)
        def guarded(context: Context, /, *args: P.args, **kwargs: P.kwargs) -> R:
            try:
                context.actor.require(permission)
                return function(context, *args, **kwargs)
            except Problem as problem:
                if context.actor.role and problem.status < 500 and (not reads or isinstance(problem, Forbidden)):
                    details = {"attempt": attempt, "status": problem.status, "reason": printable(problem.detail, 500)}
                    record(context, "refused", printable(subject.format(*args), 200), details)
                raise

        return guarded

    return decorate


def admit(context: Context, permission: Permission, subject: str) -> None:
    """For a page that only leads up to a use case, and is of no use to whoever may not run it."""
    use_case(permission, "page.open", "page{0}")(lambda context, subject: None)(context, subject)
