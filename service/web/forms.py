"""A form: what was typed, by dotted path, with the errors that belong beside each field."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from service.errors import Conflict, Invalid, Problem, Stale, Throttled, TooLarge
from service.values.documents import Document, leaves
from service.values.fields import Field, Quantity, Schema, plain_fields


def as_text(value: Any) -> str:
    """A value as it would be typed, with no digit lost."""
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def texts_of(document: Document) -> dict[str, str]:
    return {
        path: " | ".join(map(as_text, value)) if isinstance(value, list) else as_text(value)
        for path, value in leaves(document)
    }


class Form:
    def __init__(
        self, fields: Schema | Mapping[str, Field], values: Mapping[str, str] | None = None, us: bool = False
    ) -> None:
        self.fields = plain_fields(fields) if isinstance(fields, Schema) else dict(fields)
        self.values, self.us = dict(values or {}), us
        self.problem: Problem | None = None
        self.errors: dict[str, str] = {}
        self.shown: set[str] = set()

    @property
    def status(self) -> int:
        return self.problem.status if self.problem else 200

    def field(self, path: str) -> Field | None:
        return self.fields.get(re.sub(r"\.\d+", ".0", path)) or self.fields.get(path + ".0")

    def value(self, path: str) -> str:
        """What was typed. Asking for it marks the field as being on the page."""
        self.shown.add(path)
        return self.values.get(path, "")

    def units(self, path: str) -> tuple[str, str]:
        """The unit of a bare number, in SI and in US units."""
        field = self.field(path)
        return (field.dimension.default, field.dimension.us) if isinstance(field, Quantity) else ("", "")

    def errors_at(self, *paths: str, below: bool = False) -> list[str]:
        return [
            message
            for field, message in self.errors.items()
            if field in paths or (below and field.startswith(tuple(f"{path}." for path in paths)))
        ]

    def touches(self, *prefixes: str) -> bool:
        """Whether a folded group has a value or an error in it, and so must be open."""
        return any(
            path.startswith(prefixes) for path in [*self.errors, *(key for key, text in self.values.items() if text)]
        )

    def rows(self, name: str) -> list[int]:
        """The indices of a list's rows that have something typed in them."""
        typed = (path for path, text in self.values.items() if text.strip() and ":term" not in path)
        return sorted({int(row[1]) for path in typed if (row := re.match(rf"{name}\.(\d{{1,4}})[.:]", path))})

    def filled(self) -> dict[str, str]:
        return {path: text for path, text in self.values.items() if self.field(path) and text.strip()}

    @contextmanager
    def catching(self, *prefixes: str) -> Iterator[None]:
        """Keep a refusal on the form, rather than leave the page and lose what was typed."""
        try:
            yield
        except (Invalid, Conflict, Stale, TooLarge, Throttled) as problem:
            self.problem = problem
            for error in problem.errors:
                path = error["field"]
                for prefix in prefixes:
                    path = path.removeprefix(prefix)
                self.errors.setdefault(path, error["message"])
