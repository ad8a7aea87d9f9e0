"""What stands between a nominal stress and a static strength: the net section, a notch, and heat."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.calculations.case import Case
from service.calculations.part.material import Material
from service.calculations.part.notch import Notch
from service.calculations.sheet import Sheet, Term
from service.mechanics import heat
from service.mechanics.arrays import ONE, Mask, Value


@dataclass(frozen=True)
class Statics:
    sheet: Sheet
    case: Case
    material: Material
    notch: Notch | None

    @cached_property
    def _hot_strength(self) -> Value | None:
        sheet, case = self.sheet, self.case
        hot: Mask = case.has("factors.temperature") and case.peek("factors.temperature") < 1
        if (celsius := case.peek("temperature")) is not None:
            hot = celsius > heat.COOL
            case.get("temperature")
        if (given := case.number("factors.hot_strength")) is None:
            sheet.assume("hot_strength", hot)
            sheet.assume("family", hot & self.material.steel_is_assumed & (celsius is not None))
            return None
        sheet.refuse("factors.hot_strength", "No figure is known for this metal at this temperature.", np.isnan(given))
        return sheet.given("Hot strength factor", "k_h", given)

    def net_ratio(self, mode: str) -> Term | None:
        return self.notch.net_ratio(mode) if self.notch else None

    def multiplier(self, mode: str, notch: Term | None = None) -> Term | None:
        """What a mean or a peak is multiplied by, if anything. A ``notch`` factor includes the net section."""
        net = self.net_ratio(mode)
        raised = notch or net
        if notch and net:
            raised = Term(np.maximum(notch.value, net.value), f"max({notch.text}, {net.text})")
        if (hot := self._hot_strength) is None:
            return raised
        value, text = raised or Term(ONE, "1")
        return Term(value / hot, f"({text} / k_h)")
