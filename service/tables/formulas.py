"""Keeping text from becoming a formula when a spreadsheet opens a CSV file."""

import re

STARTS_FORMULA = r"^('*[=+\-@\t\r])"
_STARTS_FORMULA = re.compile(STARTS_FORMULA)


def guarded(text: str) -> str:
    return "'" + text if _STARTS_FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The exact inverse of :func:`guarded`."""
    return text[1:] if text.startswith("'") and _STARTS_FORMULA.match(text) else text
