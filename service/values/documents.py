"""JSON documents: their stored text, digests, dotted paths and differences."""

import hashlib
import json
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any

import numpy as np
import orjson

from service.errors import Invalid, Malformed, TooLarge

Document = dict[str, Any]

_LONG_LIST = 200
_SMALL = 100_000
_ROOM = 20
_RARE = 200
_MOST_VALUES, _MOST_CONTAINERS = 20_000_000, 1_000_000
CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str, length: int) -> str:
    """Untrusted text, made safe to store and to quote."""
    return CONTROL.sub("\ufffd", text[:length])


def encode(value: Any) -> bytes:
    return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)


def to_text(value: Any) -> str:
    return encode(value).decode()


def _has_room_for(text: str | bytes) -> bool:
    """orjson sets aside twelve times the text. It uses little of that, but ends the process if it cannot have it."""
    try:
        np.empty(_ROOM * len(text), np.uint8)
    except MemoryError:
        return False
    return True


def from_text(text: str | bytes) -> Any:
    return orjson.loads(text) if len(text) < _SMALL or _has_room_for(text) else json.loads(text)


def without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    document = dict(pairs)
    if len(document) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        twice = next(key for key, following in pairwise(keys) if key == following)
        raise Invalid.at(printable(twice, 100), "This field is given twice.")
    return document


def _count_rare(text: bytes, mark: bytes) -> int:
    """Searching is many times quicker than counting, as long as there is little to find."""
    at = 0
    for found in range(_RARE):
        if not (at := text.find(mark, at) + 1):
            return found
    return _RARE + text.count(mark, at)


def _check_bulk(text: bytes) -> None:
    """Parsed, a few bytes of JSON take fifty. Refuse what would not fit in memory before trying."""
    if len(text) > 2 * _MOST_CONTAINERS and (
        (len(text) > 2 * _MOST_VALUES and text.count(b",") > _MOST_VALUES)
        or _count_rare(text, b"[") + _count_rare(text, b"{") > _MOST_CONTAINERS
    ):
        raise TooLarge(f"JSON may hold {_MOST_VALUES:,} values, in {_MOST_CONTAINERS:,} lists and objects. Split it.")


def _keys_outside_lists(value: Any) -> int:
    return len(value) + sum(map(_keys_outside_lists, value.values())) if isinstance(value, dict) else 0


def parse_json(text: bytes | str) -> Any:
    """The standard parser sees a field given twice, and lets NaN through to the field that will name it. The fast
    one will do for a large text if it has kept a key for every colon, as then none was given twice."""
    if len(text) > _SMALL:
        content = text if isinstance(text, bytes) else text.encode(errors="replace")
        _check_bulk(content)
        with suppress(ValueError, RecursionError):
            document = from_text(text)
            if _keys_outside_lists(document) == _count_rare(content, b":"):
                return document
            del document
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except RecursionError:
        raise Malformed("The JSON is nested too deeply.") from None
    except ValueError as error:
        raise Malformed(f"This is not valid JSON: {printable(str(error), 100)}.") from None


def digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def fingerprint(value: Any) -> str:
    """A digest that does not depend on the order of keys."""
    try:
        return digest(orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_SORT_KEYS))
    except TypeError:  # input not yet checked, with a huge integer or broken text: it equals nothing stored
        return ""


def timestamp(moment: datetime | None = None) -> str:
    """UTC in ISO 8601 at a fixed width, so that times sort as text and hash alike on every database."""
    moment = (moment or datetime.now(UTC)).astimezone(UTC)
    return moment.replace(tzinfo=None).isoformat(timespec="microseconds") + "Z"


def get_path(document: Any, path: str) -> Any:
    for key in path.split("."):
        if not isinstance(document, dict):
            return None
        document = document.get(key)
    return document


def with_path(document: Mapping[str, Any], path: str, value: Any) -> Document:
    """A copy of the document with one value set."""
    key, _, rest = path.partition(".")
    inner = document.get(key)
    return {**document, key: with_path(inner if isinstance(inner, dict) else {}, rest, value) if rest else value}


def only(document: Mapping[str, Any], *keys: str) -> Document:
    return {key: document[key] for key in keys}


def without(document: Mapping[str, Any], *keys: str) -> Document:
    return {key: value for key, value in document.items() if key not in keys}


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Document:
    """``base`` with ``changes`` laid over it, object by object."""
    result = dict(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if both else value
    return result


def leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each dotted path and its value. A list of plain values is one leaf."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from leaves(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for index, item in enumerate(value):
            yield from leaves(item, f"{path}.{index}")
    else:
        yield path, value


def abridged(value: Any) -> Any:
    """The value with each long list, such as a stress history, replaced by its length and digest."""
    if isinstance(value, dict):
        return {key: abridged(item) for key, item in value.items()}
    if isinstance(value, list) and len(value) > _LONG_LIST:
        return f"{len(value)} values, SHA-256 {fingerprint(value)}"
    return value


def changes(old: Any, new: Any, tolerance: float = 0.0) -> list[Document]:
    """What differs between two documents, beyond a relative tolerance. Null and absent are the same."""
    before, after = dict(leaves(old)), dict(leaves(new))
    return [
        {"path": path, "from": abridged(before.get(path)), "to": abridged(after.get(path))}
        for path in before | after
        if not _same(before.get(path), after.get(path), tolerance)
    ]


def _same(one: Any, other: Any, tolerance: float) -> bool:
    if tolerance and isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=tolerance, abs_tol=tolerance * 1e-6)
    return bool(one == other) or (one in (None, []) and other in (None, []))
