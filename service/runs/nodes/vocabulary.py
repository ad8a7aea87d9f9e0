"""What solvers and people call the components of stress, and the places where they act."""

import re
from itertools import product

from service.mechanics.multiaxial import COMPONENTS
from service.tables.headings import Vocabulary, name_and_unit
from service.values import names

NAMES = ("node", "element", "point", "face", "part")
"""The columns that together tell one row from another."""
STEPS = ("step", "frame")
OUT_OF_PLANE = ("z", "yz", "zx")

_INDICES = {
    "x": ("x", "xx", "11"),
    "y": ("y", "yy", "22"),
    "z": ("z", "zz", "33"),
    "xy": ("xy", "yx", "12", "21"),
    "yz": ("yz", "zy", "23", "32"),
    "zx": ("zx", "xz", "13", "31"),
}
_SYMBOLS = ("S", "S S", "SI", "sig", "sigma", "σ", "stress", "stress S", "Spannung", "solid S")
_OF_NORMAL, _OF_SHEAR = ("normal", "normal stress"), ("T", "tau", "τ", "shear", "shear stress")
_DERIVED = re.compile(
    r"mises|\bvm\b|tresca|\bprin|\bin p|\bout of p|equiv|eqv|intensity|\bsint\b|pressure|\binv|hydrostatic|triax"
    r"|maximum shear|max shear|^(?:s|sigma|σ) ?[123]$|strain|displacement|^(?:u|rf|coord|le|e|pe) "
)


def _spellings(component: str) -> list[str]:
    indices, symbols = _INDICES[component], _SYMBOLS + (_OF_SHEAR if component[1:] else _OF_NORMAL)
    bare = [index for index in indices if len(index) == 2 and index.isalpha()]
    return [*bare, *map(" ".join, product(symbols, indices))]


def _numbered(*words: str) -> list[str]:
    return list(map(" ".join, product(words, ("", "id", "label", "number", "no", "nr", "num"))))


VOCABULARY = Vocabulary(
    {
        **{component: _spellings(component) for component in COMPONENTS},
        "node": [*_numbered("node", "grid", "Knoten", "noeud"), "nid", "nodes"],
        "element": [*_numbered("element", "elem"), "eid"],
        "point": ("int", "int pt", "integ pnt", "integration point", "gauss point", "ip"),
        "face": ("face", "side", "surface", "layer", "section point", "shell face"),
        "part": ("part", "instance", "part instance", "part instance name", "body", "region"),
        "step": ("step", "step name", "load step", "load case", "case", "subcase"),
        "frame": ("frame", "substep", "increment", "time", "inst", "mode", "frequency"),
    },
    ("ODB name", "section name", "material name", "material"),
    {"node": ("id", "label", "no", "point", "point id", "name"), **{axis: (axis,) for axis in "xyz"}},
    minor=(*STEPS, "part", "face"),
)


def is_derived(heading: str) -> bool:
    """Whether it is a result that solvers write beside the components. Abaqus may cut its name short: S.Max. Prin."""
    return bool(_DERIVED.search(" ".join(names.words(name_and_unit(heading)[0]))))


def component_of(heading: str) -> str | None:
    """A bare X is a coordinate."""
    meaning = VOCABULARY.meaning(heading)
    return meaning.path if meaning and meaning.path in COMPONENTS and not VOCABULARY.is_fallback(heading) else None
