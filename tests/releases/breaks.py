"""What would break a program that was written against an older description of the service."""

ANY_TYPE = {"null", "boolean", "integer", "number", "string", "array", "object"}
LOWER_BOUNDS = ("minimum", "minItems", "minLength")
UPPER_BOUNDS = ("maximum", "maxItems", "maxLength")


def _resolved(node, document):
    """An OpenAPI document with each reference replaced by what it points at."""
    if isinstance(node, list):
        return [_resolved(item, document) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" not in node:
        return {key: _resolved(item, document) for key, item in node.items()}
    _, components, group, name = node["$ref"].split("/")
    return _resolved(document[components][group][name], document)


def _forms(schema):
    """A schema's alternatives, by JSON type."""
    forms = {}
    for inner in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())):
        forms |= _forms(inner)
    types = schema.get("type", () if forms else ANY_TYPE)
    return forms | dict.fromkeys([types] if isinstance(types, str) else types, schema)


def _in_schema(old, new, place, is_request):
    before, after = _forms(old), _forms(new)
    if is_request:
        yield from (f"{place} no longer takes {name}" for name in before.keys() - after.keys())
    else:
        yield from (f"{place} can now be {name}" for name in after.keys() - before.keys())
    for name in before.keys() & after.keys():
        yield from _in_choices(before[name], after[name], place, is_request)
        yield from _in_members(before[name], after[name], place, is_request)


def _in_choices(old, new, place, is_request):
    if "enum" in new:
        lost = [choice for choice in old.get("enum", ["any value"] * is_request) if choice not in new["enum"]]
        yield from (f"{place} lost the choice {choice}" for choice in lost)
    if is_request and "default" in old and new.get("default") != old["default"]:
        yield f"{place} has another default"
    if is_request:
        raised = [bound for bound in LOWER_BOUNDS if bound in new and new[bound] > old.get(bound, -1e999)]
        lowered = [bound for bound in UPPER_BOUNDS if bound in new and new[bound] < old.get(bound, 1e999)]
        yield from (f"{place} has a tighter {bound}" for bound in raised + lowered)


def _in_members(old, new, place, is_request):
    for name, member in old.get("properties", {}).items():
        if name in new.get("properties", {}):
            yield from _in_schema(member, new["properties"][name], f"{place}.{name}", is_request)
        else:
            yield f"{place}.{name} is gone"
    was_required, is_required = set(old.get("required", ())), set(new.get("required", ()))
    if is_request:
        yield from (f"{place}.{name} is now required" for name in is_required - was_required)
    else:
        yield from (f"{place}.{name} may now be missing" for name in was_required - is_required)
    for key in ("items", "additionalProperties"):
        if isinstance(old.get(key), dict):
            yield from _in_schema(old[key], new.get(key) or {}, f"{place}.*", is_request)


def _in_content(old, new, place, is_request):
    for media_type, before in old.get("content", {}).items():
        if (after := new.get("content", {}).get(media_type)) is None:
            yield f"{place} as {media_type} is gone"
        else:
            yield from _in_schema(before.get("schema", {}), after.get("schema", {}), place, is_request)


def _parameters(operation):
    """As the schema of one object."""
    by_name = {f"{one['in']}.{one['name']}": one for one in operation["parameters"]}
    return {
        "type": "object",
        "properties": {name: one["schema"] for name, one in by_name.items()},
        "required": [name for name, one in by_name.items() if one.get("required")],
    }


def _in_operation(old, new, place):
    if old["operationId"] != new["operationId"]:
        yield f"{place} has another operationId"
    yield from _in_schema(_parameters(old), _parameters(new), f"{place} parameters", True)
    yield from _in_content(old.get("requestBody", {}), new.get("requestBody", {}), f"{place} request", True)
    for status, reply in old["responses"].items():
        if status in new["responses"]:
            yield from _in_content(reply, new["responses"][status], f"{place} reply", False)
        else:
            yield f"{place} no longer answers {status}"


def in_openapi(old, new):
    found, after = set(), _resolved(new["paths"], new)
    for path, operations in _resolved(old["paths"], old).items():
        for method, operation in operations.items():
            place = f"{method.upper()} {path}"
            if method in after.get(path, {}):
                found.update(_in_operation(operation, after[path][method], place))
            else:
                found.add(f"{place} is gone")
    return sorted(found)


def _is_narrower(old, new):
    (old_low, old_high), (low, high) = old, new
    raised = low is not None and (old_low is None or low > old_low)
    return raised or (high is not None and (old_high is None or high < old_high))


def _in_command(old, new, command):
    yield from (f"{command} {name} is gone" for name in old if name not in new)
    for name, after in new.items():
        before = old.get(name, after | {"required": False})
        if after["required"] and not before["required"]:
            yield f"{command} {name} is now required"
        if after["default"] != before["default"]:
            yield f"{command} {name} has another default"
        narrower = _is_narrower(before["range"], after["range"]) or not set(before["choices"]) <= set(after["choices"])
        if narrower or after["type"] != before["type"]:
            yield f"{command} {name} takes other values"


def in_interface(old, new):
    """For what ``interface.described`` gives. A table's columns keep their places."""
    found = []
    for command, parameters in old["commands"].items():
        if command in new["commands"]:
            found += _in_command(parameters, new["commands"][command], command)
        else:
            found.append(f"{command} is gone")
    for group in ("routes", "settings", "warning codes", "metrics"):
        found += [f"{name} is gone" for name in old[group] if name not in new[group]]
    for table, columns in old["columns"].items():
        if new["columns"][table][: len(columns)] != columns:
            found.append(f"A column of the {table} is gone, or has moved")
    return found


def in_exchanges(old, new):
    """For what ``interface.exchanges`` gives. A field that was null or empty may have come to hold others."""
    found = []
    for request, parts in old.items():
        today = new.get(request, [])
        lost = [part for part in parts if not any(one == part or one.startswith(f"{part}.") for one in today)]
        found += [f"{request} lost its {part}" for part in lost] if today else [f"{request} is refused"]
    return found
