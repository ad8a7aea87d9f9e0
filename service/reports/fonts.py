"""The report's fonts, and the characters that none of them has."""

from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

_SAMPLE = b'#set text(font: "DejaVu Sans")\n#sys.inputs.text'


@cache
def installed() -> Any:
    """DejaVu Sans, which has Czech, Greek and Cyrillic; and for other scripts, the system's."""
    import typst

    return typst.Fonts(font_paths=[str(files("matplotlib") / "mpl-data" / "fonts" / "ttf")])


@lru_cache(100)
def _can_print(characters: str) -> bool:
    """An archival PDF may have no box in place of a character, so the typesetter refuses to make one."""
    import typst

    try:
        typst.Compiler(font_paths=installed()).compile(_SAMPLE, sys_inputs={"text": characters}, pdf_standards="a-2b")
    except typst.TypstError:
        return False
    return True


def can_print(text: str) -> bool:
    letters = sorted(character for character in set(text) if character.isprintable() and not character.isascii())
    return _can_print(" ".join(letters))
