"""What solvers and people call the components of stress, and the places where they act."""

from itertools import product

from service.mechanics.multiaxial import COMPONENTS
from service.tables.headings import Vocabulary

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
_SYMBOLS = ("S", "S S", "SI", "sig", "sigma", "σ", "stress", "stress S", "Spannung")
_OF_NORMAL, _OF_SHEAR = ("normal", "normal stress"), ("T", "tau", "τ", "shear", "shear stress")


def _spellings(component: str) -> list[str]:
    indices, symbols = _INDICES[component], _SYMBOLS + (_OF_SHEAR if component[1:] else _OF_NORMAL)
    bare = [index for index in indices if len(index) == 2 and index.isalpha()]
    return [*bare, *map(" ".join, product(symbols, indices))]


def _numbered(*words: str) -> list[str]:
    return list(map(" ".join, product(words, ("", "id", "label", "number", "no", "nr", "num"))))


VOCABULARY = Vocabulary(
    {
        **{component: _spellings(component) for component in COMPONENTS},
        "node": [*_numbered("node", "grid", "Knoten"), "nid", "nodes"],
        "element": [*_numbered("element", "elem"), "eid"],
        "point": ("int", "int pt", "integ pnt", "integration point", "gauss point", "ip"),
        "face": ("face", "side", "surface", "layer", "section point", "shell face"),
        "part": ("part", "instance", "part instance", "part instance name", "body", "region"),
        "step": ("step", "step name", "load step", "load case", "case", "subcase"),
        "frame": ("frame", "substep", "increment", "time"),
    },
    ("ODB name", "section name", "material name", "material"),
    {"node": ("id", "label", "no", "point", "point id", "name"), **{axis: (axis,) for axis in "xyz"}},
    minor=(*STEPS, "part", "face"),
)


def component_of(heading: str) -> str | None:
    """A bare X is a coordinate."""
    meaning = VOCABULARY.meaning(heading)
    return meaning.path if meaning and meaning.path in COMPONENTS and not VOCABULARY.is_fallback(heading) else None
