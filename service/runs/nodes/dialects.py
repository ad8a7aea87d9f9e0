"""What the lines between the figures mean, in the listings of ANSYS, Abaqus and CalculiX."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import ClassVar, NamedTuple

import pyarrow as pa

from service.errors import Invalid
from service.mechanics.multiaxial import COMPONENTS
from service.tables import cells

_NUMBER_AND_FIGURE = r"^\s*\d+(?:\s+[-+]?|-)(?:[\d.*]|(?i:nan|inf|novalue))"
_NUMBER_ALONE = r"^\s+\d+\s*$"
_MODE = r" *E I G E N V A L U E +N U M B E R +(\d+)"
_HARMONIC = (
    "The file holds a harmonic response, whose real and imaginary parts are no ends of a cycle. Send its amplitudes "
    "and phases as JSON columns."
)
_THREE_FIGURES = r"(?:\d[.,]\S*[\s-]+\d*){2}\d[.,]"


class Values(NamedTuple):
    """The cells of a line that make one row. A line of Abaqus has one such for each face of a shell."""

    columns: tuple[tuple[str, int], ...]
    """Each heading, and its place in the line."""
    step: str
    face: str = ""


class Layout(NamedTuple):
    width: int = 0
    values: tuple[Values, ...] = ()

    @classmethod
    def of(cls, headings: Sequence[str], step: str, face: str = "") -> "Layout":
        return cls(len(headings), (Values(tuple((heading, at) for at, heading in enumerate(headings)), step, face),))


class Dialect:
    """It is told each line that is no data, and knows what holds for the data that follows."""

    signature: ClassVar[re.Pattern[str]]
    # These patterns run on whole columns, in RE2.
    row: ClassVar[str] = "|".join((_NUMBER_AND_FIGURE, _NUMBER_ALONE, _THREE_FIGURES))
    """A line of data, even a damaged one."""
    summary: ClassVar[str] = r"^\s*(?i:value|minimum|maximum|total)\b"
    extremes: ClassVar[re.Pattern[str]] = re.compile(r"(?i)\s*(?:value|minimum|maximum)\s+([-+]?\d.*)")
    heading_rows: ClassVar[int] = 1
    padding: ClassVar[str] = ""
    """What a line of data has besides its cells."""

    def __init__(self) -> None:
        self.layout = Layout()
        self.part = self.element = self.axes = ""
        self.is_open = False
        """Whether a table has begun that the solver always closes."""

    def hear(self, line: str) -> bool:
        """Whether the line completes a heading."""
        raise NotImplementedError


def _words(text: str) -> str:
    return " ".join(text.split())


class Ansys(Dialect):
    """PRNSOL and PRESOL."""

    signature = re.compile(r"^ *(?:NODE|ELEM)(?: +[A-Z][A-Z\d_]*){2,} *\r?$", re.MULTILINE)
    _SAYS = re.compile(
        r" *(?:ELEMENT= *(?P<element>\d+)|(?P<step>LOAD STEP=.*)|(?P<time>(?:TIME|FREQ)=.*)"
        r"|.* FOR (?P<part>MATERIAL +\d+)|THE FOLLOWING X,Y,Z VALUES ARE IN (?P<axes>.*))"
    )

    def __init__(self) -> None:
        super().__init__()
        self.step = self.time = self._face = ""
        self._layout_of = cache(lambda line, step, face: Layout.of(line.split(), step, face))

    def hear(self, line: str) -> bool:
        if self.signature.match(line):
            self.layout = self._layout_of(line, f"{self.step} {self.time}".strip(), self._face)
            self.is_open |= " SX" in line and not self.element
            return True
        if (said := self._SAYS.match(line)) and said.lastgroup:
            setattr(self, said.lastgroup, _words(said[said.lastgroup]))
        if "SHELL" in line and "RESULTS" in line:
            face = re.search(r"RESULTS (?:ARE AT|FOR) +(TOP|BOTTOM|MIDDLE)(?![/\w])", line)
            self._face = face[1].lower() if face else ""
        elif "MAXIMUM VALUES" in line:
            self.is_open = False
        elif "ESTIMATED BOUNDS" in line:  # their extremes are no node's
            self.layout = Layout()
        return False


class Abaqus(Dialect):
    """A field output report. Each column is for a location: a source, which is one frame, and perhaps a face."""

    signature = re.compile(r"@Loc \d+[ \t]*\r?\n[ \t]*-{10}")
    heading_rows = 2
    _LOCATION = re.compile(r" *Loc (\d+) *:(.*?)(?:from source (\d+) *:?(.*))?$")

    def __init__(self) -> None:
        super().__init__()
        self._source, self._previous = "1", ""
        self._frames: dict[str, dict[str, str]] = {}
        self._locations: dict[str, tuple[str, str]] = {}

    def hear(self, line: str) -> bool:
        previous, self._previous = self._previous, line
        if source := re.fullmatch(r" *Source (\d+) *", line):
            self._source = source[1]
        elif told := re.match(r" *(ODB|Step|Frame|Load Case): *(.*)", line):
            self._frames.setdefault(self._source, {})[told[1]] = _words(told[2])
        elif location := self._LOCATION.match(line):
            face = re.sub(r"(?<=SNEG|SPOS), \(fraction = -?1\.0\)", "", _words(location[4] or ""))
            self._locations[location[1]] = location[3] or "1", face or ("shell" if " shell " in location[2] else "")
        elif part := re.search(r"reported at .* for (?:part|region): *(.*)", line):
            self.part = _words(part[1])
        elif "@Loc" in line:
            self.layout = self._layout(previous, line)
        return "@Loc" in line

    def _layout(self, upper: str, lower: str) -> Layout:
        marks = list(re.finditer(r"@Loc (\d+)", lower))
        names = self._headings(upper, [mark.end() for mark in marks])
        first = len(names) - len(marks)
        by_location: dict[str, list[tuple[str, int]]] = {}
        for at, mark in enumerate(marks, first):
            by_location.setdefault(mark[1], [(name, place) for place, name in enumerate(names[:first])])
            by_location[mark[1]].append((names[at], at))
        values = []
        for location, columns in by_location.items():
            source, face = self._locations.get(location, ("1", f"Loc {location}" if len(by_location) > 1 else ""))
            values.append(Values(tuple(columns), ", ".join(self._frames.get(source, {}).values()), face))
        return Layout(len(names), tuple(values))

    @staticmethod
    def _headings(upper: str, ends: list[int]) -> list[str]:
        """A long one, such as "S.Max. Principal", fills its column and touches its neighbour."""
        labels = re.match(r"(?: *(?:Element|Node|Int)(?: (?:Label|Pt))?\b)*", upper)
        start = labels.end() if labels else 0
        names = re.findall(r"Element|Node|Int", upper[:start])
        if len(parted := re.split(r"\s{2,}|\t", upper[start:].strip())) == len(ends):
            return names + parted
        if len(words := upper[start:].split()) == len(ends):
            return names + words
        return names + [upper[left:right].strip() for left, right in pairwise([start, *ends])]


class AbaqusData(Dialect):
    """The tables of *EL PRINT in a .dat file."""

    signature = re.compile(r"^ *(?:NODE|ELEMENT)[A-Z ]* FOOT- ", re.MULTILINE)
    row = rf"{Dialect.row}|^[\s\d]+(?:OR|AV)\s"
    padding = r" (?:OR|AV)\b"
    _LABELS: ClassVar = {"PT": "Int Pt", "SEC": "Section point", "ND": "NODE"}

    def __init__(self) -> None:
        super().__init__()
        self._step = self._increment = ""

    def hear(self, line: str) -> bool:
        if self.signature.match(line):
            headings = [self._LABELS.get(word, word) for word in line.split() if word != "FOOT-"]
            self.layout = Layout.of(headings, f"{self._step} {self._increment}".strip())
            self.is_open = "S11" in headings
            return True
        self.is_open &= not line.lstrip().startswith(("MAXIMUM", "THE ANALYSIS HAS BEEN COMPLETED"))
        if step := re.match(r" *S T E P +(\d+)", line):
            self._step = f"step {step[1]}"
        elif increment := re.match(r" *INCREMENT +(\d+)", line):
            self._increment = f"increment {increment[1]}"
        elif mode := re.match(_MODE, line):
            self._increment = f"mode {mode[1]}"
        elif not re.match(r" *THE (?:FOLLOWING TABLE|ANALYSIS HAS)", line):
            return False
        self.layout = Layout()
        return False


class CalculixData(Dialect):
    """A .dat file."""

    signature = re.compile(r"^ *stresses \(elem, integ", re.MULTILINE)
    padding = r"\s+[^\s.]*[A-Za-z_][^\s.]*\s*$"
    """The name of an orientation."""

    def __init__(self) -> None:
        super().__init__()
        self._mode = ""

    def hear(self, line: str) -> bool:
        if found := re.match(r" *stresses \((.*)\) *for set \S+ and (time.*)", line):
            self.layout = Layout.of([name.strip() for name in found[1].split(",")], self._mode + _words(found[2]))
        elif mode := re.match(_MODE, line):
            self._mode = f"mode {mode[1]}, "
        elif "S T E P" in line:
            self._mode = ""
        elif "F O R   F R E Q U E N C Y" in line:
            raise Invalid.at("file", _HARMONIC)
        elif re.search(r" for .*set ", line):
            self.layout = Layout()
        return bool(found)


class CalculixResults(Dialect):
    """A .frd file, as text."""

    signature = re.compile(r"^ -4  STRESS ", re.MULTILINE)
    row = padding = r"^ -1"
    _OF_MODES = ("2", "4")
    """The types of analysis for frequencies and for buckling."""

    def __init__(self) -> None:
        super().__init__()
        self._step = ""
        self._headings: list[str] = []

    def hear(self, line: str) -> bool:
        if line.startswith("  100C"):
            is_a_mode = line[56:58].strip() in self._OF_MODES
            self._step = f"{'mode' if is_a_mode else 'set'} {_words(line[7:24])}"
        elif line.startswith(" -4  STRESSI"):
            raise Invalid.at("file", _HARMONIC)
        elif line.startswith((" -3", " -4")):
            self._headings = ["NODE"] if line.startswith(" -4  STRESS ") else []
        elif line.startswith(" -5") and self._headings:
            self._headings.append(line[5:13].strip())
        is_whole = len(self._headings) > len(COMPONENTS)
        self.layout = Layout.of(self._headings, self._step) if is_whole else Layout()
        self.is_open = bool(self._headings)
        return line.startswith(" -5") and is_whole


def of(text: pa.Array) -> Dialect | None:
    """Of a file that is the array's one element. RE2 searches that many times as fast as Python."""
    every = (Abaqus, AbaqusData, Ansys, CalculixData, CalculixResults)
    return next((one() for one in every if cells.matches(text, f"(?m){one.signature.pattern}")[0]), None)
