"""What an unknown column seems to hold. Each reader says which of these it cannot safely leave out."""

import math
import re
from enum import Enum, auto

from service.tables import cells, headings, unit_words
from service.tables.table import NUMBER, Table
from service.values import names, units


class Suspect(Enum):
    NOTCH = auto()
    STRENGTH = auto()
    STRESS = auto()
    LOAD = auto()
    RATIO = auto()
    CYCLES = auto()
    COUNT = auto()
    FACTOR = auto()
    SIZE = auto()
    TEMPERATURE = auto()


# Each is searched in a heading's words, folded and with one space between them.
_PATTERNS = {
    Suspect.NOTCH: (
        r"notch|concentration|kerb|vrub|концентрац"
        r"|\b(?:scf|fsrf)\b|\bk ?[tf][a-z]?\d?\b|^(?:alpha|beta|[αβ]) ?k?\b"
    ),
    Suspect.STRENGTH: (
        r"strength|yield|ultimate|proof|endurance|fatigue|tensile|festigkeit|grenze|\bmez\b|предел"
        r"|snervamento|rottura|limite|resist[ae]n[cz]\w* (?:a|de)\b|strackgr|brottgr|wytrzym|强度|屈服|降伏|耐力"
        r"|极限|granica|grens"
        r"|^(?:f(?:[tcs]|br)[uy]|[uy](?:[tcs]?s|tor)|r ?(?:m|e[hl]?|[pt] ?[\d.]*)|s[sc]?(?:ut?|y)|s[efn])\b"
    ),
    Suspect.STRESS: (
        r"stress|sigma|\btau|^[στ]|mises|tresca|principal|spannung|contrainte|napeti|напряж"
        r"|^(?:s )?s ?(?:[123]{1,2}|[xyz]{1,2}|[am]|eqv|int|max|min)\b|^(?:sg|ch|channel|gau?ge|dms) ?\d+$"
    ),
    Suspect.LOAD: (
        r"torque|\bcouple$|moment|force|load|thrust|bending|torsion|axial|shear|tension|\bampl|alternating|kraft|\blast\b|сила"
        r"|^[mft] ?(?:[abmtxyz]|[btxyz] ?[am])?\d?$|^(?:mean|range|peak|max|min|maximum|minimum)(?: value)?$"
    ),
    Suspect.RATIO: r"^r$|\b(?:r|stress|load) ratio\b",
    Suspect.CYCLES: r"cycle|lastspiel|lastwechsel|schwingspiel|zykl|cykl|цикл|reversals",
    Suspect.COUNT: (
        r"\bcounts?\b|occurr|repeat|repetition|\breps\b|\btimes\b|^n ?[icf]?$|anzahl|haufigkeit|pocet|число"
        r"|\bqty\b|quantity|duration|revolutions|\bshare\b|^number$|number of|exceedance"
    ),
    Suspect.FACTOR: (
        r"factors?\b|faktor|reliability|survival|roughness|^k ?[a-e]$|^r[za]$|^q ?[a-z]?$"
        r"|^(?:scale|scaling|multiplier|offset|daf|(?:γ|gamma) ?[a-z]{0,2})$"
    ),
    Suspect.SIZE: (
        r"diam|\bdia\b|\bbore\b|radius|fillet|\bhole\b|thickness|\bwall\b|durchmesser|dicke|prumer"
        r"|^(?:d ?[a-z\d]?|od|(?:bar |raw )?stock|(?:bar |section )?size)$"
    ),
    Suspect.TEMPERATURE: r"temp(?:erat|\b)|teplota|температур",
}
_LABEL = re.compile(r"(?:^| )(?:case|lc|no|nr|id|name|step|node|point|type|class|state|(?<= )number)$")
_OTHER_PROPERTY = re.compile(r"modul|\bmod\b|young|hardness|stiffness|elongation|strain|exponent|^[eg]$")
_AT_A_STRAIN = re.compile(r"^(?:yield|proof|stress|rp)\b.*\d (?:\w+ )?(?:strain|elongation)")
_DIAMETER_SIGN = re.compile(r"[Øø⌀∅]")
_A_RESULT = re.compile(r"safety|reserve|utili[sz]ation|yield ratio|fatigue ratio")
_LENGTH_SYMBOL = re.compile(r"[bhrt]|id|width|height|depth|size|blank|billet|bar|section|[φф]")


def is_no_strength(heading: str) -> bool:
    """As a modulus or a hardness, whatever its unit."""
    return bool(_OTHER_PROPERTY.search(" ".join(names.words(headings.name_and_unit(heading)[0]))))


def by_heading(name: str, unit: str, is_numeric: bool = True) -> set[Suspect]:
    """A unit counts whatever the cells are. Words count only over figures or sizes, as over text they head a label."""
    text, dimension = " ".join(names.words(name)), units.dimension_of(unit)
    if _OTHER_PROPERTY.search(text) and not _AT_A_STRAIN.search(text):
        return set()
    has_sign = _DIAMETER_SIGN.search(name) if dimension is units.LENGTH else _DIAMETER_SIGN.fullmatch(name.strip())
    found = {Suspect.SIZE} if has_sign else set()
    if (is_numeric or dimension is units.LENGTH) and not _A_RESULT.search(text):
        found |= {suspect for suspect, pattern in _PATTERNS.items() if re.search(pattern, text)}
    is_a_load = dimension in unit_words.LOADS or unit_words.is_unconverted_load(unit)
    if _LABEL.search(text) or (unit_words.is_unit(unit) and not is_a_load and dimension is not units.PERCENT):
        found -= {Suspect.STRESS, Suspect.LOAD, Suspect.STRENGTH, Suspect.RATIO}
    if dimension is units.STRESS:
        found.add(Suspect.STRESS)
    elif is_a_load:
        found.add(Suspect.LOAD)
    elif dimension is units.TEMPERATURE and (len(unit) > 1 or text == "t"):
        found.add(Suspect.TEMPERATURE)
    elif dimension is units.LENGTH and _LENGTH_SYMBOL.fullmatch(text):
        found.add(Suspect.SIZE)
    return found


def unit_in_cells(table: Table, at: int) -> str:
    """The first unit that a column's first cells have, typed or in their number format."""
    typed = (units.unit_in(text) for text in table.columns[at].slice(0, 100).to_pylist())
    codes = table.stored_as(at)
    shown = [table.storage.formats[code - NUMBER - 1].unit for code in codes[codes > NUMBER][:1] if table.storage]
    return next((unit for unit in (*typed, *shown) if unit_words.is_unit(unit)), "")


def unit_of(table: Table, at: int) -> str:
    return headings.name_and_unit(table.headings[at])[1] or unit_in_cells(table, at)


def in_column(table: Table, at: int) -> set[Suspect]:
    name, unit = headings.name_and_unit(table.headings[at])
    is_numeric = cells.is_numeric(table.columns[at])
    if not unit and is_numeric:
        unit = unit_in_cells(table, at)
    names_a_notch = (
        not is_numeric and cells.matches(table.columns[at].slice(0, 100), r"^(?:K[tf]s?|SCF) ?(?:=.*)?$").any()
    )
    return by_heading(name, unit, is_numeric) | ({Suspect.NOTCH} if names_a_notch else set())


def figure(text: str, dimension: units.Dimension) -> float:
    """A remark's value; infinite if it cannot be read, as it may then be anything."""
    try:
        return units.parse(text, dimension)
    except ValueError:
        return math.inf
