"""The ZIP package of a workbook: its limits, and the small parts that describe it."""

import posixpath
import re
import zipfile
from functools import cached_property, partial
from typing import IO
from xml.etree import ElementTree

from service import gate
from service.errors import Invalid, TooLarge
from service.tables import extents, unit_words
from service.tables.table import Shown

MAX_UNPACKED = 500 * 1024 * 1024
TRUE = ("1", "true")

_LARGEST_SMALL_PART = 50 * 1024 * 1024
_MOST_TAGS = 1_000_000
_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(General|E[+-]|[0#?.,])|(.)', re.IGNORECASE
)


def shown_by(number_format: str) -> Shown | None:
    """The unit in a number format such as ``0.0 "ksi"``. Each comma after the digits divides by a thousand."""
    pieces = _LITERAL.findall(number_format.partition(";")[0])
    digits = "".join(piece[3] for piece in pieces)
    unit = unit_words.in_cell("".join("".join(piece[:3]) + piece[4] for piece in pieces).strip(" ≥>"))
    if not digits or not (unit_words.is_unit(unit) or unit.startswith(("≤", "<", "max"))):  # to be refused
        return None
    is_percent = any(piece[4] == "%" for piece in pieces)
    thousands = len(digits) - len(digits.rstrip(","))
    return Shown(unit, (100 if is_percent else 1) / 1000**thousands)


class Package:
    def __init__(self, file: zipfile.ZipFile) -> None:
        self._file = file
        if "xl/workbook.xml" not in file.namelist():
            raise Invalid.at("file", "This is not an XLSX workbook. Save the table as XLSX or CSV.")
        unpacked = sum(member.file_size for member in file.infolist())
        if unpacked > MAX_UNPACKED:
            raise TooLarge(f"The workbook unpacks to more than {MAX_UNPACKED >> 20} MB. Save the table as CSV.")
        if unpacked > gate.HEAVY_STORED_BYTES:
            gate.enter()
        self._members = {member.filename.lower().replace("\\", "/"): member for member in file.infolist()}
        if len(self._members) < len(file.infolist()):
            raise ValueError("a part is there twice, and the library may read the other")
        self._measured: dict[str, int] = {}
        shared = self._members.get("xl/sharedstrings.xml")
        self._texts = extents.SharedTexts(
            partial(file.open, shared) if shared else None, shared.file_size if shared else 0
        )

    def check_sheet(self, name: str) -> None:
        """Before the library loads it."""
        if name not in self._measured:
            self._measured[name] = extents.check_sheet(partial(self.open_sheet, name), self._texts)
            extents.check_text(sum(self._measured.values()) // 2)  # the sheets that are searched may have twice as much

    def _elements(self, name: str, path: str) -> list[dict[str, str]]:
        """The attributes of a part's elements, without their namespaces."""
        if not (member := self._members.get(name)):
            return []
        if member.file_size > _LARGEST_SMALL_PART or (text := self._file.read(member)).count(b"<") > _MOST_TAGS:
            raise TooLarge(f"The workbook's part {name} is too large. Save the table as CSV.")
        found = ElementTree.fromstring(text).iterfind(path)
        return [{key.rpartition("}")[2]: value for key, value in one.attrib.items()} for one in found]

    def open_sheet(self, name: str) -> IO[bytes]:
        sheets = {one["name"]: one["id"] for one in self._elements("xl/workbook.xml", ".//{*}sheets/{*}sheet")}
        links = {one["Id"]: one["Target"] for one in self._elements("xl/_rels/workbook.xml.rels", "{*}Relationship")}
        target = posixpath.normpath(posixpath.join("/xl", links[sheets[name]].lower())).lstrip("/")
        return self._file.open(self._members.get(target) or self._members[target.removeprefix("xl/")])

    @cached_property
    def needs_recalculation(self) -> bool:
        """A program that writes formulas without calculating them stores zeros, and marks the file so."""
        settings = next(iter(self._elements("xl/workbook.xml", "{*}calcPr")), {})
        is_finished = settings.get("calcCompleted", "1") in TRUE
        is_saved_stale = settings.get("calcMode") == "manual" and settings.get("calcOnSave", "1") not in TRUE
        return settings.get("fullCalcOnLoad") in TRUE or is_saved_stale or not is_finished

    @cached_property
    def styles_with_units(self) -> dict[str, Shown]:
        """By the style's number, as a cell gives it."""
        custom = self._elements("xl/styles.xml", "{*}numFmts/{*}numFmt")
        codes = _PERCENT_FORMATS | {one["numFmtId"]: one["formatCode"] for one in custom}
        shown = {number: shown_by(code) for number, code in codes.items()}
        styles = enumerate(self._elements("xl/styles.xml", "{*}cellXfs/{*}xf"))
        return {str(at): one for at, style in styles if (one := shown.get(style.get("numFmtId", "")))}
