"""Every grade's names in memory, for a name that is not typed just as it is stored."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Literal, NamedTuple

from service.materials import designations, records
from service.materials.designations import Reading
from service.values import names
from service.values.shapes import MaterialRecord

Match = Literal["same", "near", "similar"]
"""The grade that was named; another grade that is listed as close to it; or one whose name is much like it."""

_SHORTEST_STEM, _SHORTEST_TYPO = 3, 5


class _Entry(NamedTuple):
    id: str
    grade: str
    system: str | None
    family: str
    facets: frozenset[str]
    is_near: bool
    is_default: bool
    """Whether it is what its grade's bare name means, though there are other conditions."""
    needs_condition: bool
    is_european: bool
    """As EN AW-6061-T6 is, beside 6061-T6."""


class Found(NamedTuple):
    ids: list[str]
    match: Match = "same"
    is_certain: bool = False
    """Whether the name means just these: one material, or several among which it does not choose."""


def _stems(atoms: list[str]) -> set[str]:
    """Its beginnings, such as S355 of S355J2 and 12050 of 12050.1."""
    beginnings = list(accumulate(atoms))
    stems = {*beginnings[1:], *(one.partition(".")[0] for one in beginnings if len(one.partition(".")[0]) > 3)}
    return {stem for stem in stems if len(stem) >= _SHORTEST_STEM}


def _typo_keys(core: str) -> set[str]:
    """Shared by two names that have the same figures, and differ by one letter or by two that are swapped."""
    if len(core) < _SHORTEST_TYPO or not re.search(r"\d", core) or sum(map(str.isalpha, core)) < 3:
        return set()
    return {core, *(core[:at] + core[at + 1 :] for at, char in enumerate(core) if at and char.isalpha())}


def _is_mixed(text: str) -> bool:
    return not text.isalpha() and not text.isdecimal()


def _is_of(entry: _Entry, reading: Reading) -> bool:
    """A bare number means nothing outside its standard, and one figure nothing without its metal: grade 2 of what?"""
    core = "".join(reading.grade)
    if core.isdecimal() and len(core) == 1 and not reading.families:
        return False
    of_system = not (core.isdecimal() and reading.system) or entry.system == reading.system
    return of_system and (not reading.families or entry.family in reading.families)


def _ids(entries: Iterable[_Entry]) -> list[str]:
    return list(dict.fromkeys(entry.id for entry in entries))


def _narrowed(entries: list[_Entry], reading: Reading) -> list[_Entry]:
    """To one, by the rules for a stored name."""
    if all(entry.family == "aluminium" for entry in entries):
        is_european = reading.is_european or not re.fullmatch(r"\d{4}", "".join(reading.grade))
        entries = [entry for entry in entries if entry.is_european == is_european] or entries
    if reading.condition or len({entry.grade for entry in entries}) > 1:
        return entries
    defaults = [entry for entry in entries if entry.is_default]
    unreserved = [entry for entry in entries if not entry.needs_condition]
    return next((some for some in (defaults, unreserved) if len(_ids(some)) == 1), entries)


def _names(record: MaterialRecord) -> Iterator[tuple[str, str | None, bool]]:
    """Each name, its standard, and whether it is that of another grade."""
    for name in (record["designation"], *record["aliases"]):
        yield name, designations.system_of(f"{name} {record['standard'] or ''}"), False
    for one in record["equivalents"]:
        yield one["name"], designations.system_of(one["standard"]), one["match"] == "near"


class NameIndex:
    def __init__(self, catalog: Iterable[MaterialRecord]) -> None:
        self._by_core: dict[str, list[_Entry]] = defaultdict(list)
        self._by_stem: dict[str, list[_Entry]] = defaultdict(list)
        self._by_typo: dict[str, list[_Entry]] = defaultdict(list)
        self._facets: set[str] = set()
        for record in catalog:
            self._add(record)

    def _add(self, record: MaterialRecord) -> None:
        own = _Entry(
            id=record["id"],
            grade=records.identity(record)[0],
            system=None,
            family=record["family"],
            facets=designations.condition_facets(record),
            is_near=False,
            is_default=not record["condition"],
            needs_condition=record.get("needs_condition", False),
            is_european="aw" in names.words(record["designation"]),
        )
        self._facets |= own.facets
        for name, system, is_near in _names(record):
            entry = own._replace(system=system or ("aa" if own.family == "aluminium" else None), is_near=is_near)
            for atoms in designations.stored_spellings(name, record):
                self._by_core["".join(atoms)].append(entry)
                for stem in _stems(atoms):
                    self._by_stem[stem].append(entry)
                for key in () if is_near else _typo_keys("".join(atoms)):
                    self._by_typo[key].append(entry)

    def _named(self, reading: Reading, near: bool) -> list[_Entry]:
        entries = self._by_core.get("".join(reading.grade), [])
        return [entry for entry in entries if entry.is_near == near and _is_of(entry, reading)]

    def _without_second_name(self, reading: Reading, entries: list[_Entry]) -> Reading:
        """A drawing may give the material number too, as in 42CrMo4 (1.7225)."""
        own = set(_ids(entries))
        numbers = [word for word in reading.condition if "." in word]
        agreed = {word for word in numbers if own <= {one.id for one in self._by_core.get(word, []) if not one.is_near}}
        return reading._replace(condition=reading.condition - agreed)

    def _answer(self, reading: Reading) -> Found | None:
        entries = self._named(reading, near=False) if reading.is_whole else []
        reading = self._without_second_name(reading, entries)
        fitting = [entry for entry in entries if reading.fits(entry.facets)]
        return Found(_ids(_narrowed(fitting, reading)), is_certain=True) if fitting else None

    def _own(self, reading: Reading) -> list[_Entry]:
        """The grade, in whatever condition. ČSN adds that after a point, and GOST how a steel was killed: Ст3сп."""
        core = "".join(reading.grade)
        is_cut_short = re.fullmatch(r"\d{5}|[cs]t\d", core)
        longer = [one for one in self._by_stem.get(core, []) if not one.is_near and one.system in ("csn", "gost")]
        return self._named(reading, near=False) or (longer if is_cut_short else [])

    def _longer(self, reading: Reading) -> list[_Entry]:
        core = "".join(reading.grade)
        is_a_stray_number = bool(reading.condition) and core.isdecimal() and len(reading.grade) == 1
        return [] if is_a_stray_number else [entry for entry in self._by_stem.get(core, []) if _is_of(entry, reading)]

    def _may_offer(self, reading: Reading) -> bool:
        """The 35 of 35 NiCr 6 is no grade."""
        core = "".join(reading.grade)
        return len(core) > 2 or (len(core) > 1 and self._says_a_condition(reading))

    def _says_a_condition(self, reading: Reading) -> bool:
        """Or nothing else at all. Other words, as in C45 W3, may make it another grade."""
        words = {word for word in reading.condition if not re.fullmatch(r"[th]\d+|\d{3,4}[cf]?|[p-z]", word)}
        return words <= self._facets

    def _offers(self, readings: list[Reading]) -> Iterator[tuple[Match, Reading, list[_Entry]]]:
        """The best first."""
        whole = [reading for reading in readings if reading.is_whole]
        yield from (("same", reading, self._own(reading)) for reading in whole if self._says_a_condition(reading))
        not_stored = [reading for reading in whole if not self._named(reading, near=False)]
        yield from (("near", reading, self._named(reading, near=True)) for reading in not_stored)
        for reading in readings:
            longer = self._longer(reading) if reading.is_whole else []
            yield "similar", reading, self._named(reading, near=False) or longer
        yield from (("similar", reading, self._alike(reading)) for reading in whole)

    def _alike(self, reading: Reading) -> list[_Entry]:
        core = "".join(reading.grade)
        stems = sorted((stem for stem in _stems(reading.grade) if len(stem) > _SHORTEST_STEM), key=len, reverse=True)
        by_typo = [entry for key in sorted(_typo_keys(core)) for entry in self._by_typo.get(key, [])]
        by_stem = next((found for stem in stems if _is_mixed(stem) and (found := self._by_stem.get(stem))), [])
        return [entry for entry in by_typo or by_stem if not entry.is_near and _is_of(entry, reading)]

    def _first_answer(self, readings: list[Reading]) -> Found | None:
        return next(filter(None, map(self._answer, readings)), None)

    def answer(self, name: str) -> Found | None:
        return self._first_answer(designations.readings(name))

    def find(self, name: str) -> Found:
        """What the name means; else what is closest to it; else nothing."""
        readings = designations.readings(name)
        if answer := self._first_answer(readings):
            return answer
        for match, reading, entries in self._offers(list(filter(self._may_offer, readings))):
            if entries:
                ordered = sorted(entries, key=lambda entry: (not reading.fits(entry.facets), entry.is_near))
                return Found(_ids(ordered), match)
        related = (self.find(relative).ids for relative in designations.relatives(name))
        return Found(next(filter(None, related), []), "similar")

    def has_rival(self, name: str, id_: str) -> bool:
        """Whether another material has that name too."""
        entries = (entry for reading in designations.readings(name) for entry in self._named(reading, near=False))
        return any(entry.id != id_ for entry in entries)
