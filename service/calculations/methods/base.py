"""What a method is."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.part.loading import Loading
from service.calculations.part.part import Materials, Part
from service.calculations.part.strengths import Rules
from service.calculations.sheet import Sheet
from service.mechanics.arrays import Value
from service.mechanics.cycles import MODES
from service.values.documents import Document
from service.values.shapes import Snapshot


class Limit(NamedTuple):
    specimen: Value
    reduction: Value
    part: Value
    notch: Value | None
    """Kf, unless the case gave the whole reduction."""
    letter: str = "S_e"
    """Of the symbol for ``part``, which at a finite life is the strength there."""


@dataclass
class Assessment:
    fatigue: Value
    static: Value
    limits: dict[str, Limit]
    details: Document = field(default_factory=dict)
    """A paper's own quantities, for the reply."""
    modes: dict[str, Document] = field(default_factory=dict)
    """The same, for each mode."""

    @property
    def safety_factor(self) -> Value:
        return np.minimum(self.fatigue, self.static)


class Method(ABC):
    name: ClassVar[str]
    title: ClassVar[str]
    purpose: ClassVar[str]
    """What it is for, in a line. docs/choosing-a-method.md has the evidence."""
    required: ClassVar[float] = 1.0
    """The safety factor that passes, unless the case asks for another."""
    combinations: ClassVar[tuple[str, ...]] = ()
    """The choices of ``options.combination``; the first is the default."""
    sizes_itself: ClassVar[bool] = False
    """Whether it has its own rule for the strengths of thick stock."""

    def part(self, sheet: Sheet, case: Case, data: Snapshot, by_row: Materials | None = None) -> Part:
        return Part(sheet, case, data, by_row, self.sizes_itself)

    @abstractmethod
    def limit(self, part: Part, mode: str) -> Limit:
        """The part's endurance limit in a mode."""

    @abstractmethod
    def assess(self, part: Part, loading: Loading) -> Assessment:
        """The safety factors against fatigue and against yield."""

    def fictive(self, part: Part, mode: str, limit: Limit) -> Value:
        return part.strengths.fictive(mode, Rules(), limit.specimen)

    def assume_about_means(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> None:  # noqa: B027
        """Note what is taken for granted about the mean stresses under this load."""

    def proportional(self, case: Case) -> bool:
        """Whether means grow with amplitudes, which makes the factor inversely proportional to the load."""
        return True

    def require_proportional(self, part: Part) -> None:
        message = "This diagram is for loads that grow in proportion, which is overload case 2."
        part.sheet.refuse("options.overload_case", message, not self.proportional(part.case))

    def required_factor(self, part: Part) -> Value:
        given = part.case.get("required_safety_factor")
        return part.sheet.setting("Required safety factor", "n_req", given, self.required)

    def combination(self, part: Part) -> str:
        choice: str = part.case.get("options.combination", self.combinations[0])
        message = f"The method {self.name} combines stresses by: {', '.join(self.combinations)}."
        part.sheet.refuse("options.combination", message, choice not in self.combinations)
        return choice


def warn_of_unnotched(part: Part, modes: Collection[str], loading: Loading | None = None) -> None:
    notched = [mode for mode in MODES if part.factors.has_notch(mode)]
    for mode in modes:
        if notched and mode not in notched:
            message = f"There is a notch factor or reduction for {notched[0]}, but none for {mode}."
            loaded = loading.loaded(mode) if loading else True
            part.sheet.warn("mode_without_notch", message, loaded)
            part.sheet.assume("unnotched_mode", loaded, mode)


def root_of_squares(normal: Value, normal_text: str, shear: Value, shear_text: str, weight: str = "") -> str:
    """The formula of ``arrays.norm``, without the term of a mode that is absent."""
    if isinstance(shear, int):
        return normal_text
    if isinstance(normal, int):
        return f"√{weight} · |{shear_text}|" if weight else shear_text
    first = f"({normal_text})" if " + " in normal_text and not normal_text.endswith(")") else normal_text
    second = f"({shear_text})" if " " in shear_text else shear_text
    return f"√({first}² + {f'{weight} · ' if weight else ''}{second}²)"
