"""Names that differ, and look the same. The pairs of characters are Unicode's, from Technical Standard 39."""

from functools import cache

from service.values import names

_BLANK_LETTERS = dict.fromkeys([0x115F, 0x1160, 0x3164, 0xFFA0])
"""The Hangul fillers, which count as letters and show as nothing."""
_DIRECTION_MARK = "\u200e"


@cache
def _prototypes() -> dict[int, str]:
    """What each character is mistaken for. The library lists a prototype's copies, and each copy's one prototype."""
    from confusable_homoglyphs.confusables import confusables_data as twins

    prototypes = {}
    for listed, others in twins.items():
        twin = others[0]["c"]
        is_copy = len(others) == 1 and (len(twins[twin]) > 1 or len(twin) > len(listed) or twin < listed)
        character = listed.strip(_DIRECTION_MARK)
        if is_copy and len(character) == 1:
            prototypes[ord(character)] = twin.strip(_DIRECTION_MARK)
    return prototypes


def _skeleton(text: str) -> str:
    return text.translate(_prototypes())


def _looks(name: str) -> set[str]:
    """Case does not tell names apart, so a name looks like what it resembles as typed, and in lower case."""
    visible = " ".join(name.translate(_BLANK_LETTERS).split())
    return {names.folded(_skeleton(names.folded(form))) for form in (visible, _skeleton(visible))}


def look_alike(one: str, other: str) -> bool:
    return not _looks(one).isdisjoint(_looks(other))
