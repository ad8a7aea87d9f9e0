"""A form: what was typed, by dotted path, with the errors that belong beside each field."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple
from urllib.parse import urlencode

from service.errors import Conflict, Invalid, Problem, Stale, Throttled, TooLarge
from service.values.documents import Document, leaves
from service.values.fields import Field, Quantity, Schema, plain_fields


class Offer(NamedTuple):
    """A button that fills in fields and sends the form again."""

    label: str
    values: Mapping[str, str]

    @property
    def encoded(self) -> str:
        return urlencode(self.values)


def unmistakable(text: str) -> str:
    """1.125 could be taken for 1125, and 1.1250 cannot."""
    return re.sub(r"^([+-]?[1-9]\d{0,2}\.\d{3})(?![\deE.,])", r"\g<1>0", text)


def as_text(value: Any) -> str:
    """A value as it would be typed, with no digit lost."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return unmistakable(repr(value).removesuffix(".0"))
    return "" if value is None else str(value)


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
        self.offers: dict[str, list[Offer]] = {}
        """The answers to a field's error, where that is a question."""
        self.outcome: Document = {}
        """What came of sending it."""
        self.key = ""
        """Of the draft that it was opened from."""
        self.placeholders: dict[str, str] = {}
        self.needs: Mapping[str, str] = {}
        """For a field that may be needed, the condition under which it is."""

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

    def holds(self, condition: str) -> bool:
        """ "a=x,y&b=z": whether a has one of its values, and so has b. app.js reads the same."""
        parts = (part.partition("=") for part in condition.split("&") if part)
        return all(self.values.get(name, "") in values.split(",") for name, _, values in parts)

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
