"""Strict marshmallow building blocks, whose errors say what would be right."""

import difflib
import struct
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import UTC, datetime
from typing import Any, ClassVar

import marshmallow
import numpy as np
from marshmallow import ValidationError, fields

from service.errors import FieldError, Invalid
from service.values import units
from service.values.documents import CONTROL, Document, printable, timestamp

MAX_ERRORS = 200
_MOST_KEYS = 20_000
MAX_ID = 2**31 - 1


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """One with the same letters in another order goes first: xz is zx, not z."""
    typed, choices = name[:100].lower(), list(known)
    reordered = [one for one in choices if len(one) == len(typed) and sorted(one) == sorted(typed)]
    close = difflib.get_close_matches(typed, reordered, n=1, cutoff=cutoff if typed[2:] else 0)
    return next(iter(close or difflib.get_close_matches(typed, choices, n=1, cutoff=cutoff)), None)


class Schema(marshmallow.Schema):
    """Refuses unknown fields, and names the nearest known one."""

    error_messages: ClassVar[dict[str, str]] = {"type": "Give an object."}  # type: ignore[misc]

    def load(self, data: Any, **kwargs: Any) -> Any:
        if isinstance(data, dict) and len(data) > _MOST_KEYS:
            raise ValidationError(f"This object has {len(data):,} fields, far more than there are.")
        return super().load(data, **kwargs)

    def handle_error(self, error: ValidationError, data: Any, **kwargs: Any) -> None:
        if not isinstance(data, Mapping) or not isinstance(error.messages, dict):
            return
        known = [field.data_key or name for name, field in self.load_fields.items()]
        for name in [name for name in data if name not in known][:MAX_ERRORS]:
            guess = nearest(name, known)
            advice = f"Did you mean '{guess}'?" if guess else f"The fields here are: {', '.join(known) or 'none'}."
            error.messages[name] = [f"Unknown field. {advice}"]


class Field(fields.Field[Any]):
    """A field with a title for forms, and a JSON Schema for the OpenAPI document."""

    default_error_messages: ClassVar[dict[str, Any]] = {  # type: ignore[misc]
        "required": "This field is required.",
        "null": "Give a value, or leave the field out.",
    }

    def __init__(self, title: str = "", about: str = "", **kwargs: Any) -> None:
        self.title, self.about = title, about
        super().__init__(**kwargs)

    def json_schema(self) -> Document:
        return {}


class Quantity(Field):
    """A number in the dimension's default unit, or text with its unit, within inclusive bounds."""

    def __init__(
        self,
        dimension: units.Dimension,
        low: float,
        high: float,
        title: str = "",
        about: str = "",
        advice: str = "",
        **kwargs: Any,
    ) -> None:
        super().__init__(title, about, **kwargs)
        self.dimension, self.low, self.high = dimension, low, high
        bounds = f"Must be from {low:.10g} to {high:.10g} {dimension.default}".rstrip()
        self.range_message = f"{bounds}. {advice}".rstrip()

    def within(self, value: Any) -> Any:
        return (value >= self.low) & (value <= self.high)

    def read(self, value: Any) -> float:
        """One value, converted but not yet checked against the bounds."""
        if isinstance(value, str):
            return units.parse(value, self.dimension)
        if isinstance(value, bool) or not isinstance(value, int | float):
            default = self.dimension.default
            raise ValueError(f"Give a number in {default}, or text with its unit." if default else "Give a number.")
        return float(value) if abs(value) < 1e300 else np.inf

    def read_many(self, cells: list[Any]) -> tuple[Any, dict[int, str]]:
        """A list as an array, and why a cell is NaN. numpy alone would take true and null for numbers."""
        try:
            values = np.frombuffer(bytearray(struct.pack(f"{len(cells)}d", *cells)))
            suspects = np.flatnonzero((values == 0) | (values == 1))
            if bool not in set(
                map(type, cells if len(suspects) > len(cells) / 4 else [cells[row] for row in suspects.tolist()])
            ):
                return values, {}
        except (struct.error, TypeError, OverflowError):
            pass
        values, faults = np.full(len(cells), np.nan), {}
        for row, cell in enumerate(cells):
            try:
                values[row] = self.read(cell)
            except ValueError as error:
                faults[row] = printable(str(error), 200)
        return values, faults

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if isinstance(value, np.ndarray):  # a batch column, which is checked row by row with `within`
            return value
        try:
            number = self.read(value)
        except ValueError as error:
            raise ValidationError(str(error)) from None
        if not self.within(number):
            raise ValidationError(self.range_message)
        return np.float64(number)

    def json_schema(self) -> Document:
        unit = {"x-unit": self.dimension.default} if self.dimension.default else {}
        return {"type": ["number", "string"], "minimum": self.low, "maximum": self.high, **unit}


class WithUnit(np.float64):
    """A quantity that was typed with its unit, and so is not kN mistaken for N."""


class Load(Quantity):
    """A load or a stress. Loads as :class:`WithUnit` where it has one."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        number = super()._deserialize(value, attr, data, **kwargs)
        return WithUnit(number) if isinstance(value, str) and units.unit_in(value) else number


class Number(Quantity):
    def __init__(self, low: float, high: float, title: str = "", about: str = "", **kwargs: Any) -> None:
        super().__init__(units.NUMBER, low, high, title, about, **kwargs)


class Integer(Number):
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        number = float(super()._deserialize(value, attr, data))
        if not number.is_integer():
            raise ValidationError("Give a whole number.")
        return int(number)

    def json_schema(self) -> Document:
        return {"type": "integer", "minimum": self.low, "maximum": self.high}


class Text(Field):
    """Trimmed text. Where null is allowed, blank text is null."""

    def __init__(self, length: int, title: str = "", about: str = "", lines: bool = False, **kwargs: Any) -> None:
        super().__init__(title, about, **kwargs)
        self.length, self.lines = length, lines

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str | None:
        if not isinstance(value, str):
            raise ValidationError("Give text, in quotes.")
        if len(value) > self.length:
            raise ValidationError(f"Must be at most {self.length} characters long.")
        if CONTROL.search(value):
            raise ValidationError("Must not contain control characters.")
        text = "\n".join(value.strip().splitlines()) if self.lines else " ".join(value.split())
        if not text and not self.allow_none:
            raise ValidationError("Must not be blank.")
        return text or None

    def json_schema(self) -> Document:
        return {"type": "string", "maxLength": self.length}


class Choice(Field):
    def __init__(self, choices: Collection[str], title: str = "", about: str = "", **kwargs: Any) -> None:
        super().__init__(title, about, **kwargs)
        self.choices = tuple(choices)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        if value not in self.choices:
            guess = nearest(value, self.choices) if isinstance(value, str) else None
            advice = f" Did you mean '{guess}'?" if guess else ""
            raise ValidationError(f"Must be one of: {', '.join(self.choices)}.{advice}")
        return str(value)

    def json_schema(self) -> Document:
        return {"type": "string", "enum": list(self.choices)}


class Flag(Field):
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> bool:
        if value is not True and value is not False and value not in ("true", "false"):
            raise ValidationError("Give true or false.")
        return value in (True, "true")

    def json_schema(self) -> Document:
        return {"type": "boolean"}


class Time(Field):
    """An ISO 8601 date or time, UTC unless it says otherwise. Loads as the stored form."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        try:
            moment = datetime.fromisoformat(value)
            return timestamp(moment if moment.tzinfo else moment.replace(tzinfo=UTC))
        except (TypeError, ValueError, OverflowError):
            raise ValidationError("Give a date or time in ISO 8601, such as 2027-01-31T12:00:00Z.") from None

    def json_schema(self) -> Document:
        return {"type": "string", "format": "date-time"}


class Object(Field):
    """A JSON object that is checked elsewhere."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Document:
        if not isinstance(value, dict):
            raise ValidationError("Give an object.")
        return value

    def json_schema(self) -> Document:
        return {"type": "object"}


class Nested(fields.Nested):
    default_error_messages = Field.default_error_messages


class Items(fields.List[Any]):
    """A list whose length is checked before its items are."""

    default_error_messages = Field.default_error_messages

    def __init__(self, item: fields.Field[Any], fewest: int, most: int, **kwargs: Any) -> None:
        super().__init__(item, metadata={"minItems": fewest, "maxItems": most}, **kwargs)
        self.fewest, self.most = fewest, most

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> list[Any]:
        if not isinstance(value, list) or not self.fewest <= len(value) <= self.most:
            raise ValidationError(f"Give a list of {self.fewest} to {self.most} items.")
        return super()._deserialize(value, attr, data, **kwargs)


class Either(Field):
    """A plain value, or an object in its place."""

    def __init__(self, plain: Field, schema: type[Schema], **kwargs: Any) -> None:
        super().__init__(plain.title, plain.about, **kwargs)
        self.plain, self.schema = plain, schema()

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return self.schema.load(value) if isinstance(value, Mapping) else self.plain.deserialize(value)


def load(schema: marshmallow.Schema, data: Any) -> Document:
    try:
        loaded: Document = schema.load(data)
    except ValidationError as error:
        raise Invalid.of(list(_flatten(error.messages))[:MAX_ERRORS]) from None
    return loaded


def load_what_fits(schema: marshmallow.Schema, data: Any) -> tuple[Document, list[FieldError]]:
    """The fields that are right, and what is wrong with the rest."""
    try:
        return schema.load(data), []
    except ValidationError as error:
        valid = error.valid_data
        return valid if isinstance(valid, dict) else {}, list(_flatten(error.messages))[:MAX_ERRORS]


def _flatten(messages: Any, path: str = "") -> Iterator[FieldError]:
    if isinstance(messages, Mapping):
        for key, inner in messages.items():
            yield from _flatten(inner, path if key == "_schema" else f"{path}.{printable(str(key), 100)}".lstrip("."))
    else:
        yield from (FieldError(field=path, message=printable(message, 1000)) for message in messages)


def plain_fields(schema: marshmallow.Schema, prefix: str = "") -> dict[str, Field]:
    """Every plain field by its dotted path. The items of a list are at index 0."""
    found: dict[str, Field] = {}
    for name, field in schema.fields.items():
        path = prefix + name
        if isinstance(field, Items):
            path, field = f"{path}.0", field.inner
        if isinstance(field, Field):
            found[path] = field.plain if isinstance(field, Either) else field
        if isinstance(field, Either | Nested):
            found |= plain_fields(field.schema, path + ".")
    return found
