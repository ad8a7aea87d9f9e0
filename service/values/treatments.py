"""The words and codes by which a drawing names a metal's condition."""

import re

from service.values import names

_TEMPERED = ("quenched", "tempered")
CODES = {
    "cd": ("cold", "drawn"),
    "hr": ("hot", "rolled"),
    "ar": ("as", "rolled"),
    "qt": _TEMPERED,
    "ht": ("hardened",),
    "ann": ("annealed",),
    "sta": ("solution", "treated", "aged"),
}
"""These may stand right after a number, as in 1045CD."""
_EN_SUFFIXES = {"n": "normalized", "a": "annealed", "at": "solution annealed", "c": "cd", "u": "ar"}
_SYNONYMS = {
    r"\bq ?(?:&|\+|and|/) ?t\b|\bh ?& ?t\b|vergu?e?tet|zuslecht\w*|улучш\w*|调质(?:处理)?|bonificato": " qt ",
    r"normali[sz]\w*|normalgegluht|нормализ\w*|正火": " normalized ",
    r"weichgegluht|gegluht|zihan\w*|отожж\w*|отжиг": "annealed",
    r"kaltgezogen|gezogen|\btazen\w*": "cd",
    r"warmgewalzt": "hr",
    r"heat.?treated": "ht",
    r"prehard\w*": "pre hardened",
    r"carburi[sz]\w*|case.?harden\w*|einsatzgehartet|渗碳": " carburized ",
    r"nitrid\w*": "nitrided",
    r"\bgray\b": "grey",
    r"(?<![a-z])t ?([34568])51[01]?\b": r"t\1",  # stress-relieved, with the temper's strengths
}
_FILLERS = {"and", "at", "in", "to", "the", "condition", "cond", "temper", "state"}
_SAID = re.compile(
    r"\+\s*[a-z]|(?<![a-z])(?:qt|cd|hr|ht|sta)(?![a-z])|tempered|harden|drawn|normalized|anneal|rolled|carburized|nitrided"
    r"|(?:\d|\b)[th] ?\d{1,4}$|^(?:bs ?)?(?:en ?\d+|\d{3}m\d\d) ?[p-z]$|\d ?v$|^s\d{3}q"
)


def spelt_out(text: str) -> str:
    """Folded, and with one word or code for each treatment."""
    text = re.sub(r"\+ ?(at|[nacu])\b", lambda code: f" {_EN_SUFFIXES[code[1]]} ", names.folded(text))
    for pattern, word in _SYNONYMS.items():
        text = re.sub(pattern, word, text)
    return text


def facets(words: list[str]) -> set[str]:
    """What some words say. A figure stays with its scale or letter, as in 540 C or H 900."""
    text = re.sub(r"\b(\d+) ([cf])\b", r"\1\2", " ".join(words))
    text = re.sub(r"\b([th]) (\d+)\b", r"\1\2", text)
    return {facet for word in text.split() if word not in _FILLERS for facet in CODES.get(word, (word,))}


def says_one(name: str) -> bool:
    """Whether a material's name says its condition."""
    return bool(_SAID.search(spelt_out(name).strip()))
