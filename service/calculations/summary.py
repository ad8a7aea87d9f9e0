"""What is said first about a result, on a page or in the PDF: the verdict, a few figures, and tables."""

from dataclasses import dataclass, field
from typing import NamedTuple

from service.values import notation
from service.values.documents import Document, get_path
from service.values.notation import factor


class Headline(NamedTuple):
    """The one figure that stands for a result in a list."""

    paths: tuple[str, ...]
    label: str
    unit: str = ""
    lower_is_worse: bool = True

    def of(self, result: Document) -> float | None:
        return next((value for path in self.paths if (value := get_path(result, path)) is not None), None)

    def shown(self, value: float | None, us: bool = False, required: float = 1) -> str:
        """A safety factor is never rounded up to the one that is required."""
        if "safety factor" in self.label.lower():
            return notation.factor(value, required)
        if value == 0 and self.unit == "cycles":
            return "under 1000 cycles"
        return notation.quantity(value, self.unit, us)


class Grid(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]
    numeric: tuple[int, ...]
    """The columns that hold figures."""
    folded: bool = False
    materials: tuple[str, ...] = ()
    """Where each row is a material: its id."""
    checks: tuple[int, ...] = ()
    """Where each row opens as an ordinary check: its index in the result."""


@dataclass
class Summary:
    label: str
    value: str
    passes: bool | None = None
    remark: str = ""
    facts: list[tuple[str, str]] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    required: float = 1
    """The safety factor, where that is the headline."""
    headline: Headline | None = None
    """What the assumptions' values are, where that is not the kind's own headline."""


def word(result: Document) -> str:
    """The verdict, also of what was saved before there was one."""
    return result.get("verdict") or ("passes" if result["passes"] else "fails")


def factors_of(result: Document, required: float) -> list[str]:
    return [factor(result[f"{name}safety_factor"], required) for name in ("", "fatigue_", "yield_")]


def of_check(result: Document, us: bool) -> Summary:
    required = result["required_safety_factor"]
    whole, fatigue, static = factors_of(result, required)
    remark = result["unbounded"] if result["governing"] == "none" else f"{result['governing'].capitalize()} governs."
    facts = [("Required", factor(required)), ("Against fatigue", fatigue), ("Against yield", static)]
    return Summary("Safety factor", whole, result["passes"], remark, facts, required=required)
