"""The grammar of a material's name: a standard's prefix, the grade, a family and a condition."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from service.calculations.part.material import STEELS
from service.values import names, treatments
from service.values.shapes import MaterialRecord

_SYSTEMS = {
    "aisi": "aisi", "sae": "aisi", "uns": "uns", "astm": "astm", "asme": "astm", "jis": "jis", "bs": "bs", "gb": "gb",
    "gost": "gost", "гост": "gost", "сталь": "gost", "csn": "csn", "stn": "csn", "pn": "pn", "aa": "aa", "aw": "aa",
}  # fmt: skip
_FAMILIES = {
    **dict.fromkeys(("steel", "stahl", "ocel", "stal", "acier", "acero", "acciaio"), STEELS),
    **dict.fromkeys(("ss", "sst", "stainless", "inox", "edelstahl"), ("stainless_steel",)),
    **dict.fromkeys(("aluminium", "aluminum", "al", "alu"), ("aluminium",)),
    **dict.fromkeys(("titanium", "titan", "ti"), ("titanium",)),
    **dict.fromkeys(("copper", "bronze", "cda"), ("copper",)),
    "iron": ("cast_iron",),
}
_SILENT = {"grade", "gr", "class", "cl", "type", "марка"}
"""Dropped wherever they stand."""
_NOISE = {
    "en", "din", "iso", "nr", "no", "wnr", "werkstoff", "werkstoffnummer", "material", "mat", "alloy", "carbon",
    "mild", "structural", "bar", "round", "rod", "plate", "per", "acc", "nach",
}  # fmt: skip
_BEFORE_A_GRADE = {*_SYSTEMS, "ss", "al", "ti"}
_AFTER_A_GRADE = {*treatments.CODES, "ss"}
"""Those that may touch the grade. Any other letter there makes it another grade, as in 304H."""

_REWRITES = (
    (r"\bw\W{0,2}nr\b", ""),
    (r"^(\d\d) ?(?:#钢?|号钢?|钢)", r"gb \1 "),  # 45#
    (r"\bст[. ]*(?=\d\d)", "gost "),  # Ст45, but not Ст3
    (r"\b(?:aisi ?|sae ?)?c-?(1[0-2][0-9l]\d\d?)(?![\d.])(?<!\d{5})", r"aisi \1"),  # C1045, from an open hearth
    (r"^(?:aisi |sae )?e(43\d\d)\b", r"aisi \1"),  # E4340, from an electric furnace
    (r"^(?:cda ?|c)([189]\d\d)$", r"c\g<1>00"),  # CDA 954
    (r"^(?:jis )?a([1-7]\d{3})(?:p|s|[bt][de]?)?\b", r"aa \1"),  # A5052P
    (r"^(\d{4})-0$", r"\1 o"),  # 6061-0
    (r"\b(17 ?- ?[47])\b(?! ?-?ph)", r"\1 ph"),  # 17-4
    (r"\b(r?st ?\d\d)\.(\d)\b", r"\1-\2"),  # St52.3
    (r"\b(s\d{3}j)o\b", r"\g<1>0"),  # S355JO
    (r"^(?:csn )?41 ?([1-9])(\d{3})\b", r"csn 1\1\2"),  # ČSN 41 1523, the standard for 11 523
    (r"^(?:(?:astm )?a48 |gr[ae]y |cast |iron )*class (\d\d)[abc]?(?![\w.])", r"a48 \1"),  # class 30B
    (r"\bti ?-?6 ?-? ?4\b|\btial6v4\b", "ti 6al 4v"),
)
"""Local habits, each as the catalog would write it."""
_RELATIVES = ((r"^c[kmf] ?(\d\d)", r"c\1"), (r"^sus ?(\d{3})", r"aisi \1"), (r"(\b\d\d ?\d{3})\.\d+\b", r"\1"))
"""Each leads to a grade that may be offered in its place."""
_CITATIONS = (
    (
        r"(?<=\S)[\s,;(]+(?:(?:din|bs|en|iso) )*(?:din|bs|en|iso|gost|гост|jis g|astm a) ?"
        r"\d{3,5}(?:-\d+)*(?::\d{4})?\)?",
        " ",
    ),
    (r"^(?:(?:din )?en \d{5}|bs 970)(?:-\d+)?\b", " "),
    (r"^astm a ?\d{2,3} ", "aisi "),
    (r"^gb/t ?\d+ ", "gb "),
)
"""The number of a standard, which a drawing cites beside the grade."""
_BRITISH = re.compile(r"en\d+|\d{3}m\d\d")
_ATOM = re.compile(r"\d+(?:[.,]\d+)?|[^\W\d_]+")
_MOST_ATOMS, _LONGEST_GRADE = 24, 10

_DIN_LETTERS = {"n": "normalized", "v": "qt"}
_LOOK_ALIKES = str.maketrans("авекмнорстух", "abekmhopctyx")
_SOUNDS = dict(zip("авгдеклмнпрстуфю", [*"avgdeklmnprstuf", "yu"], strict=True))

_STRUCTURAL_DELIVERY = {"as", "hot", "rolled", "normalized"}
"""EN 10025-2 gives +AR and +N the same strengths."""


class Atom(NamedTuple):
    """A run of letters, or a number."""

    text: str
    touches: bool
    """Whether nothing stands between it and the one before."""


def _atoms(text: str) -> list[Atom]:
    found = list(_ATOM.finditer(text))
    ends = [-1, *(one.end() for one in found)]
    atoms = [Atom(one[0].replace(",", "."), one.start() == end) for one, end in zip(found, ends, strict=False)]
    return [atom for atom in atoms if atom.text not in _SILENT]


def _core(atoms: Sequence[Atom]) -> list[str]:
    """Cyrillic letters are taken for the Latin ones that they look like, as either is typed for the other."""
    return [atom.text.translate(_LOOK_ALIKES) for atom in atoms]


def system_of(standard: str | None) -> str | None:
    return next((_SYSTEMS[word] for word in names.words(standard or "") if word in _SYSTEMS), None)


def _is_about_the_grade(word: str) -> bool:
    return word in _SYSTEMS or word in _FAMILIES or word in _NOISE


def stored_spellings(name: str, record: MaterialRecord) -> Iterator[list[str]]:
    """The grade in a stored name, less its prefixes and temper, in each way that it may be typed."""
    text, condition = names.folded(name), names.words(record["condition"] or "")
    if condition and record["family"] == "aluminium":
        text = text.removesuffix(f"-{condition[0]}")
    atoms = _atoms(text)
    while atoms[1:] and not atoms[1].touches and _is_about_the_grade(atoms[0].text):
        del atoms[0]
    yield _core(atoms)
    if re.fullmatch(r"astm a536 .*", text):  # ductile irons go by their three figures
        yield _core(atoms[2:])
    if re.search("[а-я]", text):
        for kha in ("kh", "ch", "x"):
            yield [atom.text.translate(str.maketrans(_SOUNDS | {"х": kha})) for atom in atoms]


def condition_facets(record: MaterialRecord) -> frozenset[str]:
    """All that may be said of a record's condition."""
    told = treatments.spelt_out(record["condition"] or "")
    found = treatments.facets([atom.text for atom in _atoms(told)])
    found |= {facet.removesuffix("c") for facet in found if re.fullmatch(r"\d+c", facet)}
    if "tempered" in found or "pre" in found:
        found |= {"quenched", "tempered", "hardened"}
    if "rolled" in found and "cold" not in found:
        found |= {"as", "hot"}
    if record["steel_group"] == "structural" and "delivered" in found:
        found |= _STRUCTURAL_DELIVERY
    if record["family"] == "stainless_steel" and found <= {"annealed", "flat", "products"}:
        found |= {"solution", "annealed"}
    if record["family"] == "aluminium" and "o" in found:
        found.add("annealed")
    if record["family"] == "cast_iron":
        found.add("cast")
    return frozenset(found)


class Reading(NamedTuple):
    """One guess at which part of a typed name is the grade."""

    grade: list[str]
    system: str | None
    families: Sequence[str]
    condition: set[str]
    """What the rest says, whether or not that means anything."""
    is_whole: bool
    """Whether the grade ends where a grade can, and so may answer."""
    is_european: bool
    """Whether it is an aluminium alloy by EN AW, whose record has that standard's minima."""

    def fits(self, facets: frozenset[str]) -> bool:
        """A word of the condition may be cut short."""
        return all(
            said in facets or (len(said) > 2 and said.isalpha() and any(one.startswith(said) for one in facets))
            for said in self.condition
        )


def _ends_a_grade(grade: str, after: list[Atom]) -> bool:
    if not after or not after[0].touches or after[0].text in _AFTER_A_GRADE:
        return True
    if after[1:]:
        return after[0].text in ("t", "h") and after[1].text.isdecimal()  # a temper
    if _BRITISH.fullmatch(grade):
        return after[0].text in set("pqrstuvwxyz")
    return (after[0].text == "v" and not grade.isdecimal()) or (after[0].text == "n" and grade.startswith("c"))


def _may_lead_a_number(word: str) -> bool:
    """As "annealed" may, and Nitronic may not."""
    return word in treatments.CODES or word.endswith("ed")


def _reading(atoms: list[Atom], start: int, end: int) -> Reading | None:
    before, grade, after = atoms[:start], _core(atoms[start:end]), atoms[end:]
    joined = "".join(grade)
    is_whole = _ends_a_grade(joined, after)
    if before and atoms[start].touches and before[-1].text not in _BEFORE_A_GRADE:
        return None
    if not is_whole and not after[0].text.isalpha():  # 40Х13 is no kind of 40Х
        return None
    words = [atom.text for atom in before + after]
    system = next((_SYSTEMS[word] for word in words if word in _SYSTEMS), None)
    families = min((_FAMILIES[word] for word in words if word in _FAMILIES), key=len, default=())
    is_a_bare_number = len(joined) < 4 and joined.isdecimal() and not (system or families)
    if is_a_bare_number and not all(_may_lead_a_number(atom.text) for atom in before):
        return None
    rest = [word for word in words if not _is_about_the_grade(word)]
    if rest == ["n"] or (rest == ["v"] and not _BRITISH.fullmatch(joined)):
        rest = [_DIN_LETTERS[rest[0]]]
    return Reading(grade, system, families, treatments.facets(rest), is_whole, "aw" in words)


def _rewritten(text: str, rules: Sequence[tuple[str, str]]) -> str:
    for pattern, replacement in rules:
        text = re.sub(pattern, replacement, text)
    return text


def readings(name: str) -> list[Reading]:
    """The longest grade first."""
    typed = names.folded(name[:400]).strip()
    found = []
    for text in dict.fromkeys((typed, _rewritten(typed, _CITATIONS).strip())):
        atoms = _atoms(treatments.spelt_out(_rewritten(text, _REWRITES)))
        sizes = range(_LONGEST_GRADE, 0, -1) if len(atoms) <= _MOST_ATOMS else ()
        spans = [(start, start + size) for size in sizes for start in range(len(atoms) - size + 1)]
        found += [reading for span in spans if (reading := _reading(atoms, *span))]
    return found


def relatives(name: str) -> list[str]:
    text = names.folded(name[:400]).strip()
    return [re.sub(pattern, relative, text) for pattern, relative in _RELATIVES if re.search(pattern, text)]
