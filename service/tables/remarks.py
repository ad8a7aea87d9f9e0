"""What a title, a comment or a footnote says that could change the answer."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from service.tables import cells, unit_words
from service.tables.table import Aside
from service.values import names, units

_WORD = re.compile(r"""[^\s\[\](){}:=,;#"'_]+""")
_FILE_ENDING = re.compile(r"\.(?:[ct]sv|txt|dat|xlsx)?$", re.IGNORECASE)
_CAPTION = re.compile(r"\b(?:units?|einheit(?:en)?|jednotk[ay]|единиц[аы])\b|单位|単位", re.IGNORECASE)
_PLURAL = re.compile(r"\b(?:units|einheiten|jednotky|единицы) ?[:=]", re.IGNORECASE)
_METRIC = re.compile(r"\b(?:SI|metric|metrisch)\b", re.IGNORECASE)
_CUSTOMARY = re.compile(r"\b(?:US|U\.S\.|imperial|english|customary|IPS|FPS)\b", re.IGNORECASE)
_EXCEPTIONS = re.compile(r"\b(?:unless|except|sofern|falls)\b", re.IGNORECASE)
_SCALED = re.compile(
    r"\b(?:scal(?:e|ing) ?factor|multiplier|multipl(?:y|ied) by|conversion factor)\W*(?!1(?:[.,]0*)?(?![\d.,e]))\d"
    r"|\bin (?:thousands|hundreds|millions|10+'?s|10+\^?\d* ?(?:psi|lb|N\b|Pa))"
    r"|(?:^|[\[(]|(?:values?|cycles|counts?) )[x×] ?10+\b"
    r"|\bdivided by \d|\bin (?:%|percent) of\b|\bnormali[sz]ed (?:to|by)\b|\bmean\b.{0,40}\b(?:removed|subtracted)",
    re.IGNORECASE,
)
_SETTING = re.compile(
    r"(?P<name>[^\W\d][^:=;,\t#\d]{0,60}?)(?:\s*[:=\t]\s*| (?:of |is |at )?)"
    r"(?P<value>[-+]?\d(?:[\d.,]*\d)?(?:[eE]\+?\d+)?)(?: ?(?P<unit>[^\s,;]+))?"
)

_OF_FIGURES = re.compile(r"stress|spannung|sigma|strength|force|load|moment|torque|value|amplitude")
_PRESSURE = {"pressure", "pressures", "druck", "tlak", "давление"}
_IN = {"in", "v", "в", "en"}
_NOT_MEANT = {"from", "not", "per", "von", "aus"}
_FILLERS = {*_IN, "is", "are", "unit", "units", "given"}
_NARROW = {
    "e", "g", "modulus", "moduli", "pressure", "hardness", "displacement", "deflection", "position", "stroke",
    "roughness", "rz", "ra", "time", "speed", "density", "weight", "mass",
}  # fmt: skip
"""A unit given for one of these says nothing of the other columns."""


class Declaration(NamedTuple):
    """A unit that a remark names."""

    aside: Aside
    unit: str
    subject: list[str]
    """The words that lead up to it."""
    is_firm: bool
    """Whether it is plainly said to be the unit of the figures, and not just mentioned."""

    @property
    def _last_word(self) -> str:
        return next((word for word in reversed(self.subject) if word not in _FILLERS), "")

    @property
    def is_narrow(self) -> bool:
        return self._last_word in _NARROW

    @property
    def is_said(self) -> bool:
        """As in "Stresses: psi" or "Units: psi", and not as in "Pressure: 3000 [psi]"."""
        return bool(_OF_FIGURES.match(self._last_word)) or (self.is_firm and not self.is_of_something_else)

    @property
    def is_of_something_else(self) -> bool:
        """Of a figure in the remark itself, or of a pressure."""
        return self._last_word.isdecimal() or not _PRESSURE.isdisjoint(self.subject)

    def names(self, heading: str) -> bool:
        words = set(names.words(heading))
        return bool(words) and words <= set(self.subject)


def _units_among(text: str) -> Iterator[tuple[str, int, int]]:
    """Each unit and where it stands. "N m" is one."""
    words = list(_WORD.finditer(text))
    taken = 0
    for word, following in zip(words, [*words[1:], None], strict=False):
        pair = text[word.start() : following.end()].rstrip(".") if following else ""
        unit = pair if units.dimension_of(pair) in (units.MOMENT, units.STRESS) else _FILE_ENDING.sub("", word[0])
        if word.start() >= taken and unit_words.is_unit(unit):
            taken = word.start() + len(unit)
            yield unit, word.start(), taken


def declarations(aside: Aside) -> list[Declaration]:
    text, found, subject_start = aside.text, [], 0
    is_a_row = aside.reason == "units" and unit_words.is_row_of_units(aside.cells)
    for unit, start, end in _units_among(text):
        before, after = text[:start].rstrip(), text[end:].lstrip()
        last = (names.words(before[-30:]) or [""])[-1]
        is_last = not after[:1].isalnum() or bool(re.match(r"(?:and|und|unless|except)\b", after))
        is_clear = unit_words.is_unmistakable(unit) or "°" in unit
        is_letter = unit.upper() in ("C", "F", "K")
        follows_a_number = bool(re.search(r"\d ?$", text[max(start - 2, 0) : start]))
        if follows_a_number or last in _NOT_MEANT or (unit.lower() == "in" and not is_last):
            continue
        is_firm = (
            is_a_row
            or (bool(_CAPTION.search(before)) and (is_clear or is_last or bool(_PLURAL.search(before))))
            or (before.endswith(("[", "(")) and after.startswith(("]", ")")) and not is_letter)
            or (is_clear and not before and not after and not aside.within)
            or (last in _IN and (is_clear or is_last) and not is_letter)
        )
        is_an_acronym = unit.isupper() and not text.isupper()
        if is_firm or (is_clear and not is_an_acronym):
            is_firm = is_firm and not _EXCEPTIONS.search(text)
            found.append(Declaration(aside, unit, names.words(text[subject_start:start]), is_firm))
            subject_start = end
    return found


def speaks_of_units(aside: Aside) -> bool:
    """Whether it sets out the file's units, so that a column which gets none from it is in doubt."""
    text = aside.text
    if not _CAPTION.search(text) or _METRIC.search(text):
        return False
    declared = declarations(aside)
    if declared and all(one.is_narrow or unit_words.is_time(one.unit) for one in declared):
        return False
    return bool(declared or _PLURAL.search(text) or _CUSTOMARY.search(text))


def scales(aside: Aside) -> bool:
    """Whether it says that the figures are to be multiplied."""
    return bool(_SCALED.search(aside.text))


def settings(aside: Aside) -> list[tuple[str, str]]:
    """Each name that it gives a figure, as in "Kt = 2.5", with that figure."""
    text, found, start = "\t".join(cells.filled(aside.cells))[:2000], [], 0
    while one := _SETTING.search(text, start):
        unit = one["unit"] if unit_words.is_unit(one["unit"] or "") else ""
        found.append((one["name"].strip(), f"{one['value']} {unit}".strip()))
        start = one.end() if unit else one.end("value")
    return found
