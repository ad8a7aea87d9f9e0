"""Hýča and Lauschmann: the Smith diagram of one mode, solved analytically."""

import numpy as np

from service.calculations.methods.base import Assessment
from service.calculations.methods.straight_line import StraightLineMethod
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.sheet import AMPLITUDE, MEAN, SUFFIX
from service.mechanics import criteria
from service.mechanics.arrays import Value


class Hyca(StraightLineMethod):
    name, title = "hyca", "Hýča and Lauschmann"
    purpose = "For those who have the Czech tables of fictive strengths."
    line_source, combined_source = "Hýča and Lauschmann, eqs. 37 to 42", "Konovodov, eq. 13"

    def assess(self, part: Part, loading: Loading) -> Assessment:
        part.sheet.warn(
            "combined_load",
            "Hýča and Lauschmann cover one mode at a time. The modes were combined by Konovodov's ellipse.",
            sum(loading.loaded(mode) * 1 for mode in loading.cycles) > 1,
        )
        return super().assess(part, loading)

    def describe(self, part: Part, loading: Loading, assessment: Assessment, fictive: dict[str, Value]) -> None:
        for mode, cycle in loading.cycles.items():
            if not loading.loaded(mode):
                continue
            suffix, limit = SUFFIX[mode], assessment.limits[mode].part
            letter = assessment.limits[mode].letter
            yielding = part.strengths.static(mode, self.rules(part))
            assessment.modes[mode]["slope"] = part.sheet.step(
                f"Slope of the load line, {mode}",
                f"η_{suffix}",
                cycle.peak / np.abs(cycle.mean) if cycle.mean else np.inf,
                "",
                f"1 + {AMPLITUDE[mode]} / |{MEAN[mode]}|",
                "Hýča and Lauschmann, eq. 21",
            )
            assessment.modes[mode]["limit_slope"] = part.sheet.step(
                f"Slope below which yield governs, {mode}",
                f"η_lim,{suffix}",
                criteria.limit_slope(limit, fictive[mode], yielding),
                "",
                f"(1 − {letter},{suffix} / F_{suffix}) / max(0, 1 − {letter},{suffix} / Y_{suffix})",
                "Hýča and Lauschmann, eqs. 33 and 36",
            )
