"""From the bytes of a text file to its text."""

import codecs
import re

from service.errors import Invalid
from service.values.documents import Document

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NAMED = re.compile(r"utf-(8|16|32)(-[lb]e|-sig)?|cp\d+|iso8859-\d+|koi8-.|mac-\w+|ascii|shift_jis|gbk|big5|euc_kr")

# A table has too few words for statistics. What tells code pages apart is that, read rightly, its letters
# belong to one alphabet. Where two readings are equally good, the first wins, and a warning says so.
_ALPHABETS = (
    ("windows-1250", "áčďéěíňóřšťúůýžäöüß"),  # Czech, with German
    ("windows-1252", "äöüßàâæçéèêëîïôœùûÿ"),  # German, French
    ("windows-1252", "áéíñóúüãõçâêôàèìòù"),  # Spanish, Portuguese, Italian
    ("windows-1252", "åäöæøéü"),  # Nordic
    ("windows-1250", "áäčďéíĺľňóôŕšťúýž"),  # Slovak
    ("windows-1250", "ąćęłńóśźż"),  # Polish
    ("windows-1250", "áéíóöőúüű"),  # Hungarian
    ("windows-1251", "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ"),  # Russian, Ukrainian
)
_SIGNS = "²³°µ·×±–—’“”„€§®™ø\u00a0№"


def decode(content: bytes, encoding: str | None) -> tuple[str, list[Document]]:
    """The text, and a warning if its encoding had to be guessed."""
    stated = _named(encoding) if encoding else None
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), stated or _wide(content[:2000]))
    warnings: list[Document] = []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise Invalid.at("encoding", f"The file is not valid {encoding}. Save it as UTF-8.") from None
        text, warnings = _in_code_page(content)
    if "\0" in text:
        raise Invalid.at(
            "file", "This is not a text file or an XLSX workbook: it has NUL bytes. Save it as CSV or XLSX."
        )
    return text.lstrip("\ufeff").removesuffix("\x1a"), warnings


def _named(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        name = ""
    if not _NAMED.fullmatch(name):
        raise Invalid.at("encoding", "Name an encoding such as utf-8, utf-16, windows-1250 or windows-1251.")
    return name


def _wide(start: bytes) -> str | None:
    """UTF-16 with no mark shows by its zero bytes."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    return None if max(even, odd) <= len(start) / 8 else "utf-16-be" if even > odd else "utf-16-le"


def _oddness(text: str, alphabet: str) -> int:
    odd = 0
    for word in text.lower().split():
        odd += sum(not char.isascii() and char not in alphabet + _SIGNS for char in word)
        odd += max(0, sum(char in _SIGNS for char in word) - 2)
        own, latin = sum(char in alphabet for char in word), bool(re.search("[a-z]", word))
        cyrillic = alphabet.startswith("а")
        odd += own if (latin if cyrillic else own > 1 and not latin) else 0
    return odd


def _in_code_page(content: bytes) -> tuple[str, list[Document]]:
    unusual = b" ".join(line for line in content.splitlines() if not line.isascii())[:20_000]
    sample = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]+", unusual))
    readings = [(page, sample.decode(page, errors="replace"), alphabet) for page, alphabet in _ALPHABETS]
    page, reading, alphabet = min(readings, key=lambda one: _oddness(*one[1:]))
    high, as_utf8 = sum(byte > 127 for byte in sample), sample.decode(errors="replace")
    is_damaged_utf8 = as_utf8.count("\ufffd") < high / 3
    text = content.decode(page, errors="replace")
    if is_damaged_utf8 or "\ufffd" in text or _oddness(reading, alphabet) > high / 5:
        line = content.decode(errors="replace").partition("\ufffd")[0].count("\n") + 1
        message = f"Line {line} is not UTF-8, and the encoding cannot be told. Set encoding, or save the file as UTF-8."
        raise Invalid.at("encoding", message)
    example = next((word for word in reading.split() if not word.isascii()), "")[:40]
    message = f"The file is not UTF-8, and was read as {page}, giving '{example}'. If that is wrong, set encoding."
    return text, [{"code": "encoding_guessed", "message": message}]
