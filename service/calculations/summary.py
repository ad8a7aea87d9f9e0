"""What is said first about a result, on a page or in the PDF: the verdict, a few figures, and tables."""

from dataclasses import dataclass, field
from typing import NamedTuple

from service.values.documents import Document
from service.values.notation import factor


class Grid(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]
    numeric: tuple[int, ...]
    """The columns that hold figures."""
    folded: bool = False


@dataclass
class Summary:
    label: str
    value: str
    passes: bool | None = None
    remark: str = ""
    facts: list[tuple[str, str]] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        return {True: "Passes", False: "Fails", None: ""}[self.passes]


def word(passes: bool | None) -> str:
    return "passes" if passes else "fails"


def factors_of(result: Document, required: float) -> list[str]:
    return [factor(result[f"{name}safety_factor"], required) for name in ("", "fatigue_", "yield_")]


def of_check(result: Document, us: bool) -> Summary:
    required = result["required_safety_factor"]
    whole, fatigue, static = factors_of(result, required)
    remark = result["unbounded"] if result["governing"] == "none" else f"{result['governing'].capitalize()} governs."
    facts = [("Required", factor(required)), ("Against fatigue", fatigue), ("Against yield", static)]
    return Summary("Safety factor", whole, result["passes"], remark, facts)
