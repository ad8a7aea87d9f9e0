"""A short way to declare the marshmallow schema of a reply, for the OpenAPI document."""

from collections.abc import Collection
from copy import copy
from typing import Any

from marshmallow import Schema, fields

AnyField = fields.Field[Any]


def reply(name: str, /, *bases: type[Schema], **members: AnyField) -> type[Schema]:
    return type(f"{name}Schema", bases or (Schema,), dict(members))


def _options(about: str, null: bool, optional: bool) -> dict[str, Any]:
    return {"allow_none": null, "required": not optional, "metadata": {"description": about} if about else {}}


def number(about: str = "", null: bool = False, optional: bool = False) -> AnyField:
    return fields.Float(**_options(about, null, optional))


def integer(about: str = "", null: bool = False, optional: bool = False) -> AnyField:
    return fields.Integer(**_options(about, null, optional))


def text(about: str = "", null: bool = False, optional: bool = False) -> AnyField:
    return fields.String(**_options(about, null, optional))


def one_of(choices: Collection[str], about: str = "", null: bool = False) -> AnyField:
    enum = [*choices, None] if null else list(choices)
    return fields.String(required=True, allow_none=null, metadata={"enum": enum, "description": about})


def flag(about: str = "", null: bool = False, optional: bool = False) -> AnyField:
    return fields.Boolean(**_options(about, null, optional))


def anything(about: str = "", optional: bool = False) -> AnyField:
    return fields.Raw(**_options(about, True, optional))


def mapping(
    values: type[Schema] | None = None, about: str = "", null: bool = False, optional: bool = False
) -> AnyField:
    return fields.Dict(values=fields.Nested(values) if values else None, **_options(about, null, optional))


def nested(schema: type[Schema], about: str = "", null: bool = False, optional: bool = False) -> AnyField:
    return fields.Nested(schema, **_options(about, null, optional))


def many(item: type[Schema] | AnyField, about: str = "", optional: bool = False) -> AnyField:
    return fields.List(
        item if isinstance(item, fields.Field) else fields.Nested(item), **_options(about, False, optional)
    )


def all_optional(schema: type[Schema]) -> type[Schema]:
    members = {name: copy(member) for name, member in schema().fields.items()}
    for member in members.values():
        member.required, member.parent = False, None
    return type(schema.__name__, (Schema,), members)


def page_of(item: type[Schema]) -> type[Schema]:
    name = item.__name__.removesuffix("Schema") + "Page"
    return reply(name, items=many(item), next_cursor=text("Pass it as `cursor` for the next page.", null=True))


Warning_ = reply("Warning", code=text(), message=text())
Error = reply("Error", field=text("A dotted path, or a cell."), message=text())
Change = reply("Change", **{"path": text(), "from": anything(), "to": anything()})
