"""The service's sentences, for a person. They are written for programs too, and those of a saved version are sealed, so
they are put into a reader's words and units only when they are shown."""

import re
from functools import cache

from service.calculations.schemas import CheckSchema
from service.reports import labels
from service.values import units
from service.values.fields import Choice
from service.values.notation import converted, number

CHAPTER = "Variable Loading and Fatigue Failure"

_QUOTED = re.compile(r"""((?<!\w)'[^']*'(?!\w)|“[^”]*”)""")
_FIGURE = r"[−-]?\d+(?:\u202f\d{3})*(?:\.\d+)?(?:e[+-]?\d+)?"
_UNIT = "|".join(re.escape(one) for one in ("MPa", "mm²", "mm³", "mm", "N·m", "N", "°C", "µm"))
_QUANTITY = re.compile(rf"(?<![\w.,])(?:({_FIGURE})( to | and ))?({_FIGURE})[ \u00a0]({_UNIT})(?![\w·/])")
_OF_A_ROW = re.compile(r"\b[a-z]+\.\d+(?:\.[a-z_]+)+")
_REWORDED = {
    r"(?:with|in) the parameter column": "under “Taken for”",
    r"add ('[^']*') to the parameter ignore": r"type \1 under “Leave out”",
    r"name (it|the other|\w+ column) in (?:the parameter )?ignore(?: to leave it out)?": r"set \1 to “Leave out”",
    r"(Put (?:the|its) unit in the heading),? or under “Taken for”": r"\1 or under “Unit”",
    r"list (them|these) in the parameter zero": r"list \1 under “Components that are zero”",
    r"list (them|these) in the parameter exclude": r"list \1 under “Nodes to leave out”",
    r"list the two in the parameter steps": "list the two under “Steps to take”",
    r", as in '[^']*=[^']*'": "",
    r"([Ss]et|with) (?:the parameter )?(decimal|delimiter|encoding|sheet)\b": r"\1 the \2",
    r"the decimal to": "the decimal mark to",
    r', such as \{"shape": "round"\}': "",
}


def source(text: str) -> str:
    return re.sub(r"\bChapter(?=,|$)|\b[Tt]he chapter(?='s)", CHAPTER, text)


@cache
def _code_names() -> tuple[re.Pattern[str], dict[str, str]]:
    """Those that are no plain words: fields, the groups that hold them, and choices."""
    fields = labels.every_field()
    paths = {".".join(path.split(".")[:depth]) for path in fields for depth in range(1, 5)}
    named = {path: f"“{labels.label(path)}”" for path in paths if ".0" not in path}
    for path, field in fields.items():
        named.setdefault(path.rpartition(".")[2], f"“{field.title if '.0' in path else labels.label(path)}”")
        if isinstance(field, Choice):
            named |= {one: labels.choice(one) if path == "method" else one.replace("_", " ") for one in field.choices}
    named = {name: words for name, words in named.items() if re.search(r"[._]|^din743$", name)}
    names = "|".join(map(re.escape, sorted(named, key=len, reverse=True)))
    return re.compile(rf"(?<![\w.])(?:{names})(?!\w|\.\w)"), named


def _in_us(found: re.Match[str]) -> str:
    def figure(text: str) -> str:
        return number(converted(float(text.replace("−", "-").replace("\u202f", "")), found[4])[0], 6)

    start = figure(found[1]) + found[2] if found[1] else ""
    return f"{start}{figure(found[3])}\u00a0{units.us_unit(found[4])}"


def _own_words(text: str, us: bool) -> str:
    pattern, named = _code_names()
    text = pattern.sub(lambda found: named[found[0]], text)
    text = _OF_A_ROW.sub(lambda found: f"“{labels.label(found[0])}”", text)
    return _QUANTITY.sub(_in_us, text) if us else text


def plain(text: str, us: bool = False) -> str:
    """What stands in quotation marks is the user's, and stays as it is."""
    for pattern, words in _REWORDED.items():
        text = re.sub(pattern, words, text)
    about, colon, rest = text.partition(": ")
    if colon and (labels.field_at(None, about) or about.partition(".")[0] in CheckSchema._declared_fields):
        text = f"{labels.label(about)}: {rest}"
    pieces = _QUOTED.split(source(text))
    return "".join(piece if index % 2 else _own_words(piece, us) for index, piece in enumerate(pieces))
