"""Forgiving comparison of what people type."""

import re
import unicodedata


def folded(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    return "".join(char for char in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(char))


def words(text: str) -> list[str]:
    """Runs of letters and digits. A decimal mark between digits belongs to its word, as in 1.7225."""
    return [word.replace(",", ".") for word in re.findall(r"(?:[^\W_]|(?<=\d)[.,](?=\d))+", folded(text))]


def key(text: str) -> str:
    """The same for a name however its case, accents, spaces and hyphens are typed."""
    return "".join(words(text))
