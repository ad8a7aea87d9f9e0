"""What a column's heading means: the field that it names, and its unit."""

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from service.tables import unit_words
from service.values import names
from service.values.fields import nearest

LONGEST = 200

_BRACKET = re.compile(r"[\[({](?:in )?([^\[\](){}]*)[\])}]")
_BEFORE_A_UNIT = re.compile(r"\s+in\s+|[\s,/_.:-]+|(?=(?:[mg]pa|[kp]si)$)", re.IGNORECASE)
_NEAR = 0.84
_MISTYPED = 0.75


class Meaning(NamedTuple):
    path: str
    unit: str


def key(name: str) -> str:
    """Alike whatever the case and punctuation."""
    return names.key(name).replace(".", "")


def _keys(name: str) -> tuple[str, str]:
    """The second is also alike whatever the order of words."""
    words = [word.replace(".", "") for word in names.words(name)]
    return "".join(words), " ".join(sorted(words))


def _without_units(heading: str) -> tuple[str, str]:
    """The heading less its bracketed units. Two that differ are both kept, and so will be refused."""
    found: list[str] = []

    def take(bracket: re.Match[str]) -> str:
        unit = bracket[1].strip()
        if not unit_words.is_unit(unit):
            return bracket[0]
        if not any(unit_words.same(unit, other) for other in found):
            found.append(unit)
        return " "

    return _BRACKET.sub(take, heading).strip(" ,"), " or ".join(found)


def _cut(heading: str) -> list[tuple[str, str]]:
    last = _BRACKET.search(heading, max(heading.rfind(mark) for mark in "[({"))
    if last and last.end() == len(heading):
        return [(heading, ""), (heading[: last.start()], last[1].strip(" -–"))]
    endings = [(heading[: cut.start()], heading[cut.end() :]) for cut in _BEFORE_A_UNIT.finditer(heading)]
    return [(heading, ""), *((name, unit) for name, unit in endings if name and unit_words.is_unit(unit))]


def readings(heading: str) -> list[tuple[str, str]]:
    """Each way to cut a heading into a name and a unit."""
    name, unit = _without_units(heading.strip()[:LONGEST])
    if not unit:
        return _cut(name)
    # What else the heading says of its unit must agree.
    return [
        (part, unit if unit_words.same(unit, more) or not more else f"{more} or {unit}") for part, more in _cut(name)
    ]


def name_and_unit(heading: str) -> tuple[str, str]:
    """The likeliest reading of a heading that is not known."""
    if unit_words.is_unmistakable(heading):
        return "", heading
    found = readings(heading)
    is_square = heading.rstrip().endswith("]")
    return next((one for one in found if one[1] and (is_square or unit_words.is_unit(one[1]))), found[0])


def with_unit(heading: str, unit: str) -> str:
    name, own = name_and_unit(heading)
    return heading if not unit or unit_words.same(own, unit) else f"{name.strip()} [{unit}]"


class Vocabulary:
    """The ways in which people head the columns for a set of fields."""

    def __init__(
        self,
        spellings: Mapping[str, Iterable[str]],
        harmless: Iterable[str] = (),
        fallbacks: Mapping[str, Iterable[str]] | None = None,
        minor: Collection[str] = (),
    ) -> None:
        """``harmless`` headings are never taken for a misspelling or a suspect. One of ``fallbacks`` means its field
        only in a table where no other column does. The ``minor`` fields are named as often above a table as in it."""
        self.minor = minor
        self._spelt = {key(name): name for known in spellings.values() for name in known}
        self._words = {word for name in self._spelt.values() for word in names.words(name)}
        self._harmless = set(map(key, harmless))
        self._fallbacks = {key(name) for known in (fallbacks or {}).values() for name in known}
        every = [*(fallbacks or {}).items(), *spellings.items()]
        self._paths = {one: path for path, known in every for name in known for one in _keys(name)}
        self.meaning = lru_cache(4096)(self._meaning)

    def _spelt_path(self, name: str) -> str | None:
        return next((self._paths[one] for one in _keys(name) if one in self._paths), None)

    def _path(self, name: str) -> str | None:
        """A heading may give both the name and the symbol, as in "Tensile strength Rm"."""
        if path := self._spelt_path(name):
            return path
        words = names.words(name)[:9]
        for cut in range(1, len(words)):
            path = self._spelt_path(" ".join(words[:cut]))
            if path and path == self._spelt_path(" ".join(words[cut:])):
                return path
        return None

    def _meaning(self, heading: str) -> Meaning | None:
        return next((Meaning(path, unit) for name, unit in readings(heading) if (path := self._path(name))), None)

    def is_fallback(self, heading: str) -> bool:
        return any(key(name) in self._fallbacks for name, _ in readings(heading))

    def is_harmless(self, heading: str) -> bool:
        return key(heading) in self._harmless

    def _is_typo(self, typed: str, known: str) -> bool:
        """Word for word, so that a heading with another word in it is never taken for this property."""
        typed_words, known_words = names.words(typed), names.words(known)
        return len(typed_words) == len(known_words) and all(
            word == meant or self._is_mistyped(word, meant)
            for word, meant in zip(typed_words, known_words, strict=True)
        )

    def _is_mistyped(self, word: str, meant: str) -> bool:
        is_no_word = word.isalpha() and len(word) > 3 and word not in self._words
        return is_no_word and SequenceMatcher(None, word, meant).ratio() >= _MISTYPED

    def near_miss(self, heading: str) -> str | None:
        """What to say of an unknown heading that is close to a known one."""
        for name, _ in readings(heading):
            if len(key(name)) > 3 and (close := nearest(key(name), self._spelt, _NEAR)):
                known = self._spelt[close]
                return f"Did you mean '{known}'?" if self._is_typo(name, known) else "It looks like an input."
        return None
